//! What differs between the four OLED controllers.

use crate::clock::{MICROSECOND, Nanos};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Ssd1306,
    Ssd1309,
    Ssd1315,
    Sh1106,
}

use Variant::{Sh1106, Ssd1306, Ssd1309, Ssd1315};

impl Variant {
    pub(super) fn columns(self) -> usize {
        if self == Sh1106 { 132 } else { 128 }
    }

    /// The shortest period of the SPI clock.
    pub(super) fn clock_period(self) -> Nanos {
        if self == Sh1106 { 250 } else { 100 }
    }

    pub(super) fn reset_pulse(self) -> Nanos {
        MICROSECOND * if self == Sh1106 { 10 } else { 3 }
    }

    /// The typical oscillator, and the clocks for which it drives a row after the precharge.
    pub(super) fn scan(self) -> (u64, u64) {
        match self {
            Ssd1306 | Ssd1315 => (370_000, 50),
            Ssd1309 => (450_000, 65),
            Sh1106 => (360_000, 50),
        }
    }

    /// How many parameters follow an opcode; `None` if the chip has no such command.
    pub(super) fn parameters(self, opcode: u8) -> Option<usize> {
        Some(match (self, opcode) {
            (_, 0x00..=0x1F | 0x40..=0x7F | 0xB0..=0xB7 | 0xC0 | 0xC8 | 0xE3) => 0,
            (_, 0xA0 | 0xA1 | 0xA4..=0xA7 | 0xAE | 0xAF) => 0,
            (_, 0x81 | 0xA8 | 0xD3 | 0xD5 | 0xD9 | 0xDA | 0xDB) => 1,
            (Sh1106, 0x30..=0x33 | 0xC1..=0xCF | 0xE0 | 0xEE) => 0,
            (Sh1106 | Ssd1306 | Ssd1315, 0xAD) => 1,
            (Sh1106, _) => return None,
            (_, 0x2E | 0x2F) => 0,
            (_, 0x20 | 0x8D) | (Ssd1309, 0xDC | 0xFD) | (Ssd1306 | Ssd1315, 0x23 | 0xD6) => 1,
            (_, 0x21 | 0x22 | 0xA3) => 2,
            (Ssd1306, 0x29 | 0x2A) => 5,
            (Ssd1306 | Ssd1315, 0x26 | 0x27) | (Ssd1315, 0x2C | 0x2D) => 6,
            (_, 0x26 | 0x27 | 0x29 | 0x2A) | (Ssd1309, 0x2C | 0x2D) => 7,
            _ => return None,
        })
    }

    /// Whether the chip's command table allows the parameters of a whole command.
    pub(super) fn allows(self, command: &[u8]) -> bool {
        match (self, command) {
            (Sh1106, &[0xAD, pump]) => pump & 0xFE == 0x8A,
            (Sh1106, &[0xDA, pins]) => pins & 0xEF == 0x02,
            (Sh1106, &[0xA8 | 0xDB, _] | &[0x18]) => true,
            (_, &[0x18..=0x1F]) | (Ssd1309, &[0x8D, _]) => false,
            (_, &[0x20, mode]) => mode & 3 != 3,
            (Ssd1315, &[0x8D, 0x94 | 0x95] | &[0xDB, 0x10]) => true,
            (_, &[0x8D, pump]) => pump & 0x3B == 0x10,
            (_, &[0xA8, rows]) => rows & 0x3F >= 15,
            (_, &[0xAD, reference]) => reference & 0xCF == 0,
            (_, &[0xD9, phases]) => phases & 0x0F != 0 && phases & 0xF0 != 0,
            (_, &[0xDA, pins]) => pins & 0xCF == 0x02,
            (Ssd1309, &[0xDB, level]) => level & 0xC3 == 0,
            (_, &[0xDB, level]) => matches!(level, 0x00 | 0x20 | 0x30),
            (_, &[0xFD, lock]) => lock & 0xFB == 0x12,
            _ => true,
        }
    }
}
