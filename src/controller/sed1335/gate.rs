//! Keeps accesses inside the part of each line in which they cause no snow.
//!
//! A level of D6 does not say how much idle time is left, so each window starts from an edge.
//! From there on only the clock counts: a thread that was preempted finds its window closed.

use std::ops::Range;

use super::mode::Ungated;
use super::scan::{CycleTimes, Line, Scan};
use super::{D6, READ_STATUS};
use crate::bus::ParallelBus;
use crate::clock::Nanos;
use crate::controller::{CpuBudget, Result};
use crate::panel::Level;

/// The safe window leaves out this many slots at the start of the idle time, and at its end.
const OPENS_AFTER: usize = 5;
const CLOSES_BEFORE: usize = 7;

/// How far missed windows may outnumber used ones before the host counts as too slow.
const MAX_MISSES: u32 = 64;
/// The flag is stuck after this many lines' worth of polls. Counting polls rather than time
/// keeps a long preemption from looking like a fault.
const LINES_WITHOUT_EDGE: u64 = 16;

pub struct Gate {
    scan: Scan,
    line: Line,
    window: Range<Nanos>,
    /// The latest edge came after this.
    edge_after: Nanos,
    misses: u32,
    /// For how many lines D6 may yet stand still before its next edge, without being stuck.
    paused_lines: u64,
}

impl Gate {
    pub fn new(scan: Scan, line: Line) -> std::result::Result<Self, Ungated> {
        if line.idle() <= OPENS_AFTER + CLOSES_BEFORE + 1 {
            return Err(Ungated::NoWindow);
        }
        Ok(Self {
            scan,
            line,
            window: 0..0,
            edge_after: 0,
            misses: 0,
            paused_lines: 0,
        })
    }

    /// After DISP ON, a chip may not move D6 until its next frame of `lines` starts.
    pub fn allow_for_a_frame(&mut self, lines: usize) {
        self.paused_lines = lines as u64;
    }

    /// Offers `access` one window after another until it takes one, or it is clear that it
    /// never will.
    pub fn pass<T>(
        &mut self,
        bus: &mut ParallelBus,
        cpu_budget: &mut CpuBudget,
        cycles: CycleTimes,
        mut access: impl FnMut(&mut ParallelBus, Range<Nanos>) -> Result<Option<T>>,
    ) -> Result<std::result::Result<T, Ungated>> {
        cpu_budget.hold(true, bus.clock());
        if let Some(outcome) = access(bus, self.window.clone())? {
            return Ok(Ok(outcome));
        }
        while self.misses <= MAX_MISSES {
            cpu_budget.rest_if_overdue(bus.clock());
            if !self.await_window(bus, cycles)? {
                return Ok(Err(Ungated::FlagStuck));
            }
            if let Some(outcome) = access(bus, self.window.clone())? {
                self.misses = self.misses.saturating_sub(1);
                return Ok(Ok(outcome));
            }
            self.misses += 1;
        }
        Ok(Err(Ungated::HostTooSlow))
    }

    /// Returns `false` if no edge comes.
    fn await_window(&mut self, bus: &mut ParallelBus, cycles: CycleTimes) -> Result<bool> {
        let oscillator = self.scan.oscillator;
        let period = oscillator.line(self.line.total);
        // Polling is of no use until shortly before the next edge is due.
        let due = self.edge_after + period - oscillator.slots(OPENS_AFTER);
        let lines = LINES_WITHOUT_EDGE + std::mem::take(&mut self.paused_lines);
        // The first poll may follow any command.
        let (mut cycle, mut fetching_after) = (cycles.other, None);
        for _ in 0..lines * period / cycles.memory {
            let status = bus.read_within(due..Nanos::MAX, READ_STATUS, cycle)?;
            cycle = cycles.memory;
            let high = status.is_some_and(|status| status & D6 != 0);
            if high != (self.scan.d6_idle == Level::High) {
                fetching_after = Some(bus.sampled_after());
            } else if let Some(edge_after) = fetching_after {
                // The edge lies between two samples, so each end assumes the worse one.
                let opens = bus.sampled_before() + oscillator.slots(OPENS_AFTER);
                let closes = edge_after + oscillator.slots(self.line.idle() - CLOSES_BEFORE);
                self.window = opens..closes;
                self.edge_after = edge_after;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
