//! Limits the share of the CPU that a driver takes at real-time priority.
//!
//! A thread that only spins at real-time priority shuts out the rest of a one-core Pi. On any
//! other, the kernel stops it for 50 ms in each second. So the thread sleeps for a fixed
//! fraction of the time that it has spent at that priority.

use crate::clock::{Clock, MILLISECOND, Nanos};

/// A shorter sleep is put off, since the wait for the next frame usually makes it needless.
const MIN_REST: Nanos = MILLISECOND;

pub struct CpuBudget {
    set_real_time: Box<dyn Fn(bool)>,
    /// The ratio of time at real-time priority to time asleep.
    work_per_rest: u64,
    /// Once this much sleep is due, it is taken even in the middle of a frame.
    max_rest: Nanos,
    held: bool,
    rest_owed: Nanos,
    counted_until: Nanos,
}

impl CpuBudget {
    /// `set_real_time` changes the calling thread's priority.
    pub fn new(cores: usize, set_real_time: impl Fn(bool) + 'static) -> Self {
        let (work_per_rest, max_rest) = match cores {
            1 => (3, MIN_REST),
            _ => (12, 20 * MILLISECOND),
        };
        Self {
            set_real_time: Box::new(set_real_time),
            work_per_rest,
            max_rest,
            held: false,
            rest_owed: 0,
            counted_until: 0,
        }
    }

    /// Takes real-time priority, or gives it back.
    pub(super) fn hold(&mut self, wanted: bool, clock: &dyn Clock) {
        if self.held != wanted {
            self.count(clock);
            self.held = wanted;
            (self.set_real_time)(wanted);
        }
    }

    /// For the end of a frame.
    pub(super) fn rest(&mut self, clock: &dyn Clock) {
        self.rest_from(MIN_REST, clock);
    }

    /// For the middle of a frame.
    pub(super) fn rest_if_overdue(&mut self, clock: &dyn Clock) {
        self.rest_from(self.max_rest, clock);
    }

    fn rest_from(&mut self, least: Nanos, clock: &dyn Clock) {
        self.count(clock);
        if self.rest_owed >= least {
            clock.sleep(std::mem::take(&mut self.rest_owed));
            self.counted_until = clock.now();
        }
    }

    fn count(&mut self, clock: &dyn Clock) {
        let now = clock.now();
        let span = now - std::mem::replace(&mut self.counted_until, now);
        self.rest_owed = if self.held {
            // The cap keeps a suspended machine from causing a long sleep afterwards.
            (self.rest_owed + span / self.work_per_rest).min(2 * self.max_rest)
        } else {
            self.rest_owed.saturating_sub(span)
        };
    }
}

impl Drop for CpuBudget {
    /// An error ends a driver without its giving the priority back.
    fn drop(&mut self) {
        if self.held {
            (self.set_real_time)(false);
        }
    }
}
