//! The APU0594's part in planning. Every script leaves RE at 0.

use std::ops::Range;

use super::CharacterChip;
use crate::controller::apu0594::GLYPHS;
use crate::controller::apu0594::command::{Basic, Command, Extended, Function};
use crate::controller::{Encode, Script};
use crate::frame::{Cells, Controls};
use crate::panel::Apu0594;

const ICON_BYTES: usize = Cells::ICONS / 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    registers: Registers,
    icons: [u8; ICON_BYTES],
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Registers {
    on: bool,
    /// HALT grounds the glass and stops the booster, which suits a panel that stays blank for long.
    halted: bool,
    contrast: u8,
    double_height: bool,
    icons: bool,
    annunciators: u16,
    cursor: bool,
    blink: bool,
    inverted: bool,
}

impl Registers {
    fn function(self, extended: bool) -> Command<'static> {
        Command::Function(Function {
            extended,
            double_height: self.double_height,
            ..Function::default()
        })
    }
}

impl CharacterChip for Apu0594 {
    type Settings = Settings;

    const GLYPHS: Range<usize> = GLYPHS;
    /// A new address costs a new I2C message.
    const LONGEST_BRIDGE: u8 = 2;
    const OTHER_RAM: usize = ICON_BYTES;

    fn size(self) -> (usize, usize) {
        (Self::COLUMNS, Self::ROWS)
    }

    fn address(self, column: usize, row: usize) -> u8 {
        (row * Self::COLUMNS + column) as u8
    }

    fn rom_code(self, symbol: char) -> Option<u8> {
        Apu0594::rom_code(symbol)
    }

    fn settings(self, cells: &Cells, controls: Controls) -> Settings {
        let on = !controls.blanked;
        // Each byte holds five segments, the first of them in bit 4.
        let icon_byte = |n: usize| ((cells.icons >> (5 * n)) as u8).reverse_bits() >> 3;
        Settings {
            registers: Registers {
                on,
                halted: !on,
                contrast: controls.contrast.unwrap_or(self.contrast),
                double_height: cells.double_height,
                icons: on && cells.icons != 0,
                annunciators: if on { cells.annunciators } else { 0 },
                cursor: cells.cursor.is_some(),
                blink: cells.cursor.is_some(),
                inverted: false,
            },
            icons: std::array::from_fn(icon_byte),
        }
    }

    fn hidden(mut settings: Settings) -> Settings {
        (settings.registers.on, settings.registers.icons) = (false, false);
        settings
    }

    fn blinking(mut settings: Settings) -> Option<Settings> {
        settings.registers.blink = true;
        Some(settings)
    }

    /// The datasheet does not say whether REV spares the icon row.
    fn inverted(mut settings: Settings) -> Option<Settings> {
        settings.registers.inverted = true;
        (!settings.registers.icons).then_some(settings)
    }

    /// Starts with a function set, which is the one instruction that does not depend on RE.
    fn write_settings(self, known: Option<Settings>, next: Settings, script: &mut Script) {
        let registers = next.registers;
        if known.is_some_and(|known| known.registers == registers) {
            return;
        }
        let Apu0594 {
            booster,
            quarter_bias,
            ..
        } = self;
        script.push(registers.function(true));
        script.push(Extended::Lines { single: false });
        script.push(Extended::Display {
            icons: registers.icons,
            inverted: registers.inverted,
            all_on: false,
        });
        script.push(Extended::Contrast(registers.contrast));
        script.push(Extended::Power {
            quarter_bias,
            halt: registers.halted,
            booster,
        });
        script.push(Extended::Annunciators {
            enabled: registers.annunciators != 0,
            upper: (registers.annunciators >> 6) as u8,
        });
        script.push(registers.function(false));
        script.push(Basic::Annunciators(registers.annunciators as u8));
        script.push(Basic::Entry {
            increment: true,
            shift: false,
        });
        script.push(Basic::Display {
            on: registers.on,
            cursor: registers.cursor,
            blink: registers.blink,
        });
    }

    fn write_other_ram(known: Option<Settings>, next: Settings, script: &mut Script) {
        if known.is_none_or(|known| known.icons != next.icons) {
            script.push(next.registers.function(true));
            script.push(Extended::IconAddress(0));
            script.push(Command::Write(&next.icons));
            script.push(next.registers.function(false));
        }
    }

    fn home() -> impl Encode {
        Command::Home
    }

    fn cell_address(address: u8) -> impl Encode {
        Basic::CellAddress(address)
    }

    fn glyph_address(address: u8) -> impl Encode {
        Basic::GlyphAddress(address)
    }

    fn write(bytes: &[u8]) -> impl Encode {
        Command::Write(bytes)
    }
}
