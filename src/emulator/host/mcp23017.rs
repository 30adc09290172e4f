//! The MCP23017 port expander.

use std::cell::RefCell;
use std::rc::Rc;

use super::i2c::{I2cBus, Target};
use super::pin_map::{HostPins, PinMap};
use crate::clock::Nanos;
use crate::emulator::Panel;
use crate::port::wiring::Pins;
use crate::port::{I2cDevice, Result};

const CLOCK_HZ: u64 = 400_000;

/// Registers, numbered as port A's are with BANK set.
const IODIR: usize = 0x00;
const IPOL: usize = 0x01;
const IOCON: usize = 0x05;
const GPPU: usize = 0x06;
const INTF: usize = 0x07;
const INTCAP: usize = 0x08;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0A;

const BANK: u8 = 0x80;
const SEQOP: u8 = 0x20;

/// Clones share one expander, so a test can keep one while a driver owns another.
#[derive(Clone)]
pub struct Mcp23017(Rc<RefCell<(I2cBus, Expander)>>);

struct Expander {
    pin_map: PinMap,
    /// Port A's and port B's of each.
    registers: [[u8; 2]; OLAT + 1],
    pointer: u8,
    expects_pointer: bool,
    /// The transfer under way was addressed to a direction register.
    sets_directions: bool,
    /// What other circuits do with the pins that the panel leaves free.
    spare: HostPins,
    power_losses: u64,
}

impl Mcp23017 {
    /// An expander just out of reset. Pins 0 to 7 are GPA0 to GPA7, and 8 to 15 are port B's.
    pub fn new(panel: &Panel, pins: &Pins) -> Self {
        panel.module().has_expander = true;
        let (levels, driven) = (0, 0);
        let expander = Expander {
            pin_map: PinMap::new(panel, pins),
            registers: registers_after_reset(),
            pointer: 0,
            expects_pointer: true,
            sets_directions: false,
            spare: HostPins { levels, driven },
            power_losses: panel.module().power_losses,
        };
        Self(Rc::new((I2cBus::new(panel, CLOCK_HZ), expander).into()))
    }
}

#[cfg(test)]
impl Mcp23017 {
    /// As an earlier program may have left it: 0x80 is BANK and 0x20 is SEQOP.
    pub fn with_iocon(self, iocon: u8) -> Self {
        self.0.borrow_mut().1.registers[IOCON] = [iocon; 2];
        self
    }

    /// Drives a spare pin from outside, as a button does; `None` leaves it open.
    pub fn set_input(&self, pin: u32, high: Option<bool>) {
        let spare = &mut self.0.borrow_mut().1.spare;
        let with = |mask: u32, set: bool| (mask & !(1 << pin)) | (u32::from(set) << pin);
        spare.driven = with(spare.driven, high.is_some());
        spare.levels = with(spare.levels, high == Some(true));
    }
}

impl I2cDevice for Mcp23017 {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_read(bytes, &mut [])
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        let (bus, expander) = &mut *self.0.borrow_mut();
        bus.transfer(expander, bytes, reply)
    }
}

fn registers_after_reset() -> [[u8; 2]; OLAT + 1] {
    let mut registers = [[0; 2]; _];
    registers[IODIR] = [0xFF; 2];
    registers
}

impl Expander {
    fn mode(&self, bit: u8) -> bool {
        self.registers[IOCON][0] & bit != 0
    }

    fn both_ports(&self, register: usize) -> u32 {
        u16::from_le_bytes(self.registers[register]).into()
    }

    fn pins(&self) -> HostPins {
        HostPins {
            levels: self.both_ports(OLAT),
            driven: self.both_ports(IODIR) ^ 0xFFFF,
        }
    }

    /// The register and port at the pointer.
    fn target(&self) -> Option<(usize, usize)> {
        let pointer = usize::from(self.pointer);
        let (register, port) = if self.mode(BANK) {
            (pointer % 0x10, pointer / 0x10)
        } else {
            (pointer / 2, pointer % 2)
        };
        (register <= OLAT && port < 2).then_some((register, port))
    }

    fn step_pointer(&mut self) {
        self.pointer = match (self.mode(SEQOP), self.mode(BANK), self.pointer) {
            (true, true, pointer) => pointer,
            (true, false, pointer) => pointer ^ 1,
            (false, true, 0x0A) => 0x10,
            (false, true, 0x1A..) | (false, false, 0x15..) => 0x00,
            (false, _, pointer) => pointer + 1,
        };
    }

    fn read_port(&self, port: usize, at: Nanos) -> u8 {
        let inputs = self.both_ports(IODIR);
        let in_use = self.pin_map.data_pins | self.spare.driven;
        if inputs & in_use & (0x80 << (8 * port)) != 0 {
            self.pin_map.panel.module().counters.output_only_pins_read += 1;
        }
        let levels = self.pin_map.sample(self.pins(), self.both_ports(GPPU), at);
        let outside = self.spare.driven & inputs;
        let levels = (levels & !outside) | (self.spare.levels & outside);
        (levels ^ (self.both_ports(IPOL) & inputs)).to_le_bytes()[port]
    }

    /// After a fault the host cannot know what its bytes do to the pins, until it has set the
    /// expander up again.
    fn excuse_host(&self, excused: bool) {
        let mut module = self.pin_map.panel.module();
        module.ignore_violations = excused;
        module.mode_unknown = true;
    }
}

impl Target for Expander {
    fn start(&mut self, at: Nanos) {
        (self.expects_pointer, self.sets_directions) = (true, false);
        let power_losses = self.pin_map.panel.module().power_losses;
        if std::mem::replace(&mut self.power_losses, power_losses) != power_losses {
            self.excuse_host(true);
            self.registers = registers_after_reset();
            self.pin_map.drive(self.pins(), at);
        }
    }

    fn receive(&mut self, byte: u8, at: Nanos) {
        if std::mem::take(&mut self.expects_pointer) {
            self.pointer = byte;
            self.sets_directions = matches!(self.target(), Some((IODIR, _)));
            return;
        }
        match self.target() {
            None => {
                let what = format_args!("a write to a register that the MCP23017 does not have");
                self.pin_map.panel.module().violation(at, what);
            }
            Some((INTF | INTCAP, _)) => {}
            Some((IOCON, _)) => self.registers[IOCON] = [byte & 0xFE; 2],
            Some((GPIO, port)) => self.registers[OLAT][port] = byte,
            Some((register, port)) => self.registers[register][port] = byte,
        }
        self.pin_map.drive(self.pins(), at);
        self.step_pointer();
    }

    fn send(&mut self, at: Nanos) -> u8 {
        self.sets_directions = false;
        let byte = match self.target() {
            None => 0,
            Some((GPIO, port)) => self.read_port(port, at),
            Some((register, port)) => self.registers[register][port],
        };
        self.step_pointer();
        byte
    }

    fn stop(&mut self, complete: bool) {
        let lines = self.pin_map.line_pins([true; _]);
        let set_up = self.sets_directions && self.pins().driven & lines == lines;
        if !complete {
            self.excuse_host(true);
        } else if set_up && self.pin_map.panel.module().ignore_violations {
            self.excuse_host(false);
        }
    }
}
