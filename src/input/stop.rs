//! Stopping threads that sleep in `poll`. The two sides hold the ends of a socket pair, and
//! each learns that the other has finished from the end of the stream.

use std::io;
use std::net::Shutdown;
use std::os::fd::BorrowedFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use tokio::io::AsyncReadExt;

use crate::worker::Worker;

/// Long enough for healthy threads to free their pins for a new configuration. One that is stuck
/// on a bus ends by itself later.
const STOP_TIMEOUT: Duration = Duration::from_millis(100);

/// Keeps the buttons watched until it is dropped.
#[must_use]
pub struct Watch {
    socket: UnixStream,
    pub(super) workers: Vec<Worker>,
}

#[derive(Clone)]
pub struct Stop(Arc<UnixStream>);

pub fn pair() -> io::Result<(Watch, Stop)> {
    let (owner, threads) = UnixStream::pair()?;
    owner.set_nonblocking(true)?;
    let watch = Watch {
        socket: owner,
        workers: Vec::new(),
    };
    Ok((watch, Stop(Arc::new(threads))))
}

impl Watch {
    /// Stops watching, and gives the threads time to free their pins.
    pub async fn stop(self) {
        if self.socket.shutdown(Shutdown::Write).is_ok()
            && let Ok(mut socket) = tokio::net::UnixStream::from_std(self.socket)
        {
            let _ended_or_timed_out = tokio::time::timeout(STOP_TIMEOUT, socket.read_u8()).await;
        }
    }
}

impl Stop {
    /// Waits for `span`. `None` means stop.
    pub fn sleep(&self, span: Duration) -> Option<()> {
        let mut watched = [PollFd::new(&self.0, PollFlags::IN)];
        wait(&mut watched, Timespec::try_from(span).ok().as_ref())
    }

    /// Waits until `device` has something to read, or has gone. `None` means stop.
    pub fn readable(&self, device: BorrowedFd<'_>) -> Option<()> {
        let stop = PollFd::new(&self.0, PollFlags::IN);
        wait(&mut [stop, PollFd::new(&device, PollFlags::IN)], None)
    }
}

/// The stop socket is the first of `watched`.
fn wait(watched: &mut [PollFd<'_>], timeout: Option<&Timespec>) -> Option<()> {
    rustix::io::retry_on_intr(|| poll(watched, timeout)).ok()?;
    watched[0].revents().is_empty().then_some(())
}
