//! The `buttons` of a display.

use toml::de::DeValue;

use super::context::{Context, Resource};
use super::error::Result;
use super::pins::{Address, Bank};
use super::table::Table;
use super::value::{Choice, FilePath, Flag, Kind, Parsed, Text, Words, is_name};
use super::wiring::i2c_address;
use crate::input::{Button, Device, Settings, Source};
use crate::panel::Level;

pub const KEYS: &[&str] = &[
    "kind",
    "key",
    "pin",
    "active",
    "chip",
    "device",
    "address",
    "path",
    "grab",
    "take_alternate_pins",
];

const MAX_BUTTONS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Input {
    Gpio,
    Mcp23017,
    Evdev,
}

const INPUTS: Words<Input> = Words(&[
    ("gpio", Input::Gpio),
    ("mcp23017", Input::Mcp23017),
    ("evdev", Input::Evdev),
]);

pub fn read(display: &mut Table, context: &mut Context) -> Result<Settings> {
    let mut settings = Settings::default();
    display.each_listed("buttons", MAX_BUTTONS, |table| {
        table.allow(KEYS)?;
        let input = table.required("kind", INPUTS)?;
        match input {
            Input::Gpio => settings.buttons.push(on_gpio(table, context)?),
            Input::Mcp23017 => settings.buttons.push(on_expander(table, context)?),
            Input::Evdev => {
                let path = context.resolve(&table.required("path", FilePath)?);
                context.claim(table, "path", Resource::File(path.clone()))?;
                let grab = table.optional("grab", Flag)?.unwrap_or(false);
                settings.input_devices.push(Device { path, grab });
            }
        }
        table.refuse_rest(format_args!("buttons of kind {}", INPUTS.name(&input)))
    })?;
    Ok(settings)
}

fn on_gpio(table: &mut Table, context: &mut Context) -> Result<Button> {
    let chip = table.optional("chip", Text)?;
    let (pin, active) = contact(table, &Bank::gpio(chip.as_deref()), context)?;
    Ok(Button {
        key: table.required("key", KeyName)?,
        source: Source::Gpio {
            chip,
            pin,
            active,
            take_alternate: table.or("take_alternate_pins", Flag, false)?,
        },
    })
}

fn on_expander(table: &mut Table, context: &mut Context) -> Result<Button> {
    let expander = i2c_address(table, Address::MCP23017, context)?;
    let (pin, active) = contact(table, &Bank::Expander(expander.clone()), context)?;
    if active == Level::High {
        let text = "an MCP23017 cannot pull a pin down; fit a resistor to ground";
        context.warn(table, "active", text);
    }
    Ok(Button {
        key: table.required("key", KeyName)?,
        source: Source::Mcp23017 {
            expander,
            pin,
            active,
        },
    })
}

fn contact(table: &mut Table, bank: &Bank, context: &mut Context) -> Result<(u32, Level)> {
    let pin = table.required("pin", bank)?;
    if bank.is_output_only(pin) {
        let cause = format!("{} is output-only", bank.pin_name(pin));
        return Err(table.error("pin", cause));
    }
    context.claim_pin(table, "pin", bank, pin)?;
    Ok((pin, table.or("active", Choice::new(), Level::Low)?))
}

/// One word, because the LCDproc protocol sends it unquoted.
struct KeyName;

impl Kind for KeyName {
    type Value = String;

    fn describe(&self) -> String {
        "a name such as \"Up\" or \"Enter\", of 1 to 32 letters, digits and _".into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<String> {
        let name = value.as_str().filter(|name| is_name(name, 32));
        let name = name.ok_or_else(|| self.refuse(value))?;
        // Menus and clients know these by their exact spelling.
        let mut standard = ["Up", "Down", "Left", "Right", "Enter", "Escape"].into_iter();
        let standard = standard.find(|standard| standard.eq_ignore_ascii_case(name));
        Ok(standard.unwrap_or(name).into())
    }

    fn show(&self, name: &String) -> serde_json::Value {
        name.as_str().into()
    }
}
