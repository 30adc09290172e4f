//! Polls a framebuffer and turns it into bitmaps.
//!
//! A `source` locates the pixels, the `reader` fetches them, and the `converter` decodes, scales
//! and binarizes the rows that changed. The `poller` sets the polling rate and handles faults.

mod converter;
mod encoding;
mod fault;
mod layout;
mod legible;
mod outage;
mod poller;
mod reader;
pub mod scale;
mod settings;
pub mod shade;
mod source;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{io, thread};

use tokio::io::Interest;
use tokio::sync::{oneshot, watch};

pub use encoding::WEIGHTS;
use poller::Poller;
pub use poller::{State, View};
pub use settings::{BitOrder, Format, Kind, Region, Settings, Shading};
use source::Changes;

use crate::readiness;
use crate::task::Task;

/// The kernel sends a large update in pieces, which should make one frame.
const SETTLE: Duration = Duration::from_millis(4);

/// A thread that polls one source until this is dropped.
pub struct Mirror {
    requests: mpsc::Sender<Request>,
    view: watch::Receiver<View>,
    _follower: Option<Task>,
}

/// Asks for a poll, and is dropped when that is done.
type Request = oneshot::Sender<()>;

impl Mirror {
    /// Creates a `file` source and polls once before it returns. A source that cannot be read is no
    /// error here: the view gives the reason. A `console` or `device` source needs a tokio runtime.
    pub fn start(settings: Settings, width: usize, height: usize) -> io::Result<Self> {
        let poller = Poller::new(settings, (width, height), Instant::now());
        let view = poller.watch();
        let (requests, inbox) = mpsc::channel();
        let follower = (poller.changes())
            .map(|(changes, interval)| follow(changes, interval, requests.clone()))
            .transpose()?;
        let span = tracing::Span::current();
        thread::Builder::new()
            .name("mirror".into())
            .spawn(move || span.in_scope(|| run(poller, &inbox)))?;
        Ok(Self {
            requests,
            view,
            _follower: follower,
        })
    }

    pub fn watch(&self) -> watch::Receiver<View> {
        self.view.clone()
    }

    /// Resolves once the view covers whatever was written to the source before this call.
    pub fn poll_now(&self) -> impl Future<Output = ()> + Send + use<> {
        request_poll(&self.requests)
    }
}

fn request_poll(requests: &mpsc::Sender<Request>) -> impl Future<Output = ()> + Send + use<> {
    let (request, done) = oneshot::channel();
    drop(requests.send(request));
    async { done.await.unwrap_or_default() }
}

/// Asks for a poll after each change, but only once in `interval`.
fn follow(
    changes: Changes,
    interval: Duration,
    requests: mpsc::Sender<Request>,
) -> io::Result<Task> {
    let events = readiness::watch(&changes.0, Interest::READABLE)?;
    Ok(Task::spawn(async move {
        while let Ok(mut ready) = events.readable().await {
            let next = Instant::now() + interval;
            ready.clear_ready();
            tokio::time::sleep(SETTLE).await;
            request_poll(&requests).await;
            tokio::time::sleep_until(next.into()).await;
        }
    }))
}

fn run(mut poller: Poller, inbox: &mpsc::Receiver<Request>) {
    let mut waiting = Vec::new();
    loop {
        let pause = match poller.is_waiting_for_changes() {
            true => Duration::MAX,
            false => poller.due().saturating_duration_since(Instant::now()),
        };
        match inbox.recv_timeout(pause) {
            Ok(request) => waiting.push(request),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        waiting.extend(inbox.try_iter());
        poller.poll(Instant::now());
        waiting.clear();
    }
}

#[cfg(test)]
mod tests;
