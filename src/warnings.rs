//! Limits the warnings about a fault that lasts, or that comes and goes.

use std::time::{Duration, Instant};

/// The least time between two warnings, so that a loose wire cannot fill the log.
const MIN_WARNING_INTERVAL: Duration = Duration::from_secs(600);

#[derive(Default)]
pub struct Warnings {
    last_report: Option<Instant>,
    /// The current outage has been logged, and its end has not.
    reported: bool,
}

impl Warnings {
    /// Notes the fault, and says whether to log it.
    pub fn is_due(&mut self, now: Instant) -> bool {
        let due = !self.reported
            && self
                .last_report
                .is_none_or(|last| now - last >= MIN_WARNING_INTERVAL);
        if due {
            (self.last_report, self.reported) = (Some(now), true);
        }
        due
    }

    /// Notes that the fault is over, and says whether to log that.
    pub fn end(&mut self) -> bool {
        std::mem::take(&mut self.reported)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which an outage is reported, in an hour of one attempt a second.
    fn reports(works: impl Fn(u64) -> bool) -> Vec<u64> {
        let (start, mut warnings) = (Instant::now(), Warnings::default());
        let is_reported = |&second: &u64| {
            if works(second) {
                warnings.end();
                return false;
            }
            warnings.is_due(start + Duration::from_secs(second))
        };
        (0..3600).filter(is_reported).collect()
    }

    #[test]
    fn an_absent_device_is_reported_once() {
        assert_eq!(reports(|_| false), [0]);
    }

    #[test]
    fn a_flapping_device_is_reported_seldom() {
        let flapping = reports(|second| second % 2 == 1);
        assert_eq!(flapping, [0, 600, 1200, 1800, 2400, 3000]);
    }

    #[test]
    fn an_outage_that_began_in_the_quiet_time_is_reported_after_it() {
        assert_eq!(reports(|second| second == 5), [0, 600]);
    }
}
