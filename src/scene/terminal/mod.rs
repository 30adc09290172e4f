//! A VT100 screen with no scrollback, fed from a pipe.

mod filter;
#[cfg(test)]
mod tests;

use std::num::NonZeroU16;

use self::filter::Filter;
use super::buffer::Buffer;
use super::geometry::Rect;
use super::raster::Ink;
use super::text::{Font, PLACEHOLDER, Pen, symbol_of};

pub struct Terminal {
    filter: Filter,
    parser: vt100::Parser,
    pen: Pen,
}

impl Terminal {
    pub fn new(area: Rect, font: Font) -> Self {
        let (rows, columns) = size(area, &font);
        Self {
            filter: Filter::default(),
            parser: vt100::Parser::new(rows, columns, 0),
            pen: font.into(),
        }
    }

    /// Bytes of memory: two screens of 32-byte cells.
    pub fn memory(area: Rect, font: &Font) -> usize {
        let (rows, columns) = size(area, font);
        usize::from(rows.get()) * usize::from(columns.get()) * 2 * 32
    }

    pub fn write(&mut self, bytes: &[u8]) {
        let (_, columns) = self.parser.screen().size();
        let safe = self.filter.pass(bytes, columns.get());
        self.parser.process(safe.as_bytes());
    }

    /// Keeps the text, wrapped anew, if the number of cells changes.
    pub fn fit(&mut self, area: Rect, font: Font) {
        if size(area, &font) == self.parser.screen().size() {
            self.pen = font.into();
        } else {
            let text = self.text();
            *self = Self::new(area, font);
            self.write(text.as_bytes());
        }
    }

    /// What to write to a new terminal to make it read the same.
    pub fn text(&self) -> String {
        let held = if self.filter.holds_a_newline() {
            "\n"
        } else {
            ""
        };
        self.parser.screen().contents() + held
    }

    /// Rows lie at whole multiples of the line height, so a scroll moves the picture exactly.
    pub fn paint(&self, buffer: &mut Buffer) {
        let screen = self.parser.screen();
        let (rows, columns) = screen.size();
        let (width, height) = (self.pen.cell_width(), self.pen.line_height());
        for row in 0..rows.get() {
            for column in 0..columns.get() {
                let Some(cell) = screen.cell(row, column) else {
                    continue;
                };
                let place = Rect::new(
                    i64::from(column) * width,
                    i64::from(row) * height,
                    width,
                    height,
                );
                let symbol = match symbol_of(cell.contents()) {
                    Some(filter::UNREADABLE) => PLACEHOLDER,
                    symbol => symbol.unwrap_or(' '),
                };
                if symbol != ' ' {
                    buffer.write(&[symbol], (place.x, place.y), &self.pen, Ink::On);
                }
                if cell.underline() {
                    buffer.fill(Rect::new(place.x, place.bottom() - 1, width, 1), Ink::Flip);
                }
                if cell.inverse() {
                    buffer.fill(place, Ink::Flip);
                }
            }
        }
    }
}

/// Rows and columns. The emulation needs two columns for a wide character.
fn size(area: Rect, font: &Font) -> (NonZeroU16, NonZeroU16) {
    let count = |cells: i64| NonZeroU16::new(cells.min(1024) as u16).unwrap_or(NonZeroU16::MIN);
    (
        count(area.height / font.line_height()),
        count((area.width / font.cell_width()).max(2)),
    )
}
