//! The wires between a PCF8574 and a character module.

use super::connector::{Outputs, bit};
use crate::port::Line;
use crate::port::wiring::PinMap;

/// Each number is a pin of the expander, from 0 for P0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backpack {
    pub rs: u8,
    /// `None` where R/W is grounded.
    pub rw: Option<u8>,
    pub e: u8,
    /// DB4 first.
    pub data: [u8; 4],
    pub light: Option<u8>,
    pub light_active_low: bool,
}

impl From<PinMap> for Backpack {
    fn from(board: PinMap) -> Self {
        let data_first = |rs, e| Self {
            rs,
            rw: Some(5),
            e,
            data: [0, 1, 2, 3],
            light: Some(7),
            light_active_low: true,
        };
        match board {
            PinMap::Ywrobot => Self::USUAL,
            PinMap::Lcm1602 => Self {
                light_active_low: true,
                ..Self::USUAL
            },
            PinMap::Mjkdz => data_first(6, 4),
            PinMap::Lcdproc => data_first(4, 6),
        }
    }
}

impl Backpack {
    pub const USUAL: Self = Self {
        rs: 0,
        rw: Some(1),
        e: 2,
        data: [4, 5, 6, 7],
        light: Some(3),
        light_active_low: false,
    };

    /// The expander's pins after power-up.
    pub(super) const ALL_HIGH: u8 = 0xFF;

    pub(super) fn pin(&self, line: Line) -> Option<u8> {
        match line {
            Line::Address => Some(self.rs),
            Line::ReadOrEnable => Some(self.e),
            Line::WriteOrDirection => self.rw,
            Line::Backlight => self.light,
            _ => None,
        }
    }

    pub(super) fn is_high(&self, line: Line, port: u8) -> bool {
        let inverted = line == Line::Backlight && self.light_active_low;
        self.pin(line).is_some_and(|pin| has(port, pin) != inverted)
    }

    /// DB7 to DB4, in the high nibble.
    pub(super) fn nibble(&self, port: u8) -> u8 {
        let wires = (4..).zip(self.data);
        wires.map(|(n, pin)| u8::from(has(port, pin)) << n).sum()
    }

    /// A high pin is only a weak pull-up, which the module overrides in a read.
    pub(super) fn outputs(&self, port: u8) -> Outputs {
        let high = Line::ALL.into_iter().filter(|&l| self.is_high(l, port));
        let nibble = u32::from(self.nibble(port));
        let reading = self.is_high(Line::WriteOrDirection, port);
        Outputs {
            levels: high.map(bit).sum::<u32>() | nibble,
            driven: if reading { !nibble } else { u32::MAX },
        }
    }

    /// What the expander reads while it outputs `port` and the data lines are at `data`.
    pub(super) fn inputs(&self, port: u8, data: u8) -> u8 {
        let low = (4..).zip(self.data).filter(|&(n, _)| !has(data, n));
        low.fold(port, |port, (_, pin)| port & !mask(pin))
    }
}

fn mask(pin: u8) -> u8 {
    1u8.checked_shl(pin.into()).unwrap_or(0)
}

fn has(byte: u8, pin: u8) -> bool {
    byte & mask(pin) != 0
}
