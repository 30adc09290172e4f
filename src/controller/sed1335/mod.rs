//! The SED1335 family: SAP3305, RA8835.

pub mod command;
mod driver;
mod gate;
mod mode;
mod scan;
mod watch;

pub use driver::Driver;
#[cfg(test)]
pub use mode::{GATED, Ungated};
pub use scan::LinePeriod;

use crate::bus::Timing;

/// The slower of the 3.3 V and 5 V figures, on either bus style.
///
/// One reading of the datasheet has the 6800 bus latch as E rises, so the data is set up by then.
pub const TIMING: Timing = Timing {
    setup: 120,
    data_setup: 120,
    pulse: 150,
    hold: 10,
    access: 150,
    release: 75,
};

/// A0 is high for a command and for a read of RAM, and low for data and for a read of the status.
const COMMAND: bool = true;
const DATA: bool = false;
const READ_RAM: bool = true;
const READ_STATUS: bool = false;

const D6: u8 = 0x40;
