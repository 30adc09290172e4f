//! The state of every pin, and the panels on them.

use std::time::Instant;

use super::hookup::{Hookup, Link, pins};
use crate::clock::{Nanos, VirtualClock};
use crate::emulator::Panel;
use crate::emulator::host::pin_map::{HostPins, PinMap};
use crate::emulator::host::{Apu0594I2c, Mcp23017, OledI2c, Pcf8574};
use crate::port::I2cDevice;
use crate::port::wiring::PinMap::Ywrobot;

/// Bit n of a mask is GPIO line n.
#[derive(Default)]
pub struct Board {
    pub latches: u32,
    pub outputs: u32,
    /// A released output stays one, as under Raspberry Pi's kernels but not under mainline.
    pub keeps_outputs: bool,
    /// The spare lines that a button holds low. The others are pulled up.
    pub pressed: u32,
    /// The GPIO chip hangs once this panel has taken this many bytes.
    pub(super) jam_at: Option<(&'static str, u64)>,
    panels: Vec<(&'static str, Panel)>,
    harnesses: Vec<PinMap>,
    devices: Vec<(u8, Box<dyn I2cDevice>)>,
    caught_up: Option<Instant>,
}

impl Board {
    /// Each panel starts with noise in its RAM and registers.
    pub fn with(hookups: &[Hookup]) -> Self {
        let mut board = Self::default();
        for hookup in hookups {
            let panel = Panel::new(hookup.spec(), VirtualClock::default());
            match hookup.link {
                Link::Gpio(data, lines) => {
                    board
                        .harnesses
                        .push(PinMap::new(&panel, &pins(data, lines)));
                }
                Link::Mcp23017(address, data, lines) => {
                    let expander = Mcp23017::new(&panel, &pins(data, lines));
                    board.devices.push((address, Box::new(expander)));
                }
                Link::Pcf8574(address) => {
                    let expander = Pcf8574::new(&panel, Ywrobot.into(), address, 100_000);
                    board.devices.push((address, Box::new(expander)));
                }
                Link::I2c(address) if hookup.profile.facts().emits_light => {
                    let oled = OledI2c::new(&panel, address, 400_000);
                    board.devices.push((address, Box::new(oled)));
                }
                Link::I2c(address) => {
                    board
                        .devices
                        .push((address, Box::new(Apu0594I2c::new(&panel))));
                }
            }
            board.panels.push((hookup.name, panel));
        }
        board
    }

    pub fn panel(&self, name: &str) -> &Panel {
        let found = self.panels.iter().find(|(known, _)| *known == name);
        &found.expect("no such panel is wired up").1
    }

    pub fn is_jammed(&self) -> bool {
        (self.jam_at).is_some_and(|(name, writes)| self.panel(name).counters().writes >= writes)
    }

    pub fn let_pass(&self, span: Nanos) {
        (self.panels.iter()).for_each(|(_, panel)| panel.clock().advance(span));
    }

    /// The guest's clock follows the host's, so its waits reach the panels at their true length.
    pub fn catch_up(&mut self) {
        let now = Instant::now();
        let before = self.caught_up.replace(now).unwrap_or(now);
        self.let_pass((now - before).as_nanos() as Nanos);
    }

    /// Passes a change of `latches` or `outputs` on to the panels.
    pub fn drive(&self) {
        for pin_map in &self.harnesses {
            pin_map.drive(self.pins(), pin_map.panel.clock().peek());
        }
    }

    pub fn level(&self, line: u32) -> bool {
        let wired = (self.harnesses.iter()).find(|pin_map| pin_map.pins & line != 0);
        let levels = match wired {
            Some(pin_map) => pin_map.sample(self.pins(), 0, pin_map.panel.clock().peek()),
            None => !self.pressed,
        };
        levels & line != 0
    }

    /// Tells whether a device acknowledged.
    pub fn transfer(&mut self, address: u8, bytes: &[u8], reply: &mut [u8]) -> bool {
        let device = self.devices.iter_mut().find(|(at, _)| *at == address);
        device.is_some_and(|(_, device)| device.write_read(bytes, reply).is_ok())
    }

    fn pins(&self) -> HostPins {
        HostPins {
            levels: self.latches,
            driven: self.outputs,
        }
    }
}
