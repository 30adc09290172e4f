//! Version 1 of the GPIO character device (Linux 4.8), through gpio-cdev.

use std::error::Error as _;
use std::io;
use std::path::Path;

use gpio_cdev::{LineRequestFlags, MultiLineHandle};

use super::interface::{CONSUMER, Interface, Request, Setup};
use crate::panel::Level;
use crate::port::pin_masks::pack;

/// Flags of Linux 5.5 that gpio-cdev has no names for.
const PULL_UP: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 5);
const PULL_DOWN: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 6);

/// `None` if the kernel was built without this version.
pub fn open(path: &Path) -> io::Result<Option<Box<dyn Interface>>> {
    let mut chip = gpio_cdev::Chip::new(path).map_err(os_error)?;
    let supported = chip.holder(0).is_ok();
    Ok(supported.then(|| Box::new(chip) as _))
}

impl Interface for gpio_cdev::Chip {
    fn version(&self) -> u8 {
        1
    }

    fn holder(&mut self, pin: u32) -> io::Result<Option<String>> {
        let line = self.get_line(pin).and_then(|line| line.info());
        let line = line.map_err(os_error)?;
        let consumer = line.consumer().unwrap_or_default();
        // Not `is_used`, which also holds for a free line that was left as an output.
        Ok(line.is_kernel().then(|| consumer.into()))
    }

    fn request(&mut self, pins: &[u32], setup: Setup) -> io::Result<Box<dyn Request>> {
        let mut request = Lines {
            lines: self.get_lines(pins).map_err(os_error)?,
            handle: None,
        };
        request.reconfigure(setup)?;
        Ok(Box::new(request))
    }
}

struct Lines {
    lines: gpio_cdev::Lines,
    /// Empty only after a change of direction has failed.
    handle: Option<MultiLineHandle>,
}

impl Lines {
    fn handle(&self) -> io::Result<&MultiLineHandle> {
        let lost = || io::Error::other("the lines were lost while they changed direction");
        self.handle.as_ref().ok_or_else(lost)
    }
}

impl Request for Lines {
    fn set(&mut self, levels: u64) -> io::Result<()> {
        let values = &unpack(levels)[..self.lines.len()];
        self.handle()?.set_values(values).map_err(os_error)
    }

    fn get(&mut self) -> io::Result<u64> {
        let values = self.handle()?.get_values().map_err(os_error)?;
        Ok(pack(values.into_iter().map(|value| value != 0)))
    }

    /// This version changes direction only by releasing the lines and requesting them again.
    fn reconfigure(&mut self, setup: Setup) -> io::Result<()> {
        self.handle = None;
        let values = unpack(setup.drive.unwrap_or(0));
        let values = values
            .get(..self.lines.len())
            .ok_or(io::ErrorKind::InvalidInput)?;
        let request = |setup| self.lines.request(flags(setup), values, CONSUMER);
        // Older kernels refuse a pull. The pin then keeps the one that it booted with.
        let handle = request(setup).or_else(|_| {
            request(Setup {
                pull: None,
                ..setup
            })
        });
        self.handle = Some(handle.map_err(os_error)?);
        Ok(())
    }
}

fn unpack(levels: u64) -> [u8; 64] {
    std::array::from_fn(|bit| (levels >> bit & 1) as u8)
}

fn flags(setup: Setup) -> LineRequestFlags {
    let direction = match setup.drive {
        Some(_) if setup.open_drain => LineRequestFlags::OUTPUT | LineRequestFlags::OPEN_DRAIN,
        Some(_) => LineRequestFlags::OUTPUT,
        None => LineRequestFlags::INPUT,
    };
    match setup.pull {
        Some(Level::High) => direction | PULL_UP,
        Some(Level::Low) => direction | PULL_DOWN,
        None => direction,
    }
}

/// Keeps the errno of a failed `open`. That of a failed ioctl survives only as text.
pub fn os_error(error: gpio_cdev::Error) -> io::Error {
    let source = error.source().and_then(|source| source.downcast_ref());
    let errno = source.and_then(io::Error::raw_os_error);
    errno.map_or_else(|| io::Error::other(error), io::Error::from_raw_os_error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_are_those_of_the_kernels_header() {
        let bits = |drive, pull| {
            flags(Setup {
                drive,
                pull,
                open_drain: false,
            })
            .bits()
        };
        assert_eq!(bits(None, None), 0x01);
        assert_eq!(bits(Some(0), None), 0x02);
        assert_eq!(bits(None, Some(Level::High)), 0x21);
        assert_eq!(bits(Some(0), Some(Level::Low)), 0x42);
        let open_drain = Setup {
            drive: Some(1),
            pull: None,
            open_drain: true,
        };
        assert_eq!(flags(open_drain).bits(), 0x0A);
    }

    #[test]
    fn the_first_line_of_a_request_is_bit_0() {
        assert_eq!(unpack(0xC1)[..9], [1, 0, 0, 0, 0, 0, 1, 1, 0]);
        assert_eq!(pack([true, false, true, true].into_iter()), 0b1101);
    }
}
