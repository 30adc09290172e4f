//! Where each wire of a display goes.

use std::path::Path;

use serde::Serialize;

use super::connector;
use crate::config::{self, Bank, DisplayConfig, HEADER_I2C};
use crate::display::Setup;
use crate::input::{Button, Source};
use crate::panel::connector::{Pin, named, unnumbered};
use crate::panel::{BusStyle, Level, Role, Supply};
use crate::port::Line;
use crate::port::wiring::{I2cAddress, Pins, Spi, Transport};

/// Where each BCM number is on the 40-pin header.
const HEADER: [u8; 28] = [
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18,
    22, 37, 13,
];

pub fn of(display: &DisplayConfig) -> Vec<Row> {
    let mut rows = Host::new(&display.hardware).map_or_else(Vec::new, |host| host.rows());
    rows.extend(display.buttons.buttons.iter().map(button));
    rows
}

#[derive(Serialize)]
pub struct Row {
    /// The component that has the pin.
    pub part: &'static str,
    pub pin: Option<usize>,
    pub signal: String,
    #[serde(flatten)]
    pub end: End,
}

/// The other end of a wire.
#[derive(Serialize)]
pub struct End {
    pub to: String,
    pub bcm: Option<u32>,
    pub header_pin: Option<u8>,
}

impl End {
    fn elsewhere(to: impl Into<String>) -> Self {
        Self {
            to: to.into(),
            bcm: None,
            header_pin: None,
        }
    }

    fn rail(name: &str, header_pin: u8) -> Self {
        Self {
            header_pin: Some(header_pin),
            ..Self::elsewhere(name)
        }
    }

    fn through(mut self, part: Option<&str>) -> Self {
        if let Some(part) = part {
            self.to += &format!(", through {part}");
        }
        self
    }

    fn with(mut self, part: Option<&str>) -> Self {
        if let Some(part) = part {
            self.to += &format!("; {part}");
        }
        self
    }

    fn pin(bank: &Bank, pin: u32) -> Self {
        let header_pin = HEADER.get(pin as usize).filter(|_| bank.is_header());
        match (bank, header_pin) {
            (_, Some(&header_pin)) => Self {
                bcm: Some(pin),
                ..Self::rail(&Bank::Header.pin_name(pin), header_pin)
            },
            (Bank::Chip(chip), _) => {
                Self::elsewhere(format!("line {pin} of {}", config::printable(chip)))
            }
            _ => Self::elsewhere(bank.pin_name(pin)),
        }
    }
}

/// What the pins of a display can be connected to.
struct Host<'a> {
    setup: &'a Setup,
    parallel: Option<(Bank, &'a Pins)>,
    i2c: Option<&'a I2cAddress>,
}

impl<'a> Host<'a> {
    fn new(setup: &'a Setup) -> Option<Self> {
        let (parallel, i2c) = match &setup.wiring.transport {
            Transport::Emulated(_) => return None,
            Transport::Gpio(gpio) => (Some((Bank::gpio(gpio.chip.as_deref()), &gpio.pins)), None),
            Transport::Mcp23017(at, pins) => (Some((Bank::Expander(at.clone()), pins)), Some(at)),
            Transport::I2c(at) | Transport::Pcf8574(at, _) => (None, Some(at)),
            Transport::Spi(_) => (None, None),
        };
        Some(Self {
            setup,
            parallel,
            i2c,
        })
    }

