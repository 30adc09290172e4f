//! The APU0594's I2C interface, where a control byte replaces the address pin.

use std::rc::Rc;

use super::{Bus, reads_forbidden};
use crate::clock::{Clock, Nanos};
use crate::port::{I2cDevice, Result};

/// Another control byte follows after one byte of payload.
const CONTINUE: u8 = 0x80;
const RAM: u8 = 0x40;
const READ: u8 = 0x20;

/// Sends messages of any number of instructions followed by one run of RAM bytes.
pub struct I2cBus {
    device: Box<dyn I2cDevice>,
    clock: Rc<dyn Clock>,
    slowdown: f64,
    reads: bool,
    message: Vec<u8>,
    /// The message has reached its run of RAM bytes, which lasts until the message ends.
    in_ram_run: bool,
}

impl I2cBus {
    pub fn new(
        device: Box<dyn I2cDevice>,
        clock: Rc<dyn Clock>,
        slowdown: f64,
        reads: bool,
    ) -> Self {
        Self {
            device,
            clock,
            slowdown,
            reads,
            message: Vec::new(),
            in_ram_run: false,
        }
    }

    /// Ends the message if the next cycle cannot be part of it.
    fn end_message_if_needed(&mut self, continues_run: bool, gap: Nanos) -> Result<()> {
        if gap > 0 {
            self.pause((gap as f64 * self.slowdown) as Nanos)
        } else if self.in_ram_run && !continues_run {
            self.finish()
        } else {
            Ok(())
        }
    }
}

impl Bus for I2cBus {
    fn write(&mut self, ram: bool, byte: u8, gap: Nanos) -> Result<()> {
        self.end_message_if_needed(ram, gap)?;
        if !self.in_ram_run {
            self.message.push(if ram { RAM } else { CONTINUE });
            self.in_ram_run = ram;
        }
        self.message.push(byte);
        Ok(())
    }

    fn read(&mut self, ram: bool, bytes: &mut [u8], gap: Nanos) -> Result<()> {
        if !self.reads {
            return Err(reads_forbidden());
        }
        self.end_message_if_needed(false, gap)?;
        self.message.push(if ram { RAM | READ } else { READ });
        let outcome = self.device.write_read(&self.message, bytes);
        self.message.clear();
        outcome
    }

    fn reads(&self) -> bool {
        self.reads
    }

    fn finish(&mut self) -> Result<()> {
        if self.message.is_empty() {
            return Ok(());
        }
        if let (false, [.., control, _]) = (self.in_ram_run, &mut self.message[..]) {
            *control &= !CONTINUE;
        }
        let outcome = self.device.write(&self.message);
        self.message.clear();
        self.in_ram_run = false;
        outcome
    }

    fn pause(&mut self, span: Nanos) -> Result<()> {
        self.finish()?;
        self.clock.sleep(span);
        Ok(())
    }

    fn reset(&mut self, _: Nanos) -> Result<()> {
        Ok(())
    }

    fn light(&mut self, _: bool) -> Result<()> {
        Ok(())
    }

    /// A control byte with no payload does nothing, but has to be acknowledged.
    fn check(&mut self) -> Result<()> {
        self.device.write(&[0])
    }

    fn describe(&self) -> String {
        "i2c".into()
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;
    use crate::clock::VirtualClock;

    #[derive(Clone, Default)]
    struct Recorder(Rc<RefCell<Vec<Vec<u8>>>>);

    impl I2cDevice for Recorder {
        fn write(&mut self, bytes: &[u8]) -> Result<()> {
            self.0.borrow_mut().push(bytes.to_vec());
            Ok(())
        }

        fn write_read(&mut self, bytes: &[u8], _: &mut [u8]) -> Result<()> {
            self.write(bytes)
        }
    }

    #[test]
    fn messages_are_those_of_the_datasheet() {
        let messages = Recorder::default();
        let clock = Rc::new(VirtualClock::default());
        let mut bus = I2cBus::new(Box::new(messages.clone()), clock, 1.0, true);
        bus.write(false, 0x01, 0).unwrap();
        bus.write(false, 0x90, 2_000_000).unwrap();
        bus.write(true, b'L', 0).unwrap();
        bus.write(true, b'C', 0).unwrap();
        bus.write(false, 0x80, 0).unwrap();
        bus.read(true, &mut [0], 0).unwrap();
        assert_eq!(
            *messages.0.borrow(),
            [
                &[0x00, 0x01][..],
                &[0x80, 0x90, 0x40, 0x4C, 0x43],
                &[0x80, 0x80, 0x60]
            ]
        );
    }
}
