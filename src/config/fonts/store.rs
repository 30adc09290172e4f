//! Keeps a large font on the disk, so that only the glyphs in use take memory.
//!
//! Mapping the user's own file would end the daemon with SIGBUS when that file is truncated. So a
//! copy is mapped, which has no name and goes away with the font.

use std::env;
use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use memmap2::Mmap;
use rustix::fs::{Mode, OFlags};

use crate::scene::Bytes;

/// Below this many bytes, a font is not worth a file.
pub const SMALL: usize = 128 * 1024;

/// On the disk if it is large and there is room.
pub fn keep(bytes: Vec<u8>) -> Bytes {
    let copy = (bytes.len() >= SMALL).then(|| on_disk(&bytes[..]).ok());
    copy.flatten().unwrap_or_else(|| Arc::new(bytes))
}

pub fn on_disk(mut content: impl Read) -> io::Result<Bytes> {
    // systemd names the one folder on a disk that the service may write to.
    let state = env::var_os("STATE_DIRECTORY").unwrap_or_default();
    let flags = OFlags::TMPFILE | OFlags::EXCL | OFlags::RDWR | OFlags::CLOEXEC;
    let open = |folder| rustix::fs::open(folder, flags, Mode::RUSR);
    let mut file = File::from(open(state).or_else(|_| open("/var/tmp".into()))?);
    io::copy(&mut content, &mut file)?;
    #[allow(unsafe_code)]
    // SAFETY: the file has no name and its one descriptor is closed here, so nothing can change it.
    let map = unsafe { Mmap::map(&file)? };
    Ok(Arc::new(map))
}
