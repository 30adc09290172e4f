//! The bitmap and measures of one glyph. Positions count from its origin on the baseline, with y
//! downwards.

use crate::frame::Bitmap;
use crate::scene::geometry::Rect;
use crate::scene::raster::{self, Ink};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    pub advance: i64,
    /// The box around its lit pixels.
    pub ink: Rect,
}

impl Extent {
    pub fn enlarged(self, scale: i64) -> Self {
        let Self { advance, ink } = self;
        let [x, y, width, height] = [ink.x, ink.y, ink.width, ink.height].map(|it| it * scale);
        Self {
            advance: advance * scale,
            ink: Rect::new(x, y, width, height),
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Glyph {
    /// As large as the ink.
    pub bitmap: Bitmap,
    pub extent: Extent,
}

impl Glyph {
    /// Crops `bitmap`, whose top left corner is at `x`, `y`.
    pub fn new(bitmap: &Bitmap, (x, y): (i64, i64), advance: i64) -> Self {
        let row_ink = |y: usize| {
            let row = bitmap.row(y);
            let first = row.iter().position(|&byte| byte != 0)?;
            let last = row.iter().rposition(|&byte| byte != 0)?;
            let left = 8 * first as i64 + i64::from(row[first].leading_zeros());
            let right = 8 * last as i64 + 8 - i64::from(row[last].trailing_zeros());
            Some(Rect::between(left, y as i64, right, y as i64 + 1))
        };
        let Some(ink) = (0..bitmap.height()).filter_map(row_ink).reduce(Rect::union) else {
            return Self::blank(advance);
        };
        let mut cropped = Bitmap::blank(ink.width as usize, ink.height as usize);
        raster::blit(
            &mut cropped,
            bitmap,
            (-ink.x, -ink.y),
            ink.at(0, 0),
            Ink::On,
        );
        let ink = ink.moved(x, y);
        Self {
            bitmap: cropped,
            extent: Extent { advance, ink },
        }
    }

    pub fn blank(advance: i64) -> Self {
        let ink = Rect::default();
        Self {
            bitmap: Bitmap::blank(0, 0),
            extent: Extent { advance, ink },
        }
    }

    pub fn draw(&self, target: &mut Bitmap, (x, y): (i64, i64), scale: i64, ink: Ink) {
        let place = self.extent.ink;
        let corner = (x + place.x * scale, y + place.y * scale);
        raster::enlarge(target, &self.bitmap, corner, scale, ink);
    }
}

/// What the glyphs of a font have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metrics {
    pub ascent: i64,
    pub descent: i64,
    /// The width of a digit.
    pub cell_width: i64,
}

impl Metrics {
    pub fn line_height(self) -> i64 {
        self.ascent + self.descent
    }

    pub fn enlarged(self, scale: i64) -> Self {
        Self {
            ascent: self.ascent * scale,
            descent: self.descent * scale,
            cell_width: self.cell_width * scale,
        }
    }

    /// The placeholder of a font that has none.
    pub fn empty_box(self) -> Glyph {
        let (advance, height) = (self.cell_width.max(4), self.line_height());
        let mut bitmap = Bitmap::blank(advance as usize - 1, height as usize * 3 / 4);
        let bounds = Rect::of(&bitmap);
        raster::outline(&mut bitmap, bounds);
        Glyph::new(&bitmap, (0, height / 8 - self.ascent), advance)
    }
}
