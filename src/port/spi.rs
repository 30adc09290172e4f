//! A device on a Linux SPI bus, with GPIO pins for its D/C and reset inputs.

use std::fmt::Display;

use linux_embedded_hal::SpidevDevice;
use linux_embedded_hal::spidev::{SpiModeFlags, Spidev, SpidevOptions};

use super::gpio::{GpioChip, Request, Setup, ensure_gpio};
use super::node::{Kind, Node};
use super::wiring::{Access, Spi};
use super::{Error, Result, SpiDevice};

const BUS: Kind = Kind {
    group: "spi",
    if_missing: "put dtparam=spi=on in config.txt",
};

/// The most that the slowest chip, the SH1106, takes at 3.3 V.
const CLOCK_HZ: f64 = 4e6;
/// What the kernel takes in one transfer by default.
const MAX_TRANSFER: usize = 4096;

/// Bits of the request.
const DATA: u64 = 1;
const RESET: u64 = 2;

pub fn open_spi(spi: &Spi, slowdown: f64) -> Result<Box<dyn SpiDevice>> {
    let path = &spi.device;
    let mut bus = Spidev::open(path).map_err(|error| BUS.explain(path, &error))?;
    let options = SpidevOptions::new()
        .mode(SpiModeFlags::SPI_MODE_0)
        .bits_per_word(8)
        .max_speed_hz((CLOCK_HZ / slowdown) as u32)
        .build();
    bus.configure(&options)
        .map_err(|error| match error.raw_os_error() {
            Some(libc::ENOTTY) => Error(format!("{} is not an SPI device", path.display())),
            _ => BUS.explain(path, &error),
        })?;
    let chip = GpioChip::open(spi.chip.as_deref(), Access::Auto)?;
    ensure_gpio(&chip, &spi.pins())?;
    Ok(Box::new(Device::new(SpidevDevice(bus), chip, spi)?))
}

struct Device<B> {
    bus: B,
    node: Node,
    request: Box<dyn Request>,
    chip: GpioChip,
    levels: u64,
    /// The bits of the pins that are wired.
    wired: u64,
}

impl<B> Device<B> {
    fn new(bus: B, mut chip: GpioChip, spi: &Spi) -> Result<Self> {
        let wired = DATA | spi.reset.map_or(0, |_| RESET);
        let levels = RESET & wired;
        let setup = Setup {
            drive: Some(levels),
            ..Setup::default()
        };
        Ok(Self {
            bus,
            node: Node::at(&spi.device),
            request: chip.request(&spi.pins(), setup)?,
            chip,
            levels,
            wired,
        })
    }

    fn set(&mut self, pin: u64, high: bool) -> Result<()> {
        let levels = (self.levels & !pin | if high { pin } else { 0 }) & self.wired;
        if std::mem::replace(&mut self.levels, levels) == levels {
            return Ok(());
        }
        (self.request.set(levels)).map_err(|error| self.chip.explain(&error))
    }
}

impl<B: embedded_hal::spi::SpiDevice<Error: Display>> SpiDevice for Device<B> {
    fn write(&mut self, data: bool, bytes: &[u8]) -> Result<()> {
        self.set(DATA, data)?;
        for chunk in bytes.chunks(MAX_TRANSFER) {
            let written = self.bus.write(chunk);
            written.map_err(|error| Error(format!("{}: {error}", self.node.path().display())))?;
        }
        Ok(())
    }

    fn set_reset(&mut self, high: bool) -> Result<()> {
        self.set(RESET, high)
    }

    fn check(&mut self) -> Result<()> {
        self.node.check()?;
        self.chip.check()
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use embedded_hal::spi::{ErrorKind, ErrorType, Operation};
    use tempfile::NamedTempFile;

    use super::*;
    use crate::port::fake::Kernel;

    /// Logs its transfers among the changes of the pins.
    struct Logged(Rc<Kernel>);

    impl ErrorType for Logged {
        type Error = ErrorKind;
    }

    impl embedded_hal::spi::SpiDevice for Logged {
        fn transaction(
            &mut self,
            parts: &mut [Operation<u8>],
        ) -> std::result::Result<(), ErrorKind> {
            let [Operation::Write(bytes)] = parts else {
                return Err(ErrorKind::Other);
            };
            self.0.log.push(format!("{} bytes", bytes.len()));
            Ok(())
        }
    }

    fn wired_to(node: &NamedTempFile, reset: Option<u32>) -> Spi {
        Spi {
            device: node.path().into(),
            chip: None,
            dc: 24,
            reset,
        }
    }

    #[test]
    fn dc_settles_before_each_transfer_and_reset_rests_high() {
        let (kernel, node) = (Kernel::new(), NamedTempFile::new().unwrap());
        let (bus, spi) = (Logged(kernel.clone()), wired_to(&node, Some(25)));
        let mut device = Device::new(bus, kernel.chip("any"), &spi).unwrap();
        device.set_reset(false).unwrap();
        device.set_reset(true).unwrap();
        device.write(false, &[0xAF]).unwrap();
        device.write(true, &[0; 5000]).unwrap();
        assert_eq!(
            kernel.log.take().join("; ").replace("[24, 25] ", ""),
            "out 2; = 0; = 2; 1 bytes; = 3; 4096 bytes; 904 bytes"
        );
        device.check().unwrap();
        drop(node);
        assert!(device.check().unwrap_err().0.contains("has gone away"));
    }

    #[test]
    fn opening_says_what_is_wrong_with_the_path() {
        let node = NamedTempFile::new().unwrap();
        let spi = wired_to(&node, None);
        let cause = || open_spi(&spi, 1.0).err().unwrap().0;
        assert!(cause().ends_with("is not an SPI device"), "{}", cause());
        drop(node);
        assert!(cause().contains("dtparam=spi=on"), "{}", cause());
    }
}
