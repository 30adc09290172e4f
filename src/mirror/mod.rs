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
mod progress;
mod reader;
pub mod scale;
mod settings;
pub mod shade;
mod source;
mod stall;

use std::io;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use tokio::io::Interest;
use tokio::sync::{oneshot, watch};
use tracing::Instrument;

pub use encoding::WEIGHTS;
use poller::Poller;
pub use poller::{State, View};
pub use settings::{BitOrder, Format, Kind, Region, Settings, Shading};
use source::Changes;
use stall::Monitor;

use crate::readiness;
use crate::task::Task;
use crate::worker::Worker;

/// The kernel sends a large update in pieces, which should make one frame.
const SETTLE: Duration = Duration::from_millis(4);

/// A thread that polls one source until this is dropped.
pub struct Mirror {
    requests: mpsc::Sender<Request>,
    view: watch::Receiver<View>,
    stalled: watch::Receiver<bool>,
    _worker: Worker,
    _monitor: Task,
    _follower: Option<Task>,
}

/// Asks for a poll, and is dropped when that is done.
type Request = oneshot::Sender<()>;

impl Mirror {
    /// Needs a tokio runtime, and leaves the source to the thread. A source that cannot be read is
    /// no error here: the view gives the reason.
    pub fn start(settings: Settings, width: usize, height: usize) -> io::Result<Self> {
        let path = settings.path.clone();
        let poller = Poller::new(settings, (width, height), Instant::now());
        let view = poller.watch();
        let (requests, inbox) = mpsc::channel();
        let follower = (poller.changes())
            .map(|(changes, interval)| follow(changes, interval, requests.clone()))
            .transpose()?;
        // Waiting for a thread counts as part of the first poll.
        let polling = watch::Sender::new(Some(Instant::now()));
        let monitor = Monitor {
            path,
            polling: polling.subscribe(),
            stalled: watch::Sender::new(false),
            progress: poller.progress(),
            view: poller.publisher(),
        };
        Ok(Self {
            requests,
            view,
            stalled: monitor.stalled.subscribe(),
            _worker: Worker::spawn("mirror", &monitor.path, move || {
                run(poller, &inbox, &polling)
            })?,
            _monitor: Task::spawn(monitor.run().in_current_span()),
            _follower: follower,
        })
    }

    pub fn watch(&self) -> watch::Receiver<View> {
        self.view.clone()
    }

    /// Resolves once the view covers whatever was written to the source before this call, or says
    /// that the source does not answer.
    pub fn poll_now(&self) -> impl Future<Output = ()> + Send + use<> {
        let mut stalled = self.stalled.clone();
        // Requests would pile up behind a stalled poll.
        let polled = (!*stalled.borrow()).then(|| request_poll(&self.requests));
        async move {
            if let Some(polled) = polled {
                tokio::select! {
                    () = polled => {}
                    _ = stalled.wait_for(|&stalled| stalled) => {}
                }
            }
        }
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

fn run(
    mut poller: Poller,
    inbox: &mpsc::Receiver<Request>,
    polling: &watch::Sender<Option<Instant>>,
) {
    let mut waiting = Vec::new();
    poller.pad();
    loop {
        poller.poll(Instant::now());
        polling.send_replace(None);
        waiting.clear();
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
        polling.send_replace(Some(Instant::now()));
    }
}

#[cfg(test)]
mod tests;
