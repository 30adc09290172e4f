//! The OLED controllers' own I2C and four-wire SPI interfaces.

use super::i2c::{I2cBus, Target};
use crate::clock::{MICROSECOND, Nanos, SECOND};
use crate::emulator::Panel;
use crate::emulator::control::Control;
use crate::port::{Error, I2cDevice, Result, SpiDevice};

/// The default size of spidev's buffer.
const MAX_SPI_TRANSFER: usize = 4096;
/// One call to set D/C, and one to start the transfer.
const SPI_TRANSFER: Nanos = 20 * MICROSECOND;

pub struct OledI2c {
    bus: I2cBus,
    decoder: Decoder,
}

struct Decoder {
    panel: Panel,
    control: Control,
    /// The latest control byte chooses what a read gives, even in a later transfer.
    reads_status: bool,
}

impl OledI2c {
    pub fn new(panel: &Panel, address: u8, clock_hz: u64) -> Self {
        Self {
            bus: I2cBus::new(panel, clock_hz).traced_as(address),
            decoder: Decoder {
                panel: panel.clone(),
                control: Control::default(),
                reads_status: true,
            },
        }
    }
}

impl I2cDevice for OledI2c {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_read(bytes, &mut [])
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        self.bus.transfer(&mut self.decoder, bytes, reply)
    }
}

impl Target for Decoder {
    fn start(&mut self, _at: Nanos) {
        self.control = Control::default();
    }

    fn receive(&mut self, byte: u8, at: Nanos) {
        let mut module = self.panel.module();
        match self.control.receive(byte) {
            Some(byte) => module.write(self.control.is_command(), byte, at..at),
            None if byte & 0x3F != 0 => {
                module.violation(at, format_args!("{byte:02x} is no control byte"));
            }
            None => {}
        }
        self.reads_status = self.control.is_command();
    }

    fn send(&mut self, at: Nanos) -> u8 {
        let mut module = self.panel.module();
        if self.reads_status {
            module.begin_status_read(at);
            module.status(at)
        } else {
            module.read_data(at)
        }
    }

    fn stop(&mut self, complete: bool) {
        self.panel.module().mode_unknown |= !complete;
    }
}

/// Nothing answers on SPI, so a write to an unplugged panel succeeds.
pub struct OledSpi {
    panel: Panel,
    byte_time: Nanos,
}

impl OledSpi {
    pub fn new(panel: &Panel, clock_hz: u64) -> Self {
        Self {
            panel: panel.clone(),
            byte_time: 8 * SECOND / clock_hz,
        }
    }

    fn spend(&self, time: Nanos) -> Nanos {
        self.panel.clock().advance(time);
        self.panel.clock().peek()
    }
}

impl SpiDevice for OledSpi {
    fn set_reset(&mut self, high: bool) -> Result<()> {
        let at = self.spend(MICROSECOND);
        self.panel.module().set_reset(!high, at);
        Ok(())
    }

    fn write(&mut self, data: bool, bytes: &[u8]) -> Result<()> {
        if bytes.len() > MAX_SPI_TRANSFER {
            return Err(Error(format!(
                "the kernel refuses an SPI transfer of {} bytes",
                bytes.len()
            )));
        }
        let at = self.spend(SPI_TRANSFER);
        let mut module = self.panel.module();
        let (time, minimum) = (self.byte_time, module.chip.write_cycle());
        if time < minimum {
            module.violation(
                at,
                format_args!("an SPI byte in {time} ns, under {minimum}"),
            );
        }
        for &byte in bytes {
            let at = self.spend(time);
            module.write(!data, byte, at..at);
        }
        Ok(())
    }
}
