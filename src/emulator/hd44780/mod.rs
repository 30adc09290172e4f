//! The HD44780: its bus of four or eight bits, its busy times and its RAM.

mod picture;
mod registers;
mod rom;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::picture::Glass;
use self::registers::{Memory, Registers};
pub use self::rom::Rom;
use super::characters::Characters;
use super::chip::{ChipModel, I2cFraming, Interface, Outcome};
use super::spec::Spec;
use crate::clock::{MICROSECOND, MILLISECOND, Nanos};
use crate::frame::Bitmap;

pub const SLOWEST_OSCILLATOR_HZ: u32 = 190_000;

/// The datasheet gives the next four times for this oscillator.
const TYPICAL_OSCILLATOR_HZ: u64 = 270_000;
const HOME: Nanos = 1_520 * MICROSECOND;
const INSTRUCTION: Nanos = 37 * MICROSECOND;
const RAM_ACCESS: Nanos = 41 * MICROSECOND;
const BLINK_PHASE: Nanos = 379_200 * MICROSECOND;

const POWER_UP: Nanos = 40 * MILLISECOND;
/// What the first two writes take if the reset circuit has failed.
const FIRST_WRITES: [Nanos; 2] = [4_100 * MICROSECOND, 100 * MICROSECOND];
const CLOCKS_PER_DOT_ROW: u64 = 200;
const BUSY_FLAG: u8 = 0x80;

/// The first half of a four-bit transfer.
#[derive(Clone, Copy)]
struct HighNibble {
    bits: u8,
    rs: bool,
}

pub struct Hd44780 {
    glass: Glass,
    rom: Rom,
    oscillator_hz: u64,
    rs_restarts_phase: bool,
    unclean_power_up: bool,
    noise: Rng,
    registers: Registers,
    ddram: [u8; 80],
    cgram: [u8; 64],
    /// What the next data read returns.
    data_register: u8,
    high_nibble: Option<HighNibble>,
    /// The status read under way is the second half of a four-bit transfer.
    reads_low_nibble: bool,
    busy_until: Nanos,
    slow_writes: &'static [Nanos],
    /// How many instruction strobes in a row have carried the nibble 3.
    threes: usize,
    /// There have been three of them since the last fault, so the host knows the phase.
    synchronised: bool,
}

impl Hd44780 {
    /// If the glass is `split`, the right half of its one row is wired as the second line.
    pub fn new(spec: &Spec, rom: Rom, split: bool) -> Self {
        let mut chip = Self {
            glass: Glass::new(&spec.profile, split),
            rom,
            oscillator_hz: spec.oscillator_hz.max(1_000).into(),
            rs_restarts_phase: spec.rs_restarts_phase,
            unclean_power_up: spec.unclean_power_up,
            noise: Rng::with_seed(spec.seed),
            registers: Registers::default(),
            ddram: [0; 80],
            cgram: [0; 64],
            data_register: 0,
            high_nibble: None,
            reads_low_nibble: false,
            busy_until: 0,
            slow_writes: &[],
            threes: 0,
            synchronised: false,
        };
        chip.power_up(0);
        chip.busy_until = 0;
        chip
    }

    fn scaled(&self, typical: Nanos) -> Nanos {
        typical * TYPICAL_OSCILLATOR_HZ / self.oscillator_hz
    }

    /// Counts a strobe, and returns the whole byte if it ends a transfer.
    fn complete(&mut self, rs: bool, pins: u8) -> Option<u8> {
        if !self.registers.four_bits {
            return Some(pins);
        }
        match self.high_nibble.take() {
            Some(high) if high.rs == rs || !self.rs_restarts_phase => Some(high.bits | (pins >> 4)),
            _ => {
                let bits = pins & 0xF0;
                self.high_nibble = Some(HighNibble { bits, rs });
                None
            }
        }
    }

    fn write(&mut self, rs: bool, pins: u8, at: Nanos) -> Outcome {
        let outcome = match self.complete(rs, pins) {
            None => Outcome::Taken,
            Some(byte) if rs => self.store(byte, at),
            Some(instruction) => self.execute(instruction, at),
        };
        if let Some((time, rest)) = self.slow_writes.split_first() {
            self.busy_until = self.busy_until.max(at + time);
            self.slow_writes = rest;
        }
        self.threes = match (rs, pins >> 4) {
            (false, 3) => self.threes + 1,
            _ => 0,
        };
        if self.threes >= 3 {
            self.synchronised = true;
            Outcome::Resynchronised
        } else if self.synchronised {
            outcome
        } else {
            Outcome::Taken
        }
    }

    fn execute(&mut self, instruction: u8, at: Nanos) -> Outcome {
        let time = match instruction {
            0x01..=0x03 => HOME,
            _ => INSTRUCTION,
        };
        self.busy_until = at + self.scaled(time);
        if instruction == 0x01 {
            self.ddram.fill(b' ');
        }
        let outcome = self.registers.execute(instruction);
        if matches!(instruction, 0x10..=0x17 | 0x40..) {
            self.data_register = *self.addressed();
        }
        outcome
    }

