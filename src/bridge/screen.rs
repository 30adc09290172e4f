//! The file that holds a device's picture: a [`Header`], and then rows of XRGB8888.
//!
//! The bridge writes it and the daemon watches it, so neither ever waits for the other. It also
//! holds all that a restarted bridge has to know.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use rustix::fs::{MemfdFlags, memfd_create};

use super::device::{Device, Roles};

const PIXEL: usize = 4;

/// Where the files are, each under its display's name.
pub fn folder() -> PathBuf {
    std::env::var_os("LCDFB_BRIDGE_FOLDER").map_or("/run/lcdfb-bridge".into(), Into::into)
}

/// Stored as little-endian 16-bit words after the magic, in this order, with a word for each flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub width: u16,
    pub height: u16,
    pub roles: Roles,
    pub blanked: bool,
    /// Percent.
    pub brightness: u8,
    /// Where the next pixels belong.
    pub damage: Damage,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Damage {
    pub x: u16,
    pub y: u16,
    pub width: u16,
    pub height: u16,
}

impl Damage {
    pub fn lies_within(&self, device: &Device) -> bool {
        let fits =
            |start: u16, length, room| start.checked_add(length).is_some_and(|it| it <= room);
        fits(self.x, self.width, device.width) && fits(self.y, self.height, device.height)
    }
}

impl Header {
    pub const LENGTH: usize = 32;
    const MAGIC: &[u8; 12] = b"lcdfb screen";

    pub fn read(file: &File) -> io::Result<Self> {
        let mut bytes = [0; Self::LENGTH];
        file.read_exact_at(&mut bytes, 0)?;
        let fields = bytes.strip_prefix(Self::MAGIC);
        let words = fields.ok_or(io::ErrorKind::InvalidData)?.as_chunks().0;
        let word = |index: usize| u16::from_le_bytes(words[index]);
        Ok(Self {
            width: word(0),
            height: word(1),
            roles: Roles {
                console: word(2) != 0,
                desktop: word(3) != 0,
            },
            blanked: word(4) != 0,
            brightness: word(5).min(100) as u8,
            damage: Damage {
                x: word(6),
                y: word(7),
                width: word(8),
                height: word(9),
            },
        })
    }

    fn write(&self, file: &File) -> io::Result<()> {
        let words = [
            self.width,
            self.height,
            self.roles.console.into(),
            self.roles.desktop.into(),
            self.blanked.into(),
            self.brightness.into(),
            self.damage.x,
            self.damage.y,
            self.damage.width,
            self.damage.height,
        ];
        let words = words.map(u16::to_le_bytes);
        file.write_all_at(&[Self::MAGIC, words.as_flattened()].concat(), 0)
    }

    fn describes(&self, device: &Device) -> bool {
        (self.width, self.height, self.roles) == (device.width, device.height, device.roles)
    }
}

/// The bridge's side of a file.
pub struct Screen {
    device: Device,
    header: Header,
    file: File,
    has_failed: bool,
}

impl Screen {
    /// Continues the file that an earlier bridge left for `device`, or starts a black one.
    pub fn open(folder: &Path, device: Device) -> io::Result<Self> {
        let path = folder.join(&device.name);
        if let Ok(file) = File::options().read(true).write(true).open(&path)
            && let Ok(header) = Header::read(&file)
            && header.describes(&device)
        {
            return Ok(Self::with(device, header, file));
        }
        // The daemon never sees half a file.
        let draft = folder.join(".new");
        let screen = Self::black(device, File::create(&draft)?)?;
        fs::rename(draft, path)?;
        Ok(screen)
    }

    /// A screen that the daemon cannot see.
    pub fn unlisted(device: Device) -> io::Result<Self> {
        Self::black(device, memfd_create("screen", MemfdFlags::CLOEXEC)?.into())
    }

    fn black(device: Device, file: File) -> io::Result<Self> {
        let header = Header {
            width: device.width,
            height: device.height,
            roles: device.roles,
            blanked: false,
            brightness: 100,
            damage: Damage::default(),
        };
        header.write(&file)?;
        let screen = Self::with(device, header, file);
        screen.file.set_len(screen.offset(0, header.height))?;
        Ok(screen)
    }

    fn with(device: Device, header: Header, file: File) -> Self {
        Self {
            device,
            header,
            file,
            has_failed: false,
        }
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    #[cfg(any(test, feature = "fuzz"))]
    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Header)) {
        let before = self.header;
        change(&mut self.header);
        if self.header != before {
            self.note(self.header.write(&self.file));
        }
    }

    /// Fills the damaged rectangle. Pixels that are not of its size are dropped.
    pub fn draw(&mut self, pixels: &[u8]) {
        let damage = self.header.damage;
        let row = usize::from(damage.width) * PIXEL;
        if pixels.is_empty()
            || Some(pixels.len()) != row.checked_mul(damage.height.into())
            || !damage.lies_within(&self.device)
        {
            return;
        }
        let whole_rows = damage.width == self.device.width;
        let runs = pixels.chunks(if whole_rows { pixels.len() } else { row });
        let written = (runs.zip(damage.y..=u16::MAX))
            .try_for_each(|(run, y)| self.file.write_all_at(run, self.offset(damage.x, y)));
        self.note(written);
    }

    fn offset(&self, x: u16, y: u16) -> u64 {
        let pixels = u64::from(y) * u64::from(self.device.width) + u64::from(x);
        Header::LENGTH as u64 + pixels * PIXEL as u64
    }

    /// The kernel has to be answered whatever becomes of the picture, so a failure is only logged.
    fn note(&mut self, written: io::Result<()>) {
        if let Err(error) = written
            && !std::mem::replace(&mut self.has_failed, true)
        {
            tracing::error!("cannot store the picture of {}: {error}", self.device.name);
        }
    }
}

/// Says which of the devices in `folder` would have to be detached to become as `wanted`.
pub fn awaiting_boot(folder: &Path, wanted: &[Device]) -> Vec<String> {
    let change = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let header = Header::read(&File::open(entry.path()).ok()?).ok()?;
        let change = match wanted.iter().find(|device| device.name == name) {
            None => "is no longer configured, and goes".into(),
            Some(device) if header.describes(device) => return None,
            Some(device) if device.roles != header.roles => {
                "takes its new console and desktop settings".into()
            }
            Some(device) => format!("becomes {}x{}", device.width, device.height),
        };
        let path = Device::path(&name);
        Some(format!("{} {change} after the next boot", path.display()))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(change).collect()
}
