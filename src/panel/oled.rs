//! Facts about the SSD1306 and the OLED controllers like it.

use super::connector::{named, unnumbered};
use super::{Connector, Facts, Line, Role, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum OledModel {
    Ssd1306,
    Ssd1309,
    Ssd1315,
    Sh1106,
}

impl OledModel {
    /// The columns of its RAM.
    pub const fn columns(self) -> usize {
        match self {
            Self::Sh1106 => 132,
            _ => 128,
        }
    }

    pub const fn has_charge_pump(self) -> bool {
        !matches!(self, Self::Ssd1309)
    }

    /// Whether it can make its own reference current. Of the SSD1306, only later versions can.
    pub const fn has_internal_reference(self) -> bool {
        matches!(self, Self::Ssd1306 | Self::Ssd1315)
    }

    /// Whether one address can cover several pages.
    pub const fn has_windows(self) -> bool {
        !matches!(self, Self::Sh1106)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Oled {
    pub model: OledModel,
    /// The RAM column at the left edge of the glass.
    pub first_column: usize,
    /// Even and odd rows are wired to opposite sides of the chip.
    pub alternate_rows: bool,
    /// The module uses the chip's charge pump rather than an outside supply.
    pub booster: bool,
    /// The module has no resistor on IREF.
    pub internal_reference: bool,
}

impl Oled {
    pub const SSD1306: Facts = facts(&["ssd1306"], "an SSD1306");
    pub const SSD1309: Facts = facts(&["ssd1309"], "an SSD1309");
    pub const SSD1315: Facts = facts(&["ssd1315"], "an SSD1315");
    pub const SH1106: Facts = facts(&["sh1106"], "an SH1106");

    /// The rows of its RAM, which are grouped into pages of eight.
    pub const ROWS: usize = 64;
    pub const MIN_ROWS: usize = 16;

    /// As most modules of that size are made. None of it can be probed.
    pub const fn usual(model: OledModel, (width, height): (usize, usize)) -> Self {
        Self {
            model,
            first_column: match (width, height) {
                (96, 16) => 0,
                _ => (model.columns() - width) / 2,
            },
            alternate_rows: height > 32 || width < 96,
            booster: model.has_charge_pump(),
            internal_reference: model.has_internal_reference() && width == 72 && height == 40,
        }
    }

    /// On I2C at `i2c_address`, or else on SPI.
    pub(super) fn connector(i2c_address: Option<u8>) -> Connector {
        let power = named([
            ("GND", Role::Ground),
            ("VCC", Role::Supply(Supply::ThreeVolts3)),
        ]);
        let (signals, strap) = match i2c_address {
            Some(_) => (
                named([
                    ("SCL", Role::Scl),
                    ("SDA", Role::Sda),
                    (
                        "RES",
                        Role::Other("if it has this pin: 10 kohm to VCC and 1 uF to ground"),
                    ),
                ]),
                "A resistor on the back chooses the address: 0x78 there is 0x3c, and 0x7a is 0x3d. \
                 On a module that also has DC and CS pins, tie both to ground for 0x3c.",
            ),
            None => (
                named([
                    ("D0 (SCLK)", Role::SpiClock),
                    ("D1 (MOSI)", Role::SpiData),
                    ("RES", Role::Line(Line::Reset)),
                    ("DC", Role::Line(Line::Address)),
                    ("CS", Role::SpiSelect),
                ]),
                "The resistors on the back must choose four-wire SPI.",
            ),
        };
        Connector {
            pins: unnumbered([power, signals].concat()),
            resets_itself: false,
            strap_warning: format!(
                "Run the module at 3.3 V: at 5 V some pull their inputs up to 5 V, which damages \
                 a Pi. Makers swap GND and VCC, so go by the print on the board. {strap}"
            ),
            bias_warning: None,
            backlight_warning: None,
            i2c_warning: i2c_address.and(Some(
                "A whole picture takes 93 ms at the Pi's default of 100 kHz. The chip allows four \
                 times that: put dtparam=i2c_arm_baudrate=400000 in config.txt, if every other \
                 device on the bus does too.",
            )),
        }
    }
}

const fn facts(names: &'static [&'static str], title: &'static str) -> Facts {
    Facts {
        names,
        title,
        buses: &[],
        needs_stated_bus: false,
        has_four_bit_bus: false,
        i2c_addresses: Some(0x3C..=0x3D),
        has_spi: true,
        can_be_read: false,
        supply: Supply::ThreeVolts3,
        has_select_and_reset: true,
        reset_warning: None,
        has_retrace_flag: false,
        contrast: None,
        emits_light: true,
        has_cells: false,
        has_double_height: false,
        has_segments: false,
    }
}
