//! The APU0594: 16x2 characters, and not an HD44780.

pub mod command;
mod driver;

pub use driver::{Driver, GLYPHS};

use crate::bus::Timing;
use crate::clock::MICROSECOND;

/// The datasheet's timing tables are blank, so every figure is a cautious guess.
pub const TIMING: Timing = Timing {
    setup: MICROSECOND,
    data_setup: MICROSECOND,
    pulse: MICROSECOND,
    hold: MICROSECOND,
    access: MICROSECOND,
    release: MICROSECOND,
};
