//! The `wiring` of a display.

use std::path::Path;

use super::context::{Context, HEADER_I2C, Resource};
use super::error::Result;
use super::panel::{BUSES, LEVELS};
use super::pins::{Address, Bank};
use super::table::Table;
use super::value::{FilePath, Flag, List, Real, Text, Words};
use crate::panel::{BusStyle, Chip, Level, Profile};
use crate::port::Line;
use crate::port::wiring::{Access, Emulated, Gpio, Host, I2cAddress, Pins, Transport, Wiring};

pub const KEYS: &[&str] = &[
    "kind",
    "reads",
    "slowdown",
    "backlight_device",
    "host",
    "d6_idle",
    "chip",
    "access",
    "device",
    "address",
    "data",
    "a0",
    "wr",
    "rd",
    "rw",
    "e",
    "cs",
    "reset",
    "direction",
    "backlight",
];

/// What modules print beside a pin, and the key for it.
const OTHER_PIN_NAMES: [(&str, &str); 5] = [
    ("cd", "a0"),
    ("rs", "a0"),
    ("ce", "cs"),
    ("res", "reset"),
    ("rst", "reset"),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Emulated,
    Gpio,
    Mcp23017,
    I2c,
}

const KINDS: Words<Kind> = Words(&[
    ("emulated", Kind::Emulated),
    ("gpio", Kind::Gpio),
    ("mcp23017", Kind::Mcp23017),
    ("i2c", Kind::I2c),
]);

const HOSTS: Words<Host> = Words(&[
    ("gpiomem", Host::Gpiomem),
    ("gpiochip", Host::Gpiochip),
    ("mcp23017", Host::Mcp23017),
    ("i2c", Host::I2c),
]);

const ACCESSES: Words<Access> = Words(&[
    ("auto", Access::Auto),
    ("registers", Access::Registers),
    ("chardev", Access::ChardevV2),
    ("chardev_v1", Access::ChardevV1),
]);

pub fn read(table: &mut Table, profile: &Profile, context: &mut Context) -> Result<Wiring> {
    if let Some((name, key)) = OTHER_PIN_NAMES.iter().find(|(name, _)| table.has(name)) {
        return Err(table.error(name, format!("unknown key; this pin is called \"{key}\"")));
    }
    table.allow(KEYS)?;
    let kind = table.required("kind", KINDS)?;
    let reads = table.or("reads", Flag, kind == Kind::Emulated)?;
    let parallel = Parallel { profile, reads };
    let transport = match kind {
        Kind::Emulated => Transport::Emulated(emulated(table, profile)?),
        Kind::Gpio => {
            let chip = table.optional("chip", Text)?;
            let access = table.or("access", ACCESSES, Access::Auto)?;
            let pins = parallel.pins(table, &Bank::gpio(chip.as_deref()), context)?;
            Transport::Gpio(Gpio { chip, access, pins })
        }
        Kind::Mcp23017 => {
            let expander = i2c_address(table, Address::MCP23017, context)?;
            context.claim(table, "address", Resource::Device(expander.clone()))?;
            let pins = parallel.pins(table, &Bank::Expander(expander.clone()), context)?;
            Transport::Mcp23017(expander, pins)
        }
        Kind::I2c => {
            require_i2c(table, "kind", profile)?;
            let panel = i2c_address(table, Address::APU0594, context)?;
            context.claim(table, "address", Resource::Device(panel.clone()))?;
            Transport::I2c(panel)
        }
    };
    let slowdown = table.or("slowdown", Real(1.0..=100.0), 1.0)?;
    let backlight = table.optional("backlight_device", FilePath)?;
    table.refuse_rest(format_args!(
        "{} wiring of a {}",
        KINDS.name(&kind),
        profile.chip.name()
    ))?;
    Ok(Wiring {
        transport,
        reads,
        slowdown,
        backlight: backlight.map(|path| context.resolve(&path)),
    })
}

/// The word for `link` in a configuration.
pub fn wiring_kind(transport: &Transport) -> &'static str {
    KINDS.name(&match transport {
        Transport::Emulated(_) => Kind::Emulated,
        Transport::Gpio(_) => Kind::Gpio,
        Transport::Mcp23017(..) => Kind::Mcp23017,
        Transport::I2c(_) => Kind::I2c,
    })
}

pub fn i2c_address(table: &mut Table, kind: Address, context: &mut Context) -> Result<I2cAddress> {
    let device = context.resolve(&table.or("device", FilePath, HEADER_I2C.into())?);
    let address = table.required("address", kind)?;
    if device == Path::new(HEADER_I2C) {
        context.claim(table, "device", Resource::HeaderI2c)?;
    }
    Ok(I2cAddress { device, address })
}

fn emulated(table: &mut Table, profile: &Profile) -> Result<Emulated> {
    let usual = match profile.chip {
        Chip::Apu0594(_) => Host::I2c,
        _ => Host::Gpiomem,
    };
    let host = table.or("host", HOSTS, usual)?;
    if host == Host::I2c {
        require_i2c(table, "host", profile)?;
    }
    let d6_idle = match profile.chip {
        Chip::Sed1335(_) => table.or("d6_idle", LEVELS, Level::Low)?,
        _ => Level::Low,
    };
    Ok(Emulated { host, d6_idle })
}

