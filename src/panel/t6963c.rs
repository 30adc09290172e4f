//! Facts about the T6963C and its clones.

use std::ops::RangeInclusive;

use super::connector::{
    NEGATIVE_BIAS, Signals, UNKNOWN_BACKLIGHT, WIPER, data, graphic_power, named, numbered,
    unnumbered,
};
use super::{BusStyle, Connector, Facts, Layout, Line, Role, ScanLimits, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct T6963c {
    pub layout: Layout,
    /// Sets the delays that stand in for the status handshake on write-only wiring.
    pub oscillator_hz: u32,
    /// Text from RAM glyphs mixes with graphics by XOR. Only the datasheet and MAME say that it does.
    pub xor_tiles: bool,
}

impl T6963c {
    pub const FACTS: Facts = Facts {
        names: &["t6963c", "t6963", "sap1024b", "sap1024", "ra6963"],
        title: "a T6963C",
        buses: &[BusStyle::Intel8080],
        needs_stated_bus: false,
        has_four_bit_bus: false,
        i2c_addresses: None,
        has_spi: false,
        can_be_read: true,
        supply: Supply::FiveVolts,
        has_select_and_reset: true,
        reset_warning: None,
        has_retrace_flag: false,
        contrast: None,
        emits_light: false,
        has_cells: false,
        has_double_height: false,
        has_segments: false,
    };

    /// The module whose connector is known.
    pub(super) const BG16080A: &str = "bg16080a";

    pub const LIMITS: ScanLimits = ScanLimits {
        bytes_per_line: 80,
        pitch: 255,
        lines: 256,
        single_scan_lines: 128,
    };

    pub const OSCILLATOR_HZ: RangeInclusive<u32> = 400_000..=12_000_000;

    /// The RAM of the lower half of a dual scan starts here.
    pub const LOWER_HALF: usize = 0x8000;

    /// The columns that the chip can be strapped to scan.
    pub const STRAPPED_COLUMNS: [usize; 4] = [32, 40, 64, 80];

    /// The fewest columns that the chip can be strapped for and still show `columns`.
    pub fn strapped_columns(columns: usize) -> usize {
        let enough = Self::STRAPPED_COLUMNS
            .into_iter()
            .find(|&strap| strap >= columns);
        enough.unwrap_or(Self::LIMITS.bytes_per_line)
    }

    /// The oscillator that scans the glass at 60 Hz with the fewest columns.
    pub fn slowest_oscillator_hz((width, height): (usize, usize)) -> u32 {
        let hertz = 60 * 128 * Self::strapped_columns(width.div_ceil(8)) * height.div_ceil(8);
        (hertz as u32).clamp(*Self::OSCILLATOR_HZ.start(), *Self::OSCILLATOR_HZ.end())
    }

    pub(super) fn connector(self, module: &str) -> Connector {
        let pixels_per_byte = self.layout.pixels_per_byte;
        let (pins, bias_warning, backlight_warning) = match module {
            Self::BG16080A => (
                numbered(1, bg16080a(pixels_per_byte)),
                "The glass stays blank without its negative bias: VO at about -8.6 V, from a \
                 potentiometer between VDD and VEE (20 kohm is a starting value). VEE is -11 V \
                 and destroys any logic pin that it touches. The contrast drifts with temperature.",
                "The backlight's LEDs take 60 mA at 3.4 to 4 V, and 27 ohm from 5 V stays within \
                 that. The datasheet does not say whether the module has a resistor of its own.",
            ),
            _ => (
                unnumbered(generic(pixels_per_byte)),
                NEGATIVE_BIAS,
                UNKNOWN_BACKLIGHT,
            ),
        };
        Connector {
            pins,
            resets_itself: false,
            strap_warning: format!(
                "The font strap must give {pixels_per_byte} pixels a byte, or the picture is \
                 garbled. Never leave FS open."
            ),
            bias_warning: Some(bias_warning),
            backlight_warning: Some(backlight_warning),
            i2c_warning: None,
        }
    }
}

fn generic(pixels_per_byte: usize) -> Signals {
    let strap = |bit: usize| Role::Tied {
        high: (8 - pixels_per_byte) >> bit & 1 == 1,
    };
    let font = named([("FS1 (FS)", strap(1)), ("FS0", strap(0))]);
    [graphic_power(T6963c::FACTS.supply), bus(), font].concat()
}

fn bg16080a(pixels_per_byte: usize) -> Signals {
    let high = pixels_per_byte < 8;
    [
        named([
            ("VEE", Role::NegativeSupply("-11 V")),
            ("VSS", Role::Ground),
            ("VDD", Role::Supply(T6963c::FACTS.supply)),
            ("VO", WIPER),
        ]),
        bus(),
        named([
            ("FS", Role::Tied { high }),
            ("LED+", Role::Other("5 V, through 27 ohm")),
            ("LED-", Role::Other("ground, or the backlight's transistor")),
        ]),
    ]
    .concat()
}

fn bus() -> Signals {
    let control = named([
        ("/WR", Role::Line(Line::WriteOrDirection)),
        ("/RD", Role::Line(Line::ReadOrEnable)),
        ("/CE", Role::Line(Line::Select)),
        ("C/D", Role::Line(Line::Address)),
        ("/RESET", Role::Line(Line::Reset)),
    ]);
    [control, data("DB")].concat()
}
