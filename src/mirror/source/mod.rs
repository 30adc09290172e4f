//! Opens the file at a source's path, reopens it when it is replaced, and locates its pixels.

mod changes;
mod console;
mod device;
mod fbdev;
mod file;
mod xvfb;

use std::fs::{self, File, Metadata};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::PathBuf;

use rustix::fs::{Mode, OFlags};

use super::fault::{Fault, errno};
use super::layout::Layout;
use super::settings::{Kind, Settings};
use crate::bridge;
use crate::frame::{Controls, Screen};
pub use changes::Changes;

const FILE: &str = "a plain file";
const FRAMEBUFFER: &str = "a framebuffer device";
const FRAMEBUFFER_MAJOR: u32 = 29;
const CONSOLE: &str = "a console's vcsa device";
const CONSOLE_MAJOR: u32 = 7;

pub struct Source {
    kind: Kind,
    path: PathBuf,
    /// The size of a `file` source in pixels.
    size: (usize, usize),
    /// The open file, and what it was like at the start of the last read.
    held: Option<(File, Metadata)>,
    /// Without them the source is polled.
    changes: Option<Changes>,
    is_watched: bool,
    controls: Controls,
}

impl Source {
    pub fn new(settings: &Settings, glass: (usize, usize)) -> Self {
        let (path, changes) = match (settings.kind, settings.path.file_name()) {
            (Kind::Device(_), Some(name)) => {
                (bridge::folder().join(name), Changes::of_files().ok())
            }
            (Kind::Console, _) => (settings.path.clone(), Changes::of_consoles().ok()),
            _ => (settings.path.clone(), None),
        };
        Self {
            kind: settings.kind,
            path,
            size: settings.rotation.turn(glass),
            held: None,
            changes,
            is_watched: false,
            controls: Controls::default(),
        }
    }

    /// The blanking and brightness that the source asked for at the last [`Self::open`].
    pub fn controls(&self) -> Controls {
        self.controls
    }

