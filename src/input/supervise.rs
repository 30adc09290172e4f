//! Forwards one device's key presses, and reopens the device after a failure.

use std::time::{Duration, Instant};

use tokio::sync::mpsc::Sender;

use super::stop::Stop;
use crate::port::Result;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// The least time between two warnings, so that a loose wire cannot fill the log.
const MIN_WARNING_INTERVAL: Duration = Duration::from_secs(600);

pub trait KeySource {
    /// Waits for a while and returns the keys pressed meanwhile, or `None` once told to stop.
    fn next(&mut self, stop: &Stop) -> Result<Option<Vec<String>>>;
}

pub fn supervise<K: KeySource>(
    mut open: impl FnMut() -> Result<K>,
    stop: &Stop,
    sender: &Sender<String>,
) {
    let mut outages = Outages::default();
    loop {
        let ended = open().and_then(|keys| {
            if outages.should_report_end() {
                tracing::info!("the buttons work again");
            }
            forward(keys, stop, sender)
        });
        let Err(error) = ended else { return };
        if outages.should_report(Instant::now()) {
            tracing::warn!("waiting for buttons: {error}");
        }
        if stop.sleep(RETRY_INTERVAL).is_none() {
            return;
        }
    }
}

fn forward(mut keys: impl KeySource, stop: &Stop, sender: &Sender<String>) -> Result<()> {
    while let Some(pressed) = keys.next(stop)? {
        for key in pressed {
            // A press that is acted on long after it was made is worse than a lost one.
            let _full_or_closed = sender.try_send(key);
        }
    }
    Ok(())
}

#[derive(Default)]
struct Outages {
    last_report: Option<Instant>,
    /// The current outage has been logged, and its end has not.
    reported: bool,
}

impl Outages {
    fn should_report(&mut self, now: Instant) -> bool {
        let due = !self.reported
            && self
                .last_report
                .is_none_or(|last| now - last >= MIN_WARNING_INTERVAL);
        if due {
            (self.last_report, self.reported) = (Some(now), true);
        }
        due
    }

    fn should_report_end(&mut self) -> bool {
        std::mem::take(&mut self.reported)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which an outage is reported, in an hour of one attempt a second.
    fn reports(works: impl Fn(u64) -> bool) -> Vec<u64> {
        let (start, mut outages) = (Instant::now(), Outages::default());
        let is_reported = |&second: &u64| {
            if works(second) {
                outages.should_report_end();
                return false;
            }
            outages.should_report(start + Duration::from_secs(second))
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
