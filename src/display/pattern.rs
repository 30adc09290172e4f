//! The self-test's picture.

use embedded_graphics::mono_font::ascii::FONT_6X10;
use embedded_graphics::mono_font::{MonoFont, mapping::GlyphMapping};
use embedded_graphics::{image::GetPixel, prelude::*};

use crate::frame::Bitmap;

/// For a character panel: both ends of each row, and its cells in order.
pub fn test_text((columns, rows): (usize, usize)) -> String {
    let row = |row: usize| {
        let symbols = ('0'..='9').chain('A'..='Z').chain('a'..='z').cycle();
        // The rows start with 0, a, A and n.
        let inside = symbols.skip([0, 36, 10, 49][row % 4]);
        format!(
            "<{}>",
            String::from_iter(inside.take(columns.saturating_sub(2)))
        )
    };
    Vec::from_iter((0..rows).map(row)).join("\n")
}

/// A picture in which each wrong setting causes a different, visible error.
///
/// A wrong size loses a side of the border. A wrong pitch shears the diagonals. A wrong font
/// strap breaks the top edge into dashes or drops teeth from the comb, which has one for every
/// 8 pixels. A wrong rotation moves the solid corner from the top left and turns the words.
pub fn test_pattern(width: usize, height: usize) -> Bitmap {
    let (right, bottom) = (width.saturating_sub(1), height.saturating_sub(1));
    let corner = width.min(height) / 4;
    let radius = width.min(height) as f32 * 0.4;
    let mut pattern = Bitmap::from_fn(width, height, |x, y| {
        let border = x == 0 || y == 0 || x == right || y == bottom;
        let comb = x % 8 == 0 && bottom - y < if x % 40 == 0 { 7 } else { 4 };
        let on_diagonal = |x: usize| (x * bottom).abs_diff(y * right) <= right.max(bottom) / 2;
        let from_centre = (x as f32 - right as f32 / 2.0).hypot(y as f32 - bottom as f32 / 2.0);
        let circle = (from_centre - radius).abs() < 0.5;
        border || comb || circle || on_diagonal(x) || on_diagonal(right - x) || x + y < corner
    });
    label(&mut pattern, "TOP", 3, &FONT_6X10);
    label(
        &mut pattern,
        &format!("{width}x{height}"),
        height.saturating_sub(10) / 2,
        &FONT_6X10,
    );
    pattern
}

/// Centres `text` on a cleared background.
fn label(pattern: &mut Bitmap, text: &str, top: usize, font: &MonoFont) {
    let cell = font.character_size;
    let glyphs_per_row = font.image.size().width / cell.width;
    let left = pattern
        .width()
        .saturating_sub(text.len() * cell.width as usize)
        / 2;
    for (column, character) in text.chars().enumerate() {
        let glyph = GlyphMapping::index(font.glyph_mapping, character) as u32;
        for (x, y) in (0..cell.width).flat_map(|x| (0..cell.height).map(move |y| (x, y))) {
            let source = Point::new(
                (glyph % glyphs_per_row * cell.width + x) as i32,
                (glyph / glyphs_per_row * cell.height + y) as i32,
            );
            let on = font
                .image
                .pixel(source)
                .is_some_and(|colour| colour.is_on());
            pattern.set(
                left + column * cell.width as usize + x as usize,
                top + y as usize,
                on,
            );
        }
    }
}
