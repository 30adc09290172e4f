//! The wires between a host's numbered pins and a panel's connector.

use std::array::from_fn;

use crate::clock::Nanos;
use crate::emulator::Panel;
use crate::emulator::connector::Outputs;
use crate::port::wiring::Pins;
use crate::port::{Levels, Line};

/// What a host does with its pins. Bit n is pin n.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HostPins {
    pub levels: u32,
    pub driven: u32,
}

/// Bits are moved by tables, because this runs for every edge and every poll.
pub struct PinMap {
    pub panel: Panel,
    /// The host's pins that are connected, and those of them that carry data.
    pub pins: u32,
    pub data_pins: u32,
    /// For each line, the host's pin as a mask, or 0.
    lines: [u32; Line::ALL.len()],
    /// For each byte of a word of the host's pins, the bits of [`Outputs`] that it reaches.
    to_panel: [[u32; 256]; 4],
    /// For each byte on the data lines, the host's pins that are high.
    to_host: [u32; 256],
}

impl PinMap {
    /// Lines that `pins` leaves out are tied, whatever the panel's spec said.
    pub fn new(panel: &Panel, pins: &Pins) -> Self {
        panel.connector().wire(|line| pins.line(line).is_some());
        let mask = |pin: Option<u32>| pin.and_then(|pin| 1u32.checked_shl(pin)).unwrap_or(0);
        let (data, lines) = (pins.data.map(mask), pins.lines.map(mask));
        let gather = |word: u32| {
            let wires = data.iter().chain(&lines);
            wires.rfold(0, |bits, wire| (bits << 1) | u32::from(word & wire != 0))
        };
        let to_host = from_fn(|byte| chosen(data, from_fn(|n| (byte >> n) & 1 != 0)));
        Self {
            panel: panel.clone(),
            pins: to_host[0xFF] | chosen(lines, [true; _]),
            data_pins: to_host[0xFF],
            lines,
            to_panel: from_fn(|lane| from_fn(|byte| gather((byte as u32) << (8 * lane)))),
            to_host,
        }
    }

    /// The pins of the lines that are set in `levels`.
    pub fn line_pins(&self, levels: Levels) -> u32 {
        chosen(self.lines, levels)
    }

    pub fn drive(&self, pins: HostPins, at: Nanos) {
        let (levels, driven) = (self.gather(pins.levels), self.gather(pins.driven));
        self.panel.drive(Outputs { levels, driven }, at);
    }

    /// The levels on the host's pins. Unconnected inputs are low unless they are `pulled_up`.
    pub fn sample(&self, pins: HostPins, pulled_up: u32, at: Nanos) -> u32 {
        let data = self.panel.sample(self.gather(pulled_up) as u8, at);
        let others = (pins.levels & pins.driven) | (pulled_up & !pins.driven);
        self.to_host[usize::from(data)] | (others & !self.data_pins)
    }

    fn gather(&self, word: u32) -> u32 {
        let lane = |n: usize| self.to_panel[n][usize::from(word.to_le_bytes()[n])];
        lane(0) | lane(1) | lane(2) | lane(3)
    }
}

fn chosen<const N: usize>(masks: [u32; N], choice: [bool; N]) -> u32 {
    let masks = masks.into_iter().zip(choice);
    masks.fold(0, |word, (mask, set)| if set { word | mask } else { word })
}
