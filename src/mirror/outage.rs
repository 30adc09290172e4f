//! Ignores brief faults, and limits how often faults are logged.

use std::mem::{Discriminant, discriminant};
use std::time::{Duration, Instant};

use super::fault::Fault;

/// A shorter fault is a script in the middle of replacing the picture.
const GRACE: Duration = Duration::from_millis(500);
/// A source has to work this long before a fault of a kind already logged is logged again.
const RELOG_AFTER: Duration = Duration::from_secs(600);

#[derive(Default)]
pub struct Outage {
    has_worked: bool,
    first_failure: Option<Instant>,
    last_reported: Option<Instant>,
    logged: Vec<Discriminant<Fault>>,
    recovery_unlogged: bool,
}

impl Outage {
    /// Notes a failed poll, and says whether the source has been failing for long enough to count.
    pub fn fail(&mut self, now: Instant) -> bool {
        let since = *self.first_failure.get_or_insert(now);
        !self.has_worked || now - since >= GRACE
    }

    /// Whether a fault that counts should be logged.
    pub fn should_log(&mut self, fault: Fault, now: Instant) -> bool {
        if self
            .last_reported
            .replace(now)
            .is_some_and(|last| now - last >= RELOG_AFTER)
        {
            self.logged.clear();
        }
        let is_new = !self.logged.contains(&discriminant(&fault));
        if is_new {
            self.logged.push(discriminant(&fault));
            self.recovery_unlogged = true;
        }
        is_new
    }

    /// Notes a good poll. Returns whether a logged fault has ended, so that the recovery is logged
    /// too.
    pub fn end(&mut self) -> bool {
        (self.has_worked, self.first_failure) = (true, None);
        std::mem::take(&mut self.recovery_unlogged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_that_keeps_coming_and_going_is_logged_once() {
        let (mut outage, start) = (Outage::default(), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        let mut lines = 0;
        for second in 0..3600 {
            lines += usize::from(outage.should_log(Fault::Absent, at(second)));
            lines += usize::from(outage.end());
        }
        assert_eq!(lines, 2);
        assert!(outage.should_log(Fault::CutShort { needed: 1 }, at(3600)));
        assert!(outage.should_log(Fault::Absent, at(7200)));
    }
}
