//! When to repair, and how much at a time.
//!
//! A byte that is corrupted just after it was rewritten stays so until the next pass reaches it. So
//! the period runs from the start of one pass to the end of the next.

use std::time::Duration;

use super::session::{Sent, Session};
use crate::clock::{Clock, MILLISECOND, Nanos, SECOND};
use crate::controller::{Pace, Result, Script};

/// Repair pauses this many times as long as it works, which leaves two thirds of the bus free.
const PAUSE_RATIO: Nanos = 2;
/// A slice delays an update by this much, unless updates have kept repair waiting.
const TYPICAL_SLICE: Nanos = 5 * MILLISECOND;
const MAX_SLICE: Nanos = 500 * MILLISECOND;
/// In a smaller slice, setting the address would take too much of the time.
const MIN_SLICE: usize = 128;
/// An update has to send the rest of a paced slice at once, so those are short.
const BURSTS_IN_A_SLICE: usize = 4;
const MIN_PACED_SLICE: usize = 32;
/// How often automatic repair restarts the scan, which may show.
const RESTART_PERIOD: Nanos = 60 * SECOND;

/// How long undetected damage may stay on the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RepairPeriod {
    Off,
    /// [`DEFAULT`](Self::DEFAULT), or longer where repair could otherwise be seen.
    Automatic,
    /// The user's own, which is kept even if repair can then be seen.
    Stated(Duration),
}

impl RepairPeriod {
    pub const DEFAULT: Duration = Duration::from_secs(8);
}

/// How long undetected damage can stay on the glass with this wiring.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RepairBounds {
    /// Damage to RAM, and to every register that can be set without restarting the scan.
    pub ram: Duration,
    pub any: Duration,
}

pub struct Repair {
    period: Nanos,
    is_automatic: bool,
    /// `None` if the chip needs no restart, or gets one with each pass.
    restart_due: Option<Nanos>,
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
    pub fn new(
        period: RepairPeriod,
        session: &mut Session,
        first: Sent,
        now: Nanos,
    ) -> Option<Self> {
        let (period, is_automatic) = match period {
            RepairPeriod::Off => return None,
            RepairPeriod::Automatic => (RepairPeriod::DEFAULT, true),
            RepairPeriod::Stated(period) => (period, false),
        };
        let mut restart = Script::default();
        session.planner.restart_scan(&mut restart);
        let repair = Self {
            period: period.as_nanos() as Nanos,
            is_automatic,
            restart_due: (is_automatic && !restart.is_empty()).then_some(now + RESTART_PERIOD),
            write_cost: (first.bus_time / first.writes.max(1) as Nanos).max(1),
            pass_started: now.saturating_sub(first.bus_time),
            last_pass: 0,
            in_pass: false,
            slice_ended: now,
            paused_until: now,
            updated_at: now,
        };
        repair.stay_within_period(session);
        Some(repair)
    }

    pub fn due(&self, session: &Session) -> Nanos {
        if self.in_pass {
            return self.paused_until;
        }
        let next_pass = self.pass_started + self.period.saturating_sub(self.pass_time(session));
        let next_restart = self.restart_due.unwrap_or(Nanos::MAX);
        next_pass.min(next_restart).max(self.paused_until)
    }

    /// The period, or the longer one that is achieved, in whole seconds.
    pub fn bounds(&self, session: &Session) -> RepairBounds {
        let ram = match 2 * self.pass_time(session) {
            shortest if shortest > self.period => shortest.next_multiple_of(SECOND),
            _ => self.period,
        };
        // While the pitch register is wrong, repair may write to the wrong addresses. So the bound
        // is the wait for the next restart of the scan, plus one whole pass after it.
        let any = ram + self.restart_due.map_or(0, |_| RESTART_PERIOD);
        RepairBounds {
            ram: Duration::from_nanos(ram),
            any: Duration::from_nanos(any),
        }
    }

