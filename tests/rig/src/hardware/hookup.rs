//! One panel and its wires, for both the emulator and the daemon's configuration.

use crate::emulator::Spec;
use crate::panel::Profile;
use crate::port::Line;
use crate::port::wiring::Pins;

#[derive(Clone)]
pub struct Hookup {
    /// The display's name.
    pub name: &'static str,
    pub profile: Profile,
    pub link: Link,
    pub reads: bool,
    /// More keys for the `wiring` table, each followed by a comma.
    pub options: &'static str,
}

#[derive(Clone, Copy)]
pub enum Link {
    Gpio([u32; 8], Lines),
    Mcp23017(u8, [u32; 8], Lines),
    I2c(u8),
    /// With the usual pin map.
    Pcf8574(u8),
}

/// Pins by their keys in the configuration.
pub type Lines = &'static [(&'static str, u32)];

impl Hookup {
    pub fn spec(&self) -> Spec {
        Spec {
            reads: self.reads,
            ..Spec::for_profile(&self.profile)
        }
    }

    /// Ends inside the display's table, so that more keys can follow.
    pub fn toml(&self) -> String {
        let pins = |data, lines: Lines| {
            let lines = lines.iter().map(|(key, pin)| format!(", {key} = {pin}"));
            format!("data = {data:?}{}", lines.collect::<String>())
        };
        let at = |address| format!("device = '/dev/i2c-0', address = {address}");
        let link = match self.link {
            Link::Gpio(data, lines) => format!("kind = 'gpio', {}", pins(data, lines)),
            Link::Mcp23017(address, data, lines) => {
                format!("kind = 'mcp23017', {}, {}", at(address), pins(data, lines))
            }
            Link::I2c(address) => format!("kind = 'i2c', {}", at(address)),
            Link::Pcf8574(address) => format!("kind = 'pcf8574', {}", at(address)),
        };
        format!(
            "[display.{}]\npanel = '{}'\nwiring = {{ {link}, {} reads = {} }}\n",
            self.name, self.profile.name, self.options, self.reads
        )
    }
}

pub fn pins(data: [u32; 8], lines: Lines) -> Pins {
    let mut pins = Pins {
        data: data.map(Some),
        lines: [None; _],
    };
    for &(key, pin) in lines {
        let line = match key {
            "a0" => Line::Address,
            "e" | "rd" => Line::ReadOrEnable,
            "rw" | "wr" => Line::WriteOrDirection,
            "cs" => Line::Select,
            "reset" => Line::Reset,
            "direction" => Line::Transceiver,
            "backlight" => Line::Backlight,
            _ => panic!("no line is called {key}"),
        };
        pins.lines[line as usize] = Some(pin);
    }
    pins
}
