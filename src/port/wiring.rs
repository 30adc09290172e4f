//! How a panel is connected.

use std::fmt;
use std::path::PathBuf;

use super::Line;
use crate::frame::Rotation;
use crate::panel::{Chip, Facts, Level};

#[derive(Clone, Debug, PartialEq)]
pub struct Wiring {
    pub transport: Transport,
    /// The user has said that the panel may drive the data pins.
    pub reads: bool,
    /// Stretches every bus time, for clones that are slower than the datasheet. At least 1.
    pub slowdown: f64,
    /// A folder under `/sys/class/backlight` or `/sys/class/leds`.
    pub backlight: Option<PathBuf>,
    pub contrast: Option<ContrastPwm>,
}

/// A kernel PWM whose filtered output sets a graphic panel's bias.
#[derive(Clone, Debug, PartialEq)]
pub struct ContrastPwm {
    /// A folder under `/sys/class/pwm`.
    pub device: PathBuf,
    pub channel: u32,
    pub frequency_hz: u32,
    /// The duty cycle at the lowest contrast and at the highest, in percent.
    pub duty: [f64; 2],
    pub compensation: Option<Compensation>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Compensation {
    /// A file that holds thousandths of a degree Celsius.
    pub temperature: PathBuf,
    /// Percent of duty cycle to add for each degree above 25.
    pub slope: f64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Transport {
    Emulated(Emulated),
    Gpio(Gpio),
    /// Pins 0 to 7 are GPA0 to GPA7, and 8 to 15 are GPB0 to GPB7.
    Mcp23017(I2cAddress, Pins),
    I2c(I2cAddress),
    Pcf8574(I2cAddress, Backpack),
    Spi(Spi),
}

impl Transport {
    /// The pins of a real parallel bus.
    pub fn pins(&self) -> Option<&Pins> {
        match self {
            Self::Gpio(Gpio { pins, .. }) | Self::Mcp23017(_, pins) => Some(pins),
            Self::Emulated(_) | Self::I2c(_) | Self::Pcf8574(..) | Self::Spi(_) => None,
        }
    }

    /// The data lines that a parallel bus has, with D0 in bit 0.
    pub fn data_lines(&self) -> u8 {
        match self {
            Self::Emulated(Emulated { four_bit: true, .. }) => Pins::FOUR_BITS,
            _ => self.pins().map_or(0xFF, Pins::data_lines),
        }
    }

    pub fn backpack_mut(&mut self) -> Option<&mut Backpack> {
        match self {
            Self::Pcf8574(_, backpack)
            | Self::Emulated(Emulated {
                host: Host::Pcf8574,
                backpack,
                ..
            }) => Some(backpack),
            _ => None,
        }
    }

    pub fn switches(&self) -> Switches {
        let has = |line| self.pins().is_some_and(|pins| pins.line(line).is_some());
        match self {
            Self::Emulated(emulated) => emulated.switches,
            _ => Switches {
                power: has(Line::Power),
                display_off: has(Line::DisplayOff),
            },
        }
    }
}

/// Which of the lines that protect the glass are wired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Switches {
    pub power: bool,
    pub display_off: bool,
}

/// An emulated panel, and the facts about it that a driver has to find out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Emulated {
    pub host: Host,
    pub d6_idle: Level,
    /// `None` for the module that the display's profile describes.
    pub module: Option<Module>,
    pub switches: Switches,
    /// Only D4 to D7 are wired.
    pub four_bit: bool,
    /// For [`Host::Pcf8574`].
    pub backpack: Backpack,
}

impl Emulated {
    /// The module that the profile describes, with eight data lines where `host` has them.
    pub fn on(host: Host) -> Self {
        Self {
            host,
            d6_idle: Level::Low,
            module: None,
            switches: Switches::default(),
            four_bit: false,
            backpack: Backpack::default(),
        }
    }
}

/// A PCF8574 on the back of a character module.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Backpack {
    pub pin_map: PinMap,
    /// For an expander that takes only the first byte of a message.
    pub one_byte_messages: bool,
}

/// The known ways to wire a backpack, each named for a board that has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum PinMap {
    /// Nearly every board
    #[default]
    Ywrobot,
    Lcm1602,
    Mjkdz,
    Lcdproc,
}

impl PinMap {
    /// Pins 0 to 7 are P0 to P7.
    pub fn pins(self) -> Pins {
        let (rs, rw, e, light, d4) = match self {
            Self::Ywrobot | Self::Lcm1602 => (0, 1, 2, 3, 4),
            Self::Mjkdz => (6, 5, 4, 7, 0),
            Self::Lcdproc => (4, 5, 6, 7, 0),
        };
        Pins {
            data: std::array::from_fn(|bit| Some(d4 + bit.checked_sub(4)? as u32)),
            lines: Line::ALL.map(|line| match line {
                Line::Address => Some(rs),
                Line::WriteOrDirection => Some(rw),
                Line::ReadOrEnable => Some(e),
                Line::Backlight => Some(light),
                _ => None,
            }),
        }
    }

    pub fn lights_when_low(self) -> bool {
        self != Self::Ywrobot
    }
}

/// An emulated module as it really is, whatever its driver is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Module {
    pub width: usize,
    pub height: usize,
    pub negative: bool,
    /// How far the module is turned from upright.
    pub mounting: Rotation,
    /// The settings that would suit it.
    pub chip: Chip,
    /// Addresses past the end of the RAM lead back into it, rather than to nothing.
    pub ram_repeats: bool,
    /// A T6963C's column strap; `None` takes the fewest that fill the glass.
    pub columns: Option<usize>,
    /// A T6963C that steps from row to row by its strapped columns, whatever its areas say.
    pub fixed_pitch: bool,
    /// How its backpack is wired, if it has one.
    pub pin_map: PinMap,
}

