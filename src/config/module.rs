//! The `module` of emulated wiring: where the emulated module differs from the display's `panel`.

use super::error::Result;
use super::layout::RAM;
use super::panel::{SED1335_CLOCK, apu0594, hd44780, oled};
use super::table::Table;
use super::units::Degrees;
use super::value::{Choice, Flag, Whole};
use crate::emulator::Spec;
use crate::frame::Rotation;
use crate::panel::{Chip, Profile, ScanLimits, Sed1335, T6963c};
use crate::port::wiring::{Module, PinMap};

pub const KEYS: &[&str] = &[
    "width",
    "height",
    "negative",
    "mounting",
    "ram",
    "ram_repeats",
    "dual_scan",
    "oscillator",
    "split_at_sl",
    "hdot_moves_right",
    "pixels_per_byte",
    "columns",
    "fixed_pitch",
    "xor_tiles",
    "contrast",
    "booster",
    "bias",
    "rom",
    "split_row",
    "pin_map",
    "controller",
    "first_column",
    "alternate_rows",
    "internal_reference",
];

/// A key that is left out agrees with `profile`, and with the wiring's `pin_map` if it has one.
pub fn read(table: &mut Table, profile: &Profile, pin_map: Option<PinMap>) -> Result<Module> {
    table.allow(KEYS)?;
    let mut module = Module {
        width: profile.width,
        height: profile.height,
        negative: table.or("negative", Flag, profile.negative)?,
        mounting: Rotation::None,
        chip: profile.chip,
        ram_repeats: true,
        columns: None,
        fixed_pitch: false,
        pin_map: match pin_map {
            Some(pin_map) => table.or("pin_map", Choice::new(), pin_map)?,
            None => PinMap::default(),
        },
    };
    module.chip = match profile.chip {
        Chip::Sed1335(mut chip) => {
            chip.layout.dual_scan = table.or("dual_scan", Flag, chip.layout.dual_scan)?;
            chip.layout.ram = glass_and_ram(table, profile, &Sed1335::LIMITS, &mut module)?;
            chip.oscillator_hz = table.or("oscillator", SED1335_CLOCK, chip.oscillator_hz)?;
            chip.split_at_sl = table.or("split_at_sl", Flag, chip.split_at_sl)?;
            chip.hdot_moves_right = table.or("hdot_moves_right", Flag, chip.hdot_moves_right)?;
            Chip::Sed1335(chip)
        }
        Chip::T6963c(mut chip) => {
            let layout = &mut chip.layout;
            layout.dual_scan = table.or("dual_scan", Flag, layout.dual_scan)?;
            layout.ram = glass_and_ram(table, profile, &T6963c::LIMITS, &mut module)?;
            layout.pixels_per_byte =
                table.or("pixels_per_byte", Whole(5..=8), layout.pixels_per_byte)?;
            module.columns = columns(table)?;
            module.fixed_pitch = table.or("fixed_pitch", Flag, false)?;
            chip.xor_tiles = table.or("xor_tiles", Flag, chip.xor_tiles)?;
            Chip::T6963c(chip)
        }
        Chip::Apu0594(_) => Chip::Apu0594(apu0594(table, Some(profile.chip))?),
        Chip::Hd44780(chip) => Chip::Hd44780(hd44780(table, chip)?),
        Chip::Oled(chip) => {
            module.width = table.or("width", Whole(1..=4096), module.width)?;
            module.height = table.or("height", Whole(1..=4096), module.height)?;
            module.mounting = table.or("mounting", Degrees, module.mounting)?;
            let model = table.or("controller", Choice::new(), chip.model)?;
            oled(table, model, (module.width, module.height))?
        }
    };
    table.refuse_rest(format_args!("the {} controller", profile.chip.name()))?;
    Ok(module)
}

/// Reads what all graphic modules have, and returns the size of the RAM.
fn glass_and_ram(
    table: &mut Table,
    profile: &Profile,
    limits: &ScanLimits,
    module: &mut Module,
) -> Result<usize> {
    module.width = table.or("width", Whole(1..=8 * limits.bytes_per_line), module.width)?;
    module.height = table.or("height", Whole(1..=limits.lines), module.height)?;
    module.mounting = table.or("mounting", Degrees, module.mounting)?;
    module.ram_repeats = table.or("ram_repeats", Flag, module.ram_repeats)?;
    let ram = table.or("ram", RAM, Spec::for_profile(profile).ram as u32)?;
    if !ram.is_power_of_two() {
        return Err(table.error("ram", format!("{ram} bytes is not a power of two")));
    }
    Ok(ram as usize)
}

fn columns(table: &mut Table) -> Result<Option<usize>> {
    match table.optional("columns", Whole(32..=80))? {
        Some(columns) if !T6963c::STRAPPED_COLUMNS.contains(&columns) => {
            Err(table.error("columns", "the strap gives 32, 40, 64 or 80"))
        }
        columns => Ok(columns),
    }
}
