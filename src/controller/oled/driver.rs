//! Sends scripts to an OLED controller, which is never busy and is never read.

use super::command::{Command, Sh1106, Ssd};
use crate::bus::Bus;
use crate::clock::MILLISECOND;
use crate::controller::{Controller, Cycle, ProbeResult, Result, Script, WriteMode};
use crate::panel::{Oled, OledModel};

/// The parameters of the longest command, which sets up a scroll.
const MAX_PARAMETERS: usize = 7;

pub struct Driver {
    bus: Box<dyn Bus>,
    chip: Oled,
}

impl Driver {
    pub fn new(bus: Box<dyn Bus>, chip: Oled) -> Self {
        Self { bus, chip }
    }
}

impl Controller for Driver {
    fn start(&mut self) -> Result<ProbeResult> {
        self.bus.reset(MILLISECOND)?;
        self.resynchronise()?;
        self.send(&Script::of(&[Command::Display { on: false }]))?;
        let ram = self.chip.model.columns() * Oled::ROWS / 8;
        Ok(ProbeResult::unprobed(ram))
    }

    fn send(&mut self, script: &Script) -> Result<()> {
        for &cycle in script.cycles() {
            match cycle {
                Cycle::Command(byte) => self.bus.write(false, byte, 0)?,
                Cycle::Data(byte) => self.bus.write(true, byte, 0)?,
            }
        }
        Ok(self.bus.finish()?)
    }

    /// The end of a message does not cancel half a command, so NOPs complete it. Whatever they
    /// set as its parameters, the planner sets again.
    fn resynchronise(&mut self) -> Result<()> {
        let mut script = Script::of(&[const { Command::Nop }; MAX_PARAMETERS]);
        if self.chip.model == OledModel::Ssd1309 {
            script.push(Ssd::Unlock);
        }
        match self.chip.model {
            OledModel::Sh1106 => script.push(Sh1106::EndReadModifyWrite),
            _ => script.push(Ssd::StopScrolling),
        }
        self.send(&script)
    }

    fn write_mode(&self) -> WriteMode {
        WriteMode::BUS_PACED
    }

    fn bus(&mut self) -> &mut dyn Bus {
        &mut *self.bus
    }
}
