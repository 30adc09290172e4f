//! The OLED controllers' I2C and SPI interfaces, which carry runs of commands and runs of data.

use std::rc::Rc;

use super::{Bus, reads_forbidden};
use crate::clock::{Clock, Nanos};
use crate::port::{I2cDevice, Result, SpiDevice};

/// The control bytes that start an I2C message.
const COMMANDS: u8 = 0x00;
const DATA: u8 = 0x40;

pub enum Link {
    I2c(Box<dyn I2cDevice>),
    Spi(Box<dyn SpiDevice>),
}

/// Sends each run as one transfer.
pub struct SerialBus {
    link: Link,
    clock: Rc<dyn Clock>,
    /// The run's control byte, which SPI leaves out, and then the run.
    message: Vec<u8>,
}

impl SerialBus {
    pub fn new(link: Link, clock: Rc<dyn Clock>) -> Self {
        Self {
            link,
            clock,
            message: Vec::new(),
        }
    }
}

impl Bus for SerialBus {
    fn write(&mut self, is_data: bool, byte: u8, gap: Nanos) -> Result<()> {
        if gap > 0 {
            self.pause(gap)?;
        }
        let control = if is_data { DATA } else { COMMANDS };
        if self.message.first() != Some(&control) {
            self.finish()?;
            self.message.push(control);
        }
        self.message.push(byte);
        Ok(())
    }

    fn read(&mut self, _: bool, _: &mut [u8], _: Nanos) -> Result<()> {
        Err(reads_forbidden())
    }

    fn reads(&self) -> bool {
        false
    }

    fn finish(&mut self) -> Result<()> {
        let Some((&control, run)) = self.message.split_first() else {
            return Ok(());
        };
        let outcome = match &mut self.link {
            Link::I2c(device) => device.write(&self.message),
            Link::Spi(device) => device.write(control == DATA, run),
        };
        self.message.clear();
        outcome
    }

    fn pause(&mut self, span: Nanos) -> Result<()> {
        self.finish()?;
        self.clock.sleep(span);
        Ok(())
    }

    fn reset(&mut self, span: Nanos) -> Result<()> {
        self.finish()?;
        if let Link::Spi(device) = &mut self.link {
            for high in [false, true] {
                device.set_reset(high)?;
                self.clock.sleep(span);
            }
        }
        Ok(())
    }

    fn light(&mut self, _: bool) -> Result<()> {
        Ok(())
    }

    fn check(&mut self) -> Result<()> {
        match &mut self.link {
            // A control byte alone does nothing, but has to be acknowledged.
            Link::I2c(device) => device.write(&[COMMANDS]),
            Link::Spi(device) => device.check(),
        }
    }

    fn describe(&self) -> String {
        match self.link {
            Link::I2c(_) => "i2c".into(),
            Link::Spi(_) => "spi".into(),
        }
    }
}
