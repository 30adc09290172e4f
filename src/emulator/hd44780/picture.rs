//! From the HD44780's RAM and registers to characters and dots.

use super::Hd44780;
use crate::emulator::characters::Characters;
use crate::emulator::font;
use crate::frame::{Bitmap, Cells, Dots};
use crate::panel::Profile;

/// How the cells of the glass are wired to the chip's two lines.
pub struct Glass {
    columns: usize,
    rows: usize,
    split: bool,
}

impl Glass {
    pub fn new(profile: &Profile, split: bool) -> Self {
        let rows = profile.height / Cells::CELL_HEIGHT;
        Self {
            columns: profile.width / Cells::CELL_WIDTH,
            rows,
            split: split && rows == 1,
        }
    }

    /// The line of a cell, and its position there. Rows 3 and 4 continue rows 1 and 2.
    fn wiring(&self, column: usize, row: usize) -> (usize, usize) {
        let half = self.columns / 2;
        if self.split && column >= half {
            (1, column - half)
        } else {
            (row % 2, column + row / 2 * self.columns)
        }
    }
}

/// The column, row and DDRAM byte of each cell that is scanned.
fn cells(chip: &Hd44780) -> impl Iterator<Item = (usize, usize, usize)> {
    let Glass { columns, rows, .. } = chip.glass;
    (0..rows * columns).filter_map(move |n| {
        let (column, row) = (n % columns, n / columns);
        let (line, position) = chip.glass.wiring(column, row);
        Some((column, row, chip.registers.cell_shown(line, position)?))
    })
}

/// The cursor follows the address counter even while that points into CGRAM.
fn has_cursor(chip: &Hd44780, cell: usize) -> bool {
    let registers = &chip.registers;
    (registers.cursor || registers.blink) && registers.cell() == cell
}

/// The glass has eight rows of dots, so it cuts the 5x10 font short and hides its cursor.
fn is_tall(chip: &Hd44780) -> bool {
    chip.registers.tall_font && !chip.registers.two_lines
}

fn dots(chip: &Hd44780, code: u8) -> Dots {
    if code >= 0x10 {
        return match chip.rom.symbol(code) {
            symbol @ ' '..='~' => font::ascii(symbol as u8),
            char::REPLACEMENT_CHARACTER => font::MARKER,
            symbol => font::glyph(symbol),
        };
    }
    let glyph = usize::from(code & if is_tall(chip) { 6 } else { 7 });
    std::array::from_fn(|row| chip.cgram[glyph * 8 + row] & 0x1F)
}

pub fn characters(chip: &Hd44780) -> Characters {
    let mut shown = Characters::blank(chip.glass.columns, chip.glass.rows);
    for (column, row, cell) in cells(chip).filter(|_| chip.registers.display_on) {
        shown.rows[row][column] = match chip.ddram[cell] {
            code @ ..0x10 => {
                font::recognise(dots(chip, code)).unwrap_or(char::REPLACEMENT_CHARACTER)
            }
            code => chip.rom.symbol(code),
        };
        if has_cursor(chip, cell) {
            shown.cursor = Some((column, row));
        }
    }
    shown
}

pub fn draw(chip: &Hd44780, blink_at_rest: bool, glass: &mut Bitmap) {
    let registers = &chip.registers;
    for (column, row, cell) in cells(chip) {
        let mut dots = dots(chip, chip.ddram[cell]);
        if has_cursor(chip, cell) && registers.cursor && !is_tall(chip) {
            dots[7] = 0x1F;
        }
        if has_cursor(chip, cell) && registers.blink && !blink_at_rest {
            dots = [0x1F; 8];
        }
        let (left, top) = (column * Cells::CELL_WIDTH, row * Cells::CELL_HEIGHT);
        for (y, bits) in dots.into_iter().enumerate() {
            for x in 0..5 {
                glass.set(left + x, top + y, bits & (0x10 >> x) != 0);
            }
        }
    }
}
