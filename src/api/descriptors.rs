//! Keeps a reserve of file descriptors that clients cannot use up.

use std::os::fd::{AsFd, AsRawFd};

use rustix::process::{Resource, getrlimit};

/// Whether `fd` is in the top quarter of the process's range, which is for the daemon's own files
/// and devices. A client's descriptor that lands there must be closed.
///
/// The kernel always assigns the lowest free number, so this counts every descriptor, whichever
/// queue or display holds it.
pub fn is_reserved(fd: impl AsFd) -> bool {
    let limit = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
    fd.as_fd().as_raw_fd() as u64 >= limit - limit / 4
}
