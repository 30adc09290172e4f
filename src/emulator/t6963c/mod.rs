//! The T6963C (SAP1024B).

mod picture;
mod registers;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::registers::{GRAPHICS_ON, Registers, TEXT_ON, Transfer};
use super::chip::{ChipModel, Interface, Outcome};
use super::ram::Ram;
use super::spec::Spec;
use crate::clock::{Nanos, SECOND};
use crate::frame::Bitmap;
use crate::panel::Layout;

/// No datasheet gives a busy time. This is just under the 32 clocks of Densitron's note.
const BUSY_CLOCKS: u64 = 31;
const CLOCKS_PER_COLUMN: u64 = 16;
/// The end of each line, in which the next line's address is worked out.
const ADDRESS_CLOCKS: u64 = 64;
const FRAMES_PER_BLINK_PHASE: u64 = 32;
/// The lower half of a dual scan is fetched from this far above the upper.
const LOWER_HALF: u16 = 0x8000;

const READY: u8 = 0x03;
const READY_TO_AUTO_READ: u8 = 0x04;
const READY_TO_AUTO_WRITE: u8 = 0x08;
const UNUSED: u8 = 0x10;
const RUNNING: u8 = 0x20;
const POINTER_ERROR: u8 = 0x40;
const BLINK_VISIBLE: u8 = 0x80;

/// What the module's pins fix.
struct Straps {
    oscillator_hz: u64,
    font_width: u8,
    columns: usize,
    lines: usize,
    dual_scan: bool,
}

pub struct T6963c {
    straps: Straps,
    fixed_pitch: bool,
    obeys_xor: bool,
    noise: Rng,
    ram: Ram,
    registers: Registers,
    fetched: u8,
    pointer_error: bool,
    scan_started: Nanos,
    busy_until: Nanos,
}

impl T6963c {
    pub fn new(spec: &Spec, layout: Layout) -> Self {
        let font_width = layout.pixels_per_byte.clamp(5, 8);
        let ram = if layout.dual_scan {
            Ram::in_two_banks
        } else {
            Ram::new
        };
        let mut noise = Rng::with_seed(spec.seed);
        let mut chip = Self {
            straps: Straps {
                oscillator_hz: spec.oscillator_hz.max(1_000).into(),
                font_width: font_width as u8,
                columns: spec.strapped_columns(font_width),
                lines: spec.profile.height.max(2),
                dual_scan: layout.dual_scan,
            },
            fixed_pitch: spec.fixed_pitch,
            obeys_xor: spec.xor_tiles,
            ram: ram(spec.ram, spec.ram_repeats),
            registers: Registers::noise(&mut noise),
            noise,
            fetched: 0,
            pointer_error: false,
            scan_started: 0,
            busy_until: 0,
        };
        chip.power_up(0);
        chip
    }

    fn clocks(&self, count: u64) -> Nanos {
        count * SECOND / self.straps.oscillator_hz
    }

    fn line_period(&self) -> Nanos {
        self.clocks(CLOCKS_PER_COLUMN * self.straps.columns as u64)
    }

    fn blink_visible(&self, at: Nanos) -> bool {
        let phase = self.line_period() * self.straps.lines as u64 * FRAMES_PER_BLINK_PHASE;
        (at.saturating_sub(self.scan_started) / phase).is_multiple_of(2)
    }

    fn go_busy(&mut self, at: Nanos) {
        self.busy_until = at + self.clocks(BUSY_CLOCKS);
    }

    /// A register write that meets the address calculation waits until the next one is due.
    fn stall_at_end_of_line(&mut self, at: Nanos) {
        let line = self.line_period();
        let position = at.saturating_sub(self.scan_started) % line;
        if let Some(late) = (position + self.clocks(ADDRESS_CLOCKS)).checked_sub(line) {
            self.busy_until = at + line - late;
        }
    }

    fn execute(&mut self, opcode: u8, at: Nanos) -> Outcome {
        let registers = &mut self.registers;
        let [first, latest] = registers.operands;
        let address = u16::from_le_bytes(registers.operands);
        let step = [1, -1, 0, 0][usize::from(opcode >> 1) & 3];
        match opcode {
            0x21 => registers.cursor = [first & 0x7F, latest & 0x1F],
            0x22 => registers.offset = first & 0x1F,
            0x24 => registers.pointer = address,
            0x40 => registers.text_home = address,
            0x41 => registers.text_area = first,
            0x42 => registers.graphic_home = address,
            0x43 => registers.graphic_area = first,
            0x80..=0x8F => registers.mode = opcode & 0x0F,
            0x90..=0x9F => registers.display = opcode & 0x0F,
            0xA0..=0xA7 => registers.cursor_lines = (opcode & 7) + 1,
            0xB0 => registers.transfer = Transfer::AutoWrite,
            0xB1 => registers.transfer = Transfer::AutoRead,
            0xC0 | 0xC2 | 0xC4 => self.ram[registers.step_pointer(step)] = latest,
            0xC1 | 0xC3 | 0xC5 => self.fetched = self.ram[registers.step_pointer(step)],
            0xE0 => self.peek(at),
            0xE8 if !registers.attribute_mode() && !self.straps.dual_scan => self.copy(at),
            0xF0..=0xF7 => self.ram[registers.pointer] &= !(1 << (opcode & 7)),
            0xF8..=0xFF => self.ram[registers.pointer] |= 1 << (opcode & 7),
            _ => return Outcome::Ignored,
        }
        Outcome::Taken
    }

