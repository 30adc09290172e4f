//! Facts about the T6963C and its clones.

use std::ops::RangeInclusive;

use super::{BusStyle, Facts, Layout, ScanLimits, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct T6963c {
    pub layout: Layout,
    /// Sets the delays that stand in for the status handshake on write-only wiring.
    pub oscillator_hz: u32,
}

impl T6963c {
    pub const FACTS: Facts = Facts {
        names: &["t6963c", "t6963", "sap1024b", "sap1024", "ra6963"],
        title: "a T6963C",
        buses: &[BusStyle::Intel8080],
        needs_stated_bus: false,
        i2c_addresses: None,
        supply: Supply::FiveVolts,
        reset_warning: None,
        has_retrace_flag: false,
        contrast: None,
        has_cells: false,
        has_double_height: false,
        has_segments: false,
    };

    pub const LIMITS: ScanLimits = ScanLimits {
        bytes_per_line: 80,
        pitch: 255,
        lines: 256,
        single_scan_lines: 128,
    };

    pub const OSCILLATOR_HZ: RangeInclusive<u32> = 400_000..=12_000_000;

    /// The RAM of the lower half of a dual scan starts here.
    pub const LOWER_HALF: usize = 0x8000;

    /// The fewest columns that the chip can be strapped for and still show `columns`.
    pub fn strapped_columns(columns: usize) -> usize {
        let enough = [32, 40, 64].into_iter().find(|&strap| strap >= columns);
        enough.unwrap_or(Self::LIMITS.bytes_per_line)
    }

    /// The oscillator that scans the glass at 60 Hz with the fewest columns.
    pub fn slowest_oscillator_hz((width, height): (usize, usize)) -> u32 {
        let hertz = 60 * 128 * Self::strapped_columns(width.div_ceil(8)) * height.div_ceil(8);
        (hertz as u32).clamp(*Self::OSCILLATOR_HZ.start(), *Self::OSCILLATOR_HZ.end())
    }
}
