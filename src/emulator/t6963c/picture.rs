//! From the T6963C's RAM and registers to pixels.

use super::registers::{BLINK_ON, CURSOR_ON, GRAPHICS_ON, TEXT_ON};
use super::{LOWER_HALF, T6963c};
use crate::clock::Nanos;
use crate::emulator::ram::locate;
use crate::emulator::{font, raster};

const CELL_HEIGHT: usize = 8;
/// The cursor row at which the lower half of a dual scan starts.
const LOWER_CURSOR_ROW: usize = 0x10;

/// One line of the glass at one moment.
pub struct Line<'a> {
    chip: &'a T6963c,
    /// Counted from the top of its half in a dual scan.
    y: usize,
    lower: bool,
    blink_visible: bool,
}

impl<'a> Line<'a> {
    pub fn new(chip: &'a T6963c, y: usize, at: Nanos) -> Self {
        let lower = chip.straps.dual_scan && y >= chip.lines_per_scan();
        Self {
            chip,
            y: if lower { y - chip.lines_per_scan() } else { y },
            lower,
            blink_visible: chip.blink_visible(at),
        }
    }

    /// The scan fetches the strapped width whatever the areas say.
    pub fn shift_out(&self, row: &mut [u8]) {
        let width = self.chip.straps.font_width;
        let cell = |column| (self.cell(column) << (8 - width), width);
        raster::shift_out(row, 0, (0..self.chip.straps.columns).map(cell));
    }

    /// Text and graphics combined. The low bits show.
    pub fn cell(&self, column: usize) -> u8 {
        let registers = &self.chip.registers;
        let pitch = self.pitch(registers.graphic_area);
        let graphic = |row| self.fetch(registers.graphic_home, row, pitch, column);
        let text = (registers.display & TEXT_ON != 0).then(|| self.text(column));
        let graphics_on = registers.display & GRAPHICS_ON != 0;
        match (text, graphics_on) {
            (text, false) => text.unwrap_or(0),
            (None, true) if registers.attribute_mode() => 0,
            (None, true) => graphic(self.y),
            (Some(text), true) => match registers.mode & 0x07 {
                1 if self.chip.obeys_xor => text ^ graphic(self.y),
                0 | 1 => text | graphic(self.y),
                3 => text & graphic(self.y),
                4 => self.styled(text, graphic(self.y / CELL_HEIGHT)),
                _ => self.undefined(),
            },
        }
    }

    /// The step from row to row of a layer whose area register holds `area`.
    fn pitch(&self, area: u8) -> u8 {
        match self.chip.fixed_pitch {
            true => self.chip.straps.columns as u8,
            false => area,
        }
    }

    fn fetch(&self, home: u16, row: usize, area: u8, column: usize) -> u8 {
        let half = if self.lower { LOWER_HALF } else { 0 };
        self.chip.ram[locate(home, row, area.into(), column).wrapping_add(half)]
    }

    fn text(&self, column: usize) -> u8 {
        let registers = &self.chip.registers;
        let (row, glyph_row) = (self.y / CELL_HEIGHT, self.y % CELL_HEIGHT);
        if self.cursor_covers(column) {
            return 0xFF;
        }
        let pitch = self.pitch(registers.text_area);
        let code = self.fetch(registers.text_home, row, pitch, column);
        if code >= 0x80 || registers.mode & 0x08 != 0 {
            let table = u16::from(registers.offset) << 11;
            return self.fetch(table, code.into(), CELL_HEIGHT as u8, glyph_row);
        }
        font::ascii(code + b' ')[glyph_row]
    }

    fn cursor_covers(&self, column: usize) -> bool {
        let registers = &self.chip.registers;
        let row = self.y / CELL_HEIGHT + if self.lower { LOWER_CURSOR_ROW } else { 0 };
        registers.display & CURSOR_ON != 0
            && (registers.display & BLINK_ON == 0 || self.blink_visible)
            && registers.cursor.map(usize::from) == [column, row]
            && self.y % CELL_HEIGHT + usize::from(registers.cursor_lines) >= CELL_HEIGHT
    }

    fn styled(&self, text: u8, attribute: u8) -> u8 {
        let hidden = attribute & 0x08 != 0 && !self.blink_visible;
        let text = if hidden { 0 } else { text };
        match attribute & 0x07 {
            0 => text,
            5 => !text,
            3 => 0,
            _ => self.undefined(),
        }
    }

    /// A chequer, where the datasheet does not say what shows.
    fn undefined(&self) -> u8 {
        0x55 << (self.y % 2)
    }
}