    fn store(&mut self, byte: u8, at: Nanos) -> Outcome {
        self.busy_until = at + self.scaled(RAM_ACCESS);
        (*self.addressed(), self.data_register) = (byte, byte);
        self.registers.step_after_write();
        Outcome::Taken
    }

    /// The byte at the address counter.
    fn addressed(&mut self) -> &mut u8 {
        match self.registers.memory {
            Memory::Display => &mut self.ddram[self.registers.cell()],
            Memory::Glyphs => &mut self.cgram[usize::from(self.registers.address)],
        }
    }

    /// The data lines while `byte` is read, or one half of it.
    fn output(&self, byte: u8, low_nibble: bool) -> u8 {
        match (self.registers.four_bits, low_nibble) {
            (false, _) => byte,
            (true, false) => byte | 0x0F,
            (true, true) => (byte << 4) | 0x0F,
        }
    }
}

impl ChipModel for Hd44780 {
    /// At 2.7 V, where every time is longest. The datasheet gives no limit for the release.
    fn interface(&self) -> Interface {
        Interface {
            command_address: false,
            status_address: false,
            bus_keepers: false,
            may_latch_early: false,
            strobe: 450,
            address_setup: 60,
            address_hold: 20,
            select_setup: 0,
            select_hold: 0,
            data_setup: 195,
            data_hold: 10,
            access: 360,
            release: 100,
            read_cycle: 1_000,
            reset_pulse: 0,
        }
    }

    fn i2c_framing(&self) -> Option<I2cFraming> {
        Some(I2cFraming::Backpack)
    }

    fn write_cycle(&self) -> Nanos {
        1_000
    }

    fn busy(&self, at: Nanos) -> bool {
        at < self.busy_until
    }

    fn write_command(&mut self, pins: u8, at: Nanos) -> Outcome {
        self.write(false, pins, at)
    }

    fn write_data(&mut self, pins: u8, at: Nanos) -> Outcome {
        self.write(true, pins, at)
    }

    fn begin_status_read(&mut self) {
        self.threes = 0;
        self.reads_low_nibble = self.complete(false, self.registers.address).is_some();
    }

    fn read_status(&mut self, at: Nanos) -> u8 {
        let busy = if self.busy(at) { BUSY_FLAG } else { 0 };
        self.output(busy | self.registers.address, self.reads_low_nibble)
    }

    fn flag_bits(&self) -> u8 {
        BUSY_FLAG
    }

    fn read_data(&mut self, at: Nanos) -> u8 {
        self.threes = 0;
        let byte = self.data_register;
        let complete = self.complete(true, byte).is_some();
        if complete {
            self.busy_until = at + self.scaled(RAM_ACCESS);
            self.registers.step_address(self.registers.decrement);
            self.data_register = *self.addressed();
        }
        self.output(byte, complete)
    }

    /// The chip has no reset pin.
    fn reset(&mut self, _at: Nanos) {}

    fn power_up(&mut self, at: Nanos) {
        self.corrupt_memory();
        self.corrupt_registers();
        self.busy_until = at + POWER_UP;
        if self.unclean_power_up {
            self.slow_writes = &FIRST_WRITES;
        } else {
            self.ddram.fill(b' ');
            (self.registers, self.high_nibble) = (Registers::default(), None);
        }
    }

    fn corrupt_memory(&mut self) {
        self.noise.fill(&mut self.ddram);
        self.noise.fill(&mut self.cgram);
    }

    /// Random instructions reach every register, and only states that the chip can be in.
    fn corrupt_registers(&mut self) {
        for _ in 0..64 {
            let instruction = self.noise.u8(..) >> self.noise.u8(..6);
            self.registers.execute(instruction);
        }
        let (bits, rs) = (self.noise.u8(..) & 0xF0, self.noise.bool());
        let half_done = self.registers.four_bits && self.noise.bool();
        self.high_nibble = half_done.then_some(HighNibble { bits, rs });
        (self.threes, self.synchronised) = (0, false);
    }

    fn display_on(&self) -> bool {
        self.registers.display_on
    }

    /// A row of dots takes half as long in two-line mode, where it has half the cells.
    fn refresh_hz(&self) -> f64 {
        let rows = match (self.registers.two_lines, self.registers.tall_font) {
            (false, true) => 22,
            _ => 16,
        };
        self.oscillator_hz as f64 / (rows * CLOCKS_PER_DOT_ROW) as f64
    }

    fn draw(&self, glass: &mut Bitmap, at: Nanos) {
        let phase = at / self.scaled(BLINK_PHASE);
        picture::draw(self, phase.is_multiple_of(2), glass);
    }

    fn characters(&self) -> Option<Characters> {
        Some(picture::characters(self))
    }
}
