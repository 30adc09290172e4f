//! Schedules the work between updates: checking the panel, watching D6, and repair.
//!
//! Where reads are wired, a check reads back canaries: bytes of the chip's RAM whose values are
//! known. A wrong one shows that the panel has lost power or its connection.

use super::repair::{Repair, RepairBounds, RepairPeriod};
use super::session::{Sent, Session};
use crate::clock::{Clock, MILLISECOND, Nanos, SECOND};
use crate::controller::{Error, Pace, Result};

pub const CHECK_PERIOD: Nanos = SECOND;
/// An update could overwrite the evidence of a power loss, so a check goes before it. One that
/// takes longer than `QUICK_CHECK` gets no more than one part in `CHECK_SHARE` of the bus.
const QUICK_CHECK: Nanos = 5 * MILLISECOND;
const CHECK_SHARE: Nanos = 20;
/// How many canaries are read in each period.
const CANARIES: usize = 4;
/// A chip may resume its scan only with the next frame.
const SCAN_RESUMES: Nanos = 40 * MILLISECOND;

pub struct BackgroundWork {
    repair: Option<Repair>,
    checked_at: Nanos,
    check_cost: Nanos,
    /// Counts the checks that have read one canary each.
    paced_checks: usize,
    watch_due: Nanos,
    /// The chip's status showed a healthy scan when it was last watched.
    scan_was_intact: bool,
    /// Where writes can be seen, the next burst waits for this time.
    rested_at: Nanos,
}

#[derive(Clone, Copy)]
enum Job {
    Watch,
    Check,
    Repair,
}

impl BackgroundWork {
    /// `first` is what the session's first frame cost.
    pub fn new(period: RepairPeriod, session: &mut Session, first: Sent, now: Nanos) -> Self {
        Self {
            repair: Repair::new(period, session, first, now),
            checked_at: now,
            check_cost: 0,
            paced_checks: 0,
            watch_due: if session.reads() { now } else { Nanos::MAX },
            scan_was_intact: false,
            rested_at: now,
        }
    }

    /// When [`step`](Self::step) has something to do.
    pub fn due(&self, session: &Session) -> Nanos {
        self.next(session).1.max(self.rested_at)
    }

    /// Does one small piece of work, and returns the number of writes spent on repair.
    pub fn step(&mut self, session: &mut Session, clock: &dyn Clock) -> Result<usize> {
        let (writes, pace) = match (self.next(session).0, &mut self.repair) {
            (Job::Repair, Some(repair)) => (repair.step(session, clock)?, repair.pace(session)),
            (Job::Watch, _) => (self.watch(session, clock)?, None),
            _ => {
                self.check(session, clock)?;
                (0, check_pace(session))
            }
        };
        self.rested_at = clock.now() + pace.map_or(0, |pace| pace.rest);
        Ok(writes)
    }

    /// Checks the panel if that is cheap.
    pub fn before_update(&mut self, session: &mut Session, clock: &dyn Clock) -> Result<()> {
        let waited = clock.now() - self.checked_at;
        if self.check_cost <= QUICK_CHECK || waited >= CHECK_SHARE * self.check_cost {
            self.check_cost = session.check(0..CANARIES)?;
            self.checked_at = clock.now();
        }
        Ok(())
    }

    /// Returns the number of writes spent on repair.
    pub fn after_update(
        &mut self,
        session: &mut Session,
        sent: Sent,
        clock: &dyn Clock,
    ) -> Result<usize> {
        (self.repair.as_mut()).map_or(Ok(0), |repair| repair.after_update(session, sent, clock))
    }

    /// `None` if repair is off.
    pub fn bounds(&self, session: &Session) -> Option<RepairBounds> {
        self.repair.as_ref().map(|repair| repair.bounds(session))
    }

    /// The job that has been due the longest, or will be first.
    fn next(&self, session: &Session) -> (Job, Nanos) {
        let check_due = match check_pace(session) {
            None => self.checked_at + CHECK_PERIOD,
            // It would have to send the whole backlog first.
            Some(_) if session.has_backlog() => Nanos::MAX,
            Some(_) => self.checked_at + CHECK_PERIOD / CANARIES as Nanos,
        };
        let repair_due = (self.repair.as_ref()).map_or(Nanos::MAX, |repair| repair.due(session));
        let earlier = |a: (Job, Nanos), b: (Job, Nanos)| if b.1 < a.1 { b } else { a };
        [(Job::Check, check_due), (Job::Repair, repair_due)]
            .into_iter()
            .fold((Job::Watch, self.watch_due), earlier)
    }

    fn check(&mut self, session: &mut Session, clock: &dyn Clock) -> Result<()> {
        let mut canaries = 0..CANARIES;
        // Addressing one canary can take a whole burst.
        if check_pace(session).is_some() {
            self.paced_checks = (self.paced_checks + 1) % CANARIES;
            canaries = self.paced_checks..self.paced_checks + 1;
        }
        session.check(canaries)?;
        self.checked_at = clock.now();
        Ok(())
    }

    /// A scan that looks wrong is restarted. If that puts it right, the registers were damaged.
    /// If not, the status itself is at fault, and it is ignored until it looks right again.
    fn watch(&mut self, session: &mut Session, clock: &dyn Clock) -> Result<usize> {
        self.watch_due = clock.now() + CHECK_PERIOD;
        let Some(mut is_intact) = session.controller.scan_is_intact()? else {
            return Ok(0);
        };
        // The display may only just have been turned on.
        if self.scan_was_intact && !is_intact {
            is_intact = scan_resumes(session)?;
        }
        if !std::mem::replace(&mut self.scan_was_intact, is_intact) || is_intact {
            return Ok(0);
        }
        let sent = session.restart_scan()?;
        match scan_resumes(session)? {
            true => Err(Error::ScanChanged),
            false => Ok(sent.writes),
        }
    }
}

fn scan_resumes(session: &mut Session) -> Result<bool> {
    session.controller.bus().pause(SCAN_RESUMES)?;
    Ok(session.controller.scan_is_intact()? == Some(true))
}

/// Only a check that reads has to write to the chip.
fn check_pace(session: &Session) -> Option<Pace> {
    session.controller.pace().filter(|_| session.reads())
}
