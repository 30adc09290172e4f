//! The glyphs of a built-in font, which lie side by side in one picture.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::MonoFont;
use embedded_graphics::prelude::{OriginDimensions, Point};

use super::PLACEHOLDER;
use crate::frame::Bitmap;
use crate::scene::icons;

pub struct Atlas {
    font: &'static MonoFont<'static>,
    /// The index that a missing glyph gets. Finding it means a search through the whole font.
    placeholder: usize,
}

impl Atlas {
    pub fn new(font: &'static MonoFont<'static>) -> Self {
        let placeholder = font.glyph_mapping.index(PLACEHOLDER);
        Self { font, placeholder }
    }

    pub fn glyph(&self, symbol: char) -> Option<Bitmap> {
        let index = match symbol {
            PLACEHOLDER => self.placeholder,
            _ => {
                Some(self.font.glyph_mapping.index(symbol)).filter(|&it| it != self.placeholder)?
            }
        };
        let MonoFont {
            image,
            character_size: size,
            ..
        } = self.font;
        let (width, height) = (size.width as usize, size.height as usize);
        let columns = image.size().width as usize / width;
        let (left, top) = (index % columns * width, index / columns * height);
        Some(Bitmap::from_fn(width, height, |x, y| {
            let point = Point::new((left + x) as i32, (top + y) as i32);
            image.pixel(point).is_some_and(|dot| dot.is_on())
        }))
    }

    /// An extra glyph that the built-in fonts lack, scaled to the size of a capital letter.
    pub fn extra_glyph(&self, symbol: char) -> Option<Bitmap> {
        let drawing = icons::extra_glyph(symbol)?;
        let capital = self.glyph('T')?;
        let inked = |y: &usize| capital.row(*y).iter().any(|&byte| byte != 0);
        let height = (0..capital.height()).filter(inked).count().max(7);
        let top = (self.font.baseline as usize + 1).saturating_sub(height);
        let width = (capital.width() * 4 / 5).max(5).min(capital.width());
        let left = (capital.width() - width) / 2;
        // Sampling at the middle of each pixel keeps the strokes even.
        let sample = |position: usize, size, drawn| (2 * position + 1) * drawn / (2 * size);
        let dot = |x, y| drawing.get(sample(x - left, width, 5), sample(y - top, height, 7));
        let lit = |x, y| x >= left && y >= top && dot(x, y);
        Some(Bitmap::from_fn(capital.width(), capital.height(), lit))
    }
}
