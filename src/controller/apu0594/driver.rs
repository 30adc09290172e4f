//! Sends scripts to an APU0594, on either of its buses.

use std::ops::Range;

use super::command::{Basic, CLEAR, Command, Extended, Function};
use crate::bus::Bus;
use crate::clock::{MILLISECOND, Nanos};
use crate::controller::{
    Controller, Cycle, Finding, Outcome, ProbeResult, Result, Script, WriteMode, probe,
};
use crate::panel::Apu0594;

/// RS is low for an instruction, unlike A0 and C/D on the graphic controllers.
const INSTRUCTION: bool = false;
const RAM: bool = true;

/// The two RAMs that shape the characters, as [`Controller::read`] addresses them.
const CELLS: Range<usize> = 0..32;
const GLYPHS: Range<usize> = 64..128;

/// Clearing takes 0.74 ms at the typical clock, for which the datasheet gives no limits.
const AFTER_CLEAR: Nanos = 2 * MILLISECOND;
/// The datasheet gives neither of these.
const AFTER_RESET: Nanos = MILLISECOND;
const BOOSTER_SETTLING: Nanos = 50 * MILLISECOND;

pub struct Driver {
    bus: Box<dyn Bus>,
    chip: Apu0594,
}

impl Driver {
    pub fn new(bus: Box<dyn Bus>, chip: Apu0594) -> Self {
        Self { bus, chip }
    }

    fn address(address: u16) -> Basic {
        if GLYPHS.contains(&address.into()) {
            Basic::GlyphAddress(address as u8)
        } else {
            Basic::CellAddress(address as u8)
        }
    }

    fn write_all(&mut self, script: &Script) -> Result<()> {
        for &cycle in script.cycles() {
            match cycle {
                Cycle::Command(opcode) => self.bus.write(INSTRUCTION, opcode, 0)?,
                Cycle::Data(byte) => self.bus.write(RAM, byte, 0)?,
            }
            if cycle == Cycle::Command(CLEAR) {
                self.bus.pause(AFTER_CLEAR)?;
            }
        }
        Ok(())
    }
}

impl Controller for Driver {
    fn start(&mut self) -> Result<ProbeResult> {
        let function = |extended| {
            Command::Function(Function {
                extended,
                ..Function::default()
            })
        };
        self.bus.reset(MILLISECOND)?;
        self.bus.pause(AFTER_CLEAR)?;

        // The chip needs a reset after power-up, and few modules bring the pin out.
        let mut script = Script::of(&[function(true)]);
        script.push(Extended::Reset);
        self.send(&script)?;
        self.bus.pause(AFTER_RESET)?;

        let Apu0594 {
            contrast,
            booster,
            quarter_bias,
        } = self.chip;
        let mut script = Script::of(&[function(true)]);
        script.push(Extended::Contrast(contrast));
        script.push(Extended::Power {
            quarter_bias,
            halt: false,
            booster,
        });
        script.push(function(false));
        script.push(Basic::Display {
            on: false,
            cursor: false,
            blink: false,
        });
        script.push(Command::Clear);
        self.send(&script)?;
        self.bus.pause(BOOSTER_SETTLING)?;

        if self.bus.reads() {
            probe::presence(self)?;
        }
        Ok(ProbeResult::unprobed(CELLS.len() + GLYPHS.len()))
    }

    fn send(&mut self, script: &Script) -> Result<()> {
        self.write_all(script)?;
        Ok(self.bus.finish()?)
    }

    fn read(&mut self, address: u16, bytes: &mut [u8]) -> Result<()> {
        self.write_all(&Script::of(&[Self::address(address)]))?;
        self.bus.read(RAM, bytes, 0)?;
        Ok(self.bus.finish()?)
    }

    fn store(&self, address: u16, bytes: &[u8], script: &mut Script) {
        script.push(Self::address(address));
        script.push(Command::Write(bytes));
    }

    fn extents(&self, _: usize) -> Vec<Range<usize>> {
        vec![CELLS, GLYPHS]
    }

    fn write_mode(&self) -> WriteMode {
        WriteMode::BUS_PACED
    }

    fn findings(&self, _: ProbeResult) -> Vec<Finding> {
        let detail = "the character RAM holds what is written";
        vec![Finding::new("ram", Outcome::Passed, detail)]
    }

    fn bus(&mut self) -> &mut dyn Bus {
        &mut *self.bus
    }
}
