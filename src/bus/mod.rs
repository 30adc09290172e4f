//! Strobes and their timing. A bus knows nothing of commands.

mod backpack;
mod i2c;
mod open;
mod parallel;
mod power;
mod serial;
mod strobe;

pub use backpack::BackpackBus;
pub use i2c::I2cBus;
pub use open::{Connection, OpenBus};
pub use parallel::{ANY_TIME, LineFault, ParallelBus, Responder};
pub use serial::{Link, SerialBus};
pub use strobe::{Timing, idle_levels};

use crate::clock::Nanos;
use crate::port::Result;

/// Moves bytes to and from a chip.
///
/// `address` is the level of the chip's one address pin, and `gap` is the time that the chip
/// needs between the end of the previous cycle and the start of this one.
pub trait Bus {
    fn write(&mut self, address: bool, byte: u8, gap: Nanos) -> Result<()>;

    /// Fails, with no pin moved, unless [`reads`](Self::reads).
    fn read(&mut self, address: bool, bytes: &mut [u8], gap: Nanos) -> Result<()>;

    /// Whether the user has let the chip drive the bus.
    fn reads(&self) -> bool;

    /// The bits of a byte that cross the bus.
    fn data_lines(&self) -> u8 {
        0xFF
    }

    /// Sends what is queued and leaves the bus idle.
    fn finish(&mut self) -> Result<()>;

    /// Finishes, then sleeps for `span`.
    fn pause(&mut self, span: Nanos) -> Result<()>;

    /// Holds the reset pin low for `span`, if there is one.
    fn reset(&mut self, span: Nanos) -> Result<()>;

    /// Switches the backlight pin, if there is one.
    fn light(&mut self, on: bool) -> Result<()>;

    /// Switches the bias, if a pin can. The chip must be scanning before it goes on.
    fn bias(&mut self, _on: bool) -> Result<()> {
        Ok(())
    }

    /// Keeps the supply and the bias as they are when the bus is dropped.
    fn leave_on(&mut self) {}

    /// Fails if the port has disappeared or has lost its settings.
    fn check(&mut self) -> Result<()>;

    fn describe(&self) -> String;
}

fn reads_forbidden() -> crate::port::Error {
    crate::port::Error("the wiring is write-only".into())
}
