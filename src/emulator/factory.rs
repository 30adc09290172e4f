//! Picks the emulated controller for a spec.

use super::apu0594::Apu0594;
use super::chip::ChipModel;
use super::hd44780::{Hd44780, Rom};
use super::oled::{Glass, Oled, Variant};
use super::sed1335::Sed1335;
use super::spec::Spec;
use super::t6963c::T6963c;
use crate::panel;

/// The controller of `spec`, just after power-up.
pub fn chip_for(spec: &Spec) -> Box<dyn ChipModel> {
    match spec.profile.chip {
        panel::Chip::Sed1335(chip) => Box::new(Sed1335::new(spec, chip.layout)),
        panel::Chip::T6963c(chip) => Box::new(T6963c::new(spec, chip.layout)),
        panel::Chip::Apu0594(glass) => Box::new(Apu0594::new(spec, glass)),
        panel::Chip::Oled(chip) => {
            let variant = match chip.model {
                panel::OledModel::Ssd1306 => Variant::Ssd1306,
                panel::OledModel::Ssd1309 => Variant::Ssd1309,
                panel::OledModel::Ssd1315 => Variant::Ssd1315,
                panel::OledModel::Sh1106 => Variant::Sh1106,
            };
            let glass = Glass {
                first_column: chip.first_column,
                alternate_rows: chip.alternate_rows,
                needs_pump: chip.booster,
                needs_internal_reference: chip.internal_reference,
            };
            Box::new(Oled::new(spec, variant, glass))
        }
        panel::Chip::Hd44780(chip) => {
            let rom = match chip.rom {
                panel::Rom::A00 => Rom::A00,
                panel::Rom::A02 => Rom::A02,
            };
            Box::new(Hd44780::new(spec, rom, chip.split_row))
        }
    }
}
