//! Decides when to save: soon after an occasional change, and rate-limited under constant change.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::sync::oneshot::{self, error::TryRecvError};
use tokio::task::JoinHandle;
use tokio::time::Instant;
use tracing::Instrument;

use super::StateFile;
use crate::compositor::Compositor;
use crate::scene::{Saved, Scene};
use crate::worker::Worker;

/// Lets a burst of calls from a script share one write.
const DEBOUNCE: Duration = Duration::from_millis(500);
/// The sustained rate is one write per interval.
const WRITE_INTERVAL: Duration = Duration::from_secs(60);
/// How many extra writes are allowed after an idle period.
const BURST_WRITES: u32 = 4;

/// How long a display waits for its saved state. After that it starts without.
const RESTORE_TIMEOUT: Duration = Duration::from_secs(5);
const FINISH_TIMEOUT: Duration = Duration::from_secs(10);

pub struct Saver {
    stop: oneshot::Sender<()>,
    task: JoinHandle<()>,
    /// Closes when the first attempt to read the file has ended.
    first_attempt: oneshot::Receiver<()>,
}

impl Saver {
    /// Restores the saved state, and then keeps the file up to date.
    pub async fn start(file: StateFile, compositor: Arc<Compositor>) -> Self {
        let (stop, mut stopped) = oneshot::channel();
        let (restored, mut first_attempt) = oneshot::channel::<()>();
        let (mut revisions, mut clock_steps) = (compositor.revisions(), compositor.clock_steps());
        let path = file.path.clone();
        let mut writer = Writer::new(file, compositor);
        let work = async move {
            let outcome = writer.restore().await;
            writer.report(outcome);
            drop(restored);
            // A step makes the saved times wrong by days, so it does not wait for other changes.
            let mut step_budget = Budget(Instant::now());
            loop {
                let due = async {
                    if !writer.failing {
                        let _ = revisions.changed().await;
                    }
                    tokio::time::sleep_until(writer.budget.next_write(Instant::now())).await;
                };
                let stepped = async {
                    tokio::time::sleep(step_budget.delay(Instant::now())).await;
                    clock_steps.changed().await
                };
                tokio::select! {
                    () = due => {},
                    _ = stepped => step_budget.spend(Instant::now()),
                    _ = &mut stopped => return writer.save(Occasion::Stop).await,
                }
                revisions.mark_unchanged();
                writer.save(Occasion::Change).await;
            }
        };
        let task = tokio::spawn(work.in_current_span());
        let waited = tokio::time::timeout(RESTORE_TIMEOUT, &mut first_attempt).await;
        if waited.is_err() {
            let path = path.display();
            tracing::warn!("{path} does not answer; the saved state will be added once it does");
        }
        Self {
            stop,
            task,
            first_attempt,
        }
    }

    /// Writes what is still unsaved.
    pub async fn finish(mut self) {
        drop(self.stop);
        let is_blocked = self.first_attempt.try_recv() == Err(TryRecvError::Empty);
        if is_blocked || (tokio::time::timeout(FINISH_TIMEOUT, &mut self.task).await).is_err() {
            // It must not wake later and overwrite what a new display of this name has saved.
            self.task.abort();
            tracing::error!("the disk does not answer, so the latest state is not saved");
        }
    }
}

enum Occasion {
    Change,
    Stop,
}

struct Writer {
    file: StateFile,
    compositor: Arc<Compositor>,
    budget: Budget,
    /// Until the file has been read: the scene's revision at the start.
    unread: Option<u64>,
    /// A hash of the last saved state, to skip writes that would change nothing.
    digest: Option<u64>,
    failing: bool,
}

impl Writer {
    fn new(file: StateFile, compositor: Arc<Compositor>) -> Self {
        Self {
            unread: Some(compositor.read(Scene::revision)),
            digest: None,
            budget: Budget(Instant::now()),
            failing: false,
            file,
            compositor,
        }
    }

    /// Reads the file into the scene, unless that has been done.
    async fn restore(&mut self) -> Result<()> {
        let Some(first_revision) = self.unread else {
            return Ok(());
        };
        let saved = (self.with_file(StateFile::load).await)
            .inspect_err(|_| self.budget.spend(Instant::now()))
            .context("it cannot be read, so it is left as it is")?;
        self.unread = None;
        let is_untouched = self.compositor.read(Scene::revision) == first_revision;
        let is_outdated = saved.as_ref().is_some_and(Saved::is_unsynchronized);
        if let Some(saved) = saved {
            self.compositor.restore(saved);
        }
        if is_untouched && !is_outdated {
            self.digest = Some(digest(&StateFile::encode(&self.checkpoint())?));
        }
        Ok(())
    }

    async fn save(&mut self, occasion: Occasion) {
        let outcome = self.write_if_changed(occasion).await;
        self.report(outcome);
    }

    fn report(&mut self, outcome: Result<()>) {
        let path = self.file.path.display();
        match (&outcome, self.failing) {
            (Err(error), false) => tracing::warn!("cannot save the state in {path}: {error:#}"),
            (Ok(()), true) => tracing::info!("the state in {path} is up to date again"),
            _ => {}
        }
        self.failing = outcome.is_err();
    }

    async fn write_if_changed(&mut self, occasion: Occasion) -> Result<()> {
        self.restore().await?;
        let bytes = StateFile::encode(&match occasion {
            Occasion::Change => self.checkpoint(),
            Occasion::Stop => self.compositor.saved(),
        })?;
        let digest = Some(digest(&bytes));
        if digest != self.digest {
            self.budget.spend(Instant::now());
            self.with_file(move |file| file.store(&bytes)).await?;
            self.digest = digest;
        }
        Ok(())
    }

    /// Has no time limit, so that two writes never overlap.
    async fn with_file<T: Send + 'static>(
        &self,
        work: impl FnOnce(&StateFile) -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let file = self.file.clone();
        Worker::call("state", &self.file.path, Duration::MAX, move || work(&file)).await?
    }

    /// The state to write now, which has to last until the budget allows the write after it.
    fn checkpoint(&self) -> Saved {
        let (mut budget, now) = (self.budget, Instant::now());
        budget.spend(now);
        self.compositor.checkpoint(budget.delay(now))
    }
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}

/// A rate limiter. Holds the time at which the writes so far would end, at one per [`WRITE_INTERVAL`].
#[derive(Clone, Copy)]
struct Budget(Instant);

impl Budget {
    fn delay(&self, now: Instant) -> Duration {
        let excess = self.0.saturating_duration_since(now);
        excess.saturating_sub(WRITE_INTERVAL * BURST_WRITES)
    }

    fn next_write(&self, now: Instant) -> Instant {
        now + self.delay(now).max(DEBOUNCE)
    }

    fn spend(&mut self, now: Instant) {
        self.0 = self.0.max(now) + WRITE_INTERVAL;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constant_changes_are_saved_once_a_minute_and_a_change_after_a_pause_at_once() {
        let start = Instant::now();
        let (mut budget, mut now, mut writes) = (Budget(start), start, 0);
        while now < start + Duration::from_secs(86_400) {
            now = budget.next_write(now);
            budget.spend(now);
            writes += 1;
        }
        assert_eq!(writes, 1440 + 5);
        now += Duration::from_secs(60);
        assert_eq!(budget.next_write(now) - now, Duration::from_millis(500));
    }
}