fn require_i2c(table: &Table, key: &str, profile: &Profile) -> Result<()> {
    match profile.chip {
        Chip::Apu0594(_) => Ok(()),
        chip => Err(table.error(
            key,
            format!(
                "a {} has no I2C interface; behind an expander it is \"mcp23017\"",
                chip.name()
            ),
        )),
    }
}

/// The key that names the pin of `line`.
pub fn pin_key(line: Line, bus: BusStyle) -> &'static str {
    match (line, bus) {
        (Line::Address, _) => "a0",
        (Line::ReadOrEnable, BusStyle::Intel8080) => "rd",
        (Line::ReadOrEnable, BusStyle::Motorola6800) => "e",
        (Line::WriteOrDirection, BusStyle::Intel8080) => "wr",
        (Line::WriteOrDirection, BusStyle::Motorola6800) => "rw",
        (Line::Select, _) => "cs",
        (Line::Reset, _) => "reset",
        (Line::Transceiver, _) => "direction",
        (Line::Backlight, _) => "backlight",
    }
}

/// The line that is pulsed to write, and the one that only reads need.
fn strobes(bus: BusStyle) -> (Line, Line) {
    match bus {
        BusStyle::Intel8080 => (Line::WriteOrDirection, Line::ReadOrEnable),
        BusStyle::Motorola6800 => (Line::ReadOrEnable, Line::WriteOrDirection),
    }
}

struct Parallel<'a> {
    profile: &'a Profile,
    reads: bool,
}

impl Parallel<'_> {
    fn pins(&self, table: &mut Table, bank: &Bank, context: &mut Context) -> Result<Pins> {
        let bus = self.profile.bus;
        let (write_line, read_line) = strobes(bus);
        self.refuse_other_bus(table)?;
        let mut pins = Pins {
            data: table.required("data", List(bank, "a list of 8 pins, D0 first"))?,
            lines: Default::default(),
        };
        for pin in pins.data {
            context.claim_pin(table, "data", bank, pin)?;
        }
        for line in Line::ALL {
            let key = pin_key(line, bus);
            let pin = if line == Line::Address || line == write_line {
                Some(table.required(key, bank)?)
            } else {
                table.optional(key, bank)?
            };
            if let Some(pin) = pin {
                context.claim_pin(table, key, bank, pin)?;
            }
            pins.lines[line as usize] = pin;
        }
        if self.reads && pins.line(read_line).is_none() {
            let cause = format!("reading needs a pin for \"{}\"", pin_key(read_line, bus));
            return Err(table.error("reads", cause));
        }
        for (key, text) in self.hazards(&pins, bank) {
            context.warn(table, key, text);
        }
        Ok(pins)
    }

    /// The idle levels of one bus are a read on the other, so a mix-up must not get through.
    fn refuse_other_bus(&self, table: &Table) -> Result<()> {
        let own = self.profile.bus;
        let other = match own {
            BusStyle::Intel8080 => BusStyle::Motorola6800,
            BusStyle::Motorola6800 => BusStyle::Intel8080,
        };
        let keys = |bus| <[Line; 2]>::from(strobes(bus)).map(|line| pin_key(line, bus));
        let Some(key) = keys(other).into_iter().find(|key| table.has(key)) else {
            return Ok(());
        };
        let [write, read] = keys(own);
        let (own, other) = (BUSES.name(&own), BUSES.name(&other));
        let mut cause =
            format!("this display is on the {own} bus, whose pins are \"{write}\" and \"{read}\"");
        if !matches!(self.profile.chip, Chip::T6963c(_)) {
            cause += &format!("; set bus = \"{other}\" only if the module is strapped for it");
        }
        Err(table.error(key, cause))
    }

    fn hazards(&self, pins: &Pins, bank: &Bank) -> Vec<(&'static str, String)> {
        let bus = self.profile.bus;
        let (_, read_line) = strobes(bus);
        let is_direct = !matches!(bank, Bank::Expander(_));
        let is_5_volt = !matches!(self.profile.chip, Chip::Apu0594(_));
        let is_sed1335 = matches!(self.profile.chip, Chip::Sed1335(_));
        let mut hazards = Vec::new();
        if is_direct && is_5_volt && self.reads {
            let text = "a 5 V panel drives 5 V when it is read, which damages a Pi; \
                        D0 to D7 must pass through a level shifter";
            hazards.push(("reads", text.into()));
        }
        if is_direct && is_5_volt && !self.reads && pins.line(read_line).is_some() {
            let text = "while the Pi boots this pin can start a read, and a 5 V panel then \
                        damages the Pi; without reads, tie it off instead";
            hazards.push((pin_key(read_line, bus), text.into()));
        }
        if is_direct && is_sed1335 && pins.line(Line::Reset).is_some() {
            let text = "at 5 V a SED1335 may need 4 V to leave reset; drive it through a buffer";
            hazards.push(("reset", text.into()));
        }
        for pin in pins.data {
            if self.reads && bank.is_output_only(pin) {
                let name = bank.pin_name(pin);
                let text = format!("{name} is output-only; reading it can corrupt the I2C bus");
                hazards.push(("data", text));
            }
        }
        hazards
    }
}
