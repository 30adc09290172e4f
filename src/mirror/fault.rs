//! Why a source cannot be mirrored.

use std::io;

use rustix::io::Errno;

/// Each message follows the source's path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("does not exist")]
    Absent,
    #[error("cannot be read: {0}")]
    Unreadable(Errno),
    #[error("cannot be created: {0}")]
    Uncreatable(Errno),
    #[error("is {found}, not {wanted}")]
    WrongType {
        found: &'static str,
        wanted: &'static str,
    },
    #[error("is cut short: a whole picture takes {needed} bytes")]
    CutShort { needed: u64 },
    #[error("cannot be shown: {0}")]
    Unusable(&'static str),
    #[error("is {width}x{height}, and the region does not lie inside that")]
    RegionOutside { width: usize, height: usize },
}

impl From<Errno> for Fault {
    fn from(errno: Errno) -> Self {
        match errno {
            Errno::NOENT => Self::Absent,
            other => Self::Unreadable(other),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        errno(&error).into()
    }
}

pub fn errno(error: &io::Error) -> Errno {
    Errno::from_io_error(error).unwrap_or(Errno::IO)
}
