//! A device on a Linux I2C bus.
//!
//! A transfer is one write, or one write and then one read: all that a Pi's controller can do.

use std::io;

use i2cdev::core::{I2CMessage, I2CTransfer};
use i2cdev::linux::LinuxI2CMessage;
use linux_embedded_hal::I2cdev;

use super::node::{Kind, Node};
use super::wiring::I2cAddress;
use super::{Error, I2cDevice, Result};

const BUS: Kind = Kind {
    group: "i2c",
    if_missing: "put dtparam=i2c_arm=on in config.txt and load the i2c-dev module",
};

/// The kernel's limit. The crate below would cut a longer message's length to 16 bits.
const MAX_MESSAGE: usize = 8192;

pub fn open_i2c(at: &I2cAddress) -> Result<Box<dyn I2cDevice>> {
    let mut bus = I2cdev::new(&at.device).map_err(|error| match io::Error::from(error) {
        error if error.raw_os_error() == Some(libc::ENOTTY) => {
            Error(format!("{} is not an I2C bus", at.device.display()))
        }
        error => BUS.explain(&at.device, &error),
    })?;
    let addressed = bus.set_slave_address(at.address.into());
    let device = Device::new(bus, at);
    addressed.map_err(|error| device.explain(&error.into()))?;
    Ok(Box::new(device))
}

/// The kernel's I2C_RDWR call.
trait Adapter {
    /// Returns how many of the messages were completed.
    fn transfer(&mut self, write: &[u8], read: Option<&mut [u8]>) -> io::Result<u32>;
}

/// Goes beneath the embedded-hal trait, which throws the count away.
impl Adapter for I2cdev {
    fn transfer(&mut self, write: &[u8], read: Option<&mut [u8]>) -> io::Result<u32> {
        let write = LinuxI2CMessage::write(write);
        Ok(match read {
            Some(read) => (**self).transfer(&mut [write, LinuxI2CMessage::read(read)]),
            None => (**self).transfer(&mut [write]),
        }?)
    }
}

struct Device<A> {
    adapter: A,
    node: Node,
    at: I2cAddress,
}

impl<A: Adapter> Device<A> {
    fn new(adapter: A, at: &I2cAddress) -> Self {
        Self {
            adapter,
            node: Node::at(&at.device),
            at: at.clone(),
        }
    }

    fn transfer(&mut self, write: &[u8], read: Option<&mut [u8]>) -> Result<()> {
        let longest = write.len().max(read.as_deref().map_or(0, <[u8]>::len));
        if longest > MAX_MESSAGE {
            return Err(Error(format!(
                "an I2C message holds {MAX_MESSAGE} bytes at most, not {longest}"
            )));
        }
        // The kernel cannot finish removing a bus until we let go of it.
        self.node.check()?;
        let messages = 1 + u32::from(read.is_some());
        match self.adapter.transfer(write, read) {
            Ok(completed) if completed == messages => Ok(()),
            // Some adapters report a NACK in no other way.
            Ok(_) => Err(self.no_answer()),
            Err(error) => Err(self.explain(&error)),
        }
    }

    fn explain(&self, error: &io::Error) -> Error {
        let at = &self.at;
        match error.raw_os_error() {
            Some(libc::EREMOTEIO | libc::ENXIO) => self.no_answer(),
            Some(libc::EBUSY) => Error(format!(
                "{at} is busy: if a kernel driver owns it, remove its dtoverlay from config.txt"
            )),
            Some(libc::ETIMEDOUT | libc::EAGAIN) => Error(format!(
                "the bus is stuck for {at}: check SDA and SCL for shorts and pull-ups"
            )),
            Some(libc::EOPNOTSUPP) => Error(format!(
                "{} offers only SMBus calls, and plain I2C messages are needed",
                at.device.display()
            )),
            _ => self.node.explain(error),
        }
    }

    fn no_answer(&self) -> Error {
        Error(format!(
            "nothing answers at {}: check the power, SDA, SCL and the address pins",
            self.at
        ))
    }
}

impl<A: Adapter> I2cDevice for Device<A> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.transfer(bytes, None)
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        self.transfer(bytes, Some(reply))
    }
}

#[cfg(test)]
mod tests {
    use tempfile::NamedTempFile;

    use super::*;

    /// Answers every transfer with a count or an errno.
    struct Always(std::result::Result<u32, i32>);

    impl Adapter for Always {
        fn transfer(&mut self, _: &[u8], _: Option<&mut [u8]>) -> io::Result<u32> {
            self.0.map_err(io::Error::from_raw_os_error)
        }
    }

    fn address_on(node: &NamedTempFile) -> I2cAddress {
        I2cAddress {
            device: node.path().into(),
            address: 0x27,
        }
    }

    fn device(adapter: Always) -> (Device<Always>, NamedTempFile) {
        let node = NamedTempFile::new().unwrap();
        (Device::new(adapter, &address_on(&node)), node)
    }

    #[test]
    fn a_short_count_is_a_failure() {
        let (mut one_message, _node) = device(Always(Ok(1)));
        assert_eq!(one_message.write(&[0x14, 0]), Ok(()));
        let error = one_message.write_read(&[0x12], &mut [0]).unwrap_err();
        assert!(
            error.0.starts_with("nothing answers at 0x27 on "),
            "{error}"
        );
    }

    #[test]
    fn a_message_past_the_kernels_limit_is_refused_whole() {
        let (mut device, _node) = device(Always(Ok(1)));
        assert_eq!(device.write(&[0; 8192]), Ok(()));
        assert!(device.write(&[0; 8193]).unwrap_err().0.contains("8193"));
        let error = device.write_read(&[0], &mut [0; 9000]).unwrap_err();
        assert!(error.0.contains("9000"));
    }

    #[test]
    fn errnos_become_causes() {
        for (errno, cause) in [
            (libc::EREMOTEIO, "nothing answers"),
            (libc::ENXIO, "nothing answers"),
            (libc::EBUSY, "kernel driver"),
            (libc::ETIMEDOUT, "stuck"),
            (libc::EOPNOTSUPP, "SMBus"),
            (libc::ENODEV, "has gone away"),
            (libc::EIO, "os error 5"),
        ] {
            let (mut device, _node) = device(Always(Err(errno)));
            let error = device.write(&[0]).unwrap_err();
            assert!(error.0.contains(cause), "{error}");
        }
    }

    #[test]
    fn a_bus_whose_node_has_gone_is_not_used() {
        let (mut device, node) = device(Always(Ok(1)));
        drop(node);
        assert!(device.write(&[0]).unwrap_err().0.contains("has gone away"));
    }

    #[test]
    fn opening_says_what_is_wrong_with_the_path() {
        let node = NamedTempFile::new().unwrap();
        let at = address_on(&node);
        let cause = || open_i2c(&at).err().unwrap().0;
        assert!(cause().ends_with("is not an I2C bus"), "{}", cause());
        drop(node);
        assert!(cause().contains("dtparam=i2c_arm=on"), "{}", cause());
    }
}
