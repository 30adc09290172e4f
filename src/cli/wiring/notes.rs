//! What to know before the power goes on.

use crate::display::Setup;
use crate::panel::{BusStyle, Chip, catalogue};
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
    let levels = voltage(setup, pins).map(String::from);
    let backlight = pins.and_then(|pins| pins.line(Line::Backlight));
    let transistor = "The backlight pin cannot feed a lamp: let it switch a transistor.";
    levels
        .into_iter()
        .chain(strap(setup))
        .chain(bias(setup).map(String::from))
        .chain(pins.map(|_| IDLE_RESISTORS.into()))
        .chain(weak_spot(setup).map(String::from))
        .chain(backlight.map(|_| transistor.into()))
        .collect()
}

fn voltage(setup: &Setup, pins: Option<&Pins>) -> Option<&'static str> {
    let has_direction = pins?.line(Line::Transceiver).is_some();
    let is_8080 = setup.profile.bus == BusStyle::Intel8080;
    Some(match (setup.profile.chip, &setup.wiring.transport) {
        (Chip::Apu0594(_), _) => return None,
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
    })
}

fn weak_spot(setup: &Setup) -> Option<&'static str> {
    match (setup.profile.chip, &setup.wiring.transport) {
        (_, Transport::I2c(_)) => Some(
            "The chip is specified to sink 0.4 mA, and the Pi's I2C pull-ups need 1.6 mA. If \
             nothing answers, add an I2C buffer, or use the i2c-gpio overlay on other pins with \
             10 kohm pull-ups.",
        ),
        (Chip::Apu0594(_), _) => None,
        (_, Transport::Gpio(gpio)) if gpio.pins.line(Line::Reset).is_some() => Some(
            "A Pi with POWER_OFF_ON_HALT=1 keeps its 5 V on after a shutdown, but lets reset \
             fall, which leaves DC on the glass. There, use an RC reset from the panel's supply.",
        ),
        _ => None,
    }
}

fn strap(setup: &Setup) -> Option<String> {
    let profile = &setup.profile;
    let is_cfag = profile.name == catalogue::CFAG320240C0.name;
    Some(match (profile.chip, profile.bus) {
        (Chip::Sed1335(_), BusStyle::Motorola6800) if is_cfag => {
            "The module must be strapped for the 6800 bus, as it ships: J68 closed, J80 open."
                .into()
        }
        (Chip::Sed1335(_), BusStyle::Intel8080) if is_cfag => {
            "The module ships strapped for the 6800 bus, where this wiring makes it drive 5 V \
             into the data lines. First move the resistor from J68 to J80."
                .into()
        }
        (Chip::Sed1335(_), _) => {
            "Check the 6800 or 8080 strap (SEL1, often a jumper). With the wrong one the glass \
             stays blank, and the module may drive 5 V into the data lines."
                .into()
        }
        (Chip::T6963c(chip), _) => format!(
            "The font strap must give {} pixels a byte, or the picture is garbled. Never leave \
             FS open.",
            chip.layout.pixels_per_byte
        ),
        (Chip::Apu0594(_), _) => {
            "Run the module at 3.3 V. At 5 V it cannot be joined to a Pi. Its maker may have \
             fixed some of the straps."
                .into()
        }
    })
}

fn bias(setup: &Setup) -> Option<&'static str> {
    let name = setup.profile.name;
    Some(match setup.profile.chip {
        Chip::Apu0594(_) => return None,
        _ if name == catalogue::CFAG320240C0.name => {
            "The glass stays blank without its negative bias: VO at about -19 V, from the \
             module's trimmer or from a potentiometer between VDD and VEE. VEE is -25 V and \
             destroys any logic pin that it touches."
        }
        _ if name == catalogue::BG16080A.name => {
            "The glass stays blank without its negative bias: VO at about -8.6 V, from a \
             potentiometer between VDD and VEE. VEE is -11 V and destroys any logic pin that \
             it touches."
        }
        _ => {
            "The glass stays blank without its negative bias on VO, from a potentiometer \
             between VDD and VEE. If the module does not make VEE, supply it as its datasheet \
             says. VEE destroys any logic pin that it touches."
        }
    })
}
