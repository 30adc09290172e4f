//! Facts about the SED1335 and its clones.

use std::ops::RangeInclusive;

use super::{BusStyle, Facts, Layout, Level, ScanLimits, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sed1335 {
    pub layout: Layout,
    /// The likely oscillator, which sets the refresh rate until it has been measured.
    pub oscillator_hz: u32,
    /// The slowest it could be, which sets the bus timing until then.
    pub slowest_oscillator_hz: u32,
    /// Whether to time writes against D6 where reads are wired.
    pub retrace: bool,
    /// The level of D6 while the scan is idle; `None` has it measured.
    pub d6_idle: Option<Level>,
    /// Block 1 is SL lines high rather than SL + 1. The datasheet supports both readings.
    pub split_at_sl: bool,
    /// HDOT SCR moves the picture right rather than left. The datasheet supports both readings.
    pub hdot_moves_right: bool,
}

impl Sed1335 {
    pub const FACTS: Facts = Facts {
        names: &[
            "sed1335", "sed1330", "s1d13305", "sap3305", "ra8835", "ra8835a",
        ],
        title: "a SED1335",
        buses: &[BusStyle::Intel8080, BusStyle::Motorola6800],
        needs_stated_bus: true,
        i2c_addresses: None,
        supply: Supply::FiveVolts,
        reset_warning: Some(
            "at 5 V a SED1335 may need 4 V to leave reset; drive it through a buffer",
        ),
        has_retrace_flag: true,
        contrast: None,
        has_cells: false,
        has_double_height: false,
        has_segments: false,
    };

    pub const LIMITS: ScanLimits = ScanLimits {
        bytes_per_line: 239,
        pitch: 65535,
        lines: 256,
        single_scan_lines: 256,
    };

    pub const OSCILLATOR_HZ: RangeInclusive<u32> = 1_000_000..=10_000_000;
    /// The crystals that modules are built with.
    pub const TYPICAL_OSCILLATOR_HZ: RangeInclusive<u32> = 6_000_000..=10_000_000;
}
