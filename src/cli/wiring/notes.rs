//! What to know before the power goes on.

use super::connector;
use crate::display::Setup;
use crate::panel::{BusStyle, Supply};
use crate::port::Line;
use crate::port::wiring::{Pins, Transport};

const IDLE_RESISTORS: &str = "Until lcdfb starts, nothing drives the control lines. Fit 10 kohm \
    to ground on a wired E or R/W, and to the supply on a wired /RD, /WR, chip select or reset. \
    On a Pi's pins that supply is 3.3 V.";

pub fn warnings(setup: &Setup) -> Vec<String> {
    let pins = match &setup.wiring.transport {
        Transport::Emulated(_) => return Vec::new(),
        Transport::Gpio(gpio) => Some(&gpio.pins),
        Transport::Mcp23017(_, pins) => Some(pins),
        Transport::I2c(_) => None,
    };
    let module = connector::module(setup);
    let levels = voltage(setup, pins).map(String::from);
    let backlight = pins.and_then(|pins| pins.line(Line::Backlight));
    let transistor = "The backlight pin cannot feed a lamp: let it switch a transistor.";
    levels
        .into_iter()
        .chain([module.strap_warning])
        .chain(module.bias_warning.map(String::from))
        .chain(pins.map(|_| IDLE_RESISTORS.into()))
        .chain(module.i2c_warning.map(String::from))
        .chain(reset_on_halt(setup).map(String::from))
        .chain(backlight.map(|_| transistor.into()))
        .collect()
}

fn voltage(setup: &Setup, pins: Option<&Pins>) -> Option<&'static str> {
    let has_direction = pins.and_then(|pins| pins.line(Line::Transceiver)).is_some();
    let is_8080 = setup.profile.bus == BusStyle::Intel8080;
    Some(
        match (setup.profile.facts().supply, &setup.wiring.transport) {
            (Supply::ThreeVolts3, _) => return None,
            (_, Transport::I2c(_)) => {
                "At 5 V the module needs a level shifter on SDA and SCL. Never pull the Pi's I2C \
             lines up to 5 V."
            }
            (_, Transport::Mcp23017(..)) => {
                "At 5 V the expander needs a level shifter on SDA and SCL. Never pull the Pi's I2C \
             lines up to 5 V."
            }
            _ if !setup.wiring.reads => {
                "The panel runs at 5 V, which damages a Pi's pins. Without a level shifter it must \
             never drive the data lines, so check the tied pins and the strap before powering it. \
             A 74HCT245 at 5 V, fixed towards the panel, makes such a mistake harmless."
            }
            _ if has_direction => {
                "Pass the data lines through a 74LVC245 powered from 3.3 V, with the Pi on its A \
             side and /OE at ground."
            }
            _ if is_8080 => {
                "Pass the data lines through a 74LVC245 powered from 3.3 V, with the Pi on its A \
             side, DIR on /RD and /OE at ground. A direction pin is better, because it waits \
             until the panel has let go."
            }
            _ => {
                "Pass the data lines through a 74LVC245 powered from 3.3 V, with the Pi on its B \
             side, DIR on R/W and /OE at ground."
            }
        },
    )
}

fn reset_on_halt(setup: &Setup) -> Option<&'static str> {
    let Transport::Gpio(gpio) = &setup.wiring.transport else {
        return None;
    };
    let is_5_volt = setup.profile.facts().supply == Supply::FiveVolts;
    (is_5_volt && gpio.pins.line(Line::Reset).is_some()).then_some(
        "A Pi with POWER_OFF_ON_HALT=1 keeps its 5 V on after a shutdown, but lets reset \
         fall, which leaves DC on the glass. There, use an RC reset from the panel's supply.",
    )
}
