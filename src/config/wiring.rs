//! The `wiring` of a display.

use std::path::Path;

use super::context::{Context, HEADER_I2C, HEADER_SPI, Resource, header_spi_select};
use super::contrast;
use super::error::Result;
use super::module;
use super::pins::{Address, Bank, DataPins};
use super::table::Table;
use super::value::{Choice, FilePath, Flag, Real, Text, Words};
use crate::panel::{BusStyle, Level, Profile, Supply};
use crate::port::wiring::{
    Access, Backpack, Emulated, Gpio, Host, I2cAddress, PinMap, Pins, Spi, Switches, Transport,
    Wiring,
};
use crate::port::{Line, SLOW_LINES};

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
    "power",
    "display_off",
    "open_drain_reset",
    "take_alternate_pins",
    "contrast_pwm",
    "pin_map",
    "one_byte_messages",
    "four_bit",
    "dc",
];

/// What modules print beside a pin, and the key for it.
const OTHER_PIN_NAMES: [(&str, &str); 6] = [
    ("dispoff", "display_off"),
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
    Pcf8574,
    Spi,
}

impl Kind {
    /// A host with the same interface.
    fn host(self) -> Option<Host> {
        Some(match self {
            Self::Emulated => return None,
            Self::Gpio => Host::Gpiomem,
            Self::Mcp23017 => Host::Mcp23017,
            Self::I2c => Host::I2c,
            Self::Pcf8574 => Host::Pcf8574,
            Self::Spi => Host::Spi,
        })
    }
}

const KINDS: Words<Kind> = Words(&[
    ("emulated", Kind::Emulated),
    ("gpio", Kind::Gpio),
    ("mcp23017", Kind::Mcp23017),
    ("i2c", Kind::I2c),
    ("pcf8574", Kind::Pcf8574),
    ("spi", Kind::Spi),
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
    let facts = profile.facts();
    if let Some(host) = kind.host() {
        host.check(facts)
            .map_err(|cause| table.error("kind", cause))?;
    }
    let reads = table.or("reads", Flag, kind == Kind::Emulated && facts.can_be_read)?;
    if reads && !facts.can_be_read {
        return Err(table.error("reads", format!("{} is only written to", facts.title)));
    }
    let parallel = Parallel { profile, reads };
    let transport = match kind {
        Kind::Emulated => Transport::Emulated(emulated(table, profile)?),
        Kind::Gpio => Transport::Gpio(parallel.gpio(table, context)?),
        Kind::Mcp23017 => {
            let expander = i2c_address(table, Address::MCP23017, context)?;
            context.claim(table, "address", Resource::Device(expander.clone()))?;
            let pins = parallel.on_expander(table, &expander, context)?;
            Transport::Mcp23017(expander, pins)
        }
        Kind::I2c => {
            let addresses = Address::of_chip(facts);
            let panel = i2c_address(table, addresses, context)?;
            context.claim(table, "address", Resource::Device(panel.clone()))?;
            Transport::I2c(panel)
        }
        Kind::Pcf8574 => {
            let backpack = backpack(table)?;
            let expander = i2c_address(table, Address::PCF8574, context)?;
            context.claim(table, "address", Resource::Device(expander.clone()))?;
            Transport::Pcf8574(expander, backpack)
        }
        Kind::Spi => Transport::Spi(spi(table, context)?),
    };
    let slowdown = table.or("slowdown", Real(1.0..=100.0), 1.0)?;
    let backlight = table.optional("backlight_device", FilePath)?;
    let contrast = match has_outside_bias(profile) {
        true => table.table("contrast_pwm", |table| contrast::read(table, context))?,
        false => None,
    };
    table.refuse_rest(format_args!(
        "{} wiring of the {}",
        KINDS.name(&kind),
        profile.chip.name()
    ))?;
    Ok(Wiring {
        transport,
        reads,
        slowdown,
        backlight: backlight.map(|path| context.resolve(&path)),
        contrast,
    })
}

/// The word for `transport` in a configuration.
pub fn wiring_kind(transport: &Transport) -> &'static str {
    KINDS.name(&match transport {
        Transport::Emulated(_) => Kind::Emulated,
        Transport::Gpio(_) => Kind::Gpio,
        Transport::Mcp23017(..) => Kind::Mcp23017,
        Transport::I2c(_) => Kind::I2c,
        Transport::Pcf8574(..) => Kind::Pcf8574,
        Transport::Spi(_) => Kind::Spi,
    })
}