    /// What to do if the source does not exist.
    pub fn remedy(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Fbdev(_) => {
                Some("a Pi with no monitor has no framebuffer, and kind = \"device\" gives it one")
            }
            Kind::Device(_) => Some(
                "run `sudo systemctl enable --now lcdfb-bridge`, or restart that unit if it is \
                 running; `journalctl -u lcdfb-bridge` says why it fails",
            ),
            _ => None,
        }
    }

    pub fn changes(&self) -> Option<Changes> {
        self.changes.clone()
    }

    /// Whether [`Self::changes`] reports whatever happens after the last [`Self::open`].
    pub fn is_watched(&self) -> bool {
        self.is_watched
    }

    /// Makes an absent `file` source. The other kinds are not ours to make.
    pub fn create(&self) -> Result<(), Fault> {
        let length = self.own_length().ok_or(Fault::Absent)?;
        file::create(&self.path, length).map_err(|error| Fault::Uncreatable(errno(&error)))
    }

    /// Lengthens a `file` source that was left too short to map. If that fails, reading says so.
    pub fn pad(&self) {
        if let Some(length) = self.own_length()
            && self.inspect().is_ok_and(|found| found.len() < length)
            && let Ok((file, _)) = self.reopen(OFlags::WRONLY)
        {
            drop(file.set_len(length));
        }
    }

    /// The file that is at the path now, and where its picture is now.
    pub fn open(&mut self) -> Result<(&File, Layout), Fault> {
        if let Some(changes) = &self.changes {
            self.is_watched = changes.watch_file(&self.path);
        }
        let (file, metadata) = self.current_file()?;
        let layout = match self.kind {
            Kind::Fbdev(order) => fbdev::layout(&file, order)?,
            Kind::Console => return Err(Fault::Unusable("a console has no pixels")),
            Kind::Xvfb => xvfb::layout(&file)?,
            Kind::File(format) => file::layout(format, self.size),
            Kind::Device(_) => {
                let (layout, controls) = device::read(&file)?;
                self.controls = controls;
                layout
            }
        };
        Ok((&self.held.insert((file, metadata)).0, layout))
    }

    /// The text of a console. `None` for any other kind of source.
    pub fn read_console(&mut self) -> Result<Option<Screen>, Fault> {
        if self.kind != Kind::Console {
            return Ok(None);
        }
        let (file, metadata) = self.current_file()?;
        self.is_watched = (self.changes.as_ref()).is_some_and(|it| it.watch_console(&file));
        let vcsa = console::read(&self.held.insert((file, metadata)).0)?;
        let vcsu = console::unicode_path(&self.path).and_then(|path| {
            let mut source = Self {
                path,
                held: None,
                changes: None,
                ..*self
            };
            console::read(&source.current_file().ok()?.0).ok()
        });
        console::parse(&vcsa, &vcsu.unwrap_or_default()).map(Some)
    }

    /// The held file if it is still the one at the path, or else that one, newly opened.
    fn current_file(&mut self) -> Result<(File, Metadata), Fault> {
        let held = self.held.take();
        let found = self.inspect()?;
        let identity = |metadata: &Metadata| (metadata.dev(), metadata.ino());
        match held {
            Some((file, before)) if identity(&before) == identity(&found) => Ok((file, found)),
            _ => self.reopen(OFlags::RDONLY),
        }
    }

    /// Whether the file has been written or truncated since [`Self::open`].
    pub fn was_rewritten(&self) -> bool {
        let stamp = |metadata: &Metadata| (metadata.len(), metadata.ctime(), metadata.ctime_nsec());
        self.held.as_ref().is_some_and(|(file, before)| {
            file.metadata()
                .is_ok_and(|now| stamp(&now) != stamp(before))
        })
    }

    /// The length that a `file` source should have, if it was longer at the last [`Self::open`].
    pub fn excess(&self) -> Option<u64> {
        let (_, metadata) = self.held.as_ref()?;
        self.own_length().filter(|&length| metadata.len() > length)
    }

    /// The length in bytes of a source that is ours to make.
    fn own_length(&self) -> Option<u64> {
        let Kind::File(format) = self.kind else {
            return None;
        };
        let layout = file::layout(format, self.size);
        Some(layout.offset(layout.rows))
    }

    /// Others may write to a `file` source's folder, so a link there could lead anywhere.
    fn follows_links(&self) -> bool {
        !matches!(self.kind, Kind::File(_))
    }

    /// Looks before opening, since merely opening some devices has effects.
    fn inspect(&self) -> Result<Metadata, Fault> {
        self.accept(if self.follows_links() {
            fs::metadata(&self.path)?
        } else {
            fs::symlink_metadata(&self.path)?
        })
    }

    /// Checks the type again: a FIFO or a link may have replaced what [`Self::inspect`] saw.
    fn reopen(&self, access: OFlags) -> Result<(File, Metadata), Fault> {
        let mut flags = access | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        flags.set(OFlags::NOFOLLOW, !self.follows_links());
        let file = File::from(rustix::fs::open(&self.path, flags, Mode::empty())?);
        let metadata = self.accept(file.metadata()?)?;
        Ok((file, metadata))
    }

    fn accept(&self, metadata: Metadata) -> Result<Metadata, Fault> {
        let wanted = match self.kind {
            Kind::Console if !metadata.is_file() => CONSOLE,
            Kind::Console => FILE,
            Kind::Fbdev(_) => FRAMEBUFFER,
            Kind::Xvfb | Kind::File(_) | Kind::Device(_) => FILE,
        };
        match describe(&metadata) {
            found if found == wanted => Ok(metadata),
            found => Err(Fault::WrongType { found, wanted }),
        }
    }
}

fn describe(metadata: &Metadata) -> &'static str {
    let major = rustix::fs::major(metadata.rdev());
    match metadata.file_type() {
        kind if kind.is_file() => FILE,
        kind if kind.is_dir() => "a folder",
        kind if kind.is_symlink() => "a symbolic link",
        kind if kind.is_fifo() => "a FIFO",
        kind if kind.is_socket() => "a socket",
        kind if kind.is_char_device() && major == FRAMEBUFFER_MAJOR => FRAMEBUFFER,
        kind if kind.is_char_device() && major == CONSOLE_MAJOR => CONSOLE,
        _ => "some other device",
    }
}

#[cfg(test)]
mod tests;
