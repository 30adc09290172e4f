//! What to know before the power goes on.

use super::connector;
use crate::config::Bank;
use crate::display::Setup;
use crate::panel::{BusStyle, Connector, Supply};
use crate::port::Line;
use crate::port::wiring::{Pins, Transport};

const PWM_CIRCUIT: &str = "The PWM takes the place of the potentiometer or trimmer, but cannot \
    drive VO itself. Filter it, and shift it with an op-amp powered from VDD and VEE, so that a low \
    pin gives the weakest bias. Measure the output at both ends of duty before you join it to VO.";

const BACKPACK: &str = "A backpack pulls SDA and SCL up to its own 5 V, which is more than a Pi's \
    pins are rated for, and wants 3.5 V for a high. Put a level shifter between them. The glass \
    shows nothing, or solid blocks, until the backpack's contrast trimmer is set.";

const RESISTORS: &str = "Fit the resistors at the end that drives the wire. The 10 kohm hold the \
    control lines until lcdfb starts, and the 100 ohm damp spikes on a strobe, which add bytes. \
    Both are starting values. Keep the wires short, and run one ground wire beside the strobe \
    and another beside the data: header pins 6, 9, 14, 20, 25, 30, 34 and 39 are ground.";

pub fn warnings(setup: &Setup) -> Vec<String> {
    let transport = &setup.wiring.transport;
    if let Transport::Emulated(_) = transport {
        return Vec::new();
    }
    if let Transport::Pcf8574(..) = transport {
        return vec![BACKPACK.into()];
    }
    let (pins, module) = (transport.pins(), connector::module(setup));
    let backlight = pins.and_then(|pins| pins.line(Line::Backlight));
    let notes = [
        voltage(setup, pins),
        Some(&module.strap_warning),
        module.bias_warning,
        setup.wiring.contrast.as_ref().and(Some(PWM_CIRCUIT)),
        module.backlight_warning,
        backlight.and(Some(
            "The backlight pin cannot feed a lamp: let it switch a transistor.",
        )),
        pins.and(Some(RESISTORS)),
        module.i2c_warning,
        unproven_reset(pins, &module),
        supply_switch(transport),
        module.bias_warning.and(unscanned_bias(transport)),
        reset_on_halt(setup),
        audio_pins(transport),
    ];
    notes.into_iter().flatten().map(String::from).collect()
}

fn unproven_reset(pins: Option<&Pins>, module: &Connector) -> Option<&'static str> {
    (module.resets_itself && pins?.line(Line::Reset).is_none()).then_some(
        "Only a comment in the maker's code says that the module resets itself. If it starts \
         garbled after a short power cut, wire reset through a 5 V buffer, or set \
         open_drain_reset and use a MOSFET level shifter.",
    )
}

fn supply_switch(transport: &Transport) -> Option<&'static str> {
    transport.switches().power.then_some(
        "The power pin cannot feed the module: let it enable a high-side load switch, and never \
         switch the ground. Wire reset too, since an RC reset can miss a short power cut. An \
         expander or a transceiver keeps an unswitched supply.",
    )
}

fn unscanned_bias(transport: &Transport) -> Option<&'static str> {
    let switches = transport.switches();
    (!switches.power && !switches.display_off).then_some(
        "Until lcdfb starts, the glass may have bias and no scan, which wears it. A display_off \
         pin prevents that, and a power pin shortens it to a moment.",
    )
}

fn audio_pins(transport: &Transport) -> Option<&'static str> {
    let Transport::Gpio(gpio) = transport else {
        return None;
    };
    let on_header = |chip| Bank::gpio(chip).is_header();
    let data = (gpio.pins.data_pins().into_iter()).filter(|_| on_header(gpio.chip.as_deref()));
    let lines = gpio.pins.only(|line| on_header(gpio.chip_of(line))).lines;
    (data
        .chain(lines.into_iter().flatten())
        .any(|pin| (18..=21).contains(&pin)))
    .then_some("An audio HAT takes GPIO18 to GPIO21. With one fitted, choose other pins.")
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
    let switches = setup.wiring.transport.switches();
    let is_protected = switches.power || switches.display_off;
    (is_5_volt && !is_protected && gpio.pins.line(Line::Reset).is_some()).then_some(
        "A Pi with POWER_OFF_ON_HALT=1 keeps its 5 V on after a shutdown, but lets reset \
         fall, which leaves DC on the glass. There, use an RC reset from the panel's supply.",
    )
}
