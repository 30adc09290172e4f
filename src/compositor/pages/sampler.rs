//! Reads each source periodically on its own thread, so that one that hangs blocks no other.

use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use super::read::read;
use crate::scene::{Feed, Reading};
use crate::warnings::Warnings;
use crate::worker::Worker;

/// Its threads end when it is dropped. It never waits for them.
pub struct Sampler {
    _workers: Vec<Worker>,
}

impl Sampler {
    /// The threads log in the caller's tracing span.
    pub fn start(
        feeds: impl IntoIterator<Item = Feed>,
        deliver: impl Fn(Reading) + Send + Sync + 'static,
    ) -> Self {
        let deliver = Arc::new(deliver);
        let start = |feed: Feed| {
            let (source, deliver) = (feed.source.clone(), Arc::clone(&deliver));
            let mut warnings = Warnings::default();
            let step = move || {
                deliver(sample(&feed, &mut warnings));
                until_next(feed.period)
            };
            let warn = |error| tracing::warn!("cannot start a thread to read {source:?}: {error}");
            Worker::repeat("page", &source, step).map_err(warn).ok()
        };
        Self {
            _workers: feeds.into_iter().filter_map(start).collect(),
        }
    }
}

fn sample(feed: &Feed, warnings: &mut Warnings) -> Reading {
    let text = read(&feed.source);
    match &text {
        Ok(_) if warnings.end() => tracing::info!("a page can read {:?} again", feed.source),
        Err(error) if warnings.is_due(Instant::now()) => {
            tracing::warn!("a page cannot read {:?}: {error}", feed.source);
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
