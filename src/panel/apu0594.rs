//! Facts about the APU0594.

use std::ops::RangeInclusive;

use super::{BusStyle, Facts, Supply};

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
        i2c_addresses: Some(0x3A..=0x3B),
        supply: Supply::ThreeVolts3,
        reset_warning: None,
        has_retrace_flag: false,
        contrast: Some(Self::CONTRAST),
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
}
