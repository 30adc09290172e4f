//! The `wiring` of a display.

use std::path::Path;

use super::context::{Context, HEADER_I2C, Resource};
use super::error::Result;
use super::module;
use super::pins::{Address, Bank};
use super::table::Table;
use super::value::{Choice, FilePath, Flag, List, Real, Text, Words};
use crate::panel::{BusStyle, Level, Profile, Supply};
use crate::port::Line;
use crate::port::wiring::{Access, Emulated, Gpio, Host, I2cAddress, Pins, Transport, Wiring};

pub const KEYS: &[&str] = &[
    "kind",
    "reads",
    "slowdown",
    "backlight_device",
    "host",
    "d6_idle",
    "module",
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
            Transport::Gpio(Gpio {
                chip,
                access,
                pins,
                line_chips: Default::default(),
                open_drain_reset: false,
                take_alternate_pins: false,
            })
        }
        Kind::Mcp23017 => {
            let expander = i2c_address(table, Address::MCP23017, context)?;
            context.claim(table, "address", Resource::Device(expander.clone()))?;
            let pins = parallel.pins(table, &Bank::Expander(expander.clone()), context)?;
            Transport::Mcp23017(expander, pins)
        }
        Kind::I2c => {
            let addresses = require_i2c(table, "kind", profile)?;
            let panel = i2c_address(table, addresses, context)?;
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
        contrast: None,
    })
}

/// The word for `transport` in a configuration.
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
    let default = match profile.facts().i2c_addresses {
        Some(_) => Host::I2c,
        None => Host::Gpiomem,
    };
    let host = table.or("host", Choice::new(), default)?;
    if host == Host::I2c {
        require_i2c(table, "host", profile)?;
    }
    let d6_idle = match profile.facts().has_retrace_flag {
        true => table.or("d6_idle", Choice::new(), Level::Low)?,
        false => Level::Low,
    };
    Ok(Emulated {
        host,
        d6_idle,
        module: table.table("module", |table| module::read(table, profile))?,
        switches: Default::default(),
    })
}

/// The addresses of the chip's own I2C interface, or an error at `key` if it has none.
fn require_i2c(table: &Table, key: &str, profile: &Profile) -> Result<Address> {
    Address::of_chip(profile.facts()).ok_or_else(|| {
        let chip = profile.chip.name();
        let cause = format!("a {chip} has no I2C interface; behind an expander it is \"mcp23017\"");
        table.error(key, cause)
    })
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
        (Line::Power, _) => "power",
        (Line::DisplayOff, _) => "display_off",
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

    /// The idle levels of one bus are a read on the other, so a mix-up must be refused.
    fn refuse_other_bus(&self, table: &Table) -> Result<()> {
        let own = self.profile.bus;
        let other = own.other();
        let keys = |bus| <[Line; 2]>::from(strobes(bus)).map(|line| pin_key(line, bus));
        let Some(key) = keys(other).into_iter().find(|key| table.has(key)) else {
            return Ok(());
        };
        let [write, read] = keys(own);
        let mut cause = format!(
            "this display is on the {} bus, whose pins are \"{write}\" and \"{read}\"",
            own.name()
        );
        if self.profile.facts().buses.contains(&other) {
            let other = other.name();
            cause += &format!("; set bus = \"{other}\" only if the module is strapped for it");
        }
        Err(table.error(key, cause))
    }

    fn hazards(&self, pins: &Pins, bank: &Bank) -> Vec<(&'static str, String)> {
        let bus = self.profile.bus;
        let (_, read_line) = strobes(bus);
        let is_direct = !matches!(bank, Bank::Expander(_));
        let facts = self.profile.facts();
        let is_5_volt = facts.supply == Supply::FiveVolts;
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
        if is_direct
            && pins.line(Line::Reset).is_some()
            && let Some(text) = facts.reset_warning
        {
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
