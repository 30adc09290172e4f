//! Reads each source periodically on its own thread, so that one that hangs blocks no other.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use super::read::Reader;
use crate::scene::{Feed, Locale, Reading};
use crate::warnings::Warnings;
use crate::worker::Worker;

/// Its threads end when it is dropped. It never waits for them.
pub struct Sampler {
    deliver: Arc<dyn Fn(Reading) + Send + Sync>,
    workers: BTreeMap<Feed, Worker>,
    locale: Locale,
}

impl Sampler {
    pub fn new(deliver: impl Fn(Reading) + Send + Sync + 'static) -> Self {
        Self {
            deliver: Arc::new(deliver),
            workers: BTreeMap::new(),
            locale: Locale::default(),
        }
    }

    /// Takes effect with the next [`follow`](Self::follow).
    pub fn set_locale(&mut self, locale: Locale) {
        if self.locale != locale {
            self.locale = locale;
            self.workers.clear();
        }
    }

    /// Reads these feeds from now on. New threads log in the caller's tracing span.
    pub fn follow(&mut self, mut feeds: BTreeSet<Feed>) {
        self.workers.retain(|feed, _| feeds.remove(feed));
        for feed in feeds {
            let (own, deliver) = (feed.clone(), Arc::clone(&self.deliver));
            let (mut reader, mut warnings) =
                (Reader::new(self.locale.clone()), Warnings::default());
            let step = move || {
                deliver(sample(&own, &mut reader, &mut warnings));
                until_next(own.period)
            };
            let source = &feed.source;
            match Worker::repeat("page", source, step) {
                Ok(worker) => drop(self.workers.insert(feed, worker)),
                Err(error) => tracing::warn!("cannot start a thread to read {source}: {error}"),
            }
        }
    }
}

fn sample(feed: &Feed, reader: &mut Reader, warnings: &mut Warnings) -> Reading {
    let text = reader.read(&feed.source, feed.user);
    match &text {
        Ok(_) if warnings.end() => tracing::info!("a page can read {} again", feed.source),
        Err(error) if warnings.is_due(Instant::now()) => {
            tracing::warn!("a page cannot read {}: {error}", feed.source);
        }
        _ => {}
    }
    Reading {
        feed: feed.clone(),
        text: text.ok(),
    }
}

/// Aligns readings to the wall clock, so that they share a frame and `{time}` changes on time.
fn until_next(period: Duration) -> Duration {
    let now = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default();
    period - Duration::from_nanos((now.as_nanos() % period.as_nanos()) as u64)
}
