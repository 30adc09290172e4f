//! The current time, which callers pass to the scene.

use std::time::Instant;

use jiff::ZonedDateTime;

const MIN_STEP_MS: i64 = 500;

#[derive(Clone, Debug)]
pub struct Now {
    /// Used for all timeouts, because a Pi's wall clock jumps when the network comes up.
    pub instant: Instant,
    pub wall: ZonedDateTime,
}

impl Now {
    /// Whether the wall clock has been set since `earlier`. Slewing moves both clocks alike.
    pub fn is_stepped_since(&self, earlier: &Self) -> bool {
        let elapsed = (self.instant - earlier.instant).as_millis() as i64;
        (self.unix_milliseconds() - earlier.unix_milliseconds() - elapsed).abs() > MIN_STEP_MS
    }

    pub(super) fn unix_milliseconds(&self) -> i64 {
        self.wall.timestamp().as_millisecond()
    }
}
