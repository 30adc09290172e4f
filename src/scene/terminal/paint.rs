//! Draws a screen of characters in a font.

use super::backgrounds;
use crate::frame::Screen;
use crate::scene::buffer::Buffer;
use crate::scene::geometry::Rect;
use crate::scene::raster::Ink;
use crate::scene::text::{Pen, symbol_of};

/// Draws the columns and rows of `window` from the buffer's corner on.
///
/// Rows lie at whole multiples of the line height, so a scroll moves the picture exactly.
pub fn paint(screen: &Screen, window: Rect, pen: &Pen, buffer: &mut Buffer) {
    let inverted = backgrounds::inverted(screen);
    for (index, (cell, inverted)) in screen.cells.iter().zip(inverted).enumerate() {
        let position = (index % screen.columns, index / screen.columns);
        let Some(place) = place_of(position, window, pen) else {
            continue;
        };
        let symbol = symbol_of(cell.character.encode_utf8(&mut [0; 4]));
        if let Some(symbol) = symbol.filter(|&symbol| symbol != ' ') {
            buffer.write(&[symbol], (place.x, place.y), pen, Ink::On);
        }
        if cell.underline {
            let line = Rect::new(place.x, place.bottom() - 1, place.width, 1);
            buffer.fill(line, Ink::Flip);
        }
        if cell.inverse != inverted {
            buffer.fill(place, Ink::Flip);
        }
    }
}

/// The pixels of a cell, if it is inside `window`.
pub fn place_of((column, row): (usize, usize), window: Rect, pen: &Pen) -> Option<Rect> {
    let cell = Rect::new(column as i64, row as i64, 1, 1);
    let (width, height) = (pen.cell_width(), pen.line_height());
    let (x, y) = ((cell.x - window.x) * width, (cell.y - window.y) * height);
    window
        .overlaps(cell)
        .then(|| Rect::new(x, y, width, height))
}
