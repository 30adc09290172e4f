//! Builds port, bus and controller from a setup. Real and emulated displays differ only in the port.

use std::rc::Rc;

use super::emulation::Emulation;
use super::heartbeat::Heartbeat;
use super::{Readback, Setup};
use crate::bus::{Bus, I2cBus, ParallelBus, idle_levels};
use crate::clock::{Clock, RealClock};
use crate::controller::{Controller, Result, Script, apu0594, sed1335, t6963c};
use crate::panel::{Chip, Level};
use crate::planner::Costs;
use crate::port::wiring::{Emulated, Host, Transport, Wiring};
use crate::port::{self, ExpanderPort, I2cDevice, Levels, Port};

pub struct Hardware {
    pub heartbeat: Heartbeat,
    setup: Setup,
    emulation: Option<Emulation>,
    bus_clock: Rc<dyn Clock>,
}

/// An open port.
pub enum Connection {
    Pins(Box<dyn Port>),
    I2c(Box<dyn I2cDevice>),
}

pub enum OpenBus {
    Parallel(ParallelBus),
    I2c(I2cBus),
}

impl Hardware {
    /// Touches no device yet.
    pub fn new(setup: Setup) -> Self {
        match setup.wiring.transport {
            Transport::Emulated(emulated) => {
                let emulation = Emulation::new(&setup, emulated, |_| ());
                Self::emulated(setup, emulation)
            }
            _ => Self {
                heartbeat: Heartbeat::default(),
                setup,
                emulation: None,
                bus_clock: Rc::new(RealClock::start()),
            },
        }
    }

    pub fn emulated(setup: Setup, emulation: Emulation) -> Self {
        let bus_clock = Rc::new(emulation.panel.clock().clone());
        Self {
            heartbeat: Heartbeat::default(),
            setup,
            emulation: Some(emulation),
            bus_clock,
        }
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn emulation(&self) -> Option<&Emulation> {
        self.emulation.as_ref()
    }

    pub fn bus_clock(&self) -> Rc<dyn Clock> {
        Rc::clone(&self.bus_clock)
    }

    pub fn costs(&self) -> Costs {
        match self.setup.wiring.transport {
            // In pairs of I2C bytes: two for a cycle, and one to change the address pin.
            Transport::Mcp23017(..)
            | Transport::Emulated(Emulated {
                host: Host::Mcp23017,
                ..
            }) => Costs {
                write: 2,
                switch: 1,
            },
            _ => Costs {
                write: 1,
                switch: 0,
            },
        }
    }

    pub fn open(&self, backlight: bool) -> Result<Box<dyn Controller>> {
        self.drive(self.open_bus(backlight)?)
    }

    pub fn open_bus(&self, backlight: bool) -> port::Result<OpenBus> {
        let Setup {
            profile, wiring, ..
        } = &self.setup;
        let (
            clock,
            &Wiring {
                slowdown, reads, ..
            },
        ) = (self.heartbeat.with_clock(self.bus_clock()), wiring);
        let timing = match profile.chip {
            Chip::Sed1335(_) => sed1335::TIMING,
            Chip::T6963c(_) => t6963c::TIMING,
            Chip::Apu0594(_) => apu0594::TIMING,
        };
        Ok(match self.connect(idle_levels(profile.bus, backlight))? {
            Connection::Pins(port) => OpenBus::Parallel(ParallelBus::new(
                port,
                clock,
                profile.bus,
                timing,
                slowdown,
                reads,
            )),
            Connection::I2c(device) => OpenBus::I2c(I2cBus::new(device, clock, slowdown, reads)),
        })
    }

    pub fn drive(&self, bus: OpenBus) -> Result<Box<dyn Controller>> {
        let profile = &self.setup.profile;
        Ok(match (profile.chip, bus) {
            (Chip::Sed1335(chip), OpenBus::Parallel(bus)) => Box::new(sed1335::Driver::new(
                bus,
                profile,
                chip,
                self.shares_its_core(),
            )),
            (Chip::T6963c(chip), OpenBus::Parallel(bus)) => {
                Box::new(t6963c::Driver::new(bus, profile, chip))
            }
            (Chip::Apu0594(chip), bus) => Box::new(apu0594::Driver::new(bus.boxed(), chip)),
            (chip, OpenBus::I2c(_)) => {
                return Err(port::Error(format!("a {} has no I2C interface", chip.name())).into());
            }
        })
    }

    /// What this panel, with `ram` bytes, would show after `script`.
    pub fn render(&self, script: &Script, ram: usize) -> Result<Readback> {
        let emulated = Emulated {
            host: Host::Gpiochip,
            d6_idle: Level::Low,
        };
        let wiring = Wiring {
            transport: Transport::Emulated(emulated),
            reads: false,
            slowdown: 1.0,
            backlight: None,
        };
        let setup = Setup {
            wiring,
            ..self.setup.clone()
        };
        let emulation = Emulation::new(&setup, emulated, |spec| spec.ram = ram);
        let mut controller = Self::emulated(setup, emulation.clone()).open(true)?;
        controller.start()?;
        controller.send(script)?;
        Ok(emulation.glass())
    }

    /// One line for the log, which is the first thing to check against a blank panel.
    pub fn describe(&self, port: &str) -> String {
        let Setup {
            profile, wiring, ..
        } = &self.setup;
        let pins = match &wiring.transport {
            Transport::Gpio(port::wiring::Gpio { pins, .. }) | Transport::Mcp23017(_, pins) => {
                let lines = port::Line::ALL
                    .iter()
                    .filter_map(|&line| Some(format!(", {line:?} {}", pins.line(line)?)));
                format!(
                    ", {} bus, data {:?}{}",
                    profile.bus.name(),
                    pins.data,
                    lines.collect::<String>()
                )
            }
            Transport::Emulated(_) | Transport::I2c(_) => String::new(),
        };
        let proof = if wiring.reads {
            "the panel answers"
        } else {
            "write-only, so nothing shows that a panel is there"
        };
        let emulated = self.emulation.as_ref().map_or("", |_| "emulated ");
        format!(
            "{emulated}{} {}x{} on {port}{pins}; {proof}",
            profile.chip.name(),
            profile.width,
            profile.height
        )
    }

    fn connect(&self, idle: Levels) -> port::Result<Connection> {
        let open_i2c = |address| port::open_i2c(address).map(|it| self.heartbeat.with_device(it));
        Ok(match (&self.emulation, &self.setup.wiring.transport) {
            (Some(emulation), _) => emulation.connect(idle, &self.heartbeat)?,
            (None, Transport::Gpio(gpio)) => Connection::Pins(port::open_gpio(gpio, idle)?),
            (None, Transport::Mcp23017(address, pins)) => {
                Connection::Pins(Box::new(ExpanderPort::new(open_i2c(address)?, pins, idle)?))
            }
            (None, Transport::I2c(address)) => Connection::I2c(open_i2c(address)?),
            (None, Transport::Emulated(_)) => {
                return Err(port::Error("no panel is emulated".into()));
            }
        })
    }

    fn shares_its_core(&self) -> bool {
        self.emulation.is_none()
            && std::thread::available_parallelism().is_ok_and(|cores| cores.get() == 1)
    }
}

impl OpenBus {
    pub fn as_bus(&mut self) -> &mut dyn Bus {
        match self {
            Self::Parallel(bus) => bus,
            Self::I2c(bus) => bus,
        }
    }

    fn boxed(self) -> Box<dyn Bus> {
        match self {
            Self::Parallel(bus) => Box::new(bus),
            Self::I2c(bus) => Box::new(bus),
        }
    }
}
