//! The HD44780 and its clones.

pub mod command;
mod driver;
#[cfg(test)]
mod tests;

pub use driver::{Driver, GLYPHS};

use crate::bus::Timing;

/// The datasheet's figures for its lowest supply, which are safe at any.
pub const TIMING: Timing = Timing {
    setup: 60,
    // Data is taken as E falls, and the pulse is longer than its setup time.
    data_setup: 0,
    pulse: 450,
    hold: 20,
    // The data is there after 360 ns, but E must stay high for as long as in a write.
    access: 450,
    // The datasheet gives no upper limit.
    release: 200,
};