    /// Follows an update that cost `sent`, and returns the number of writes.
    pub fn after_update(
        &mut self,
        session: &mut Session,
        sent: Sent,
        clock: &dyn Clock,
    ) -> Result<usize> {
        if sent.writes > 0 {
            self.updated_at = clock.now();
        }
        self.stay_within_period(session);
        // No burst of repair is sent during an update. Those that fell due are sent straight after
        // it, while the picture is disturbed anyway, so that constant updates cannot stall repair.
        let missed = self.pace(session).map_or(0, |pace| {
            (sent.bus_time / pace.rest) as usize * pace.writes(self.write_cost)
        });
        if missed == 0 || !self.in_pass {
            return Ok(0);
        }
        let sent = session.run(|planner, script| _ = planner.repair(missed, script))?;
        Ok(sent.writes)
    }

    /// Sends the next slice or burst, and returns the number of writes that it has planned.
    pub fn step(&mut self, session: &mut Session, clock: &dyn Clock) -> Result<usize> {
        let now = clock.now();
        let (planned, sent);
        if self.restart_due.is_some_and(|due| now >= due) && !session.has_backlog() {
            sent = session.restart_scan()?;
            planned = sent.writes;
            self.restart_due = Some(clock.now() + RESTART_PERIOD);
        } else {
            let has_more;
            (planned, has_more) = self.plan(session, now)?;
            sent = session.send_backlog(self.is_automatic)?;
            self.in_pass = has_more || session.has_backlog();
            if !self.in_pass {
                self.last_pass = clock.now() - self.pass_started;
            }
        }
        if sent.writes >= MIN_SLICE && self.pace(session).is_none() {
            self.write_cost =
                (3 * self.write_cost + sent.bus_time / sent.writes as Nanos).div_ceil(4);
        }
        self.slice_ended = clock.now();
        self.paused_until = self.slice_ended + PAUSE_RATIO * sent.bus_time;
        Ok(planned)
    }

    /// Fills the session's backlog if it is empty. Returns the writes added, and whether the pass
    /// may have more.
    fn plan(&mut self, session: &mut Session, now: Nanos) -> Result<(usize, bool)> {
        if session.has_backlog() {
            return Ok((0, true));
        }
        // Behind a still picture, cached pages cost more to repair than to draw again.
        if !self.in_pass && now - self.updated_at > self.period / 4 * 3 {
            session.planner.forget_hidden();
        }
        let mut has_more = true;
        let planned = if self.in_pass {
            let budget = self.slice(session, now);
            session.queue(|planner, script| has_more = planner.repair(budget, script))
        } else {
            self.pass_started = now;
            session.controller.resynchronise()?;
            session.queue(|planner, script| {
                if !self.is_automatic {
                    planner.restart_scan(script);
                }
                planner.set_registers(script);
                planner.begin_repair();
            })
        };
        Ok((planned, has_more))
    }

    /// The bytes of the next slice.
    fn slice(&self, session: &Session, now: Nanos) -> usize {
        if let Some(pace) = self.pace(session) {
            return (BURSTS_IN_A_SLICE * pace.writes(self.write_cost)).max(MIN_PACED_SLICE);
        }
        let time = ((now - self.slice_ended) / PAUSE_RATIO).clamp(TYPICAL_SLICE, MAX_SLICE);
        ((time / self.write_cost) as usize).max(MIN_SLICE)
    }

    /// The pace that repair keeps to, if any.
    pub fn pace(&self, session: &Session) -> Option<Pace> {
        session.controller.pace().filter(|_| self.is_automatic)
    }

    /// Drops cached pages if repairing them would take too long. Paced repair allows them more
    /// time, since drawing a page again is a burst of snow.
    fn stay_within_period(&self, session: &mut Session) {
        let limit = self.pace(session).map_or(self.period, |_| RESTART_PERIOD);
        if 2 * self.estimated_pass(session) > limit {
            session.planner.forget_hidden();
        }
    }

    fn estimated_pass(&self, session: &Session) -> Nanos {
        let bytes = session.planner.relied_on();
        match self.pace(session) {
            // Addresses, checks and the short burst that ends a slice add up to a third.
            Some(pace) => bytes.div_ceil(pace.writes(self.write_cost)) as Nanos * pace.rest * 4 / 3,
            None => bytes as Nanos * self.write_cost * (1 + PAUSE_RATIO),
        }
    }

    fn pass_time(&self, session: &Session) -> Nanos {
        self.estimated_pass(session).max(self.last_pass)
    }
}
