//! The fast path: pins driven straight through a Raspberry Pi's GPIO registers.

mod soc;

pub use soc::Soc;

use super::pin_masks::PinMasks;
use super::wiring::Pins;
use super::{Accesses, Error, Levels, Line, Port, Registers, Result};
use crate::clock::Nanos;
use soc::{Directions, LevelRegisters};

/// Skips the register access for a pin that keeps its level, and for a flush with no write pending.
pub struct RegisterPort<R> {
    registers: R,
    soc: Soc,
    offsets: LevelRegisters,
    masks: PinMasks,
    data_directions: Directions,
    /// What the output latches of our pins hold.
    latches: u32,
    data_driven: bool,
    /// A write may still be on its way to the pins.
    posted: bool,
    /// Those to the level registers only.
    accesses: Accesses,
}

impl<R: Registers> RegisterPort<R> {
    /// Every pin must be below [`Soc::HEADER_PINS`].
    pub fn new(registers: R, soc: Soc, pins: &Pins, idle: Levels) -> Self {
        let masks = PinMasks::new(pins);
        let mut port = Self {
            registers,
            soc,
            offsets: soc.level_registers(),
            data_directions: Directions::new(soc, masks.data()),
            masks,
            latches: 0,
            data_driven: true,
            posted: false,
            accesses: Accesses::default(),
        };
        for line in Line::IDLING_ORDER {
            port.make_outputs(port.masks.line(line), idle[line as usize]);
        }
        port.make_outputs(port.masks.data(), false);
        port
    }

    /// Makes outputs of `pins` from any state, without a moment at the wrong level.
    fn make_outputs(&mut self, pins: u32, high: bool) {
        if pins == 0 {
            return;
        }
        if high {
            self.latches |= pins;
            self.registers.write(self.offsets.set, pins);
        } else {
            self.registers.write(self.offsets.clear, pins);
        }
        Directions::new(self.soc, pins).set(&mut self.registers, true);
        self.soc.connect(&mut self.registers, pins);
        self.read_levels();
    }

    fn latch(&mut self, latches: u32) {
        let raised = latches & !self.latches;
        let lowered = self.latches & !latches;
        if raised != 0 {
            self.store(self.offsets.set, raised);
        }
        if lowered != 0 {
            self.store(self.offsets.clear, lowered);
        }
        self.posted |= latches != self.latches;
        self.latches = latches;
    }

    fn store(&mut self, offset: usize, pins: u32) {
        self.accesses.stores = self.accesses.stores.wrapping_add(1);
        self.registers.write(offset, pins);
    }

    fn set_data_direction(&mut self, driven: bool) {
        if self.data_driven != driven {
            self.data_directions.set(&mut self.registers, driven);
            self.data_driven = driven;
            self.posted = true;
        }
    }

    /// A read cannot overtake a write to the same block, so this is also the flush.
    fn read_levels(&mut self) -> u32 {
        self.posted = false;
        self.accesses.reads = self.accesses.reads.wrapping_add(1);
        self.registers.read(self.offsets.levels)
    }
}

impl<R: Registers> Port for RegisterPort<R> {
    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        self.latch(self.masks.with_line(self.latches, line, high));
        Ok(())
    }

    fn set_data(&mut self, byte: u8) -> Result<()> {
        self.latch(self.masks.with_data(self.latches, byte));
        Ok(())
    }

    fn release_data(&mut self) -> Result<()> {
        self.set_data_direction(false);
        Ok(())
    }

    fn drive_data(&mut self) -> Result<()> {
        self.set_data_direction(true);
        Ok(())
    }

    fn read_data(&mut self) -> Result<u8> {
        let levels = self.read_levels();
        Ok(self.masks.gather(levels))
    }

    fn flush(&mut self) -> Result<()> {
        if self.posted {
            self.read_levels();
        }
        Ok(())
    }

    fn pad(&mut self, stores: u32) {
        self.accesses.stores = self.accesses.stores.wrapping_add(stores);
        self.registers.write_zeros(self.offsets.set, stores);
    }

    fn take_accesses(&mut self) -> Accesses {
        std::mem::take(&mut self.accesses)
    }

    fn store_spacing(&self) -> Nanos {
        self.soc.store_spacing()
    }

    /// Tools such as `pinctrl` write these registers whoever holds the lines.
    fn check(&mut self) -> Result<()> {
        let outputs = if self.data_driven {
            self.masks.all()
        } else {
            self.masks.lines()
        };
        if let Some(pin) = self.soc.first_undriven(&mut self.registers, outputs) {
            return Err(Error(format!(
                "GPIO{pin} is no longer an output: another program has changed it"
            )));
        }
        // The latches cannot be read on every chip. Loading them again moves only a wrong pin.
        let low = self.masks.all() & !self.latches;
        self.registers.write(self.offsets.set, self.latches);
        self.registers.write(self.offsets.clear, low);
        self.posted = true;
        Ok(())
    }

    fn describe(&self) -> String {
        format!("registers ({})", self.soc)
    }
}

#[cfg(test)]
mod tests;
