//! A slow host that meets every timing, through which tests send the datasheets' bytes.

use super::font;
use super::host::Gpiochip;
use super::{Panel, Spec};
use crate::clock::{MILLISECOND, Nanos, VirtualClock};
use crate::frame::Bitmap;
use crate::panel::{BusStyle, Chip, Profile};
use crate::port::{Levels, Line, Port};

pub struct Fixture {
    pub panel: Panel,
    pub port: Gpiochip,
    /// Before each cycle.
    pub pause: Nanos,
    profile: Profile,
}

/// Selected, out of reset, strobes off.
pub fn idle(bus: BusStyle) -> Levels {
    let off = bus == BusStyle::Intel8080;
    [false, off, off, false, true, true, false, true, true]
}

impl Fixture {
    pub fn new(profile: &Profile) -> Self {
        Self::with(profile, |_| ())
    }

    pub fn with(profile: &Profile, adjust: impl FnOnce(&mut Spec)) -> Self {
        let mut spec = Spec::for_profile(profile);
        adjust(&mut spec);
        let panel = Panel::new(spec, VirtualClock::default());
        Self {
            port: Gpiochip::new(&panel, idle(profile.bus)),
            panel,
            pause: MILLISECOND,
            profile: profile.clone(),
        }
    }

    /// Sends bytes in hexadecimal: `[46]` is a command, `20` is data, and `20*8` repeats it.
    pub fn send(&mut self, script: &str) -> &mut Self {
        for word in script.split_whitespace() {
            let (byte, count) = word.split_once('*').unwrap_or((word, "1"));
            let byte = u8::from_str_radix(byte.trim_matches(['[', ']']), 16).unwrap();
            for _ in 0..count.parse::<usize>().unwrap() {
                self.write(word.starts_with('['), byte);
            }
        }
        self
    }

    pub fn write(&mut self, command: bool, byte: u8) {
        self.wait(self.pause);
        let command_level = match self.profile.chip {
            Chip::Sed1335(_) | Chip::T6963c(_) => true,
            Chip::Apu0594(_) | Chip::Hd44780(_) | Chip::Oled(_) => false,
        };
        self.set(Line::Address, command == command_level);
        self.port.set_data(byte).unwrap();
        let (strobe, active) = match self.profile.bus {
            BusStyle::Intel8080 => (Line::WriteOrDirection, false),
            BusStyle::Motorola6800 => (Line::ReadOrEnable, true),
        };
        self.set(strobe, active);
        self.set(strobe, !active);
    }

    /// A read cycle with the address line at `address`.
    pub fn read(&mut self, address: bool) -> u8 {
        self.hold_read(address, |fixture| fixture.port.read_data().unwrap())
    }

    /// Keeps a read strobe on for as long as `during` runs.
    pub fn hold_read<T>(&mut self, address: bool, during: impl FnOnce(&mut Self) -> T) -> T {
        let motorola = self.profile.bus == BusStyle::Motorola6800;
        self.wait(self.pause);
        self.port.release_data().unwrap();
        self.set(Line::Transceiver, false);
        self.set(Line::Address, address);
        self.set(Line::WriteOrDirection, true);
        self.set(Line::ReadOrEnable, motorola);
        let result = during(self);
        self.set(Line::ReadOrEnable, !motorola);
        self.set(Line::WriteOrDirection, !motorola);
        self.set(Line::Transceiver, true);
        self.port.drive_data().unwrap();
        result
    }

    pub fn reset(&mut self, pulse: Nanos) {
        self.set(Line::Reset, false);
        self.wait(pulse);
        self.set(Line::Reset, true);
    }

    pub fn set(&mut self, line: Line, high: bool) {
        self.port.set_line(line, high).unwrap();
    }

    pub fn wait(&self, span: Nanos) {
        self.panel.clock().advance(span);
    }

    /// Part of the glass, as text.
    pub fn art(&self, left: usize, top: usize, width: usize, height: usize) -> Vec<String> {
        let glass = self.panel.glass();
        Bitmap::from_fn(width, height, |x, y| glass.get(left + x, top + y)).to_art()
    }

    /// How many pixels are on.
    pub fn lit(&self) -> u32 {
        self.panel
            .glass()
            .bytes()
            .iter()
            .map(|byte| byte.count_ones())
            .sum()
    }

    /// The first bytes of a row of the glass.
    pub fn row<const N: usize>(&self, y: usize) -> [u8; N] {
        self.panel.glass().row(y)[..N].try_into().unwrap()
    }

    /// Reads `count` glyphs, 8 pixels apart, off the glass. Those that are no character are `?`.
    pub fn spell(&self, left: usize, top: usize, count: usize, inverse: bool) -> String {
        let glass = self.panel.glass();
        let dot = |x, y| u8::from(glass.get(x, top + y) != inverse);
        let dots = |x| std::array::from_fn(|y| (x..x + 5).fold(0, |row, x| (row << 1) | dot(x, y)));
        (0..count)
            .map(|n| font::recognise(dots(left + 8 * n)).unwrap_or('?'))
            .collect()
    }

    /// How many different pictures show in the next two seconds.
    pub fn looks(&self) -> usize {
        let mut seen = Vec::new();
        for _ in 0..80 {
            self.wait(25 * MILLISECOND);
            let glass = self.panel.glass();
            if !seen.contains(&glass) {
                seen.push(glass);
            }
        }
        seen.len()
    }

    /// The first violation, or nothing.
    pub fn violation(&self) -> String {
        violation(&self.panel)
    }
}

/// The first violation without its time, or nothing.
pub fn violation(panel: &Panel) -> String {
    let first = panel.counters().first_violation.unwrap_or_default();
    first.split_once(": ").map_or("", |(_, what)| what).into()
}
