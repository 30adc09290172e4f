//! The interface of an emulated controller, one bus cycle at a time.

use std::ops::Range;

use super::characters::Characters;
use super::disturbance::ScanPosition;
use crate::clock::Nanos;
use crate::frame::Bitmap;

/// A datasheet's pin table and AC characteristics. Times are minima unless they say otherwise.
#[derive(Clone, Copy, Default)]
pub struct Interface {
    /// The level of the address line that makes a write a command.
    pub command_address: bool,
    /// The level of the address line that makes a read a status read.
    pub status_address: bool,
    pub bus_keepers: bool,
    /// The byte may be taken at the start of the strobe, so its setup time runs to there.
    pub may_latch_early: bool,
    pub strobe: Nanos,
    /// Of the address line, and of R/W on the 6800 bus.
    pub address_setup: Nanos,
    pub address_hold: Nanos,
    pub select_setup: Nanos,
    pub select_hold: Nanos,
    pub data_setup: Nanos,
    pub data_hold: Nanos,
    /// The longest that the chip takes to put a byte on the bus.
    pub access: Nanos,
    /// The longest that it takes to release the bus.
    pub release: Nanos,
    /// From a read strobe to the next strobe.
    pub read_cycle: Nanos,
    pub reset_pulse: Nanos,
}

/// How a chip handled a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Taken,
    /// Taken, and the chip is now in a mode that the host knows.
    Resynchronised,
    /// An unknown opcode, a surplus parameter, or a byte that the mode has no use for.
    Ignored,
    /// Obeyed, because other projects' drivers rely on that, but the datasheet rules it out.
    Forbidden(&'static str),
}

/// What the bytes of an I2C message in a trace mean.
#[derive(Clone, Copy)]
pub enum I2cFraming {
    ControlBytes,
    /// The pins of a PCF8574 or PCF8574A.
    Backpack,
}

impl I2cFraming {
    pub fn allows(self, address: u8) -> bool {
        match self {
            Self::ControlBytes => matches!(address, 0x3C | 0x3D),
            Self::Backpack => matches!(address, 0x20..=0x27 | 0x38..=0x3F),
        }
    }
}

pub trait ChipModel {
    fn interface(&self) -> Interface;

    fn i2c_framing(&self) -> Option<I2cFraming> {
        None
    }

    /// From the strobe of the latest write to the next strobe.
    fn write_cycle(&self) -> Nanos {
        0
    }

    /// Whether a byte moved at this moment would be lost.
    fn busy(&self, at: Nanos) -> bool;

    /// Whether a write with this strobe would show as snow.
    fn disturbs_scan(&self, _strobe: Range<Nanos>) -> bool {
        false
    }

    /// Of a chip whose scan can be disturbed.
    fn scan_position(&self, _at: Nanos) -> ScanPosition {
        ScanPosition::default()
    }

    fn write_command(&mut self, opcode: u8, at: Nanos) -> Outcome;

    fn write_data(&mut self, byte: u8, at: Nanos) -> Outcome;

    /// Once for each cycle, however often the host then samples the status.
    fn begin_status_read(&mut self) {}

    fn read_status(&mut self, at: Nanos) -> u8;

    /// The bits of the status that tell the host when to write.
    fn flag_bits(&self) -> u8;

    fn read_data(&mut self, at: Nanos) -> u8;

    /// The reset pin was released.
    fn reset(&mut self, at: Nanos);

    /// The supply is back and has settled.
    fn power_up(&mut self, at: Nanos);

    fn corrupt_memory(&mut self);

    fn corrupt_registers(&mut self);

    fn display_on(&self) -> bool;

    /// 0 while the scan is stopped.
    fn refresh_hz(&self) -> f64;

    /// Whether bias would reach the glass as DC, with the chip `halted` by its reset pin or its
    /// supply, or running. Never, if the chip makes the bias and so stops it with the scan.
    fn passes_dc(&self, _halted: bool) -> bool {
        false
    }

    /// Draws on blank `glass`. Only flashing depends on the moment.
    fn draw(&self, glass: &mut Bitmap, at: Nanos);

    /// Draws on blank `glass` the pixels that flash so fast that they look grey.
    fn draw_half_tone(&self, _glass: &mut Bitmap) {}

    fn characters(&self) -> Option<Characters> {
        None
    }

    /// The register, on a chip whose pixels give light.
    #[cfg(test)]
    fn brightness(&self) -> Option<u8> {
        None
    }
}

impl dyn ChipModel {
    pub fn write(&mut self, command: bool, byte: u8, at: Nanos) -> Outcome {
        if command {
            self.write_command(byte, at)
        } else {
            self.write_data(byte, at)
        }
    }
}
