//! Where the SED1335's scan is at a given moment.

use std::ops::Range;

use crate::clock::Nanos;
use crate::emulator::disturbance::ScanPosition;

/// A clock period need not be a whole number of nanoseconds.
type Picos = u64;

const NANO: Picos = 1_000;
const SECOND: Picos = 1_000_000_000_000;
const CLOCKS_PER_SLOT: u64 = 9;
/// The safe window opens this many slots into the idle time, and closes that many before its end.
const OPENING_SLOTS: u64 = 5;
const CLOSING_SLOTS: u64 = 7;

/// A line is a fetch and then an idle time.
pub struct Scan {
    clock: Picos,
    started: Nanos,
    restarts: u64,
    line: Picos,
    idle_from: Picos,
}

impl Scan {
    pub fn new(oscillator_hz: u32) -> Self {
        let clock = SECOND / u64::from(oscillator_hz.max(1_000));
        Self {
            clock,
            started: 0,
            restarts: 0,
            line: clock,
            idle_from: clock,
        }
    }

    pub fn clocks(&self, count: u64) -> Nanos {
        (count * self.clock).div_ceil(NANO)
    }

    fn slots(&self, count: u64) -> Picos {
        count * CLOCKS_PER_SLOT * self.clock
    }

    pub fn restart(&mut self, at: Nanos) {
        self.started = at;
        self.restarts += 1;
    }

    pub fn shape(&mut self, cr: u8, tcr: u8) {
        self.line = self.slots(u64::from(tcr) + 1) + self.clock;
        self.idle_from = self.line - self.slots(tcr.saturating_sub(cr).into());
    }

    fn position(&self, at: Nanos) -> Picos {
        // Reduced before it is scaled, so that years of running do not overflow.
        at.saturating_sub(self.started) % self.line * NANO % self.line
    }

    pub fn idle(&self, at: Nanos) -> bool {
        self.position(at) >= self.idle_from
    }

    pub fn window_holds(&self, strobe: Range<Nanos>) -> bool {
        let start = self.position(strobe.start);
        let width = strobe.end.saturating_sub(strobe.start).saturating_mul(NANO);
        start >= self.idle_from + self.slots(OPENING_SLOTS)
            && width.saturating_add(start + self.slots(CLOSING_SLOTS)) <= self.line
    }

    pub fn lines_per_second(&self) -> f64 {
        SECOND as f64 / self.line as f64
    }

    /// When the first frame after `at` starts.
    pub fn next_frame(&self, at: Nanos, lines: u64) -> Nanos {
        let line = (self.lines_done(at) + 1).next_multiple_of(lines);
        self.started + (u128::from(line) * u128::from(self.line) / u128::from(NANO)) as Nanos
    }

    /// Where a scan of `lines` is.
    pub fn locate(&self, at: Nanos, lines: usize) -> ScanPosition {
        let done = self.lines_done(at);
        ScanPosition {
            restarts: self.restarts,
            scan: done / lines as u64,
            line: done % lines as u64,
        }
    }

    fn lines_done(&self, at: Nanos) -> u64 {
        let elapsed = u128::from(at.saturating_sub(self.started)) * u128::from(NANO);
        (elapsed / u128::from(self.line)) as u64
    }
}
