//! Logs a display's events without repeating them.

use tracing::{info, warn};

use crate::clock::{Nanos, SECOND};
use crate::controller::{Error, WriteMode};

/// A loose cable disconnects a panel again and again, so warnings are rate-limited.
const MAX_WARNINGS: u32 = 3;
const RATE_WINDOW: Nanos = 60 * SECOND;

#[derive(Default)]
pub struct Log {
    window_started: Nanos,
    warnings: u32,
    logged_waiting: bool,
    logged_fallback: bool,
    logged_backlight: bool,
    logged_ready: bool,
}

impl Log {
    pub fn waiting(&mut self, why: &Error, now: Nanos) {
        if !self.logged_waiting && self.may_warn(now) {
            warn!("waiting for the panel: {why}");
            self.logged_waiting = true;
        }
    }

    pub fn redrawn(&mut self, why: &Error, now: Nanos) {
        if self.may_warn(now) {
            warn!("set the panel up again: {why}");
        }
    }

    pub fn ready(&mut self, describe: impl FnOnce() -> String) {
        if std::mem::take(&mut self.logged_waiting) || !self.logged_ready {
            info!("ready: {}", describe());
            self.logged_ready = true;
        }
    }

    pub fn write_mode(&mut self, mode: WriteMode) {
        if mode.is_fallback && !std::mem::replace(&mut self.logged_fallback, true) {
            warn!(
                "writes are {} and may show as snow: {}",
                mode.name, mode.reason
            );
        }
    }

    pub fn backlight(&mut self, why: &crate::port::Error) {
        if !std::mem::replace(&mut self.logged_backlight, true) {
            warn!("cannot set the backlight: {why}");
        }
    }

    fn may_warn(&mut self, now: Nanos) -> bool {
        if now - self.window_started > RATE_WINDOW {
            (self.window_started, self.warnings) = (now, 0);
        }
        self.warnings += 1;
        self.warnings <= MAX_WARNINGS
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

    use super::*;
    use crate::controller::sed1335::Ungated;

    struct EventCounter(Arc<AtomicUsize>);

    impl<S: tracing::Subscriber> Layer<S> for EventCounter {
        fn on_event(&self, _: &tracing::Event, _: Context<S>) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// The lines that are logged if `each_second` happens for `seconds`.
    fn lines(seconds: u64, each_second: impl Fn(&mut Log, Nanos)) -> usize {
        let (count, mut log) = (Arc::default(), Log::default());
        let subscriber = tracing_subscriber::registry().with(EventCounter(Arc::clone(&count)));
        tracing::subscriber::with_default(subscriber, || {
            (0..seconds).for_each(|second| each_second(&mut log, second * SECOND));
        });
        count.load(Ordering::Relaxed)
    }

    #[test]
    fn a_lasting_fault_is_logged_once() {
        assert_eq!(
            lines(600, |log, now| log.waiting(&Error::RamChanged, now)),
            1
        );
        let fallback = WriteMode::from(Ungated::FlagStuck);
        assert_eq!(lines(600, |log, _| log.write_mode(fallback)), 1);
    }

    #[test]
    fn a_loose_cable_gets_three_warnings_a_minute() {
        let reconnects = |log: &mut Log, now| {
            log.waiting(&Error::RamChanged, now);
            log.ready(String::new);
        };
        assert_eq!(lines(60, reconnects), 6);
        assert_eq!(lines(120, reconnects), 12);
    }
}
