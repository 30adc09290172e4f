//! The HD44780's part in planning. Its driver sends the function set.

use std::ops::Range;

use super::CharacterChip;
use crate::controller::hd44780::GLYPHS;
use crate::controller::hd44780::command::Command;
use crate::controller::{Encode, Script};
use crate::frame::{Cells, Controls};
use crate::panel::Hd44780;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    on: bool,
    cursor: bool,
}

impl CharacterChip for Hd44780 {
    type Settings = Settings;

    const GLYPHS: Range<usize> = GLYPHS;
    /// On a backpack a cell is four bytes, and an address six with its two changes of RS.
    const LONGEST_BRIDGE: u8 = 1;

    fn size(self) -> (usize, usize) {
        (self.columns, self.rows)
    }

    fn address(self, column: usize, row: usize) -> u8 {
        Hd44780::address(self, column, row)
    }

    fn rom_code(self, symbol: char) -> Option<u8> {
        self.rom.code(symbol)
    }

    fn settings(self, cells: &Cells, controls: Controls) -> Settings {
        Settings {
            on: !controls.blanked,
            cursor: cells.cursor.is_some(),
        }
    }

    fn hidden(settings: Settings) -> Settings {
        Settings {
            on: false,
            ..settings
        }
    }

    fn write_settings(self, known: Option<Settings>, next: Settings, script: &mut Script) {
        if known.is_none() {
            script.push(Command::Entry {
                increment: true,
                shift: false,
            });
        }
        if known != Some(next) {
            script.push(Command::Display {
                on: next.on,
                cursor: next.cursor,
                blink: next.cursor,
            });
        }
    }

    fn home() -> impl Encode {
        Command::Home
    }

    fn cell_address(address: u8) -> impl Encode {
        Command::CellAddress(address)
    }

    fn glyph_address(address: u8) -> impl Encode {
        Command::GlyphAddress(address)
    }

    fn write(bytes: &[u8]) -> impl Encode {
        Command::Write(bytes)
    }
}
