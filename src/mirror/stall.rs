//! Notices a poll that does not return, as on a dead mount.

use std::mem::replace;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use tokio::sync::watch;

use super::poller::{State, View};
use super::progress::Progress;
use crate::warnings::Warnings;

/// The longest that a poll may wait for its source.
const LIMIT: Duration = Duration::from_secs(1);

pub struct Monitor {
    pub path: PathBuf,
    /// When the current poll began.
    pub polling: watch::Receiver<Option<Instant>>,
    pub progress: Progress,
    pub stalled: watch::Sender<bool>,
    pub view: watch::Sender<View>,
}

impl Monitor {
    /// Reports each stall in the view for as long as it lasts. Ends with the mirror's thread.
    pub async fn run(mut self) {
        let reason = format!("{:?} does not answer", self.path);
        let (waiting, mut warnings) = (State::Waiting(reason.clone()), Warnings::default());
        let mut slow_poll = None;
        loop {
            let began = *self.polling.borrow_and_update();
            let count = self.progress.count();
            let from = began.filter(|_| began != slow_poll);
            // Also between polls, so that a busy source does not wake this task for each one.
            tokio::time::sleep_until((from.unwrap_or_else(Instant::now) + LIMIT).into()).await;
            let mut before = None;
            if began.is_some() && *self.polling.borrow() == began {
                if self.progress.has_moved_since(count) {
                    slow_poll = began;
                    continue;
                }
                if warnings.is_due(Instant::now()) {
                    tracing::warn!("the mirror is waiting: {reason}");
                }
                (self.view)
                    .send_modify(|view| before = Some(replace(&mut view.state, waiting.clone())));
                self.stalled.send_replace(true);
            }
            if self.polling.changed().await.is_err() {
                return;
            }
            if let Some(before) = before {
                self.stalled.send_replace(false);
                self.view.send_modify(|view| {
                    if view.state == waiting {
                        view.state = before;
                    }
                });
                if warnings.end() {
                    tracing::info!("{:?} answers again", self.path);
                }
            }
        }
    }
}
