//! Reads each source periodically on its own thread, so that one that hangs blocks no other.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::read::read;
use crate::scene::{Feed, Reading};

/// Its threads end when it is dropped. It never waits for them.
pub struct Sampler {
    /// Dropping a sender tells its thread to stop.
    _stop_senders: Vec<mpsc::Sender<Infallible>>,
}

impl Sampler {
    /// The threads log in the caller's tracing span.
    pub fn start(
        feeds: impl IntoIterator<Item = Feed>,
        deliver: impl Fn(Reading) + Send + Sync + 'static,
    ) -> Self {
        let deliver = Arc::new(deliver);
        let start = |feed: Feed| {
            let (stop, stopped) = mpsc::channel();
            let (deliver, span) = (Arc::clone(&deliver), tracing::Span::current());
            let work = move || span.in_scope(|| sample(&feed, &stopped, &*deliver));
            if let Err(error) = thread::Builder::new().name("page".to_owned()).spawn(work) {
                tracing::warn!("cannot start a thread to read a page's value: {error}");
            }
            stop
        };
        Self {
            _stop_senders: feeds.into_iter().map(start).collect(),
        }
    }
}

fn sample(feed: &Feed, stopped: &mpsc::Receiver<Infallible>, deliver: &impl Fn(Reading)) {
    let mut was_failing = false;
    loop {
        let text = read(&feed.source);
        if let (Err(error), false) = (&text, was_failing) {
            tracing::warn!("a page cannot read {:?}: {error}", feed.source);
        }
        was_failing = text.is_err();
        deliver(Reading {
            feed: feed.clone(),
            text: text.ok(),
        });
        if stopped.recv_timeout(until_next(feed.period)) != Err(RecvTimeoutError::Timeout) {
            return;
        }
    }
}

/// Aligns readings to the wall clock, so that they share a frame and `{time}` changes on time.
fn until_next(period: Duration) -> Duration {
    let now = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default();
    period - Duration::from_nanos((now.as_nanos() % period.as_nanos()) as u64)
}
