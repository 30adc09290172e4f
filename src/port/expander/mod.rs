//! Pins on an MCP23017, changed by streaming bytes into its two output latches in turn.

use super::mcp23017::{self, Mcp23017, OUTPUT_ONLY, Register};
use super::pin_masks::PinMasks;
use super::wiring::Pins;
use super::{Error, I2cDevice, Levels, Line, Port, Result};
use crate::clock::{MICROSECOND, Nanos};

/// Latch bytes in one transfer: a whole number of pairs. Others on the bus wait 12 ms for their
/// turn at 400 kHz, and the transfer's own overhead is under 1%.
const TRANSFER: usize = 512;

/// Nine clocks at 1 MHz. The chip's 1.7 MHz needs I2C's high-speed mode, which no Pi uses.
const BYTE_TIME: Nanos = 9 * MICROSECOND;

/// Every change gets a byte of its own, so edges keep their order in any wiring. With data on
/// one port and strobes on the other, a write is `data, strobe on, data, strobe off`.
///
/// Spare pins are inputs, and their pull-ups are left to the buttons.
pub struct ExpanderPort {
    chip: Mcp23017,
    masks: PinMasks,
    /// What the latches will hold once the queue is sent.
    latches: u16,
    /// Bytes for A, B, A, B and so on.
    queue: Vec<u8>,
    /// A transfer has failed, so the latches may hold anything.
    latches_unknown: bool,
    /// What IODIR holds.
    inputs: u16,
}

impl ExpanderPort {
    /// Takes the chip from any state: fresh from reset, or left in mid-cycle.
    pub fn new(device: Box<dyn I2cDevice>, pins: &Pins, idle: Levels) -> Result<Self> {
        if let Some(pin) = pins.all().find(|&pin| pin >= mcp23017::PINS) {
            return Err(Error(format!("an MCP23017 has no pin {pin}")));
        }
        let mut chip = Mcp23017::new(device)?;
        chip.write(Register::Polarity, 0)?;
        let mut port = Self {
            latches: chip.read(Register::Latch)?,
            inputs: chip.read(Register::Direction)?,
            chip,
            masks: PinMasks::new(pins),
            queue: Vec::with_capacity(TRANSFER),
            latches_unknown: false,
        };
        let (lines, wired) = (port.masks.lines() as u16, port.masks.all() as u16);

        for line in Line::IDLING_ORDER {
            port.set_line(line, idle[line as usize])?;
        }
        port.latch(port.latches & lines)?;
        // Until the control lines are driven, the panel may take them for a read.
        port.set_inputs(port.inputs & !lines)?;
        port.inputs = !(wired | OUTPUT_ONLY);
        port.chip.write(Register::Direction, port.inputs)?;
        Ok(port)
    }

    fn latch(&mut self, latches: u16) -> Result<()> {
        while self.latches != latches {
            self.push(latches)?;
        }
        Ok(())
    }

    /// Queues the next byte of `latches`: ports A and B alternate.
    fn push(&mut self, latches: u16) -> Result<()> {
        let turn = self.queue.len() % 2;
        let mut halves = self.latches.to_le_bytes();
        halves[turn] = latches.to_le_bytes()[turn];
        self.latches = u16::from_le_bytes(halves);
        self.queue.push(halves[turn]);
        if self.queue.len() == TRANSFER {
            self.send()?;
        }
        Ok(())
    }

    fn send(&mut self) -> Result<()> {
        let sent = self.chip.stream(Register::Latch, &self.queue);
        // How much of a failed transfer arrived is unknown, so none of it may be resent.
        self.queue.clear();
        self.latches_unknown = sent.is_err();
        sent
    }

    fn set_inputs(&mut self, inputs: u16) -> Result<()> {
        self.flush()?;
        if self.inputs != inputs {
            self.chip.write(Register::Direction, inputs)?;
            self.inputs = inputs;
        }
        Ok(())
    }
}

impl Port for ExpanderPort {
    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        self.latch(self.masks.with_line(self.latches.into(), line, high) as u16)
    }

    fn set_data(&mut self, byte: u8) -> Result<()> {
        self.latch(self.masks.with_data(self.latches.into(), byte) as u16)
    }

    /// A data pin on GPA7 or GPB7 is released too: the alternative is bus contention with the
    /// panel.
    fn release_data(&mut self) -> Result<()> {
        self.set_inputs(self.inputs | self.masks.data() as u16)
    }

    fn drive_data(&mut self) -> Result<()> {
        self.set_inputs(self.inputs & !self.masks.data() as u16)
    }

    fn read_data(&mut self) -> Result<u8> {
        self.flush()?;
        let levels = self.chip.read(Register::Pins)?;
        Ok(self.masks.gather(levels.into()))
    }

    fn flush(&mut self) -> Result<()> {
        while self.queue.len() % 2 == 1 || (self.latches_unknown && self.queue.is_empty()) {
            self.push(self.latches)?;
        }
        if self.queue.is_empty() {
            return Ok(());
        }
        self.send()
    }

    fn least_step(&self) -> Nanos {
        BYTE_TIME
    }

    fn check(&mut self) -> Result<()> {
        self.flush()?;
        let intact = self.chip.is_alternating()?
            && self.chip.read(Register::Direction)? == self.inputs
            && self.chip.read(Register::Latch)? == self.latches;
        intact.then_some(()).ok_or_else(mcp23017::lost_settings)
    }

    fn describe(&self) -> String {
        "MCP23017".into()
    }
}

#[cfg(test)]
mod tests;