    /// The column and line on the glass of the byte at the pointer. Sets the error flag.
    fn locate_pointer(&mut self) -> Option<(usize, usize)> {
        let registers = &self.registers;
        let area = usize::from(registers.graphic_area);
        let offset = registers.pointer.wrapping_sub(registers.graphic_home);
        let (offset, top) = match offset.checked_sub(LOWER_HALF) {
            Some(offset) if self.straps.dual_scan => (offset, self.lines_per_scan()),
            _ => (offset, 0),
        };
        let offset = usize::from(offset);
        let place =
            (offset < area * self.lines_per_scan()).then(|| (offset % area, top + offset / area));
        self.pointer_error = place.is_none();
        place
    }

    fn lines_per_scan(&self) -> usize {
        self.straps.lines / (1 + usize::from(self.straps.dual_scan))
    }

    fn peek(&mut self, at: Nanos) {
        if let Some((column, y)) = self.locate_pointer() {
            self.fetched = picture::Line::new(self, y, at).cell(column);
        }
    }

    fn copy(&mut self, at: Nanos) {
        let Some((first, y)) = self.locate_pointer() else {
            return;
        };
        for column in first..self.registers.graphic_area.into() {
            let shown = picture::Line::new(self, y, at).cell(column);
            self.ram[self.registers.step_pointer(1)] = shown;
        }
    }
}

impl ChipModel for T6963c {
    fn interface(&self) -> Interface {
        Interface {
            command_address: true,
            status_address: true,
            bus_keepers: false,
            may_latch_early: false,
            strobe: 80,
            address_setup: 100,
            address_hold: 10,
            select_setup: 0,
            select_hold: 0,
            data_setup: 80,
            data_hold: 40,
            access: 150,
            release: 50,
            read_cycle: 0,
            reset_pulse: self.clocks(6),
        }
    }

    fn busy(&self, at: Nanos) -> bool {
        at < self.busy_until
    }

    fn write_command(&mut self, opcode: u8, at: Nanos) -> Outcome {
        self.go_busy(at);
        if opcode == 0xB2 {
            self.registers.transfer = Transfer::Single;
            return Outcome::Resynchronised;
        }
        if self.registers.transfer != Transfer::Single {
            return Outcome::Ignored;
        }
        if opcode < 0x80 {
            self.stall_at_end_of_line(at);
        }
        self.execute(opcode, at)
    }

    fn write_data(&mut self, byte: u8, at: Nanos) -> Outcome {
        self.go_busy(at);
        let registers = &mut self.registers;
        match registers.transfer {
            Transfer::Single => registers.operands = [registers.operands[1], byte],
            Transfer::AutoWrite => self.ram[registers.step_pointer(1)] = byte,
            Transfer::AutoRead => return Outcome::Ignored,
        }
        Outcome::Taken
    }

    fn read_status(&mut self, at: Nanos) -> u8 {
        let valid = match self.registers.transfer {
            Transfer::Single => READY,
            Transfer::AutoRead => READY_TO_AUTO_READ,
            Transfer::AutoWrite => READY_TO_AUTO_WRITE,
        };
        let junk = self.noise.u8(..) & (self.flag_bits() | UNUSED) & !valid;
        let when = |condition, bits| if condition { bits } else { 0 };
        junk | RUNNING
            | when(!self.busy(at), valid)
            | when(self.pointer_error, POINTER_ERROR)
            | when(self.blink_visible(at), BLINK_VISIBLE)
    }

    fn flag_bits(&self) -> u8 {
        READY | READY_TO_AUTO_READ | READY_TO_AUTO_WRITE
    }

    fn read_data(&mut self, at: Nanos) -> u8 {
        if self.registers.transfer == Transfer::AutoRead {
            self.fetched = self.ram[self.registers.step_pointer(1)];
            self.go_busy(at);
        }
        self.fetched
    }

    /// Only the scan starts over. No datasheet says that auto mode ends, so it does not.
    fn reset(&mut self, at: Nanos) {
        self.scan_started = at;
        self.busy_until = 0;
    }

    fn power_up(&mut self, at: Nanos) {
        self.corrupt_memory();
        self.corrupt_registers();
        self.registers.transfer = Transfer::Single;
        self.reset(at);
    }

    fn corrupt_memory(&mut self) {
        self.ram.scramble(&mut self.noise);
    }

    fn corrupt_registers(&mut self) {
        self.registers = Registers::noise(&mut self.noise);
    }

    fn display_on(&self) -> bool {
        self.registers.display & (TEXT_ON | GRAPHICS_ON) != 0
    }

    fn refresh_hz(&self) -> f64 {
        let clocks = CLOCKS_PER_COLUMN * (self.straps.columns * self.straps.lines) as u64;
        self.straps.oscillator_hz as f64 / clocks as f64
    }

    fn passes_dc(&self, halted: bool) -> bool {
        halted
    }

    fn draw(&self, glass: &mut Bitmap, at: Nanos) {
        for y in 0..glass.height() {
            glass.edit_row(y, |row| picture::Line::new(self, y, at).shift_out(row));
        }
    }
}
