//! Readiness and watchdog notifications for systemd. Without systemd they do nothing.

use std::collections::BTreeMap;
use std::time::Duration;

use sd_notify::NotifyState;
use tokio::time::{Interval, MissedTickBehavior};

pub fn ready() {
    notify(&[NotifyState::Ready]);
}

pub fn reloading() {
    let mut states = vec![NotifyState::Reloading];
    states.extend(NotifyState::monotonic_usec_now());
    notify(&states);
}

pub fn stopping() {
    notify(&[NotifyState::Stopping]);
}

fn notify(states: &[NotifyState]) {
    if let Err(error) = sd_notify::notify(states) {
        tracing::debug!("cannot reach the service manager: {error}");
    }
}

/// The heartbeat of each display, by name.
pub type Heartbeats = BTreeMap<String, u64>;

pub struct Watchdog {
    ticks: Option<Interval>,
    at_last_ping: Heartbeats,
}

impl Watchdog {
    pub fn new() -> Self {
        // Check several times per period, so that one slow frame does not get the daemon killed.
        let ticks = sd_notify::watchdog_enabled().map(|period| {
            let mut ticks = tokio::time::interval((period / 4).max(Duration::from_millis(10)));
            ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
            ticks
        });
        Self {
            ticks,
            at_last_ping: Heartbeats::new(),
        }
    }

    pub async fn due(&mut self) {
        match &mut self.ticks {
            Some(ticks) => drop(ticks.tick().await),
            None => std::future::pending().await,
        }
    }

    /// Pings systemd if every display's heartbeat has advanced since the last ping.
    pub fn ping_if_alive(&mut self, heartbeats: Heartbeats) {
        if self.all_advanced(heartbeats) {
            notify(&[NotifyState::Watchdog]);
        }
    }

    fn all_advanced(&mut self, heartbeats: Heartbeats) -> bool {
        let advanced = |(name, beats)| self.at_last_ping.get(name) != Some(beats);
        let all_advanced = heartbeats.iter().all(advanced);
        if all_advanced {
            self.at_last_ping = heartbeats;
        }
        all_advanced
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_stuck_display_stops_the_watchdog_pings() {
        let mut watchdog = Watchdog {
            ticks: None,
            at_last_ping: Heartbeats::new(),
        };
        let mut pinged = |a, b| watchdog.all_advanced([("a".into(), a), ("b".into(), b)].into());
        assert!(pinged(1, 1));
        assert!(!pinged(2, 1));
        assert!(!pinged(3, 1));
        assert!(
            pinged(3, 2),
            "they need not advance between the same two checks"
        );
        assert!(!pinged(3, 3));
    }
}
