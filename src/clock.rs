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
#[derive(Clone)]
pub struct VirtualClock {
    time: Rc<Cell<Nanos>>,
    reading_cost: Nanos,
    step: Nanos,
}

impl Default for VirtualClock {
    fn default() -> Self {
        Self::new(70, 1)
    }
}

impl VirtualClock {
    /// Each reading takes `reading_cost`, and is rounded down to a multiple of `step`.
    pub fn new(reading_cost: Nanos, step: Nanos) -> Self {
        Self {
            time: Rc::default(),
            reading_cost,
            step,
        }
    }

    pub fn peek(&self) -> Nanos {
        self.time.get()
    }

    pub fn advance(&self, span: Nanos) {
        self.time.set(self.peek() + span);
    }
}

impl Clock for VirtualClock {
    fn now(&self) -> Nanos {
        self.advance(self.reading_cost);
        self.peek() - self.peek() % self.step
    }

    fn spin_until(&self, deadline: Nanos) -> Nanos {
        let readings = (deadline.next_multiple_of(self.step))
            .saturating_sub(self.peek())
            .div_ceil(self.reading_cost);
        self.advance(readings.saturating_sub(1) * self.reading_cost);
        self.now()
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

    #[test]
    fn a_stepping_clock_shows_the_latest_step() {
        let clock = VirtualClock::new(800, 1_000);
        assert_eq!([0; 5].map(|_| clock.now()), [0, 1000, 2000, 3000, 4000]);
        assert_eq!(clock.now(), 4_000);
        assert_eq!((clock.spin_until(6_001), clock.peek()), (7_000, 7_200));
    }
}
