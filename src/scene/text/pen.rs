//! A font at a size: measures and writes single lines.

use super::Font;
use crate::frame::Bitmap;
use crate::scene::geometry::Rect;
use crate::scene::raster::{self, Ink};

#[derive(Clone)]
pub struct Pen {
    pub font: Font,
    pub scale: i64,
}

impl From<Font> for Pen {
    fn from(font: Font) -> Self {
        Self { font, scale: 1 }
    }
}

impl Pen {
    pub const MAX_SCALE: i64 = 16;

    pub fn cell_width(&self) -> i64 {
        self.font.cell_width() * self.scale
    }

    pub fn line_height(&self) -> i64 {
        self.font.line_height() * self.scale
    }

    pub fn width(&self, symbols: &[char]) -> i64 {
        symbols.iter().map(|&symbol| self.advance(symbol)).sum()
    }

    /// How many of the first symbols fit into `width`.
    pub fn fitting(&self, symbols: &[char], mut width: i64) -> usize {
        let fits = |&&symbol: &&char| {
            width -= self.advance(symbol);
            width >= 0
        };
        symbols.iter().take_while(fits).count()
    }

    pub fn write(&self, target: &mut Bitmap, symbols: &[char], (mut x, y): (i64, i64), ink: Ink) {
        // A glyph may reach beyond its place, as an italic one does.
        let near = Rect::of(target).inset(-self.line_height() / 2);
        for &symbol in symbols {
            let place = Rect::new(x, y, self.advance(symbol).max(1), self.line_height());
            if x >= near.right() {
                break;
            }
            if symbol != ' ' && place.overlaps(near) {
                let glyph = self.font.glyph(symbol);
                let (right, down) = glyph.offset;
                let corner = (x + right * self.scale, y + down * self.scale);
                raster::enlarge(target, &glyph.bitmap, corner, self.scale, ink);
            }
            x += self.advance(symbol);
        }
    }

    fn advance(&self, symbol: char) -> i64 {
        self.font.advance(symbol) * self.scale
    }
}
