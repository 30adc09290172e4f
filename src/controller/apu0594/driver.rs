//! Sends scripts to an APU0594, on either of its buses.

use std::ops::Range;

use super::command::{Basic, CLEAR, Command, Extended, Function};
use crate::bus::{Bus, OpenBus};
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
pub const GLYPHS: Range<usize> = 64..128;

/// Clearing takes 0.74 ms at the typical clock, for which the datasheet gives no limits.
const AFTER_CLEAR: Nanos = 2 * MILLISECOND;
/// The datasheet gives neither of these.
const AFTER_RESET: Nanos = MILLISECOND;
const BOOSTER_SETTLING: Nanos = 50 * MILLISECOND;

pub struct Driver {
    bus: Box<dyn Bus>,
    chip: Apu0594,
    on_i2c: bool,
}

impl Driver {
    pub fn new(bus: OpenBus, chip: Apu0594) -> Self {
        Self {
            on_i2c: matches!(bus, OpenBus::I2c(_)),
            bus: bus.boxed(),
            chip,
        }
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
        self.send(&Script::of(&[function(true)]))?;
        // ACL may reset the I2C interface before it has acknowledged. The messages on either side
        // show that the chip is there, and every register is set afterwards.
        let reset = self.send(&Script::of(&[Extended::Reset]));
        if !self.on_i2c {
            reset?;
        }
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

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::bus::I2cBus;
    use crate::clock::VirtualClock;
    use crate::emulator::host::Apu0594I2c;
    use crate::emulator::{Fault, Panel, Spec};
    use crate::panel::catalogue::APU0594;
    use crate::port::{self, I2cDevice};

    /// A chip that resets its interface on ACL, and so does not acknowledge it.
    struct SilentOnReset(Apu0594I2c);

    impl I2cDevice for SilentOnReset {
        fn write(&mut self, bytes: &[u8]) -> port::Result<()> {
            self.0.write(bytes)?;
            match bytes {
                [.., 0x00, 0x11] => Err(port::Error("no acknowledge".into())),
                _ => Ok(()),
            }
        }

        fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> port::Result<()> {
            self.0.write_read(bytes, reply)
        }
    }

    #[test]
    fn the_reset_needs_no_acknowledge_but_the_chip_must_be_there() {
        let panel = Panel::new(Spec::for_profile(&APU0594), VirtualClock::default());
        let device = Box::new(SilentOnReset(Apu0594I2c::new(&panel)));
        let bus = I2cBus::new(device, Rc::new(panel.clock().clone()), 1.0, true);
        let mut driver = Driver::new(OpenBus::I2c(bus), Apu0594::DEFAULT);
        driver.start().unwrap();
        assert_eq!(panel.counters().first_violation, None);
        panel.inject(Fault::Unplug);
        driver.start().unwrap_err();
    }
}
