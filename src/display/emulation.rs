//! An emulated panel, wired to an emulated host that the shipped ports can drive.

use super::heartbeat::Heartbeat;
use super::{Counters, Readback, Setup};
use crate::bus::Connection;
use crate::clock::Nanos;
use crate::controller::CpuBudget;
use crate::emulator::host::{
    Apu0594I2c, Board, Gpiochip, Gpiomem, Landing, Mcp23017, OledI2c, OledSpi, Pcf8574,
};
use crate::emulator::{Panel, Spec};
use crate::panel::Chip;
use crate::port::wiring::{Backpack, Emulated, Host, Pins};
use crate::port::{self, ExpanderPort, Levels, Line, RegisterPort, Soc};

/// The pins of the example configurations, in the order of [`Line`].
const HEADER_PINS: Pins = Pins {
    data: Pins::eight_bits([20, 21, 22, 23, 24, 25, 26, 27]),
    lines: [
        Some(17),
        Some(18),
        Some(16),
        Some(19),
        Some(4),
        Some(12),
        Some(13),
        Some(5),
        Some(6),
    ],
};

/// Data on port A and everything else on port B, which is what streams fastest.
const EXPANDER_PINS: Pins = Pins {
    data: Pins::eight_bits([0, 1, 2, 3, 4, 5, 6, 7]),
    lines: [
        Some(8),
        Some(9),
        Some(10),
        Some(11),
        Some(12),
        None,
        Some(13),
        Some(14),
        Some(15),
    ],
};

/// Clones share one panel.
#[derive(Clone)]
pub struct Emulation {
    pub panel: Panel,
    pub landing: Landing,
    pub board: Board,
    host: EmulatedHost,
    /// The host's pins that are wired.
    pins: Pins,
}

#[derive(Clone)]
enum EmulatedHost {
    Gpiomem,
    Gpiochip,
    /// An expander has state of its own, which must outlive the port.
    Mcp23017(Mcp23017),
    Pcf8574(Pcf8574, Backpack),
    I2c(Chip),
    Spi,
}

impl Emulation {
    /// `adjust` can make the panel differ from what its profile leads a driver to expect.
    pub fn new(setup: &Setup, emulated: Emulated, adjust: impl FnOnce(&mut Spec)) -> Self {
        let mut spec = match &emulated.module {
            Some(module) => Spec::for_module(&setup.profile, module),
            None => Spec::for_profile(&setup.profile),
        };
        spec.d6_idle = emulated.d6_idle;
        spec.reads = setup.wiring.reads;
        spec.four_bit = emulated.four_bit;
        spec.wired[Line::Power as usize] = emulated.switches.power;
        spec.wired[Line::DisplayOff as usize] = emulated.switches.display_off;
        let wired = spec.wired;
        adjust(&mut spec);
        let board = match emulated.host {
            Host::Pi4With32Bits => Board::PI4_32,
            Host::Pi5 => Board::PI5,
            Host::PiZero => Board::PI_ZERO,
            _ => Board::PI4,
        };
        let panel = Panel::new(spec, board.clock());
        let mut pins = match emulated.host {
            Host::Mcp23017 => EXPANDER_PINS,
            _ => HEADER_PINS,
        }
        .only(|line| wired[line as usize]);
        if emulated.four_bit {
            pins.data[..4].fill(None);
        }
        let host = match emulated.host {
            Host::Gpiomem | Host::Pi4With32Bits | Host::Pi5 | Host::PiZero => EmulatedHost::Gpiomem,
            Host::Gpiochip => EmulatedHost::Gpiochip,
            Host::Mcp23017 => EmulatedHost::Mcp23017(Mcp23017::new(&panel, &pins)),
            Host::Pcf8574 => EmulatedHost::Pcf8574(backpack(&panel, emulated), emulated.backpack),
            Host::I2c => EmulatedHost::I2c(setup.profile.chip),
            Host::Spi => EmulatedHost::Spi,
        };
        Self {
            panel,
            board,
            landing: Landing::default(),
            host,
            pins,
        }
    }

    pub fn connect(&self, idle: Levels, heartbeat: &Heartbeat) -> port::Result<Connection> {
        Ok(Connection::Pins(match &self.host {
            EmulatedHost::Gpiomem => {
                let registers =
                    Gpiomem::new(&self.panel, &self.pins, self.board, self.landing).requested(idle);
                let soc = if self.board.rp1 {
                    Soc::Rp1
                } else {
                    Soc::Bcm2711
                };
                Box::new(RegisterPort::new(registers, soc, &self.pins, idle))
            }
            EmulatedHost::Gpiochip => Box::new(Gpiochip::new(&self.panel, idle)),
            EmulatedHost::Mcp23017(expander) => Box::new(ExpanderPort::new(
                heartbeat.with_device(Box::new(expander.clone())),
                &self.pins,
                idle,
            )?),
            EmulatedHost::Pcf8574(expander, backpack) => {
                let device = heartbeat.with_device(Box::new(expander.clone()));
                return Ok(Connection::Backpack(device, *backpack));
            }
            EmulatedHost::I2c(Chip::Sed1335(_) | Chip::T6963c(_) | Chip::Hd44780(_)) => {
                return Err(port::Error("the emulated chip has no I2C interface".into()));
            }
            EmulatedHost::I2c(Chip::Oled(_)) => {
                let device = Box::new(OledI2c::new(&self.panel, 0x3C, 400_000));
                return Ok(Connection::I2c(heartbeat.with_device(device)));
            }
            EmulatedHost::Spi => {
                return Ok(Connection::Spi(Box::new(OledSpi::new(
                    &self.panel,
                    4_000_000,
                ))));
            }
            EmulatedHost::I2c(Chip::Apu0594(_)) => {
                let device = Box::new(Apu0594I2c::new(&self.panel));
                return Ok(Connection::I2c(heartbeat.with_device(device)));
            }
        }))
    }

    /// Virtual time needs no priority.
    pub fn cpu_budget(&self) -> CpuBudget {
        CpuBudget::new(self.board.cores, |_| ())
    }

    /// What the glass shows if it is left alone for `span`.
    pub fn glass(&self, span: Nanos) -> Readback {
        let grey = self.panel.half_tone();
        Readback {
            pixels: self.panel.glass_after(span).chequered(&grey),
            grey,
            text: self.panel.text(),
        }
    }

    pub fn count_into(&self, counters: &mut Counters) {
        let counted = self.panel.counters();
        counters.writes_outside_window = Some(counted.writes_outside_window);
        counters.timing_violations = Some(counted.timing_violations);
        counters.unscanned_bias_us = Some(self.panel.unscanned_bias_us());
    }
}

/// At the usual address, and the speed for which the expander is rated.
fn backpack(panel: &Panel, emulated: Emulated) -> Pcf8574 {
    let pin_map = (emulated.module).map_or(emulated.backpack.pin_map, |module| module.pin_map);
    let expander = Pcf8574::new(panel, pin_map.into(), 0x27, 100_000);
    match emulated.backpack.one_byte_messages {
        true => expander.one_byte_a_message(),
        false => expander,
    }
}
