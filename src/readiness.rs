//! Lets a tokio task wait for any descriptor.

use std::io;
use std::os::fd::{AsFd, OwnedFd};

use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

/// Reports edges, so unread data does not keep the task awake.
#[allow(unsafe_code, reason = "tokio cannot tell that a descriptor stays open")]
pub fn watch(descriptor: impl AsFd, interest: Interest) -> io::Result<AsyncFd<OwnedFd>> {
    let copy = descriptor.as_fd().try_clone_to_owned()?;
    // SAFETY: an `OwnedFd` keeps its one descriptor open until it is dropped.
    Ok(unsafe { AsyncFd::register_with_interest(copy, interest) }?)
}
