//! Stopping threads that sleep in `poll`. The two sides hold the ends of a socket pair, and
//! each learns that the other has finished from the end of the stream.

use std::io::{self, Read};
use std::net::Shutdown;
use std::os::fd::BorrowedFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Long enough for healthy threads to free their pins for a new configuration. One that is stuck
/// on a bus ends by itself later.
const STOP_TIMEOUT: Duration = Duration::from_millis(100);

/// Keeps the buttons watched until it is dropped.
#[must_use]
pub struct Watch(UnixStream);

#[derive(Clone)]
pub struct Stop(Arc<UnixStream>);

pub fn pair() -> io::Result<(Watch, Stop)> {
    let (owner, threads) = UnixStream::pair()?;
    owner.set_read_timeout(Some(STOP_TIMEOUT))?;
    Ok((Watch(owner), Stop(Arc::new(threads))))
}

impl Drop for Watch {
    fn drop(&mut self) {
        if self.0.shutdown(Shutdown::Write).is_ok() {
            let _ended_or_timed_out = self.0.read(&mut [0]);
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
