//! The APU0594.

mod picture;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use super::characters::Characters;
use super::chip::{ChipModel, Interface, Outcome};
use super::spec::Spec;
use crate::clock::{MICROSECOND, MILLISECOND, Nanos, SECOND};
use crate::frame::Bitmap;
use crate::panel;

const CLEAR_CLOCKS: u64 = 34;
const ACL_CLOCKS: u64 = 2;
/// The datasheet gives neither of these.
const CLOCKS_PER_FRAME: u64 = 640;
const RESET_RECOVERY: Nanos = MILLISECOND;
const FRAMES_PER_BLINK_PHASE: u64 = 32;
const BUSY_FLAG: u8 = 0x80;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Memory {
    #[default]
    Display,
    Glyphs,
    Icons,
}

/// The default is the state after a reset, but for the contrast.
#[derive(Default)]
struct Registers {
    memory: Memory,
    address: u8,
    /// The DDRAM address in the top left cell.
    shift: u8,
    decrement: bool,
    shift_on_write: bool,
    one_line: bool,
    display_on: bool,
    cursor: bool,
    blink: bool,
    icon_row: bool,
    reverse: bool,
    all_on: bool,
    quarter_bias: bool,
    halted: bool,
    booster_on: bool,
    icons_blink: bool,
    double_height: bool,
    extended: bool,
    blink_solid: bool,
    contrast: u8,
    annunciators: [u8; 2],
}

impl Registers {
    fn after_reset() -> Self {
        Self {
            contrast: 15,
            ..Self::default()
        }
    }

    /// The chip itself handles Clear and ACL.
    fn execute(&mut self, instruction: u8) -> Outcome {
        let bit = |n: u8| instruction & (1 << n) != 0;
        match (instruction, self.extended) {
            (0x00, _) => return Outcome::Ignored,
            (0x01..=0x03, _) => {
                self.point(Memory::Display, 0);
                self.shift = 0;
            }
            (0x04..=0x07, false) => (self.decrement, self.shift_on_write) = (!bit(1), bit(0)),
            (0x04..=0x07, true) => self.one_line = bit(0),
            (0x08..=0x0F, false) => {
                (self.display_on, self.cursor, self.blink) = (bit(2), bit(1), bit(0))
            }
            (0x08..=0x0F, true) => {
                (self.icon_row, self.reverse, self.all_on) = (bit(2), bit(1), bit(0))
            }
            // The datasheet omits the polarity of S/C and R/L. This is the HD44780's.
            (0x10..=0x17, false) => self.step_address(!bit(2)),
            (0x18..=0x1F, false) => self.step_shift(bit(2)),
            (0x10..=0x1F, true) => {
                (self.quarter_bias, self.halted, self.booster_on) = (bit(3), bit(2), bit(1));
            }
            (0x20..=0x3F, _) => {
                (self.icons_blink, self.double_height) = (bit(4), bit(3));
                (self.extended, self.blink_solid) = (bit(2), bit(1));
                return Outcome::Resynchronised;
            }
            (0x40..=0x7F, false) => self.point(Memory::Glyphs, instruction),
            (0x40..=0x7F, true) => self.point(Memory::Icons, instruction),
            (0x80..=0xBF, false) => self.point(Memory::Display, instruction),
            (0x80..=0xBF, true) => self.contrast = instruction & 0x0F,
            (0xC0..=0xFF, bank) => self.annunciators[usize::from(bank)] = instruction & 0x3F,
        }
        Outcome::Taken
    }

    fn point(&mut self, memory: Memory, address: u8) {
        self.memory = memory;
        self.address = address
            & match memory {
                Memory::Display => 0x1F,
                Memory::Glyphs => 0x3F,
                Memory::Icons => 0x0F,
            };
    }

    fn step_address(&mut self, back: bool) {
        self.point(self.memory, step(self.address, back));
    }

    fn step_shift(&mut self, right: bool) {
        self.shift = step(self.shift, right) & 0x1F;
    }
}

fn step(value: u8, back: bool) -> u8 {
    value.wrapping_add_signed(if back { -1 } else { 1 })
}

pub struct Apu0594 {
    /// The drive that this module's glass needs.
    glass: panel::Apu0594,
    oscillator_hz: u64,
    noise: Rng,
    registers: Registers,
    ddram: [u8; 32],
    cgram: [u8; 64],
    segram: [u8; 16],
    busy_until: Nanos,
}

