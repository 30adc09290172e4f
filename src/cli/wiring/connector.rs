//! The pins of a display's module and of its expander.

use crate::display::Setup;
use crate::panel::connector::{Pin, named, numbered, unnumbered};
use crate::panel::{Connector, Role, Supply};
use crate::port::wiring::{I2cAddress, Transport};

pub fn module(setup: &Setup) -> Connector {
    setup.profile.connector(match &setup.wiring.transport {
        Transport::I2c(at) => Some(at.address),
        _ => None,
    })
}

/// The expander's own pins, numbered for its DIP and SOIC packages.
pub fn mcp23017(at: &I2cAddress, supply: Role) -> Vec<Pin> {
    let address = |bit: u8| Role::Tied {
        high: at.address >> bit & 1 == 1,
    };
    let power = named([("VDD", supply), ("VSS", Role::Ground)]);
    let i2c = named([("SCL", Role::Scl), ("SDA", Role::Sda)]);
    let straps = named([
        ("A0", address(0)),
        ("A1", address(1)),
        ("A2", address(2)),
        ("/RESET", Role::Tied { high: true }),
    ]);
    [(9, power), (12, i2c), (15, straps)]
        .into_iter()
        .flat_map(|(first, signals)| numbered(first, signals))
        .collect()
}

/// The header of a PCF8574 backpack.
pub fn backpack(supply: Supply) -> Vec<Pin> {
    unnumbered(named([
        ("GND", Role::Ground),
        ("VCC", Role::Supply(supply)),
        ("SDA", Role::Sda),
        ("SCL", Role::Scl),
    ]))
}
