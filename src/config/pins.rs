//! Pins and I2C addresses, as boards and datasheets print them.

use std::ops::RangeInclusive;

use serde_json::Value as Json;
use toml::de::DeValue;

use super::value::{Kind, Parsed, integer, word};
use crate::panel::Facts;
use crate::port::wiring::I2cAddress;
use crate::port::{Soc, mcp23017, soc_labelled};

/// A set of numbered pins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bank {
    /// The Raspberry Pi's header, by BCM number.
    Header,
    /// Another GPIO chip, by path or label.
    Chip(String),
    Expander(I2cAddress),
}

impl Bank {
    pub fn gpio(chip: Option<&str>) -> Self {
        chip.map_or(Self::Header, |chip| Self::Chip(chip.into()))
    }

    pub fn pin_name(&self, pin: u32) -> String {
        match self {
            Self::Header => format!("GPIO{pin}"),
            Self::Chip(_) => format!("line {pin}"),
            Self::Expander(_) if pin < 8 => format!("GPA{pin}"),
            Self::Expander(_) => format!("GPB{}", pin - 8),
        }
    }

    /// Whether the pins are, as far as the configuration can tell, those of the Pi's header.
    pub fn is_header(&self) -> bool {
        match self {
            Self::Header => true,
            Self::Chip(chip) => soc_labelled(chip).is_some(),
            Self::Expander(_) => false,
        }
    }

    pub fn is_output_only(&self, pin: u32) -> bool {
        matches!(self, Self::Expander(_)) && mcp23017::OUTPUT_ONLY >> pin & 1 == 1
    }

    fn count(&self) -> u32 {
        match self {
            Self::Header => Soc::HEADER_PINS,
            Self::Chip(_) => 1 << 16,
            Self::Expander(_) => mcp23017::PINS,
        }
    }
}

impl Kind for &Bank {
    type Value = u32;

    fn describe(&self) -> String {
        match self {
            Bank::Header => "a BCM number from 0 to 27 (not a position on the header)",
            Bank::Chip(_) => "the number of a line of the GPIO chip",
            Bank::Expander(_) => "\"GPA0\" to \"GPA7\" or \"GPB0\" to \"GPB7\"",
        }
        .into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<u32> {
        let expander_pin = |word: &str| match *word.trim_start_matches("gp").as_bytes() {
            [port @ b'a'..=b'b', bit @ b'0'..=b'7'] => Some((port - b'a') * 8 + (bit - b'0')),
            _ => None,
        };
        let number = word(value).and_then(|word| match self {
            Bank::Expander(_) => expander_pin(&word).map(i64::from).or(integer(&word)),
            _ => integer(word.strip_prefix("gpio").unwrap_or(&word)),
        });
        number
            .and_then(|number| number.try_into().ok())
            .filter(|&pin| pin < self.count())
            .ok_or_else(|| self.refuse(value))
    }

    fn show(&self, &pin: &u32) -> Json {
        match self {
            Bank::Expander(_) => self.pin_name(pin).into(),
            _ => pin.into(),
        }
    }
}

/// The data pins of a parallel bus.
pub struct DataPins<'a> {
    pub bank: &'a Bank,
    pub may_be_four: bool,
}

impl Kind for DataPins<'_> {
    type Value = [Option<u32>; 8];

    fn describe(&self) -> String {
        match self.may_be_four {
            true => "a list of 4 pins, D4 first, or of 8, D0 first",
            false => "a list of 8 pins, D0 first",
        }
        .into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<Self::Value> {
        let items = value.as_array().ok_or_else(|| self.refuse(value))?;
        let pins = items
            .iter()
            .map(|item| self.bank.parse(item.get_ref()).map(Some));
        let mut pins: Vec<_> = pins.collect::<Parsed<_>>()?;
        if self.may_be_four && pins.len() == 4 {
            pins.splice(..0, [None; 4]);
        }
        pins.try_into().map_err(|_| self.refuse(value))
    }

    fn show(&self, pins: &Self::Value) -> Json {
        pins.iter()
            .flatten()
            .map(|pin| self.bank.show(pin))
            .collect()
    }
}

/// The seven-bit addresses that one chip can be strapped to.
pub struct Address {
    chip: &'static str,
    ranges: &'static [RangeInclusive<u8>],
}

impl Address {
    pub const MCP23017: Self = Self {
        chip: "an MCP23017",
        ranges: &[0x20..=0x27],
    };

    pub const PCF8574: Self = Self {
        chip: "a PCF8574 or PCF8574A",
        ranges: &[0x20..=0x27, 0x38..=0x3F],
    };

    pub fn of_chip(facts: &'static Facts) -> Self {
        Self {
            chip: facts.title,
            ranges: facts.i2c_addresses.as_slice(),
        }
    }
}

impl Kind for Address {
    type Value = u8;

    fn describe(&self) -> String {
        let span = |it: &RangeInclusive<u8>| format!("{:#04x} to {:#04x}", it.start(), it.end());
        let spans = Vec::from_iter(self.ranges.iter().map(span)).join(" or ");
        format!("the address of {}, {spans}", self.chip)
    }

    fn parse(&self, value: &DeValue) -> Parsed<u8> {
        let word = word(value).ok_or_else(|| self.refuse(value))?;
        let is_valid = |address: &u8| self.ranges.iter().any(|range| range.contains(address));
        let valid = |number: i64| u8::try_from(number).ok().filter(is_valid);
        // As i2cdetect and datasheets print it: 3a, 3Ah.
        let as_hex = i64::from_str_radix(word.trim_end_matches('h'), 16).ok();
        let number = integer(&word).or(as_hex);
        let number = number.ok_or_else(|| self.refuse(value))?;
        valid(number).ok_or_else(|| match (as_hex.and_then(valid), valid(number >> 1)) {
            (Some(meant), _) => format!("{word} is decimal here; did you mean {meant:#04x}?"),
            (_, Some(meant)) => format!(
                "{number:#04x} is an 8-bit address, with the read/write bit; Linux takes the 7-bit one, {meant:#04x}"
            ),
            _ => self.refuse(value),
        })
    }

    fn show(&self, &address: &u8) -> Json {
        address.into()
    }
}
