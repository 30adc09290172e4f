//! The pins of the parallel bus, and what their levels mean.

use crate::panel::BusStyle;
use crate::port::Line;

/// What a host does with its pins. Bits 0 to 7 are D0 to D7; [`bit`] places the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outputs {
    pub levels: u32,
    /// The pins that are outputs.
    pub driven: u32,
}

pub const DATA: u32 = 0x00FF;

pub const fn bit(line: Line) -> u32 {
    0x100 << line as u32
}

pub const ADDRESS: u32 = bit(Line::Address);
pub const READ_OR_ENABLE: u32 = bit(Line::ReadOrEnable);
pub const WRITE_OR_DIRECTION: u32 = bit(Line::WriteOrDirection);
pub const SELECT: u32 = bit(Line::Select);
pub const RESET: u32 = bit(Line::Reset);
pub const TRANSCEIVER: u32 = bit(Line::Transceiver);
pub const POWER: u32 = bit(Line::Power);
pub const DISPLAY_OFF: u32 = bit(Line::DisplayOff);
/// Pulled low where they are wired, and tied high where they are not.
pub const SWITCHES: u32 = POWER | DISPLAY_OFF;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Idle,
    Write,
    Read,
    /// /RD and /WR are both low.
    Clash,
}

impl Phase {
    pub fn of(lines: u32, strap: BusStyle) -> Self {
        let strobes = (lines & READ_OR_ENABLE != 0, lines & WRITE_OR_DIRECTION != 0);
        match (strap, strobes) {
            _ if lines & SELECT != 0 => Self::Idle,
            (BusStyle::Intel8080, (true, true)) => Self::Idle,
            (BusStyle::Intel8080, (false, true)) => Self::Read,
            (BusStyle::Intel8080, (false, false)) => Self::Clash,
            (BusStyle::Motorola6800, (false, _)) => Self::Idle,
            (BusStyle::Motorola6800, (true, true)) => Self::Read,
            (_, (true, false)) => Self::Write,
        }
    }
}
