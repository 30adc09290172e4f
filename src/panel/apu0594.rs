//! Facts about the APU0594.

use std::ops::RangeInclusive;

use super::connector::{Signals, data, named, unnumbered};
use super::{BusStyle, Connector, Facts, Line, Role, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Apu0594 {
    /// Within [`CONTRAST`](Self::CONTRAST).
    pub contrast: u8,
    /// The module uses the chip's own booster rather than an outside supply.
    pub booster: bool,
    /// 1/4 bias rather than 1/5.
    pub quarter_bias: bool,
}

impl Apu0594 {
    pub const FACTS: Facts = Facts {
        names: &["apu0594"],
        title: "an APU0594",
        buses: &[BusStyle::Intel8080, BusStyle::Motorola6800],
        needs_stated_bus: false,
        has_four_bit_bus: false,
        i2c_addresses: Some(0x3A..=0x3B),
        has_spi: false,
        can_be_read: true,
        supply: Supply::ThreeVolts3,
        has_select_and_reset: true,
        reset_warning: None,
        has_retrace_flag: false,
        contrast: Some(Self::CONTRAST),
        emits_light: false,
        has_cells: true,
        has_double_height: true,
        has_segments: true,
    };

    pub const CONTRAST: RangeInclusive<u8> = 0..=15;

    pub const DEFAULT: Self = Self {
        contrast: 8,
        booster: true,
        quarter_bias: false,
    };

    pub const COLUMNS: usize = 16;
    pub const ROWS: usize = 2;

    /// No table of the ROM is available, so only the ASCII codes that similar chips share are used.
    pub fn rom_code(symbol: char) -> Option<u8> {
        matches!(symbol, ' '..='[' | ']'..='}').then_some(symbol as u8)
    }

    pub(super) fn connector(bus: BusStyle, i2c_address: Option<u8>) -> Connector {
        Connector {
            pins: unnumbered([i2c_address.map_or_else(|| parallel(bus), i2c), straps()].concat()),
            resets_itself: false,
            strap_warning: "Run the module at 3.3 V. At 5 V it cannot be joined to a Pi. Its \
                maker may have fixed some of the straps; leave none of the others open."
                .into(),
            bias_warning: None,
            backlight_warning: None,
            i2c_warning: i2c_address.and(Some(
                "The chip is specified to sink 0.4 mA, and the Pi's I2C pull-ups need 1.6 mA. If \
                 nothing answers, add an I2C buffer, or use the i2c-gpio overlay on other pins \
                 with 10 kohm pull-ups.",
            )),
        }
    }
}

/// PMODE is low both with the chip's own booster and with a wholly external bias.
fn straps() -> Signals {
    named([
        ("TEST", Role::Tied { high: false }),
        ("PMODE", Role::Tied { high: false }),
        ("CKS", Role::Tied { high: false }),
        ("CK", Role::Tied { high: false }),
        (
            "SHL0",
            Role::Other("tie to ground; VDD mirrors the columns"),
        ),
        ("SHL1", Role::Other("tie to ground; VDD mirrors the rows")),
    ])
}

fn i2c(address: u8) -> Signals {
    let high = address & 1 == 1;
    named([
        ("VSS", Role::Ground),
        ("VDD", Role::Supply(Apu0594::FACTS.supply)),
        ("P/S", Role::Tied { high: false }),
        ("CSB", Role::Tied { high: true }),
        ("RS", Role::Tied { high: false }),
        ("M86", Role::Tied { high: false }),
        ("RDB", Role::Tied { high: true }),
        ("WRB", Role::Tied { high: true }),
        ("D4 (ISEL)", Role::Tied { high: true }),
        ("D5 (SA0)", Role::Tied { high }),
        ("D6 (SCL)", Role::Scl),
        ("D7 (SDA)", Role::Sda),
        ("RESB", Role::Line(Line::Reset)),
    ])
}

fn parallel(bus: BusStyle) -> Signals {
    let high = bus == BusStyle::Motorola6800;
    let (read, write) = match bus {
        BusStyle::Intel8080 => ("RDB", "WRB"),
        BusStyle::Motorola6800 => ("RDB (E)", "WRB (R/W)"),
    };
    let control = named([
        ("VSS", Role::Ground),
        ("VDD", Role::Supply(Apu0594::FACTS.supply)),
        ("P/S", Role::Tied { high: true }),
        ("M86", Role::Tied { high }),
        (read, Role::Line(Line::ReadOrEnable)),
        (write, Role::Line(Line::WriteOrDirection)),
        ("RS", Role::Line(Line::Address)),
        ("CSB", Role::Line(Line::Select)),
        ("RESB", Role::Line(Line::Reset)),
    ]);
    [control, data("D")].concat()
}
