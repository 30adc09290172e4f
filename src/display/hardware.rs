//! Builds port, bus and controller from a setup. Real and emulated displays differ only in the port.

use std::rc::Rc;

use super::emulation::Emulation;
use super::heartbeat::Heartbeat;
use super::{Readback, Setup, priority};
use crate::bus::{BackpackBus, Connection, Link, OpenBus, ParallelBus, SerialBus, idle_levels};
use crate::clock::{Clock, RealClock};
use crate::controller::{self, Controller, CpuBudget, Result, Script};
use crate::planner::Costs;
use crate::port::wiring::{Emulated, Host, Transport, Wiring};
use crate::port::{self, ExpanderPort, Levels};

pub struct Hardware {
    pub heartbeat: Heartbeat,
    setup: Setup,
    emulation: Option<Emulation>,
    bus_clock: Rc<dyn Clock>,
}

impl Hardware {
    /// Opens no device yet.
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
            Transport::Mcp23017(..)
            | Transport::Emulated(Emulated {
                host: Host::Mcp23017,
                ..
            }) => Costs::EXPANDER,
            _ => Costs::DIRECT,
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
        Ok(match self.connect(idle_levels(profile.bus, backlight))? {
            Connection::Pins(port) => OpenBus::Parallel(
                ParallelBus::new(
                    port,
                    clock,
                    profile.bus,
                    controller::timing(profile.chip)?,
                    slowdown,
                    reads,
                )
                .with_data_lines(wiring.transport.data_lines())
                .with_switches(wiring.transport.switches()),
            ),
            Connection::Backpack(device, backpack) => OpenBus::Backpack(BackpackBus::new(
                device, backpack, clock, slowdown, reads, backlight,
            )?),
            Connection::I2c(device) => {
                controller::i2c_bus(profile.chip, device, clock, slowdown, reads)?
            }
            Connection::Spi(device) => OpenBus::Serial(SerialBus::new(Link::Spi(device), clock)),
        })
    }

    pub fn drive(&self, bus: OpenBus) -> Result<Box<dyn Controller>> {
        controller::for_panel(&self.setup.profile, bus, self.cpu_budget())
    }

    /// What this panel, with `ram` bytes, would show after `script`.
    pub fn render(&self, script: &Script, ram: usize) -> Result<Readback> {
        let emulated = Emulated::on(Host::Gpiochip);
        let wiring = Wiring {
            transport: Transport::Emulated(emulated),
            reads: false,
            slowdown: 1.0,
            backlight: None,
            contrast: None,
        };
        let setup = Setup {
            wiring,
            ..self.setup.clone()
        };
        let emulation = Emulation::new(&setup, emulated, |spec| spec.ram = ram);
        let mut controller = Self::emulated(setup, emulation.clone()).open(true)?;
        controller.start()?;
        controller.send(script)?;
        Ok(emulation.glass(0))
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
                    pins.data_pins(),
                    lines.collect::<String>()
                )
            }
            Transport::Pcf8574(at, backpack) => format!(" at {at}, pin map {:?}", backpack.pin_map),
            Transport::Spi(spi) => format!(" at {}, pins {:?}", spi.device.display(), spi.pins()),
            Transport::Emulated(_) | Transport::I2c(_) => String::new(),
        };
        let presence = if wiring.reads {
            "the panel answers"
        } else {
            "write-only, so nothing shows that a panel is there"
        };
        let emulated = self.emulation.as_ref().map_or("", |_| "emulated ");
        let (width, height) = profile.cells().unwrap_or((profile.width, profile.height));
        let chip = profile.chip.name();
        format!("{emulated}{chip} {width}x{height} on {port}{pins}; {presence}")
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
            (None, Transport::Pcf8574(address, backpack)) => {
                Connection::Backpack(open_i2c(address)?, *backpack)
            }
            (None, Transport::Spi(spi)) => {
                Connection::Spi(port::open_spi(spi, self.setup.wiring.slowdown)?)
            }
            (None, Transport::Emulated(_)) => {
                return Err(port::Error("no panel is emulated".into()));
            }
        })
    }

    fn cpu_budget(&self) -> CpuBudget {
        match &self.emulation {
            Some(emulation) => emulation.cpu_budget(),
            None => {
                let cores = std::thread::available_parallelism().map_or(1, usize::from);
                CpuBudget::new(cores, priority::set_real_time)
            }
        }
    }
}
