//! Tells when a source has changed, so that it need not be polled.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::path::Path;
use std::sync::Arc;

use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};
use rustix::fs::inotify::{self, WatchFlags};
use rustix::io::Errno;

/// Becomes readable when a watched source changes.
#[derive(Clone)]
pub struct Changes(pub Arc<OwnedFd>);

impl Changes {
    pub fn of_consoles() -> io::Result<Self> {
        Ok(Self(epoll::create(CreateFlags::CLOEXEC)?.into()))
    }

    /// A console raises `POLLPRI` from a change until its next read. Fails for a plain file.
    pub fn watch_console(&self, vcsa: &File) -> bool {
        let added = epoll::add(&self.0, vcsa, EventData::new_u64(0), EventFlags::PRI);
        matches!(added, Ok(()) | Err(Errno::EXIST))
    }

    pub fn of_files() -> io::Result<Self> {
        let flags = inotify::CreateFlags::NONBLOCK | inotify::CreateFlags::CLOEXEC;
        Ok(Self(inotify::init(flags)?.into()))
    }

    /// Forgets the changes so far, and watches the file that is at `path` now. Losing its name
    /// changes a file's attributes, so its removal is reported too.
    pub fn watch_file(&self, path: &Path) -> bool {
        while rustix::io::read(&self.0, &mut [0; 1024]).is_ok() {}
        inotify::add_watch(&self.0, path, WatchFlags::MODIFY | WatchFlags::ATTRIB).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::{TcpListener, TcpStream};

    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::net::{SendFlags, send};

    use super::*;

    /// Like a console, a socket can always be read, and raises `POLLPRI` besides: for urgent data.
    #[test]
    fn only_pollpri_counts_as_a_change() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut writer = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let (reader, _) = listener.accept().unwrap();
        writer.write_all(b"text").unwrap();
        reader.peek(&mut [0]).unwrap();
        let (console, changes) = (
            File::from(OwnedFd::from(reader)),
            Changes::of_consoles().unwrap(),
        );
        let reports_within = |tv_sec| {
            let timeout = Timespec { tv_sec, tv_nsec: 0 };
            poll(
                &mut [PollFd::new(&changes.0, PollFlags::IN)],
                Some(&timeout),
            ) == Ok(1)
        };
        assert!(changes.watch_console(&console) && changes.watch_console(&console));
        assert!(!reports_within(0));
        send(&writer, b"!", SendFlags::OOB).unwrap();
        assert!(reports_within(60));
        assert!(!changes.watch_console(&tempfile::tempfile().unwrap()));
    }
}
