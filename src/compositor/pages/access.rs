//! Keeps a client's sources to the files that its user could read.
//!
//! The daemon cannot become that user, and after a restart it does not know the user's groups. So
//! each folder on the way, and the file, must be the user's own or open to everyone.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::fs::{self, CWD, FileType, Mode, OFlags};
use rustix::io::Errno;

/// The kernel's limit.
const MAX_LINKS: usize = 40;
const READ: u32 = 4;
const SEARCH: u32 = 1;

/// A path that a user can reach.
pub struct Checked {
    path: PathBuf,
    /// What `path` stands for, so that it cannot be replaced after the check, and the user.
    held: Option<(OwnedFd, u32)>,
}

impl Checked {
    /// The configuration, root and the daemon's own user may name any path.
    pub fn new(path: &Path, user: Option<u32>) -> io::Result<Self> {
        let own = rustix::process::geteuid().as_raw();
        let user = user.filter(|uid| ![0, own].contains(uid));
        let held = (user.map(|uid| walk(path, uid).map(|file| (file, uid)))).transpose()?;
        let path = held.as_ref().map_or(path.into(), |(it, _)| path_of(it));
        Ok(Self { path, held })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path, if the user could also read the file.
    pub fn readable(&self) -> io::Result<&Path> {
        (self.held.iter()).try_for_each(|(file, uid)| check(file, *uid, READ))?;
        Ok(&self.path)
    }
}

/// Resolves a path one name at a time, as the kernel would for this user.
fn walk(path: &Path, uid: u32) -> io::Result<OwnedFd> {
    let flags = OFlags::PATH | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let mut place = fs::openat(CWD, "/", flags, Mode::empty())?;
    let mut names: Vec<OsString> = path.iter().rev().map(Into::into).collect();
    let mut links = 0;
    while let Some(name) = names.pop() {
        check(&place, uid, SEARCH)?;
        // The mode of a process's files does not tell who may read them.
        let is_process = name.as_bytes().iter().all(u8::is_ascii_digit);
        if is_process && fs::fstatfs(&place)?.f_type == fs::PROC_SUPER_MAGIC {
            return Err(refusal(uid));
        }
        let next = fs::openat(&place, &name, flags, Mode::empty())?;
        if FileType::from_raw_mode(fs::fstat(&next)?.st_mode) != FileType::Symlink {
            place = next;
        } else if links < MAX_LINKS {
            let target = fs::readlinkat(&next, "", [])?;
            let target = Path::new(OsStr::from_bytes(target.as_bytes()));
            names.extend(target.iter().rev().map(Into::into));
            links += 1;
        } else {
            return Err(Errno::LOOP.into());
        }
    }
    Ok(place)
}

fn check(file: &OwnedFd, uid: u32, right: u32) -> io::Result<()> {
    let status = fs::fstat(file)?;
    let has = |class: u32| status.st_mode & (right << (3 * class)) != 0;
    // An access control list can shut out one user.
    let has_no_list = || {
        let list = fs::getxattr(path_of(file), "system.posix_acl_access", &mut [0_u8; 0]);
        matches!(list, Err(Errno::NODATA | Errno::NOTSUP))
    };
    let allowed = match status.st_uid == uid {
        true => has(2),
        false => has(1) && has(0) && has_no_list(),
    };
    allowed.then_some(()).ok_or_else(|| refusal(uid))
}

fn path_of(file: &OwnedFd) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

fn refusal(uid: u32) -> io::Error {
    let cause = format!("user {uid} may show only files that are its own or open to everyone");
    io::Error::new(io::ErrorKind::PermissionDenied, cause)
}
