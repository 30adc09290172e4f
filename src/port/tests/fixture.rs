//! An emulated SED1335 on an emulated host, and the plainest bus that can drive it.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use fastrand::Rng;

use crate::clock::{MICROSECOND, MILLISECOND, VirtualClock};
use crate::emulator::host::{Gpiomem, Mcp23017};
use crate::emulator::{Panel, Spec};
use crate::panel::{BusStyle, Profile, catalogue};
use crate::port::wiring::Pins;
use crate::port::{ExpanderPort, Line, Port, RegisterPort, Registers, Result, Soc};

#[derive(Clone, Copy, Debug)]
pub enum Host {
    Registers(Soc),
    Expander { iocon: u8 },
}

#[derive(Clone, Copy)]
pub enum Step {
    Set(Line, bool),
    Data(u8),
    Release,
    Drive,
    Sample,
}

impl Step {
    pub fn write(style: BusStyle, command: bool, byte: u8) -> Vec<Self> {
        let (strobe, on) = match style {
            BusStyle::Intel8080 => (Line::WriteOrDirection, false),
            BusStyle::Motorola6800 => (Line::ReadOrEnable, true),
        };
        vec![
            Self::Set(Line::Select, false),
            Self::Set(Line::Address, command),
            Self::Data(byte),
            Self::Set(strobe, on),
            Self::Set(strobe, !on),
        ]
    }

    pub fn read(style: BusStyle) -> Vec<Self> {
        let is_8080 = style == BusStyle::Intel8080;
        vec![
            Self::Set(Line::Address, true),
            Self::Release,
            Self::Set(Line::Transceiver, false),
            Self::Set(Line::WriteOrDirection, true),
            Self::Set(Line::ReadOrEnable, !is_8080),
            Self::Sample,
            Self::Set(Line::ReadOrEnable, is_8080),
            Self::Set(Line::WriteOrDirection, is_8080),
            Self::Set(Line::Transceiver, true),
            Self::Drive,
        ]
    }
}

/// The host outlives each port, as the hardware outlives a daemon.
enum Hardware {
    Registers(Rc<RefCell<Gpiomem>>, Soc),
    Expander(Mcp23017),
}

impl Registers for Rc<RefCell<Gpiomem>> {
    fn read(&mut self, offset: usize) -> u32 {
        self.borrow_mut().read(offset)
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.borrow_mut().write(offset, value);
    }
}

pub struct Fixture {
    pub panel: Panel,
    hardware: Hardware,
    host: Host,
    style: BusStyle,
    pins: Pins,
}

impl Fixture {
    /// The pins are as they boot: no kernel has set them up.
    pub fn new(host: Host, style: BusStyle, pins: Pins) -> Self {
        let profile = Profile {
            bus: style,
            ..catalogue::CFAG320240C0
        };
        let panel = Panel::new(Spec::for_profile(&profile), VirtualClock::default());
        let mapped = |block, soc| Hardware::Registers(Rc::new(RefCell::new(block)), soc);
        let hardware = match host {
            Host::Registers(Soc::Rp1) => mapped(Gpiomem::rp1(&panel, &pins), Soc::Rp1),
            Host::Registers(soc) => mapped(Gpiomem::bcm(&panel, &pins), soc),
            Host::Expander { iocon } => {
                Hardware::Expander(Mcp23017::new(&panel, &pins).with_iocon(iocon))
            }
        };
        Self {
            panel,
            hardware,
            host,
            style,
            pins,
        }
    }

    pub fn expander(&self) -> Mcp23017 {
        match &self.hardware {
            Hardware::Expander(expander) => expander.clone(),
            Hardware::Registers(..) => panic!("{self} has no expander"),
        }
    }

    pub fn open(&self) -> Result<Box<dyn Port>> {
        let is_8080 = self.style == BusStyle::Intel8080;
        let idle = [
            false, is_8080, is_8080, true, true, true, false, true, false,
        ];
        self.panel.clock().advance(10 * MILLISECOND);
        Ok(match &self.hardware {
            Hardware::Registers(block, soc) => {
                Box::new(RegisterPort::new(block.clone(), *soc, &self.pins, idle))
            }
            Hardware::Expander(chip) => {
                Box::new(ExpanderPort::new(Box::new(chip.clone()), &self.pins, idle)?)
            }
        })
    }

    /// Leaves a microsecond between steps, and returns the bytes sampled.
    pub fn run(&self, port: &mut dyn Port, steps: &[Step]) -> Result<Vec<u8>> {
        let mut sampled = Vec::new();
        for &step in steps {
            if port.least_step() < MICROSECOND {
                port.flush()?;
                self.panel.clock().advance(MICROSECOND);
            }
            match step {
                Step::Set(line, high) => port.set_line(line, high)?,
                Step::Data(byte) => port.set_data(byte)?,
                Step::Release => port.release_data()?,
                Step::Drive => port.drive_data()?,
                Step::Sample => sampled.push(port.read_data()?),
            }
        }
        port.flush().map(|()| sampled)
    }

    /// Writes random bytes to the controller's RAM and reads them back.
    pub fn assert_works(&self, port: &mut dyn Port, rng: &mut Rng) {
        let command = |opcode, parameters: &[u8]| {
            let write = |&byte| Step::write(self.style, false, byte);
            let mut steps = Step::write(self.style, true, opcode);
            steps.extend(parameters.iter().flat_map(write));
            steps
        };
        // Stray bytes may have reset the controller or sent it to sleep, and it wakes slowly.
        let system_set = command(0x40, &[0x30, 0x87, 0x07, 0x27, 0x42, 0xEF, 0x28, 0x00]);
        self.panel.clock().advance(20 * MILLISECOND);
        self.run(port, &system_set).unwrap();
        self.panel.clock().advance(20 * MILLISECOND);

        let bytes: Vec<_> = (0..16).map(|_| rng.u8(..)).collect();
        let steps = [
            command(0x4C, &[]),           // CSRDIR right
            command(0x46, &[0x00, 0x01]), // CSRW
            command(0x42, &bytes),        // MWRITE
            command(0x46, &[0x00, 0x01]), // CSRW
            command(0x43, &[]),           // MREAD
            Step::read(self.style).repeat(bytes.len()),
        ];
        assert_eq!(self.run(port, &steps.concat()), Ok(bytes), "{self}");
    }

    pub fn assert_no_violation(&self) {
        assert_eq!(self.panel.counters().first_violation, None, "{self}");
    }
}

impl fmt::Display for Fixture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, {:?}, {:?}", self.host, self.style, self.pins)
    }
}
