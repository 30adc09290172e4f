//! Keeps the Linux console off a device, or puts it on one that has asked for it.
//!
//! The kernel gives the console to the first framebuffer, which on a headless machine is ours.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::fd::AsRawFd;
use std::path::Path;

use super::device::Roles;
use super::usb::MANUFACTURER;

// From linux/fb.h and linux/vt.h.
const FBIOGET_CON2FBMAP: u16 = 0x460F;
const FBIOPUT_CON2FBMAP: u16 = 0x4610;
const FRAMEBUFFERS: u32 = 32;
const CONSOLES: u32 = 63;

#[derive(Clone, Copy)]
pub(super) struct Framebuffer {
    pub number: u32,
    /// `None` if it is not one of ours.
    pub roles: Option<Roles>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Placement {
    Unchanged,
    On(u32),
    Nowhere,
}

/// udev runs this whenever a framebuffer appears.
pub fn place() -> io::Result<()> {
    let all: Vec<_> = (0..FRAMEBUFFERS).filter_map(describe).collect();
    let Some(ours) = all.iter().find(|it| it.roles.is_some()) else {
        return Ok(());
    };
    // Opening waits for a registration that is under way, and so for the console to move.
    let device = open(ours.number)?;
    let current = map(&device, FBIOGET_CON2FBMAP, 1, 0)?;
    match choose(&all, current) {
        Placement::Unchanged => return Ok(()),
        Placement::Nowhere => unbind()?,
        Placement::On(number) => {
            for console in 1..=CONSOLES {
                map(&device, FBIOPUT_CON2FBMAP, console, number)?;
            }
        }
    }
    let was_ours = all
        .iter()
        .any(|it| it.number == current && it.roles.is_some());
    if was_ours { erase(current) } else { Ok(()) }
}

/// `current` is the number of the framebuffer that has the console, if any has.
pub(super) fn choose(all: &[Framebuffer], current: u32) -> Placement {
    let asking = all.iter().find(|it| it.roles.is_some_and(|it| it.console));
    let mut others = all.iter().filter(|it| it.roles.is_none());
    let holder = all.iter().find(|it| it.number == current);
    let keeps = holder.filter(|it| it.roles.is_none());
    match asking.or(keeps).or_else(|| others.next()) {
        Some(chosen) if chosen.number == current => Placement::Unchanged,
        Some(chosen) => Placement::On(chosen.number),
        None if holder.is_some() => Placement::Nowhere,
        None => Placement::Unchanged,
    }
}

fn describe(number: u32) -> Option<Framebuffer> {
    let folder = Path::new("/sys/class/graphics").join(format!("fb{number}"));
    // The parent of a USB interface is the USB device.
    let usb = |name| fs::read_to_string(folder.join("device/..").join(name)).unwrap_or_default();
    folder.exists().then(|| Framebuffer {
        number,
        roles: (usb("manufacturer").trim() == MANUFACTURER)
            .then(|| Roles::among(usb("product").split_whitespace())),
    })
}

fn open(number: u32) -> io::Result<File> {
    File::options().write(true).open(format!("/dev/fb{number}"))
}

/// Returns the console's framebuffer, which is `u32::MAX` if it has none.
#[allow(unsafe_code, reason = "the framebuffer crate lacks these ioctls")]
fn map(device: &File, request: u16, console: u32, framebuffer: u32) -> io::Result<u32> {
    let mut map = [console, framebuffer];
    // SAFETY: both requests take a `struct fb_con2fbmap`, which is two 32-bit words.
    match unsafe { libc::ioctl(device.as_raw_fd(), request.into(), &raw mut map) } {
        ..0 => Err(io::Error::last_os_error()),
        _ => Ok(map[1]),
    }
}

/// Gives the consoles back to the driver that had them before there was a framebuffer.
fn unbind() -> io::Result<()> {
    for driver in fs::read_dir("/sys/class/vtconsole")? {
        let driver = driver?.path();
        if fs::read_to_string(driver.join("name"))?.contains("frame buffer") {
            fs::write(driver.join("bind"), "0")?;
        }
    }
    Ok(())
}

/// Removes the text that the console has left.
fn erase(number: u32) -> io::Result<()> {
    const MORE_THAN_ANY_SCREEN: u64 = 64 << 20;
    let mut black = io::repeat(0).take(MORE_THAN_ANY_SCREEN);
    match io::copy(&mut black, &mut open(number)?) {
        Err(end) if matches!(end.kind(), ErrorKind::StorageFull | ErrorKind::FileTooLarge) => {
            Ok(())
        }
        outcome => outcome.map(drop),
    }
}