pub fn i2c_address(table: &mut Table, kind: Address, context: &mut Context) -> Result<I2cAddress> {
    let device = context.resolve(&table.or("device", FilePath, HEADER_I2C.into())?);
    let address = table.required("address", kind)?;
    if device == Path::new(HEADER_I2C) {
        context.claim(table, "device", Resource::HEADER_I2C)?;
    }
    Ok(I2cAddress { device, address })
}

fn emulated(table: &mut Table, profile: &Profile) -> Result<Emulated> {
    let host = table.or("host", Choice::new(), Host::usual_for(profile.facts()))?;
    (host.check(profile.facts())).map_err(|cause| table.error("host", cause))?;
    let backpack = (host == Host::Pcf8574)
        .then(|| backpack(table))
        .transpose()?;
    let has_pins = host.has_pins();
    let d6_idle = match profile.facts().has_retrace_flag {
        true => table.or("d6_idle", Choice::new(), Level::Low)?,
        false => Level::Low,
    };
    let switches = Switches {
        power: has_pins && table.or("power", Flag, false)?,
        display_off: has_outside_bias(profile) && table.or("display_off", Flag, false)?,
    };
    let pin_map = backpack.map(|backpack| backpack.pin_map);
    Ok(Emulated {
        host,
        d6_idle,
        module: table.table("module", |table| module::read(table, profile, pin_map))?,
        switches,
        four_bit: has_pins
            && profile.facts().has_four_bit_bus
            && table.or("four_bit", Flag, true)?,
        backpack: backpack.unwrap_or_default(),
    })
}

fn backpack(table: &mut Table) -> Result<Backpack> {
    Ok(Backpack {
        pin_map: table.or("pin_map", Choice::new(), PinMap::default())?,
        one_byte_messages: table.or("one_byte_messages", Flag, false)?,
    })
}

