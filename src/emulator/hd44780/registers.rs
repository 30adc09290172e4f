//! The HD44780's instructions, and the registers that they set.

use crate::emulator::chip::Outcome;

const CELLS: usize = 80;
const CELLS_PER_LINE: usize = 40;
const SECOND_LINE: usize = 0x40;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Memory {
    #[default]
    Display,
    Glyphs,
}

/// The default is the state after a clean power-up.
#[derive(Default)]
pub struct Registers {
    pub memory: Memory,
    pub address: u8,
    /// How many cells the display has moved to the left.
    shift: usize,
    pub decrement: bool,
    shift_on_write: bool,
    pub display_on: bool,
    pub cursor: bool,
    pub blink: bool,
    pub four_bits: bool,
    pub two_lines: bool,
    pub tall_font: bool,
}

impl Registers {
    /// The chip itself clears the RAM.
    pub fn execute(&mut self, instruction: u8) -> Outcome {
        let bit = |n: u8| instruction & (1 << n) != 0;
        match instruction {
            0x00 => return Outcome::Ignored,
            0x01..=0x03 => {
                (self.memory, self.address, self.shift) = (Memory::Display, 0, 0);
                self.decrement &= instruction != 0x01;
            }
            0x04..=0x07 => (self.decrement, self.shift_on_write) = (!bit(1), bit(0)),
            0x08..=0x0F => (self.display_on, self.cursor, self.blink) = (bit(2), bit(1), bit(0)),
            0x10..=0x17 => self.step_address(!bit(2)),
            0x18..=0x1F => self.shift = step(self.shift, bit(2), CELLS),
            0x20..=0x3F => {
                (self.four_bits, self.two_lines, self.tall_font) = (!bit(4), bit(3), bit(2));
            }
            0x40..=0x7F => (self.memory, self.address) = (Memory::Glyphs, instruction & 0x3F),
            0x80..=0xFF => {
                (self.memory, self.address) = (Memory::Display, instruction & 0x7F);
                if self.address_of(self.cell()) != self.address {
                    return Outcome::Forbidden("a DDRAM address that does not exist");
                }
            }
        }
        Outcome::Taken
    }

    /// The byte of DDRAM at the address counter. An address past the end of a line runs on into
    /// the next line.
    pub fn cell(&self) -> usize {
        match usize::from(self.address) {
            address @ SECOND_LINE.. if self.two_lines => {
                (address - SECOND_LINE + CELLS_PER_LINE) % CELLS
            }
            address => address % CELLS,
        }
    }

    fn address_of(&self, cell: usize) -> u8 {
        match cell {
            CELLS_PER_LINE.. if self.two_lines => (cell - CELLS_PER_LINE + SECOND_LINE) as u8,
            _ => cell as u8,
        }
    }

    /// The byte of DDRAM that shows at a position of a line, if that line is scanned.
    pub fn cell_shown(&self, line: usize, position: usize) -> Option<usize> {
        let shifted = position + self.shift;
        if self.two_lines {
            Some(line * CELLS_PER_LINE + shifted % CELLS_PER_LINE)
        } else {
            (line == 0).then_some(shifted % CELLS)
        }
    }

    pub fn step_address(&mut self, back: bool) {
        self.address = match self.memory {
            Memory::Display => self.address_of(step(self.cell(), back, CELLS)),
            Memory::Glyphs => step(self.address.into(), back, 64) as u8,
        };
    }

    pub fn step_after_write(&mut self) {
        self.step_address(self.decrement);
        if self.shift_on_write && self.memory == Memory::Display {
            self.shift = step(self.shift, self.decrement, CELLS);
        }
    }
}

fn step(value: usize, back: bool, count: usize) -> usize {
    (value + if back { count - 1 } else { 1 }) % count
}