    fn rows(&self) -> Vec<Row> {
        let Setup {
            profile, wiring, ..
        } = self.setup;
        let mut rows = Vec::new();
        let mut add = |part, pins: Vec<Pin>| {
            rows.extend(pins.into_iter().map(|pin| {
                Row {
                    part,
                    pin: pin.number,
                    signal: pin.signal,
                    end: self
                        .end(pin.role)
                        .through(self.in_series(part, pin.role))
                        .with(self.idle_resistor(pin.role)),
                }
            }));
        };
        let module = connector::module(self.setup);
        let has_display_off = module.has(Line::DisplayOff);
        match wiring.transport {
            // The backpack is soldered to the module's own pins.
            Transport::Pcf8574(..) => add("backpack", connector::backpack(profile.facts().supply)),
            _ => add("module", module.pins),
        }
        if let Transport::Mcp23017(at, _) = &wiring.transport {
            let supply = Role::Supply(profile.facts().supply);
            add("expander", connector::mcp23017(at, supply));
        }
        for (part, signal, line) in [
            ("transceiver", "DIR", Line::Transceiver),
            ("backlight", "switch", Line::Backlight),
            ("supply", "switch", Line::Power),
            ("bias", "switch", Line::DisplayOff),
        ] {
            if self.wired(line).is_some() && !(line == Line::DisplayOff && has_display_off) {
                add(part, unnumbered(named([(signal, Role::Line(line))])));
            }
        }
        rows.extend(wiring.contrast.as_ref().map(|pwm| {
            let device = config::printable(&pwm.device.to_string_lossy());
            Row {
                part: "bias",
                pin: None,
                signal: "PWM".into(),
                end: End::elsewhere(format!("channel {} of {device}", pwm.channel)),
            }
        }));
        rows
    }

    fn end(&self, role: Role) -> End {
        let has_pwm = self.setup.wiring.contrast.is_some();
        match role {
            Role::Ground => End::rail("ground", 6),
            Role::Supply(Supply::FiveVolts) => End::rail("5 V", 2),
            Role::Supply(Supply::ThreeVolts3) => End::rail("3.3 V", 1),
            Role::Tied { high } => tied(high),
            Role::Contrast(_) if has_pwm => End::elsewhere("the output of the PWM's op-amp"),
            Role::Contrast(to) | Role::Other(to) => End::elsewhere(to),
            Role::NegativeSupply(volts) => {
                let load = if has_pwm {
                    "PWM's op-amp"
                } else {
                    "potentiometer"
                };
                End::elsewhere(format!("the {load} only: it is {volts}"))
            }
            Role::Sda => self.i2c_line("SDA", 2),
            Role::Scl => self.i2c_line("SCL", 3),
            Role::SpiClock => self.spi_line("SCLK", |_| 11),
            Role::SpiData => self.spi_line("MOSI", |_| 10),
            Role::SpiSelect => self.spi_line("the chip select", |select| select),
            Role::Data(bit) => (self.data_pin(bit)).unwrap_or_else(|| End::elsewhere("nothing")),
            Role::Line(line) => self.wired(line).unwrap_or_else(|| self.unwired(line)),
        }
    }

