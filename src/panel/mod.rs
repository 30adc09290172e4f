//! What is known about panels: a file of facts for each chip, and a profile for each module.

mod apu0594;
pub mod catalogue;
pub mod connector;
mod facts;
mod hd44780;
mod oled;
mod sed1335;
mod t6963c;

pub use apu0594::Apu0594;
pub use connector::{Connector, Line, Role};
pub use facts::{Facts, ScanLimits, Supply};
pub use hd44780::{Hd44780, Rom};
pub use oled::{Oled, OledModel};
pub use sed1335::Sed1335;
pub use t6963c::T6963c;

use std::ops::RangeInclusive;

use crate::frame::Cells;

/// One module: its glass, its bus and its chip.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// The module's name, or the controller's for a module described in the configuration.
    pub name: &'static str,
    /// The size of the glass in pixels.
    pub width: usize,
    pub height: usize,
    /// On negative glass a pixel that is on looks bright.
    pub negative: bool,
    /// Means nothing for a chip without a parallel bus.
    pub bus: BusStyle,
    pub chip: Chip,
    /// The configured contrast, where a PWM sets the bias.
    pub pwm_contrast: Option<u8>,
}

impl Profile {
    /// The contrast levels of a PWM.
    pub const PWM_CONTRAST: RangeInclusive<u8> = 0..=15;

    /// The configured contrast, if software can set it.
    pub fn contrast(&self) -> Option<u8> {
        self.chip.contrast().or(self.pwm_contrast)
    }

    pub fn contrast_range(&self) -> Option<RangeInclusive<u8>> {
        (self.facts().contrast.clone()).or(self.pwm_contrast.and(Some(Self::PWM_CONTRAST)))
    }

    /// Whether dim pixels are to be grey rather than chequered.
    pub fn has_half_tone(&self) -> bool {
        matches!(self.chip, Chip::Sed1335(chip) if chip.half_tone)
    }

    pub fn facts(&self) -> &'static Facts {
        self.chip.kind().facts()
    }

    /// The columns and rows of a character panel; `None` for a graphic one.
    pub fn cells(&self) -> Option<(usize, usize)> {
        let size = (
            self.width / Cells::CELL_WIDTH,
            self.height / Cells::CELL_HEIGHT,
        );
        self.facts().has_cells.then_some(size)
    }

    /// On the chip's own I2C interface at `i2c_address`, or else on its other bus.
    pub fn connector(&self, i2c_address: Option<u8>) -> Connector {
        match self.chip {
            Chip::Sed1335(_) => Sed1335::connector(self.name, self.bus),
            Chip::T6963c(chip) => chip.connector(self.name),
            Chip::Apu0594(_) => Apu0594::connector(self.bus, i2c_address),
            Chip::Hd44780(_) => Hd44780::connector(),
            Chip::Oled(_) => Oled::connector(i2c_address),
        }
    }
}

/// What the two strobe pins mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum BusStyle {
    /// /RD and /WR, each pulsed low
    #[value(name = "8080")]
    Intel8080,
    /// E, pulsed high, and R/W
    #[value(name = "6800")]
    Motorola6800,
}

impl BusStyle {
    pub fn name(self) -> &'static str {
        match self {
            Self::Intel8080 => "8080",
            Self::Motorola6800 => "6800",
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Intel8080 => Self::Motorola6800,
            Self::Motorola6800 => Self::Intel8080,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Level {
    Low,
    High,
}

/// A controller, with the settings of one module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    Sed1335(Sed1335),
    T6963c(T6963c),
    Apu0594(Apu0594),
    Hd44780(Hd44780),
    Oled(Oled),
}

impl Chip {
    pub fn kind(&self) -> ChipKind {
        match self {
            Self::Sed1335(_) => ChipKind::Sed1335,
            Self::T6963c(_) => ChipKind::T6963c,
            Self::Apu0594(_) => ChipKind::Apu0594,
            Self::Hd44780(_) => ChipKind::Hd44780,
            Self::Oled(chip) => match chip.model {
                OledModel::Ssd1306 => ChipKind::Ssd1306,
                OledModel::Ssd1309 => ChipKind::Ssd1309,
                OledModel::Ssd1315 => ChipKind::Ssd1315,
                OledModel::Sh1106 => ChipKind::Sh1106,
            },
        }
    }

    pub fn name(&self) -> &'static str {
        self.kind().name()
    }

    /// The configured contrast, if the chip has a register for it.
    fn contrast(&self) -> Option<u8> {
        match self {
            Self::Sed1335(_) | Self::T6963c(_) | Self::Hd44780(_) | Self::Oled(_) => None,
            Self::Apu0594(chip) => Some(chip.contrast),
        }
    }
}

/// A controller without its settings. The derive keeps a complete list in `value_variants`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ChipKind {
    Sed1335,
    T6963c,
    Apu0594,
    Hd44780,
    Ssd1306,
    Ssd1309,
    Ssd1315,
    Sh1106,
}

impl ChipKind {
    pub fn facts(self) -> &'static Facts {
        match self {
            Self::Sed1335 => &Sed1335::FACTS,
            Self::T6963c => &T6963c::FACTS,
            Self::Apu0594 => &Apu0594::FACTS,
            Self::Hd44780 => &Hd44780::FACTS,
            Self::Ssd1306 => &Oled::SSD1306,
            Self::Ssd1309 => &Oled::SSD1309,
            Self::Ssd1315 => &Oled::SSD1315,
            Self::Sh1106 => &Oled::SH1106,
        }
    }

    pub fn name(self) -> &'static str {
        self.facts().names[0]
    }

    /// The highest contrast that any panel takes.
    pub fn max_contrast() -> u8 {
        let kinds = <Self as clap::ValueEnum>::value_variants().iter();
        let highest = kinds.filter_map(|kind| Some(*kind.facts().contrast.as_ref()?.end()));
        highest.fold(*Profile::PWM_CONTRAST.end(), u8::max)
    }
}

/// How a graphic module arranges pixels in its RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Bytes that the module is known to have, both halves of a dual scan together.
    pub ram: usize,
    /// 5 to 8.
    pub pixels_per_byte: usize,
    /// Bytes from one row to the next; `None` leaves it to the planner.
    pub pitch: Option<usize>,
    /// The upper and lower halves of the glass are scanned at the same time.
    pub dual_scan: bool,
}
