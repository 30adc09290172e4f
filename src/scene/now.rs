//! The current time, which callers pass to the scene.

use std::time::{Duration, Instant};

use jiff::ZonedDateTime;

const MIN_STEP_MS: i64 = 500;

#[derive(Clone, Debug)]
pub struct Now {
    /// Used for all timeouts, because a Pi's wall clock jumps when the network comes up.
    pub instant: Instant,
    pub wall: ZonedDateTime,
    /// Since the machine booted. Unlike `instant`, it can be compared across a restart.
    pub uptime: Duration,
    /// The system's time service has yet to set the wall clock.
    pub unsynchronized: bool,
}

impl Now {
    /// Whether the wall clock has been set since `earlier`. Slewing moves both clocks alike.
    pub fn is_stepped_since(&self, earlier: &Self) -> bool {
        let elapsed = (self.instant - earlier.instant).as_millis() as i64;
        (self.unix_milliseconds() - earlier.unix_milliseconds() - elapsed).abs() > MIN_STEP_MS
    }

    /// When the wall clock says that the machine booted. Only a step or a boot changes it.
    pub(super) fn boot_second(&self) -> i64 {
        (self.unix_milliseconds() - self.uptime.as_millis() as i64) / 1000
    }

    pub(super) fn unix_milliseconds(&self) -> i64 {
        self.wall.timestamp().as_millisecond()
    }
}
