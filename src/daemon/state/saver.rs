//! Decides when to save: soon after an occasional change, and rate-limited under constant change.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio::time::Instant;
use tracing::Instrument;

use super::StateFile;
use crate::compositor::Compositor;

/// Lets a burst of calls from a script share one write.
const DEBOUNCE: Duration = Duration::from_millis(500);
/// The sustained rate is one write per interval.
const WRITE_INTERVAL: Duration = Duration::from_secs(60);
/// How many extra writes are allowed after an idle period.
const BURST_WRITES: u32 = 4;

const FINISH_TIMEOUT: Duration = Duration::from_secs(10);

pub struct Saver {
    stop: oneshot::Sender<()>,
    task: JoinHandle<()>,
}

impl Saver {
    pub fn start(file: StateFile, compositor: Arc<Compositor>) -> Self {
        let (stop, mut stopped) = oneshot::channel();
        let mut revisions = compositor.revisions();
        let mut writer = Writer::new(file, compositor);
        let work = async move {
            loop {
                let due = async {
                    if !writer.failing {
                        let _ = revisions.changed().await;
                    }
                    tokio::time::sleep_until(writer.budget.next_write(Instant::now())).await;
                };
                tokio::select! {
                    () = due => {}
                    _ = &mut stopped => return writer.save().await,
                }
                revisions.mark_unchanged();
                writer.save().await;
            }
        };
        let task = tokio::spawn(work.in_current_span());
        Self { stop, task }
    }

    /// Writes what is still unsaved.
    pub async fn finish(self) {
        drop(self.stop);
        if tokio::time::timeout(FINISH_TIMEOUT, self.task)
            .await
            .is_err()
        {
            tracing::error!("the disk does not answer, so the latest state is not saved");
        }
    }
}

struct Writer {
    file: StateFile,
    compositor: Arc<Compositor>,
    budget: Budget,
    /// A hash of the last saved state, to skip writes that would change nothing.
    digest: Option<u64>,
    failing: bool,
}

impl Writer {
    fn new(file: StateFile, compositor: Arc<Compositor>) -> Self {
        Self {
            digest: encode(&compositor).ok().map(|bytes| digest(&bytes)),
            budget: Budget(Instant::now()),
            failing: false,
            file,
            compositor,
        }
    }

    async fn save(&mut self) {
        let outcome = self.write_if_changed().await;
        let path = self.file.path.display();
        match (&outcome, self.failing) {
            (Err(error), false) => tracing::warn!("cannot save the state in {path}: {error}"),
            (Ok(()), true) => tracing::info!("the state in {path} is up to date again"),
            _ => {}
        }
        self.failing = outcome.is_err();
    }

    async fn write_if_changed(&mut self) -> io::Result<()> {
        let bytes = encode(&self.compositor)?;
        let digest = Some(digest(&bytes));
        if digest != self.digest {
            self.budget.spend(Instant::now());
            let file = self.file.clone();
            tokio::task::spawn_blocking(move || file.store(&bytes)).await??;
            self.digest = digest;
        }
        Ok(())
    }
}

fn encode(compositor: &Compositor) -> io::Result<Vec<u8>> {
    StateFile::encode(&compositor.saved())
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}

/// A rate limiter. Holds the time at which the writes so far would end, at one per [`WRITE_INTERVAL`].
struct Budget(Instant);

impl Budget {
    fn next_write(&self, now: Instant) -> Instant {
        let excess = self.0.saturating_duration_since(now);
        now + excess
            .saturating_sub(WRITE_INTERVAL * BURST_WRITES)
            .max(DEBOUNCE)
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
