//! Keeps accesses inside the part of each line in which they cause no snow.
//!
//! A level of D6 does not say how much idle time is left, so each window starts from an edge.
//! From there on only the clock counts: a thread that was preempted finds its window closed.

use std::ops::Range;

use super::mode::Ungated;
use super::scan::{Line, Scan};
use super::{D6, READ_STATUS};
use crate::bus::ParallelBus;
use crate::clock::{MILLISECOND, Nanos};
use crate::controller::Result;
use crate::panel::Level;

/// The safe window leaves out this many slots at the start of the idle time, and at its end.
const OPENS_AFTER: usize = 5;
const CLOSES_BEFORE: usize = 7;

/// A window with fewer accesses than this is a miss.
const MIN_ACCESSES: u32 = 4;
/// How far misses may outnumber hits before the host counts as too slow.
const MAX_MISSES: u32 = 64;
/// The flag is stuck after this many lines' worth of polls. Counting polls rather than time
/// keeps a long preemption from looking like a fault.
const LINES_WITHOUT_EDGE: u64 = 16;

/// On a single core, the gate sleeps for `YIELD_TIME` after spinning for `MAX_SPIN`.
const MAX_SPIN: Nanos = 3 * MILLISECOND;
const YIELD_TIME: Nanos = MILLISECOND;

pub struct Gate {
    scan: Scan,
    line: Line,
    single_core: bool,
    window: Range<Nanos>,
    /// The latest edge came after this.
    edge_after: Nanos,
    accesses: u32,
    misses: u32,
    spin_started: Nanos,
}

impl Gate {
    pub fn new(scan: Scan, line: Line, single_core: bool) -> std::result::Result<Self, Ungated> {
        if line.idle() <= OPENS_AFTER + CLOSES_BEFORE + 1 {
            return Err(Ungated::NoWindow);
        }
        Ok(Self {
            scan,
            line,
            single_core,
            window: 0..0,
            edge_after: 0,
            accesses: MIN_ACCESSES,
            misses: 0,
            spin_started: 0,
        })
    }

    /// Offers `access` one window after another until it takes one, or it is clear that it
    /// never will. `poll_gap` is the time that the chip needs between status reads.
    pub fn pass<T>(
        &mut self,
        bus: &mut ParallelBus,
        poll_gap: Nanos,
        mut access: impl FnMut(&mut ParallelBus, Range<Nanos>) -> Result<Option<T>>,
    ) -> Result<std::result::Result<T, Ungated>> {
        loop {
            if let Some(outcome) = access(bus, self.window.clone())? {
                self.accesses += 1;
                return Ok(Ok(outcome));
            }
            self.misses = if std::mem::take(&mut self.accesses) < MIN_ACCESSES {
                self.misses + 1
            } else {
                self.misses.saturating_sub(1)
            };
            if self.misses > MAX_MISSES {
                return Ok(Err(Ungated::HostTooSlow));
            }
            self.yield_core(bus);
            if !self.await_window(bus, poll_gap)? {
                return Ok(Err(Ungated::FlagStuck));
            }
        }
    }

    /// Notes that the driver has nothing more to send, so the window was not too short.
    pub fn caught_up(&mut self) {
        self.accesses = MIN_ACCESSES;
    }

    /// Returns `false` if no edge comes.
    fn await_window(&mut self, bus: &mut ParallelBus, poll_gap: Nanos) -> Result<bool> {
        let oscillator = self.scan.oscillator;
        let period = oscillator.line(self.line.total);
        // Polling is of no use until shortly before the next edge is due.
        let due = self.edge_after + period - oscillator.slots(OPENS_AFTER);
        let mut fetching_after = None;
        for _ in 0..LINES_WITHOUT_EDGE * period / poll_gap {
            let status = bus.read_within(due..Nanos::MAX, READ_STATUS, poll_gap)?;
            let high = status.is_some_and(|status| status & D6 != 0);
            let sampled = bus.last_strobe();
            if high != (self.scan.d6_idle == Level::High) {
                fetching_after = Some(sampled.start);
            } else if let Some(edge_after) = fetching_after {
                // The edge lies between two samples, so each end assumes the worse one.
                let opens = sampled.end + oscillator.slots(OPENS_AFTER);
                let closes = edge_after + oscillator.slots(self.line.idle() - CLOSES_BEFORE);
                self.window = opens..closes;
                self.edge_after = edge_after;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// At real-time priority, a thread that only spins would shut out the rest of a one-core Pi.
    fn yield_core(&mut self, bus: &ParallelBus) {
        if !self.single_core {
            return;
        }
        let now = bus.clock().now();
        if now - self.edge_after > MAX_SPIN {
            self.spin_started = now;
        } else if now - self.spin_started > MAX_SPIN {
            bus.clock().sleep(YIELD_TIME);
            self.spin_started = now + YIELD_TIME;
        }
    }
}
