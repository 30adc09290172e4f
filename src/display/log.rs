//! Says each thing about a display once, however often it happens.

use tracing::{info, warn};

use crate::clock::{Nanos, SECOND};
use crate::controller::{Error, WriteMode};

/// A loose cable makes a panel come and go. It gets this many complaints in each spell.
const COMPLAINTS: u32 = 3;
const SPELL: Nanos = 60 * SECOND;

#[derive(Default)]
pub struct Log {
    spell_started: Nanos,
    complaints: u32,
    said_waiting: bool,
    said_fallback: bool,
    said_backlight: bool,
    said_ready: bool,
}

impl Log {
    pub fn waiting(&mut self, why: &Error, now: Nanos) {
        if !self.said_waiting && self.may_complain(now) {
            warn!("waiting for the panel: {why}");
            self.said_waiting = true;
        }
    }

    pub fn redrawn(&mut self, why: &Error, now: Nanos) {
        if self.may_complain(now) {
            warn!("set the panel up again: {why}");
        }
    }

    pub fn ready(&mut self, describe: impl FnOnce() -> String) {
        if std::mem::take(&mut self.said_waiting) || !self.said_ready {
            info!("ready: {}", describe());
            self.said_ready = true;
        }
    }

    pub fn write_mode(&mut self, mode: WriteMode) {
        if mode.is_fallback && !std::mem::replace(&mut self.said_fallback, true) {
            warn!(
                "writes are {} and may show as snow: {}",
                mode.name, mode.reason
            );
        }
    }

    pub fn backlight(&mut self, why: &crate::port::Error) {
        if !std::mem::replace(&mut self.said_backlight, true) {
            warn!("cannot set the backlight: {why}");
        }
    }

    fn may_complain(&mut self, now: Nanos) -> bool {
        if now - self.spell_started > SPELL {
            (self.spell_started, self.complaints) = (now, 0);
        }
        self.complaints += 1;
        self.complaints <= COMPLAINTS
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

    use super::*;
    use crate::controller::sed1335::Ungated;

    struct Tally(Arc<AtomicUsize>);

    impl<S: tracing::Subscriber> Layer<S> for Tally {
        fn on_event(&self, _: &tracing::Event, _: Context<S>) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// The lines that are logged if `each_second` happens for `seconds`.
    fn lines(seconds: u64, each_second: impl Fn(&mut Log, Nanos)) -> usize {
        let (count, mut log) = (Arc::default(), Log::default());
        let subscriber = tracing_subscriber::registry().with(Tally(Arc::clone(&count)));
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
    fn a_loose_cable_gets_three_complaints_a_minute() {
        let comes_and_goes = |log: &mut Log, now| {
            log.waiting(&Error::RamChanged, now);
            log.ready(String::new);
        };
        assert_eq!(lines(60, comes_and_goes), 6);
        assert_eq!(lines(120, comes_and_goes), 12);
    }
}
