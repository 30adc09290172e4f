//! Threads for calls that may block for good, such as reads on a dead mount.
//!
//! Such a thread cannot be stopped, so nobody waits for it. To keep reloads from piling them up,
//! only a few may be left behind on one resource. Further work waits for one of those to return.

use std::collections::{BTreeMap, VecDeque};
use std::convert::Infallible;
use std::fmt::Debug;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, thread};

use tokio::sync::oneshot;

/// More than none, so that a reload can reach a file that has replaced the dead one.
const MAX_LEFT_BEHIND: usize = 2;

static RESOURCES: Mutex<BTreeMap<String, Resource>> = Mutex::new(BTreeMap::new());

type Work = Box<dyn FnOnce() + Send>;

#[derive(Default)]
struct Resource {
    owners: usize,
    threads: usize,
    queue: VecDeque<(u64, Work)>,
    last_id: u64,
}

/// Dropping this cancels work that still waits for a thread, and never blocks.
#[must_use]
pub struct Worker {
    key: String,
    id: u64,
    /// Dropping it ends [`Worker::repeat`].
    stop: Option<mpsc::Sender<Infallible>>,
}

impl Worker {
    /// Runs `work` on a thread called `name`, in the caller's tracing span. `resource` is what it
    /// may block on. It is up to the owner to tell `work` when to end.
    pub fn spawn(
        name: &str,
        resource: &dyn Debug,
        work: impl FnOnce() + Send + 'static,
    ) -> io::Result<Self> {
        let span = tracing::Span::current();
        let work: Work = Box::new(move || span.in_scope(work));
        let key = format!("{name} {resource:?}");
        let mut resources = resources();
        let resource = resources.entry(key.clone()).or_default();
        let id = resource.last_id + 1;
        if resource.threads <= resource.owners + MAX_LEFT_BEHIND {
            let (key, thread) = (key.clone(), thread::Builder::new().name(name.into()));
            thread.spawn(move || serve(&key, work))?;
            resource.threads += 1;
        } else {
            resource.queue.push_back((id, work));
        }
        (resource.owners, resource.last_id) = (resource.owners + 1, id);
        Ok(Self {
            key,
            id,
            stop: None,
        })
    }

    /// Calls `step` until the result is dropped, with the pause that it returns.
    pub fn repeat(
        name: &str,
        resource: &dyn Debug,
        mut step: impl FnMut() -> Duration + Send + 'static,
    ) -> io::Result<Self> {
        let (stop, stopped) = mpsc::channel();
        let work = move || while stopped.recv_timeout(step()) == Err(RecvTimeoutError::Timeout) {};
        let mut worker = Self::spawn(name, resource, work)?;
        worker.stop = Some(stop);
        Ok(worker)
    }

    /// The result of `work`, unless that takes longer than `limit`.
    pub async fn call<T: Send + 'static>(
        name: &str,
        resource: &(dyn Debug + Sync),
        limit: Duration,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> io::Result<T> {
        let (reply, result) = oneshot::channel();
        let _worker = Self::spawn(name, resource, move || drop(reply.send(work())))?;
        let result = tokio::time::timeout(limit, result).await.map_err(|_| {
            let cause = format!("reading {resource:?} has not finished after {limit:?}");
            io::Error::new(io::ErrorKind::TimedOut, cause)
        })?;
        result.map_err(io::Error::other)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // The work may own other workers, so it is dropped after the lock is released.
        let _cancelled = update(&self.key, |resource| {
            resource.owners -= 1;
            let index = resource.queue.iter().position(|(id, _)| *id == self.id)?;
            resource.queue.remove(index)
        });
    }
}

fn serve(key: &str, first: Work) {
    first();
    let next = |resource: &mut Resource| {
        let next = resource.queue.pop_front();
        resource.threads -= usize::from(next.is_none());
        next
    };
    while let Some((_, work)) = update(key, next) {
        work();
    }
}

/// Forgets a resource that nothing uses any more.
fn update<T>(key: &str, change: impl FnOnce(&mut Resource) -> Option<T>) -> Option<T> {
    let mut resources = resources();
    let resource = resources.get_mut(key)?;
    let result = change(resource);
    if resource.owners + resource.threads == 0 {
        resources.remove(key);
    }
    result
}

fn resources() -> MutexGuard<'static, BTreeMap<String, Resource>> {
    RESOURCES.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn blocked_work_leaves_few_threads_and_the_newest_runs_when_one_returns() {
        let (mount, (sender, finished)) = (Arc::new(Mutex::new(())), mpsc::channel());
        let dead = mount.lock().unwrap();
        let start = |round: usize| {
            let (mount, sender) = (Arc::clone(&mount), sender.clone());
            let work = move || {
                drop(mount.lock());
                sender.send(round).unwrap();
            };
            Worker::spawn("test", &"dead", work).unwrap()
        };
        (0..49).map(start).for_each(drop);
        let _newest = start(49);
        assert_eq!(resources()["test \"dead\""].threads, 3);

        let healthy = Worker::spawn("test", &"healthy", move || sender.send(99).unwrap());
        assert_eq!(finished.recv(), Ok(99));
        drop((dead, healthy));
        let mut rounds: Vec<_> = finished.iter().collect();
        rounds.sort();
        assert_eq!(rounds, [0, 1, 2, 49]);
    }

    #[tokio::test]
    async fn a_call_that_blocks_fails_and_names_its_resource() {
        let (_held, never) = mpsc::channel::<()>();
        let call = Worker::call("test", &"/mnt/a", Duration::from_millis(5), move || {
            never.recv()
        });
        let cause = call.await.unwrap_err().to_string();
        assert_eq!(cause, "reading \"/mnt/a\" has not finished after 5ms");
    }
}
