//! When to repair, and how much at a time.
//!
//! A byte that is corrupted just after it was rewritten stays so until the next pass reaches it. So
//! the period runs from the start of one pass to the end of the next.

use std::time::Duration;

use super::session::{Sent, Session};
use crate::clock::{Clock, MILLISECOND, Nanos, SECOND};
use crate::controller::Result;

/// Repair pauses this many times as long as it works, which leaves two thirds of the bus free.
const PAUSE_RATIO: Nanos = 2;
/// A slice delays an update by this much, unless updates have kept repair waiting.
const TYPICAL_SLICE: Nanos = 5 * MILLISECOND;
const MAX_SLICE: Nanos = 500 * MILLISECOND;
/// In a smaller slice, setting the address would take too much of the time.
const MIN_SLICE: usize = 128;

pub struct Repair {
    period: Nanos,
    write_cost: Nanos,
    pass_started: Nanos,
    /// How long the latest whole pass took, updates and pauses included.
    last_pass: Nanos,
    in_pass: bool,
    slice_ended: Nanos,
    paused_until: Nanos,
    updated_at: Nanos,
}

impl Repair {
    /// `first` is the first frame, which counts as a pass and shows how fast the bus is.
    pub fn new(period: Duration, first: Sent, now: Nanos) -> Self {
        Self {
            period: period.as_nanos() as Nanos,
            write_cost: (first.bus_time / first.writes.max(1) as Nanos).max(1),
            pass_started: now.saturating_sub(first.bus_time),
            last_pass: 0,
            in_pass: false,
            slice_ended: now,
            paused_until: now,
            updated_at: now,
        }
    }

    pub fn due(&self, session: &Session) -> Nanos {
        if self.in_pass {
            return self.paused_until;
        }
        let next_pass = self.pass_started + self.period.saturating_sub(self.pass_time(session));
        next_pass.max(self.paused_until)
    }

    /// The configured period, or on a slow bus the longer one that is achieved, in whole seconds.
    pub fn real_period(&self, session: &Session) -> Duration {
        match 2 * self.pass_time(session) {
            shortest if shortest > self.period => Duration::from_secs(shortest.div_ceil(SECOND)),
            _ => Duration::from_nanos(self.period),
        }
    }

    /// Drops cached pages if repairing them would overrun the period.
    pub fn stay_within_period(&self, session: &mut Session) {
        if 2 * self.estimated_pass(session) > self.period {
            session.planner.forget_hidden();
        }
    }

    pub fn note_update(&mut self, now: Nanos) {
        self.updated_at = now;
    }

    /// Sends the next slice, and returns the number of writes.
    pub fn step(&mut self, session: &mut Session, clock: &dyn Clock) -> Result<usize> {
        let now = clock.now();
        let sent = if self.in_pass {
            let slice_time =
                ((now - self.slice_ended) / PAUSE_RATIO).clamp(TYPICAL_SLICE, MAX_SLICE);
            let budget = ((slice_time / self.write_cost) as usize).max(MIN_SLICE);
            session.run(|planner, script| self.in_pass = planner.repair(budget, script))?
        } else {
            (self.in_pass, self.pass_started) = (true, now);
            // Behind a still picture, cached pages cost more to repair than to draw again.
            if now - self.updated_at > self.period / 4 * 3 {
                session.planner.forget_hidden();
            }
            session.begin_repair()?
        };
        if sent.writes >= MIN_SLICE {
            self.write_cost =
                (3 * self.write_cost + sent.bus_time / sent.writes as Nanos).div_ceil(4);
        }
        self.slice_ended = clock.now();
        self.paused_until = self.slice_ended + PAUSE_RATIO * sent.bus_time;
        if !self.in_pass {
            self.last_pass = self.slice_ended - self.pass_started;
        }
        Ok(sent.writes)
    }

    fn estimated_pass(&self, session: &Session) -> Nanos {
        session.planner.relied_on() as Nanos * self.write_cost * (1 + PAUSE_RATIO)
    }

    fn pass_time(&self, session: &Session) -> Nanos {
        self.estimated_pass(session).max(self.last_pass)
    }
}
