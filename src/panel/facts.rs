//! What the rest of lcdfb may ask about a chip, instead of asking which chip it is.

use std::ops::RangeInclusive;

use super::BusStyle;

/// What holds for every module with one kind of chip. There are no defaults: each chip states all.
#[derive(Debug)]
pub struct Facts {
    /// The chip's name in lower case, followed by those of its clones.
    pub names: &'static [&'static str],
    /// As messages name it, such as `a SED1335`.
    pub title: &'static str,
    /// The parallel buses that it can be strapped for.
    pub buses: &'static [BusStyle],
    /// Real wiring must state `bus`, unless the module is in the catalogue.
    pub needs_stated_bus: bool,
    /// Whether it also works on D4 to D7 alone, and so on a PCF8574 backpack.
    pub has_four_bit_bus: bool,
    /// The seven-bit addresses of its own I2C interface, if it has one.
    pub i2c_addresses: Option<RangeInclusive<u8>>,
    pub has_spi: bool,
    /// Whether lcdfb can read its RAM, given the wiring for it.
    pub can_be_read: bool,
    pub supply: Supply,
    pub has_select_and_reset: bool,
    /// Why its reset pin should not go straight to a Pi's pin, if there is a reason.
    pub reset_warning: Option<&'static str>,
    /// Whether its status shows when the scan is idle.
    pub has_retrace_flag: bool,
    /// The values of its contrast register, if it has one.
    pub contrast: Option<RangeInclusive<u8>>,
    /// Its pixels are their own backlight, need no bias, and wear while they are lit.
    pub emits_light: bool,
    /// Whether it shows character cells rather than pixels.
    pub has_cells: bool,
    pub has_double_height: bool,
    /// Whether it drives icon segments and annunciators beside the text.
    pub has_segments: bool,
}

/// The logic supply of a module, which is also what it drives when it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    ThreeVolts3,
    FiveVolts,
}

/// The largest picture that a graphic controller can scan.
pub struct ScanLimits {
    pub bytes_per_line: usize,
    pub pitch: usize,
    pub lines: usize,
    /// More lines than this need a dual scan.
    pub single_scan_lines: usize,
}
