//! When the state is written: soon after a rare change, and seldom under a stream of them.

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
use crate::scene::Now;

/// Lets a script's run of calls share one write.
const SETTLING: Duration = Duration::from_millis(500);
/// The lasting rate is one write in this time.
const SPACING: Duration = Duration::from_secs(60);
/// A quiet spell earns up to this many writes beyond that.
const SPARE_WRITES: u32 = 4;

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
    /// Of what a restart would restore.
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
    StateFile::encode(&compositor.read(|scene| scene.saved(&Now::current())))
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}

/// The moment when the writes so far will have been paid for, at one in [`SPACING`].
struct Budget(Instant);

impl Budget {
    fn next_write(&self, now: Instant) -> Instant {
        let debt = self.0.saturating_duration_since(now);
        now + debt.saturating_sub(SPACING * SPARE_WRITES).max(SETTLING)
    }

    fn spend(&mut self, now: Instant) {
        self.0 = self.0.max(now) + SPACING;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_of_changes_costs_a_write_a_minute_and_a_change_after_a_rest_is_saved_at_once() {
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
