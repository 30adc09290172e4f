//! Time as the hardware side sees it: real on a Pi, virtual on an emulated panel.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Nanoseconds: a duration, or a time counted from the start of a [`Clock`].
pub type Nanos = u64;

pub const MICROSECOND: Nanos = 1_000;
pub const MILLISECOND: Nanos = 1_000_000;
pub const SECOND: Nanos = 1_000_000_000;

pub trait Clock {
    fn now(&self) -> Nanos;

    /// Busy-waits until `deadline`, and returns the reading that ended the wait.
    fn spin_until(&self, deadline: Nanos) -> Nanos;

    /// Sleeps for at least `span`.
    fn sleep(&self, span: Nanos);
}

/// The machine's monotonic clock.
pub struct RealClock(Instant);

impl RealClock {
    pub fn start() -> Self {
        Self(Instant::now())
    }
}

impl Clock for RealClock {
    fn now(&self) -> Nanos {
        self.0.elapsed().as_nanos() as Nanos
    }

    fn spin_until(&self, deadline: Nanos) -> Nanos {
        loop {
            let now = self.now();
            if now >= deadline {
                return now;
            }
            std::hint::spin_loop();
        }
    }

    fn sleep(&self, span: Nanos) {
        std::thread::sleep(Duration::from_nanos(span));
    }
}

/// Time that passes only when it is read or advanced, so results repeat exactly.
///
/// Clones share one time. Each reading through [`Clock`] advances it, as on a real processor;
/// emulators use [`peek`](Self::peek), which does not.
#[derive(Clone, Default)]
pub struct VirtualClock(Rc<Cell<Nanos>>);

impl VirtualClock {
    const READ_COST: Nanos = 70;

    pub fn peek(&self) -> Nanos {
        self.0.get()
    }

    pub fn advance(&self, span: Nanos) {
        self.0.set(self.peek() + span);
    }
}

impl Clock for VirtualClock {
    fn now(&self) -> Nanos {
        self.advance(Self::READ_COST);
        self.peek()
    }

    fn spin_until(&self, deadline: Nanos) -> Nanos {
        let readings = deadline
            .saturating_sub(self.peek())
            .div_ceil(Self::READ_COST);
        self.advance(readings.max(1) * Self::READ_COST);
        self.peek()
    }

    fn sleep(&self, span: Nanos) {
        self.advance(span);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_virtual_spin_costs_whole_clock_readings() {
        let clock = VirtualClock::default();
        assert_eq!(clock.spin_until(150), 210);
        assert_eq!(clock.spin_until(0), 280);
    }
}