impl Apu0594 {
    pub fn new(spec: &Spec, glass: panel::Apu0594) -> Self {
        let mut chip = Self {
            glass,
            oscillator_hz: spec.oscillator_hz.max(1_000).into(),
            noise: Rng::with_seed(spec.seed),
            registers: Registers::after_reset(),
            ddram: [0; 32],
            cgram: [0; 64],
            segram: [0; 16],
            busy_until: 0,
        };
        chip.power_up(0);
        chip
    }

    fn clocks(&self, count: u64) -> Nanos {
        count * SECOND / self.oscillator_hz
    }

    /// The byte at the address counter, which moves on.
    fn access(&mut self) -> &mut u8 {
        let address = usize::from(self.registers.address);
        self.registers.step_address(self.registers.decrement);
        match self.registers.memory {
            Memory::Display => &mut self.ddram[address],
            Memory::Glyphs => &mut self.cgram[address],
            Memory::Icons => &mut self.segram[address],
        }
    }
}

impl ChipModel for Apu0594 {
    /// The datasheet's AC tables are blank, so every time is a cautious microsecond.
    fn interface(&self) -> Interface {
        Interface {
            command_address: false,
            status_address: false,
            bus_keepers: false,
            may_latch_early: true,
            strobe: MICROSECOND,
            address_setup: MICROSECOND,
            address_hold: MICROSECOND,
            select_setup: MICROSECOND,
            select_hold: MICROSECOND,
            data_setup: MICROSECOND,
            data_hold: MICROSECOND,
            access: MICROSECOND,
            release: MICROSECOND,
            read_cycle: 0,
            reset_pulse: 10 * MICROSECOND,
        }
    }

    fn busy(&self, at: Nanos) -> bool {
        at < self.busy_until
    }

    fn write_command(&mut self, instruction: u8, at: Nanos) -> Outcome {
        if instruction == 0x01 {
            self.ddram.fill(b' ');
            self.registers.decrement = false;
            self.busy_until = at + self.clocks(CLEAR_CLOCKS);
        } else if self.registers.extended && instruction & 0xF1 == 0x11 {
            self.registers = Registers::after_reset();
            self.busy_until = at + self.clocks(ACL_CLOCKS);
            return Outcome::Taken;
        }
        self.registers.execute(instruction)
    }

    fn write_data(&mut self, byte: u8, _at: Nanos) -> Outcome {
        *self.access() = byte;
        let registers = &mut self.registers;
        if registers.shift_on_write && registers.memory == Memory::Display {
            registers.step_shift(registers.decrement);
        }
        Outcome::Taken
    }

    fn read_status(&mut self, at: Nanos) -> u8 {
        let busy = if self.busy(at) { BUSY_FLAG } else { 0 };
        busy | (self.noise.u8(..) & 0x40) | self.registers.address
    }

    fn flag_bits(&self) -> u8 {
        BUSY_FLAG
    }

    fn read_data(&mut self, _at: Nanos) -> u8 {
        *self.access()
    }

    fn reset(&mut self, at: Nanos) {
        self.power_up(at);
        self.busy_until = at + RESET_RECOVERY;
    }

    /// The module is taken to have its own power-on reset.
    fn power_up(&mut self, _at: Nanos) {
        self.corrupt_memory();
        self.registers = Registers::after_reset();
        self.busy_until = 0;
    }

    fn corrupt_memory(&mut self) {
        self.noise.fill(&mut self.ddram);
        self.noise.fill(&mut self.cgram);
        self.noise.fill(&mut self.segram);
    }

    /// Random instructions reach every register, and only states that the chip can be in.
    fn corrupt_registers(&mut self) {
        for _ in 0..64 {
            let instruction = self.noise.u8(..) >> self.noise.u8(..6);
            self.registers.execute(instruction);
        }
    }

    fn display_on(&self) -> bool {
        let registers = &self.registers;
        registers.display_on && !registers.halted && registers.booster_on == self.glass.booster
    }

    fn refresh_hz(&self) -> f64 {
        if self.registers.halted {
            return 0.0;
        }
        self.oscillator_hz as f64 / CLOCKS_PER_FRAME as f64
    }

    fn draw(&self, glass: &mut Bitmap, at: Nanos) {
        let phase = at / self.clocks(CLOCKS_PER_FRAME * FRAMES_PER_BLINK_PHASE);
        picture::draw(self, phase.is_multiple_of(2), glass);
    }

    fn characters(&self) -> Option<Characters> {
        Some(picture::characters(self))
    }
}
