//! Sends scripts to an HD44780, on four data lines or eight.
//!
//! The driver alone sends function sets, since they decide how a byte crosses the bus.

use std::ops::Range;

use super::command::{Command, Function, is_slow};
use crate::bus::Bus;
use crate::clock::{MICROSECOND, MILLISECOND, Nanos};
use crate::controller::{
    Controller, Cycle, Finding, Outcome, ProbeResult, Result, Script, WriteMode, probe,
};
use crate::panel::Hd44780;

/// The levels of RS.
const INSTRUCTION: bool = false;
const RAM: bool = true;

/// CGRAM as [`Controller::read`] addresses it, above DDRAM.
pub const GLYPHS: Range<usize> = 0x80..0xC0;

/// At 190 kHz, the slowest oscillator, a write and its address step take 61 µs and a clear 2.2 ms.
const AFTER_BYTE: Nanos = 65 * MICROSECOND;
const AFTER_SLOW: Nanos = 2300 * MICROSECOND;
/// With the pulse, this makes up E's cycle time of 1 µs.
const AFTER_NIBBLE: Nanos = 550;
/// The waits of the datasheet's initialisation by instruction, with a margin.
const AFTER_POWER: Nanos = 50 * MILLISECOND;
const AFTER_FIRST_STROBE: Nanos = 4500 * MICROSECOND;
const AFTER_LONE_STROBE: Nanos = 150 * MICROSECOND;

const TIMED: WriteMode = WriteMode::new(
    "blind",
    "each write waits as long as the slowest chip needs",
);

pub struct Driver {
    bus: Box<dyn Bus>,
    function: Function,
    /// The time that the chip needs after the latest strobe.
    busy: Nanos,
}

impl Driver {
    pub fn new(bus: Box<dyn Bus>, chip: Hd44780) -> Self {
        Self {
            function: Function {
                eight_bit: bus.data_lines() == 0xFF,
                two_lines: chip.has_two_lines(),
            },
            bus,
            busy: 0,
        }
    }

    fn address(address: u16) -> Command<'static> {
        match GLYPHS.contains(&address.into()) {
            true => Command::GlyphAddress(address as u8),
            false => Command::CellAddress(address as u8),
        }
    }

    /// A four-bit bus carries only the high nibble.
    fn strobe(&mut self, register: bool, byte: u8, busy: Nanos) -> Result<()> {
        let gap = std::mem::replace(&mut self.busy, busy);
        Ok(self.bus.write(register, byte, gap)?)
    }

    fn write(&mut self, cycle: Cycle) -> Result<()> {
        let (register, byte, busy) = match cycle {
            Cycle::Command(opcode) if is_slow(opcode) => (INSTRUCTION, opcode, AFTER_SLOW),
            Cycle::Command(opcode) => (INSTRUCTION, opcode, AFTER_BYTE),
            Cycle::Data(byte) => (RAM, byte, AFTER_BYTE),
        };
        if self.function.eight_bit {
            return self.strobe(register, byte, busy);
        }
        self.strobe(register, byte, AFTER_NIBBLE)?;
        self.strobe(register, byte << 4, busy)
    }

    fn read_strobe(&mut self, busy: Nanos) -> Result<u8> {
        let (mut byte, gap) = ([0], std::mem::replace(&mut self.busy, busy));
        self.bus.read(RAM, &mut byte, gap)?;
        Ok(byte[0])
    }

    fn read_byte(&mut self) -> Result<u8> {
        if self.function.eight_bit {
            return self.read_strobe(AFTER_BYTE);
        }
        Ok(self.read_strobe(AFTER_NIBBLE)? & 0xF0 | self.read_strobe(AFTER_BYTE)? >> 4)
    }

    /// Takes the chip from eight-bit mode, or from either phase of four-bit mode, to ours.
    ///
    /// The first strobe may complete any instruction, home included. In the datasheet's nibbles,
    /// 3 3 3 2, a chip that is in step takes the first two as a switch to one line, which blanks
    /// half of the glass for a moment. To `keep_lines` they follow 3 8, after which such a chip is
    /// in eight-bit mode, where its pull-ups on DB3 to DB0 keep two lines.
    fn synchronise(&mut self, keep_lines: bool) -> Result<()> {
        let own = self.function;
        let eight_bit = Function {
            eight_bit: true,
            ..own
        }
        .opcode();
        self.strobe(INSTRUCTION, eight_bit, AFTER_FIRST_STROBE)?;
        let mut strobes = vec![eight_bit; 2];
        if !own.eight_bit {
            if keep_lines && own.two_lines {
                strobes.splice(..0, [eight_bit << 4, eight_bit]);
            }
            strobes.push(own.opcode());
        }
        for byte in strobes {
            self.strobe(INSTRUCTION, byte, AFTER_LONE_STROBE)?;
        }
        self.send(&Script::of(&[Command::Function(own)]))
    }
}

impl Controller for Driver {
    fn start(&mut self) -> Result<ProbeResult> {
        self.bus.pause(AFTER_POWER)?;
        self.synchronise(false)?;
        self.send(&Script::of(&[
            Command::Display {
                on: false,
                cursor: false,
                blink: false,
            },
            Command::Clear,
            Command::Entry {
                increment: true,
                shift: false,
            },
        ]))?;
        if self.bus.reads() {
            probe::presence(self)?;
        }
        Ok(ProbeResult::unprobed(Hd44780::CELLS + GLYPHS.len()))
    }

    fn send(&mut self, script: &Script) -> Result<()> {
        for &cycle in script.cycles() {
            self.write(cycle)?;
        }
        Ok(self.bus.finish()?)
    }

    fn resynchronise(&mut self) -> Result<()> {
        self.synchronise(true)
    }

    fn read(&mut self, address: u16, bytes: &mut [u8]) -> Result<()> {
        self.send(&Script::of(&[Self::address(address)]))?;
        // Five bits of a glyph's row are dots, and a clone need not keep the others.
        let kept = if GLYPHS.contains(&address.into()) {
            0x1F
        } else {
            0xFF
        };
        for byte in bytes {
            *byte = self.read_byte()? & kept;
        }
        Ok(self.bus.finish()?)
    }

    fn store(&self, address: u16, bytes: &[u8], script: &mut Script) {
        script.push(Self::address(address));
        script.push(Command::Write(bytes));
    }

    fn write_mode(&self) -> WriteMode {
        TIMED
    }

    fn findings(&self, _: ProbeResult) -> Vec<Finding> {
        let detail = "the character RAM holds what is written";
        vec![Finding::new("ram", Outcome::Passed, detail)]
    }

    fn bus(&mut self) -> &mut dyn Bus {
        &mut *self.bus
    }
}
