//! The APU0594's own I2C interface.

use super::i2c::{I2cBus, Target};
use crate::clock::Nanos;
use crate::emulator::Panel;
use crate::emulator::control::Control;
use crate::port::{I2cDevice, Result};

const CLOCK_HZ: u64 = 100_000;

/// A bit of the control byte.
const READ: u8 = 0x20;

pub struct Apu0594I2c {
    bus: I2cBus,
    decoder: Decoder,
}

struct Decoder {
    panel: Panel,
    control: Control,
}

impl Apu0594I2c {
    pub fn new(panel: &Panel) -> Self {
        Self {
            bus: I2cBus::new(panel, CLOCK_HZ),
            decoder: Decoder {
                panel: panel.clone(),
                control: Control::default(),
            },
        }
    }
}

impl I2cDevice for Apu0594I2c {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_read(bytes, &mut [])
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        self.bus.transfer(&mut self.decoder, bytes, reply)
    }
}

impl Target for Decoder {
    /// The datasheet does not say that a control byte outlives its transfer, so it does not.
    fn start(&mut self, _at: Nanos) {
        self.control = Control::default();
    }

    fn receive(&mut self, byte: u8, at: Nanos) {
        let Some(byte) = self.control.receive(byte) else {
            return;
        };
        let mut module = self.panel.module();
        if self.control.byte & READ == 0 {
            module.write(self.control.is_command(), byte, at..at);
        } else {
            module.counters.ignored_writes += 1;
        }
    }

    fn send(&mut self, at: Nanos) -> u8 {
        let mut module = self.panel.module();
        if self.control.byte & READ == 0 {
            module.violation(at, format_args!("a read that no control byte asked for"));
            0xFF
        } else if self.control.is_command() {
            module.begin_status_read(at);
            module.status(at)
        } else {
            module.read_data(at)
        }
    }
}
