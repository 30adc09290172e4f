//! The T6963C family: SAP1024B.

pub mod command;
mod driver;

pub use driver::Driver;

use crate::bus::Timing;

/// The datasheet allows an 80 ns strobe, which a few hand-made wires would round off. The chip
/// is busy for so long after each byte that a wide one costs little.
pub const TIMING: Timing = Timing {
    setup: 100,
    data_setup: 0,
    pulse: 500,
    hold: 40,
    access: 150,
    release: 50,
};
