//! Wiring defects, for tests.
//!
//! Only test builds can add a defect. In other builds [`Defects`] stays empty and changes nothing.
//! Its hooks are compiled in all the same, so that tests run the bus code that ships.

use crate::clock::Nanos;
use crate::panel::Level;

/// Something wrong with the wiring. Data lines count from 0 for D0.
#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    /// After this many more writes, one is latched twice.
    StrayStrobe {
        after_writes: u32,
    },
    /// The SED1335's D6, the T6963C's ready bits or the APU0594's busy flag read this level.
    StuckFlag(Level),
    StuckLine(u8, Level),
    /// The chip sees the line high, and the host finds it floating.
    OpenLine(u8),
    /// Either line pulls the other low.
    ShortedLines(u8, u8),
    /// After this many more bytes on the I2C bus, one transfer breaks off.
    I2cError {
        after_bytes: usize,
    },
    /// For this long, every I2C transfer breaks off at a random byte.
    I2cErrors {
        span: Nanos,
    },
}

/// The defects in force. Data lines are bit masks.
#[derive(Clone, Copy, Default)]
pub struct Defects {
    writes_to_stray_strobe: Option<u32>,
    stuck_flag: Option<Level>,
    stuck_low: u8,
    stuck_high: u8,
    open: u8,
    shorted: u8,
    bytes_to_i2c_error: Option<usize>,
    i2c_errors_until: Nanos,
}

impl Defects {
    #[cfg(test)]
    pub fn add(&mut self, defect: Defect, now: Nanos) {
        match defect {
            Defect::StrayStrobe { after_writes } => {
                self.writes_to_stray_strobe = Some(after_writes);
            }
            Defect::StuckFlag(level) => self.stuck_flag = Some(level),
            Defect::StuckLine(line, Level::Low) => self.stuck_low |= 1 << line,
            Defect::StuckLine(line, Level::High) => self.stuck_high |= 1 << line,
            Defect::OpenLine(line) => self.open |= 1 << line,
            Defect::ShortedLines(one, other) => self.shorted |= (1 << one) | (1 << other),
            Defect::I2cError { after_bytes } => self.bytes_to_i2c_error = Some(after_bytes),
            Defect::I2cErrors { span } => self.i2c_errors_until = now.saturating_add(span),
        }
    }

    /// The levels on the data lines when `byte` is put on them.
    pub fn distort(&self, mut byte: u8) -> u8 {
        if byte & self.shorted != self.shorted {
            byte &= !self.shorted;
        }
        (byte & !self.stuck_low) | self.stuck_high
    }

    /// The data lines that are cut.
    pub fn open_lines(&self) -> u8 {
        self.open
    }

    /// What the host reads for `status`, whose busy or retrace flag is in `flag_bits`.
    pub fn distort_status(&self, status: u8, flag_bits: u8) -> u8 {
        match self.stuck_flag {
            None => status,
            Some(Level::Low) => status & !flag_bits,
            Some(Level::High) => status | flag_bits,
        }
    }

    /// Whether the host may be reading a false status.
    pub fn affect_status(&self) -> bool {
        self.stuck_flag.is_some()
            || self.stuck_low | self.stuck_high | self.open | self.shorted != 0
    }

    /// Counts a write, and tells whether a stray strobe follows it.
    pub fn stray_strobe_follows(&mut self) -> bool {
        let left = self.writes_to_stray_strobe;
        self.writes_to_stray_strobe = left.and_then(|writes| writes.checked_sub(1));
        left == Some(0)
    }

    /// Counts a transfer of `length` bytes. If it breaks off, tells how many get through.
    pub fn i2c_cut(
        &mut self,
        length: usize,
        at: Nanos,
        noise: &mut fastrand::Rng,
    ) -> Option<usize> {
        if at < self.i2c_errors_until {
            return Some(noise.usize(..length.max(1)));
        }
        let left = self.bytes_to_i2c_error?;
        self.bytes_to_i2c_error = left.checked_sub(length);
        (left < length).then_some(left)
    }
}
