//! The current time, which callers pass to the scene.

use std::time::Instant;

use jiff::ZonedDateTime;

#[derive(Clone, Debug)]
pub struct Now {
    /// Used for all timeouts, because a Pi's wall clock jumps when the network comes up.
    pub instant: Instant,
    pub wall: ZonedDateTime,
}
