//! Picks the emulated controller for a spec.

use super::apu0594::Apu0594;
use super::chip::ChipModel;
use super::hd44780::{Hd44780, Rom};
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
        panel::Chip::Hd44780(chip) => {
            let rom = match chip.rom {
                panel::Rom::A00 => Rom::A00,
                panel::Rom::A02 => Rom::A02,
            };
            Box::new(Hd44780::new(spec, rom, chip.split_row))
        }
    }
}
