//! The SED1335 (SAP3305, RA8835).

mod picture;
mod registers;
mod scan;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fastrand::Rng;

use self::registers::Registers;
use self::scan::Scan;
use super::chip::{ChipModel, Interface, Outcome};
use super::disturbance::ScanPosition;
use super::ram::Ram;
use super::spec::Spec;
use crate::clock::{MILLISECOND, Nanos};
use crate::frame::Bitmap;
use crate::panel::{BusStyle, Layout, Level};

const SYSTEM_SET: u8 = 0x40;
const MWRITE: u8 = 0x42;
const MREAD: u8 = 0x43;
const SCROLL: u8 = 0x44;
const CSRW: u8 = 0x46;
const CSRR: u8 = 0x47;
const CSRDIR_RIGHT: u8 = 0x4C;
const CSRDIR_LEFT: u8 = 0x4D;
const CSRDIR_UP: u8 = 0x4E;
const CSRDIR_DOWN: u8 = 0x4F;
const SLEEP_IN: u8 = 0x53;
const DISP_OFF: u8 = 0x58;
const DISP_ON: u8 = 0x59;
const HDOT_SCR: u8 = 0x5A;
const OVLAY: u8 = 0x5B;
const CGRAM_ADR: u8 = 0x5C;
const CSRFORM: u8 = 0x5D;

const D6: u8 = 0x40;
const STROBE: Nanos = 120;
const RESET_RECOVERY: Nanos = 3 * MILLISECOND;
/// No datasheet gives it.
const CRYSTAL_START: Nanos = 10 * MILLISECOND;

pub struct Sed1335 {
    spec: Spec,
    dual_glass: bool,
    noise: Rng,
    ram: Ram,
    registers: Registers,
    scan: Scan,
    /// The command in force, and how many bytes have followed it.
    opcode: u8,
    position: u8,
    /// The first half of an address, which takes effect with the second.
    low_byte: u8,
    prefetched: u8,
    asleep: bool,
    /// No datasheet promises a scan before SYSTEM SET has given its size.
    scan_set_up: bool,
    busy_until: Nanos,
    /// D6 stands still until this time.
    flag_resumes: Nanos,
}

impl Sed1335 {
    pub fn new(spec: &Spec, layout: Layout) -> Self {
        let mut noise = Rng::with_seed(spec.seed);
        let mut chip = Self {
            spec: spec.clone(),
            dual_glass: layout.dual_scan,
            ram: Ram::new(spec.ram, spec.ram_repeats),
            registers: Registers::noise(&mut noise),
            noise,
            scan: Scan::new(spec.oscillator_hz),
            opcode: 0,
            position: 0,
            low_byte: 0,
            prefetched: 0,
            asleep: false,
            scan_set_up: false,
            busy_until: 0,
            flag_resumes: 0,
        };
        chip.power_up(0);
        chip
    }

    fn memory_cycle(&self) -> Nanos {
        self.scan.clocks(4) + STROBE - 5
    }

    fn prefetch(&mut self) -> u8 {
        let next = self.ram[self.registers.step_cursor()];
        std::mem::replace(&mut self.prefetched, next)
    }

    fn take_position(&mut self) -> u8 {
        let position = self.position;
        self.position = position.saturating_add(1);
        position
    }

    fn take_parameter(&mut self, position: u8, byte: u8) -> Outcome {
        let registers = &mut self.registers;
        let address = u16::from_le_bytes([self.low_byte, byte]);
        match (self.opcode, position) {
            (SYSTEM_SET, 0) => registers.configuration = byte,
            (SYSTEM_SET, 1) => registers.fx = byte & 0x0F,
            (SYSTEM_SET, 2) => registers.fy = byte & 0x0F,
            (SYSTEM_SET, 3) => registers.cr = byte,
            (SYSTEM_SET, 4) => registers.tcr = byte,
            (SYSTEM_SET, 5) => (registers.lf, self.scan_set_up) = (byte, true),
            (SYSTEM_SET, 6 | 7) => set_half(&mut registers.ap, position - 6, byte),
            (SCROLL, 0 | 3 | 6 | 8) | (CGRAM_ADR, 0) => self.low_byte = byte,
            (SCROLL, 1) => registers.sad[0] = address,
            (SCROLL, 2) => registers.sl[0] = byte,
            (SCROLL, 4) => registers.sad[1] = address,
            (SCROLL, 5) => registers.sl[1] = byte,
            (SCROLL, 7) => registers.sad[2] = address,
            (SCROLL, 9) => registers.sad[3] = address,
            (CGRAM_ADR, 1) => registers.sag = address,
            (CSRW, 0 | 1) => set_half(&mut registers.cursor, position, byte),
            (DISP_OFF | DISP_ON, 0) => registers.flashing = byte,
            (HDOT_SCR, 0) => registers.hdot = byte & 0x07,
            (OVLAY, 0) => registers.overlay = byte,
            (CSRFORM, 0 | 1) => registers.cursor_form[usize::from(position)] = byte,
            _ => return Outcome::Ignored,
        }
        self.scan.shape(self.registers.cr, self.registers.tcr);
        Outcome::Taken
    }
}

fn set_half(register: &mut u16, half: u8, byte: u8) {
    let mut halves = register.to_le_bytes();
    halves[usize::from(half)] = byte;
    *register = u16::from_le_bytes(halves);
}