    /// What the wire passes through, mostly to keep the panel's 5 V away from the Pi.
    fn in_series(&self, part: &str, role: Role) -> Option<&'static str> {
        let Setup {
            profile, wiring, ..
        } = self.setup;
        let is_5_volt = profile.facts().supply == Supply::FiveVolts;
        let is_strobe =
            |line| line == Line::ReadOrEnable || line == Line::WriteOrDirection && self.is_8080();
        Some(match (role, &wiring.transport) {
            (Role::Supply(_), transport) if part == "module" && transport.switches().power => {
                "the supply switch"
            }
            (Role::Line(line), _) if is_strobe(line) && self.wired(line).is_some() => "100 ohm",
            _ if !is_5_volt => return None,
            (Role::Data(bit), Transport::Gpio(_))
                if wiring.reads && self.data_pin(bit).is_some() =>
            {
                "the transceiver"
            }
            (Role::Line(Line::Reset), Transport::Gpio(gpio)) if gpio.open_drain_reset => {
                "a MOSFET level shifter"
            }
            (Role::Sda | Role::Scl, _) => "a level shifter",
            _ => return None,
        })
    }

    /// What holds a wired line until lcdfb starts.
    fn idle_resistor(&self, role: Role) -> Option<&'static str> {
        let Role::Line(line) = role else { return None };
        self.wired(line)?;
        let high = match line {
            Line::ReadOrEnable | Line::WriteOrDirection => self.is_8080(),
            Line::Select | Line::Reset => true,
            Line::Power | Line::DisplayOff => false,
            Line::Address | Line::Transceiver | Line::Backlight => return None,
        };
        Some(match (high, &self.setup.wiring.transport) {
            (false, _) => "10 kohm to ground",
            (true, Transport::Gpio(_)) => "10 kohm to 3.3 V",
            (true, _) => "10 kohm to VDD",
        })
    }

    fn is_8080(&self) -> bool {
        self.setup.profile.bus == BusStyle::Intel8080
    }

    fn data_pin(&self, bit: usize) -> Option<End> {
        let (bank, pins) = self.parallel.as_ref()?;
        Some(End::pin(bank, pins.data[bit]?))
    }

    fn wired(&self, line: Line) -> Option<End> {
        if let Transport::Spi(spi) = &self.setup.wiring.transport {
            let pin = match line {
                Line::Address => spi.dc,
                Line::Reset => spi.reset?,
                _ => return None,
            };
            return Some(End::pin(&Bank::gpio(spi.chip.as_deref()), pin));
        }
        let (bank, pins) = self.parallel.as_ref()?;
        let pin = pins.line(line)?;
        Some(match &self.setup.wiring.transport {
            Transport::Gpio(gpio) => End::pin(&Bank::gpio(gpio.chip_of(line)), pin),
            _ => End::pin(bank, pin),
        })
    }

    fn unwired(&self, line: Line) -> End {
        match line {
            Line::Reset if connector::module(self.setup).resets_itself => {
                End::elsewhere("nothing: the module is said to reset itself")
            }
            Line::Reset => End::elsewhere("10 kohm to VDD and 1 uF to ground"),
            Line::DisplayOff => End::elsewhere("tie to VDD, if the module has this pin"),
            // Only /RD is tied high. R/W and the chip select are tied low.
            _ => tied(line == Line::ReadOrEnable && self.is_8080()),
        }
    }

    /// `bcm` gives the pin on the header, from that of the device's chip select.
    fn spi_line(&self, name: &str, bcm: fn(u32) -> u32) -> End {
        let Transport::Spi(Spi { device, .. }) = &self.setup.wiring.transport else {
            return End::elsewhere("nothing");
        };
        match config::header_spi_select(device) {
            Some(select) => End::pin(&Bank::Header, bcm(select)),
            None => {
                let device = config::printable(&device.to_string_lossy());
                End::elsewhere(format!("{name} of {device}"))
            }
        }
    }

    fn i2c_line(&self, name: &str, bcm: u32) -> End {
        match self.i2c.filter(|at| at.device != Path::new(HEADER_I2C)) {
            Some(at) => {
                let device = config::printable(&at.device.to_string_lossy());
                End::elsewhere(format!("{name} of {device}"))
            }
            None => End::pin(&Bank::Header, bcm),
        }
    }
}

fn button(button: &Button) -> Row {
    let (mut end, active) = match &button.source {
        Source::Gpio {
            chip, pin, active, ..
        } => (End::pin(&Bank::gpio(chip.as_deref()), *pin), active),
        Source::Mcp23017 {
            expander,
            pin,
            active,
        } => {
            let mut end = End::pin(&Bank::Expander(expander.clone()), *pin);
            end.to += &format!(" at {:#04x}", expander.address);
            (end, active)
        }
    };
    end.to += match (active, &button.source) {
        (Level::Low, _) => ", and ground",
        (Level::High, Source::Gpio { .. }) => ", and 3.3 V",
        (Level::High, Source::Mcp23017 { .. }) => ", and the expander's VDD",
    };
    Row {
        part: "button",
        pin: None,
        signal: button.key.clone(),
        end,
    }
}

fn tied(high: bool) -> End {
    End::elsewhere(if high { "tie to VDD" } else { "tie to ground" })
}