fn spi(table: &mut Table, context: &mut Context) -> Result<Spi> {
    let device = context.resolve(&table.or("device", FilePath, HEADER_SPI[0].0.into())?);
    context.claim(table, "device", Resource::File(device.clone()))?;
    if let Some(select) = header_spi_select(&device) {
        context.claim(table, "device", Resource::HEADER_SPI)?;
        context.claim(table, "device", Resource::Pin(Bank::Header, select))?;
    }
    let chip = table.optional("chip", Text)?;
    let bank = &Bank::gpio(chip.as_deref());
    let (dc, reset) = (table.required("dc", bank)?, table.optional("reset", bank)?);
    context.claim_pin(table, "dc", bank, dc)?;
    if let Some(reset) = reset {
        context.claim_pin(table, "reset", bank, reset)?;
    }
    Ok(Spi {
        device,
        chip,
        dc,
        reset,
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

/// For each line, the GPIO chip that it names for itself.
type LineChips = Box<[Option<String>; Line::ALL.len()]>;

impl Parallel<'_> {
    fn gpio(&self, table: &mut Table, context: &mut Context) -> Result<Gpio> {
        let chip = table.optional("chip", Text)?;
        let access = table.or("access", ACCESSES, Access::Auto)?;
        let (pins, line_chips) = self.pins(table, &Bank::gpio(chip.as_deref()), context)?;
        let open_drain_reset = table.or("open_drain_reset", Flag, false)?;
        if open_drain_reset && pins.line(Line::Reset).is_none() {
            return Err(table.error("open_drain_reset", "needs a pin for \"reset\""));
        }
        let gpio = Gpio {
            chip,
            access,
            pins,
            line_chips,
            open_drain_reset,
            take_alternate_pins: table.or("take_alternate_pins", Flag, false)?,
        };
        for (key, text) in self.gpio_hazards(&gpio) {
            context.warn(table, key, text);
        }
        Ok(gpio)
    }

    fn on_expander(
        &self,
        table: &mut Table,
        at: &I2cAddress,
        context: &mut Context,
    ) -> Result<Pins> {
        let bank = Bank::Expander(at.clone());
        let (pins, _) = self.pins(table, &bank, context)?;
        for pin in pins.data_pins() {
            if self.reads && bank.is_output_only(pin) {
                let name = bank.pin_name(pin);
                let text = format!("{name} is output-only; reading it can corrupt the I2C bus");
                context.warn(table, "data", text);
            }
        }
        Ok(pins)
    }

    fn pins(
        &self,
        table: &mut Table,
        bank: &Bank,
        context: &mut Context,
    ) -> Result<(Pins, LineChips)> {
        let bus = self.profile.bus;
        let (write_line, read_line) = strobes(bus);
        self.refuse_other_bus(table)?;
        let may_be_four = self.profile.facts().has_four_bit_bus;
        let mut pins = Pins {
            data: table.required("data", DataPins { bank, may_be_four })?,
            lines: Default::default(),
        };
        for pin in pins.data_pins() {
            context.claim_pin(table, "data", bank, pin)?;
        }
        let mut chips = LineChips::default();
        for line in Line::ALL {
            let is_possible = match line {
                Line::DisplayOff => has_outside_bias(self.profile),
                Line::Select | Line::Reset => self.profile.facts().has_select_and_reset,
                _ => true,
            };
            if !is_possible {
                continue;
            }
            let key = pin_key(line, bus);
            let (chip, pin) = if table.has_table(key) && !matches!(bank, Bank::Expander(_)) {
                table.table(key, pin_of_chip)?.unzip()
            } else if line == Line::Address || line == write_line {
                (None, Some(table.required(key, bank)?))
            } else {
                (None, table.optional(key, bank)?)
            };
            if let Some(pin) = pin {
                let own = chip.clone().map(Bank::Chip);
                context.claim_pin(table, key, own.as_ref().unwrap_or(bank), pin)?;
            }
            (chips[line as usize], pins.lines[line as usize]) = (chip, pin);
        }
        if self.reads && pins.line(read_line).is_none() {
            let cause = format!("reading needs a pin for \"{}\"", pin_key(read_line, bus));
            return Err(table.error("reads", cause));
        }
        Ok((pins, chips))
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

    fn gpio_hazards(&self, gpio: &Gpio) -> Vec<(&'static str, &'static str)> {
        let (bus, facts, pins) = (self.profile.bus, self.profile.facts(), &gpio.pins);
        let (_, read_line) = strobes(bus);
        let is_5_volt = facts.supply == Supply::FiveVolts;
        let mut hazards = Vec::new();
        if is_5_volt && self.reads {
            let text = "a 5 V panel drives 5 V when it is read, which damages a Pi; \
                        D0 to D7 must pass through a level shifter";
            hazards.push(("reads", text));
        }
        if is_5_volt && !self.reads && pins.line(read_line).is_some() {
            let text = "while the Pi boots this pin can start a read, and a 5 V panel then \
                        damages the Pi; without reads, tie it off instead";
            hazards.push((pin_key(read_line, bus), text));
        }
        if is_5_volt && gpio.open_drain_reset {
            let text = "a released reset rises to the panel's 5 V, which damages a Pi; \
                        it must pass through a MOSFET level shifter";
            hazards.push(("open_drain_reset", text));
        } else if pins.line(Line::Reset).is_some() {
            hazards.extend(facts.reset_warning.map(|text| ("reset", text)));
        }
        for line in [Line::Power, Line::DisplayOff] {
            if Bank::gpio(gpio.chip_of(line)).is_header() && matches!(pins.line(line), Some(..=8)) {
                let text = "GPIO0 to GPIO8 are pulled up while the Pi boots, which can switch \
                            this on; use one of GPIO9 to GPIO27";
                hazards.push((pin_key(line, bus), text));
            }
        }
        let data_bank = Bank::gpio(gpio.chip.as_deref());
        for line in Line::ALL.into_iter().filter(|it| !SLOW_LINES.contains(it)) {
            // Only a warning, since a path and a label may name the same chip.
            let bank = Bank::gpio(gpio.chip_of(line));
            let is_beside_data = bank == data_bank || bank.is_header() && data_bank.is_header();
            if gpio.access == Access::Registers && !is_beside_data {
                let text = "with access = \"registers\" this pin must be on the chip of the data \
                            pins, or the display will not start";
                hazards.push((pin_key(line, bus), text));
            }
        }
        hazards
    }
}

/// `{ chip = "NAME", pin = 5 }`.
fn pin_of_chip(table: &mut Table) -> Result<(String, u32)> {
    table.allow(&["chip", "pin"])?;
    let chip = table.required("chip", Text)?;
    let pin = table.required("pin", &Bank::Chip(chip.clone()))?;
    Ok((chip, pin))
}

/// A chip with a contrast register makes the bias itself, and characters need only the supply.
fn has_outside_bias(profile: &Profile) -> bool {
    let facts = profile.facts();
    facts.contrast.is_none() && !facts.has_cells && !facts.emits_light
}
