//! The port traits. Real ports and emulated hosts share these and nothing else.

use crate::clock::Nanos;
pub use crate::panel::Line;

/// Why the hardware cannot be reached, in words that tell the user what to look at.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub String);

pub type Result<T> = std::result::Result<T, Error>;

impl Line {
    /// The order in which lines go idle when a port opens, before the data pins are driven.
    /// A killed daemon may have left a cycle half done: its strobe ends before anything that
    /// the strobe samples moves, and the panel lets go of the bus before the transceiver turns.
    /// The supply comes last, so that the chip never starts up into a read.
    pub(super) const IDLING_ORDER: [Self; 9] = [
        Self::DisplayOff,
        Self::ReadOrEnable,
        Self::WriteOrDirection,
        Self::Select,
        Self::Address,
        Self::Transceiver,
        Self::Reset,
        Self::Backlight,
        Self::Power,
    ];
}

/// A level for every [`Line`], indexed by it; `true` is high.
pub type Levels = [bool; Line::ALL.len()];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Accesses {
    pub stores: u32,
    pub reads: u32,
}

/// The pins of a parallel bus.
///
/// A port opens with its lines at the idle [`Levels`] that it was given and its data pins as
/// outputs. Changes reach the pins in order, but only [`flush`](Self::flush) says when. The
/// data pins need not change together.
///
/// Dropping a port moves no pin, so park and flush it first. After an error, drop it and then
/// open another.
pub trait Port {
    /// Does nothing if `line` is not wired.
    fn set_line(&mut self, line: Line, high: bool) -> Result<()>;

    fn set_data(&mut self, byte: u8) -> Result<()>;

    /// Makes the data pins inputs.
    fn release_data(&mut self) -> Result<()>;

    /// Makes the data pins outputs again.
    fn drive_data(&mut self) -> Result<()>;

    /// Samples the data pins, after every earlier change.
    fn read_data(&mut self) -> Result<u8>;

    /// Returns once every change so far is on the pins.
    fn flush(&mut self) -> Result<()>;

    /// The least time between two changes on the pins. A shorter wait needs no clock and no
    /// flush, which is what lets an expander stream.
    fn least_step(&self) -> Nanos {
        0
    }

    /// Lets time pass with stores that move no pin, if the port has registers.
    fn pad(&mut self, _stores: u32) {}

    /// The register accesses since the last call. It may leave some out, but must add none.
    fn take_accesses(&mut self) -> Accesses {
        Accesses::default()
    }

    /// The least time between two stores as they land.
    fn store_spacing(&self) -> Nanos {
        0
    }

    /// Fails if the port has gone away or has lost its settings.
    fn check(&mut self) -> Result<()> {
        Ok(())
    }

    /// How the pins are reached, in a few words for logs and `status`.
    fn describe(&self) -> String;
}

/// A mapped block of 32-bit registers, addressed by byte offset.
pub trait Registers {
    /// Every earlier write has landed when this returns.
    fn read(&mut self, offset: usize) -> u32;

    /// The write is posted: it may land later, but in order.
    fn write(&mut self, offset: usize, value: u32);

    /// Writes 0 `count` times, to a register in which that changes nothing.
    fn write_zeros(&mut self, offset: usize, count: u32) {
        for _ in 0..count {
            self.write(offset, 0);
        }
    }
}

/// One device on an I2C bus. Each call is one transfer.
pub trait I2cDevice {
    fn write(&mut self, bytes: &[u8]) -> Result<()>;

    /// Writes, then reads after a repeated START.
    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()>;
}

/// One write-only device on an SPI bus, with its D/C and reset pins.
pub trait SpiDevice {
    /// One transfer, with D/C high if the bytes are `data`.
    fn write(&mut self, data: bool, bytes: &[u8]) -> Result<()>;

    /// Does nothing if the pin is not wired.
    fn set_reset(&mut self, high: bool) -> Result<()>;

    /// Fails if the bus or the pins have gone away. Nothing on the bus ever answers.
    fn check(&mut self) -> Result<()> {
        Ok(())
    }
}
