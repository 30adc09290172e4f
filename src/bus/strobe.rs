//! What a cycle looks like on the two styles of parallel bus.

use crate::clock::Nanos;
use crate::panel::BusStyle;
use crate::port::{Levels, Line};

/// The minimum times that a chip needs within one cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// From address, select and R/W to the start of the strobe.
    pub setup: Nanos,
    /// From data to the start of the strobe.
    pub data_setup: Nanos,
    /// The width of a write strobe.
    pub pulse: Nanos,
    /// From the end of a write strobe to any other change.
    pub hold: Nanos,
    /// From the start of a read strobe to the sample.
    pub access: Nanos,
    /// From the end of a read strobe until the chip has released the data pins.
    pub release: Nanos,
}

impl Timing {
    pub(super) fn map(self, change: impl Fn(Nanos) -> Nanos) -> Self {
        Self {
            setup: change(self.setup),
            data_setup: change(self.data_setup),
            pulse: change(self.pulse),
            hold: change(self.hold),
            access: change(self.access),
            release: change(self.release),
        }
    }

    pub(super) fn longest(self) -> Nanos {
        let before = self.setup.max(self.data_setup);
        before
            .max(self.pulse)
            .max(self.access)
            .max(self.hold)
            .max(self.release)
    }
}

/// The line that a cycle pulses, and its level while it does.
pub(super) fn strobe(style: BusStyle, reading: bool) -> (Line, bool) {
    match (style, reading) {
        (BusStyle::Intel8080, true) => (Line::ReadOrEnable, false),
        (BusStyle::Intel8080, false) => (Line::WriteOrDirection, false),
        (BusStyle::Motorola6800, _) => (Line::ReadOrEnable, true),
    }
}

/// The levels at which the chip neither listens nor drives, and keeps scanning.
pub fn idle_levels(style: BusStyle, backlight: bool) -> Levels {
    Line::ALL.map(|line| match line {
        Line::ReadOrEnable | Line::WriteOrDirection => style == BusStyle::Intel8080,
        Line::Select | Line::Reset | Line::Transceiver | Line::Power => true,
        Line::Address | Line::DisplayOff => false,
        Line::Backlight => backlight,
    })
}