/// The machine that drives an emulated panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Host {
    /// The mapped registers of a Pi 4 with a 64-bit system
    Gpiomem,
    /// The same with a 32-bit system, whose clock is slow to read
    #[value(name = "pi4-32")]
    Pi4With32Bits,
    /// The mapped registers of a Pi 5, which are slow to read
    Pi5,
    /// The mapped registers of a Pi Zero, with one core and a 1 µs clock
    PiZero,
    /// The GPIO character device: 1.7 µs a call, 20 µs a change of direction
    Gpiochip,
    /// An expander on I2C at 400 kHz
    Mcp23017,
    /// The controller's own I2C interface
    I2c,
    /// An OLED's SPI interface at 4 MHz
    Spi,
    /// An HD44780's backpack, on I2C at 100 kHz
    Pcf8574,
}

impl Host {
    pub fn usual_for(facts: &Facts) -> Self {
        match facts.i2c_addresses {
            Some(_) => Self::I2c,
            None if facts.has_four_bit_bus => Self::Pcf8574,
            None => Self::Gpiomem,
        }
    }

    /// Whether it drives a parallel bus, pin by pin.
    pub fn has_pins(self) -> bool {
        !matches!(self, Self::I2c | Self::Spi | Self::Pcf8574)
    }

    /// Fails, with the reason, if the chip lacks the interface that this host drives.
    pub fn check(self, facts: &Facts) -> Result<(), String> {
        let chip = facts.title;
        Err(match self {
            Self::I2c if facts.i2c_addresses.is_none() => match facts.has_four_bit_bus {
                true => format!("{chip} has no I2C interface; with a backpack it is \"pcf8574\""),
                false => {
                    format!("{chip} has no I2C interface; behind an expander it is \"mcp23017\"")
                }
            },
            Self::Spi if !facts.has_spi => format!("{chip} has no SPI interface"),
            Self::I2c | Self::Spi => return Ok(()),
            _ if facts.buses.is_empty() => format!("{chip} is driven by \"i2c\" or \"spi\""),
            Self::Pcf8574 if !facts.has_four_bit_bus => {
                format!("a PCF8574 has too few pins for {chip}")
            }
            _ => return Ok(()),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gpio {
    /// A device path or a label; `None` finds the Pi's header.
    pub chip: Option<String>,
    pub access: Access,
    pub pins: Pins,
    /// Indexed by [`Line`]: the chip of each line that is not on `chip`.
    pub line_chips: Box<[Option<String>; Line::ALL.len()]>,
    /// Reset is pulled low or released, and never driven high.
    pub open_drain_reset: bool,
    /// Takes pins even from a peripheral such as I2S.
    pub take_alternate_pins: bool,
}

impl Gpio {
    /// The path or label of the chip that has `line`; `None` is the Pi's header.
    pub fn chip_of(&self, line: Line) -> Option<&str> {
        (self.line_chips[line as usize].as_deref()).or(self.chip.as_deref())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// The fastest of the others that works.
    Auto,
    Registers,
    ChardevV2,
    ChardevV1,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spi {
    pub device: PathBuf,
    /// The GPIO chip of the pins, as in [`Gpio`].
    pub chip: Option<String>,
    pub dc: u32,
    pub reset: Option<u32>,
}

impl Spi {
    pub fn pins(&self) -> Vec<u32> {
        [self.dc].into_iter().chain(self.reset).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct I2cAddress {
    pub device: PathBuf,
    /// Seven bits.
    pub address: u8,
}

impl fmt::Display for I2cAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#04x} on {}", self.address, self.device.display())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pins {
    /// D0 first. A four-bit bus has only D4 to D7.
    pub data: [Option<u32>; 8],
    /// Indexed by [`Line`]; `None` where the panel's pin is tied to a level or left open.
    pub lines: [Option<u32>; Line::ALL.len()],
}

impl Pins {
    /// The [`data_lines`](Self::data_lines) of a four-bit bus.
    pub const FOUR_BITS: u8 = 0xF0;

    pub const fn eight_bits(data: [u32; 8]) -> [Option<u32>; 8] {
        let [d0, d1, d2, d3, d4, d5, d6, d7] = data;
        [
            Some(d0),
            Some(d1),
            Some(d2),
            Some(d3),
            Some(d4),
            Some(d5),
            Some(d6),
            Some(d7),
        ]
    }

    /// The data lines and the first three of [`Line`]: the address line and the two strobes.
    #[cfg(test)]
    pub const fn bus_only(data: [u32; 8], control: [u32; 3]) -> Self {
        let mut lines = [None; Line::ALL.len()];
        (lines[0], lines[1], lines[2]) = (Some(control[0]), Some(control[1]), Some(control[2]));
        let data = Self::eight_bits(data);
        Self { data, lines }
    }

    /// The wired data pins, lowest bit first.
    pub fn data_pins(&self) -> Vec<u32> {
        self.data.into_iter().flatten().collect()
    }

    /// The wired data lines, with D0 in bit 0.
    pub fn data_lines(&self) -> u8 {
        (self.data.iter()).rfold(0, |lines, pin| lines << 1 | u8::from(pin.is_some()))
    }

    pub fn line(&self, line: Line) -> Option<u32> {
        self.lines[line as usize]
    }

    /// These pins, less the lines that `keep` rejects.
    pub fn only(&self, keep: impl Fn(Line) -> bool) -> Self {
        Self {
            data: self.data,
            lines: Line::ALL.map(|line| self.line(line).filter(|_| keep(line))),
        }
    }

    /// Every wired pin.
    pub fn all(&self) -> impl Iterator<Item = u32> {
        self.data.into_iter().chain(self.lines).flatten()
    }
}
