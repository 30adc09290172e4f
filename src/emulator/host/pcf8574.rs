//! The PCF8574 port expander, on a character module's backpack.

use std::cell::RefCell;
use std::rc::Rc;

use super::i2c::{I2cBus, Target};
use crate::clock::Nanos;
use crate::emulator::Panel;
use crate::emulator::backpack::Backpack;
use crate::port::{I2cDevice, Line, Result};

/// Clones share one expander, whose pins outlast the driver that set them.
#[derive(Clone)]
pub struct Pcf8574(Rc<RefCell<(I2cBus, Expander)>>);

struct Expander {
    panel: Panel,
    backpack: Backpack,
    port: u8,
    one_byte_a_message: bool,
    /// The message under way has had a byte.
    has_byte: bool,
    power_losses: u64,
}

impl Pcf8574 {
    /// An expander that has just been powered.
    pub fn new(panel: &Panel, backpack: Backpack, address: u8, clock_hz: u64) -> Self {
        panel.module().has_expander = true;
        panel.connector().wire(|line| backpack.pin(line).is_some());
        panel.connector().wire_four_bits();
        let mut expander = Expander {
            panel: panel.clone(),
            backpack,
            port: 0,
            one_byte_a_message: false,
            has_byte: false,
            power_losses: panel.module().power_losses,
        };
        let bus = I2cBus::new(panel, clock_hz).traced_as(address);
        expander.power_up(panel.clock().peek());
        Self(Rc::new((bus, expander).into()))
    }

    /// As TI's datasheet has it: later bytes are acknowledged and ignored.
    pub fn one_byte_a_message(self) -> Self {
        self.0.borrow_mut().1.one_byte_a_message = true;
        self
    }
}

impl I2cDevice for Pcf8574 {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_read(bytes, &mut [])
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        let (bus, expander) = &mut *self.0.borrow_mut();
        bus.transfer(expander, bytes, reply)
    }
}

impl Expander {
    /// High pins start a read, which the host cannot prevent and so is not charged with.
    fn power_up(&mut self, at: Nanos) {
        self.panel.module().ignore_violations = true;
        let reads = self.panel.module().counters.reads;
        self.output(Backpack::ALL_HIGH, at);
        self.panel.module().counters.reads = reads;
    }

    fn output(&mut self, port: u8, at: Nanos) {
        self.port = port;
        self.panel.drive(self.backpack.outputs(port), at);
    }
}

impl Target for Expander {
    fn start(&mut self, at: Nanos) {
        self.has_byte = false;
        let power_losses = self.panel.module().power_losses;
        if std::mem::replace(&mut self.power_losses, power_losses) != power_losses {
            self.power_up(at);
        }
    }

    fn receive(&mut self, byte: u8, at: Nanos) {
        if std::mem::replace(&mut self.has_byte, true) && self.one_byte_a_message {
            self.panel.module().counters.ignored_writes += 1;
            return;
        }
        self.output(byte, at);
        // Once E is low, no cycle is under way that the host does not know of.
        if !self.backpack.is_high(Line::ReadOrEnable, byte) {
            self.panel.module().ignore_violations = false;
        }
    }

    fn send(&mut self, at: Nanos) -> u8 {
        let data = self.panel.sample(self.backpack.nibble(self.port), at);
        self.backpack.inputs(self.port, data)
    }

    fn stop(&mut self, complete: bool) {
        if !complete {
            let mut module = self.panel.module();
            (module.ignore_violations, module.mode_unknown) = (true, true);
        }
    }
}