impl ChipModel for Sed1335 {
    fn interface(&self) -> Interface {
        let intel = Interface {
            command_address: true,
            status_address: false,
            bus_keepers: true,
            may_latch_early: false,
            strobe: STROBE,
            address_setup: 0,
            address_hold: 10,
            select_setup: 0,
            select_hold: 10,
            data_setup: 120,
            data_hold: 5,
            access: 50,
            release: 50,
            read_cycle: self.memory_cycle(),
            reset_pulse: MILLISECOND,
        };
        match self.spec.strap {
            BusStyle::Intel8080 => intel,
            BusStyle::Motorola6800 => Interface {
                // The datasheet's text latches as E rises; the usual 6800 bus latches as E falls.
                may_latch_early: true,
                address_hold: 0,
                select_hold: 0,
                data_setup: 100,
                data_hold: 0,
                access: 85,
                ..intel
            },
        }
    }

    fn write_cycle(&self) -> Nanos {
        let usual = self.scan.clocks(4) + STROBE + 30;
        match (self.opcode, self.spec.strap) {
            (MWRITE | MREAD | SYSTEM_SET | SLEEP_IN, _) => self.memory_cycle(),
            (_, BusStyle::Motorola6800) => usual,
            // The SAP3305's sheet asks for more than the RA8835's.
            (_, BusStyle::Intel8080) => usual.max(self.scan.clocks(6) + STROBE),
        }
    }

    fn busy(&self, at: Nanos) -> bool {
        at < self.busy_until
    }

    fn disturbs_scan(&self, strobe: Range<Nanos>) -> bool {
        self.display_on() && !self.scan.window_holds(strobe)
    }

    fn scan_position(&self, at: Nanos) -> ScanPosition {
        self.scan.locate(at, self.registers.lines())
    }

    fn write_command(&mut self, opcode: u8, at: Nanos) -> Outcome {
        (self.opcode, self.position) = (opcode, 0);
        match opcode {
            SYSTEM_SET => {
                self.registers.display_on = false;
                self.scan.restart(at);
            }
            SLEEP_IN => self.asleep = true,
            _ if self.asleep => return Outcome::Ignored,
            DISP_OFF => self.registers.display_on = false,
            DISP_ON => {
                if self.spec.d6_waits_for_a_frame && !self.registers.display_on {
                    self.flag_resumes = self.scan.next_frame(at, self.registers.lines() as u64);
                }
                self.registers.display_on = true;
                return Outcome::Resynchronised;
            }
            CSRDIR_RIGHT..=CSRDIR_DOWN => self.registers.direction = opcode,
            MREAD => drop(self.prefetch()),
            MWRITE | SCROLL | CSRW | CSRR | HDOT_SCR | OVLAY | CGRAM_ADR | CSRFORM => {}
            _ => return Outcome::Ignored,
        }
        Outcome::Taken
    }

    fn write_data(&mut self, byte: u8, at: Nanos) -> Outcome {
        if self.asleep {
            if self.opcode != SYSTEM_SET {
                return Outcome::Ignored;
            }
            self.asleep = false;
            self.busy_until = at + CRYSTAL_START;
        }
        if self.opcode == MWRITE {
            self.ram[self.registers.step_cursor()] = byte;
            return Outcome::Taken;
        }
        let position = self.take_position();
        self.take_parameter(position, byte)
    }

    fn read_status(&mut self, at: Nanos) -> u8 {
        let runs = !self.asleep
            && at >= self.flag_resumes
            && (self.registers.display_on || self.spec.d6_runs_while_off);
        let no_block = (0..4).all(|block| self.registers.flash_mode(block) == 0);
        let idle = !runs || (no_block && self.spec.d6_needs_a_block) || self.scan.idle(at);
        let high = idle == (self.spec.d6_idle == Level::High);
        (self.noise.u8(..) & !D6) | if high { D6 } else { 0 }
    }

    fn flag_bits(&self) -> u8 {
        D6
    }

    fn read_data(&mut self, _at: Nanos) -> u8 {
        match self.opcode {
            MREAD if !self.asleep => self.prefetch(),
            CSRR if !self.asleep && self.position < 2 => {
                self.registers.cursor.to_le_bytes()[usize::from(self.take_position())]
            }
            _ => self.noise.u8(..),
        }
    }

    fn reset(&mut self, at: Nanos) {
        self.power_up(at);
        self.registers.display_on = false;
        self.busy_until = at + RESET_RECOVERY;
    }

    fn power_up(&mut self, at: Nanos) {
        self.corrupt_memory();
        self.corrupt_registers();
        // No datasheet promises this, but u8g2 never sends CSRDIR.
        self.registers.direction = CSRDIR_RIGHT;
        (self.opcode, self.asleep, self.busy_until) = (0, false, 0);
        self.scan_set_up = false;
        self.scan.restart(at);
    }

    fn corrupt_memory(&mut self) {
        self.ram.scramble(&mut self.noise);
    }

    fn corrupt_registers(&mut self) {
        self.registers = Registers::noise(&mut self.noise);
        self.scan.shape(self.registers.cr, self.registers.tcr);
    }

    fn display_on(&self) -> bool {
        self.registers.display_on && !self.asleep
    }

    fn refresh_hz(&self) -> f64 {
        if self.asleep {
            return 0.0;
        }
        self.scan.lines_per_second() / self.registers.lines() as f64
    }

    fn passes_dc(&self, halted: bool) -> bool {
        halted || self.asleep || !self.scan_set_up
    }

    fn draw(&self, glass: &mut Bitmap, at: Nanos) {
        picture::draw(self, self.scan_position(at).scan, glass);
    }

    fn draw_half_tone(&self, glass: &mut Bitmap) {
        picture::draw_half_tone(self, glass);
    }
}
