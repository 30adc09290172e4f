//! The fonts that are part of the program.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::MonoFont;
use embedded_graphics::prelude::{OriginDimensions, Point};
use embedded_graphics_unicodefonts as fixed;

use super::glyph::{Glyph, Metrics};
use crate::frame::Bitmap;
use crate::scene::buffer::{CELL_HEIGHT, CELL_WIDTH};
use crate::scene::icons;
use crate::scene::text::PLACEHOLDER;

/// A bold font borrows the glyphs that it lacks from the regular one after it.
pub const ATLASES: [(&str, &[&MonoFont]); 13] = [
    ("4x6", &[&fixed::MONO_4X6]),
    ("5x7", &[&fixed::MONO_5X7]),
    ("5x8", &[&fixed::MONO_5X8]),
    ("6x9", &[&fixed::MONO_6X9]),
    ("6x10", &[&fixed::MONO_6X10]),
    ("6x12", &[&fixed::MONO_6X12]),
    ("6x13", &[&fixed::MONO_6X13]),
    ("7x13", &[&fixed::MONO_7X13]),
    ("7x13-bold", &[&fixed::MONO_7X13_BOLD, &fixed::MONO_7X13]),
    ("8x13", &[&fixed::MONO_8X13]),
    ("9x15", &[&fixed::MONO_9X15]),
    ("9x15-bold", &[&fixed::MONO_9X15_BOLD, &fixed::MONO_9X15]),
    ("10x20", &[&fixed::MONO_10X20]),
];

/// Enough for any screen of real text, and little memory when a client walks through Unicode.
const CACHED_GLYPHS: usize = 384;

pub struct BuiltIn {
    atlases: Vec<Atlas>,
    pub metrics: Metrics,
    cache: Mutex<HashMap<char, Option<Arc<Glyph>>>>,
}

impl BuiltIn {
    pub fn new(atlases: &[&'static MonoFont<'static>]) -> Self {
        let (size, ascent) = (
            atlases[0].character_size,
            i64::from(atlases[0].baseline) + 1,
        );
        Self {
            atlases: atlases.iter().copied().map(Atlas::new).collect(),
            metrics: Metrics {
                ascent,
                descent: i64::from(size.height) - ascent,
                cell_width: size.width.into(),
            },
            cache: Mutex::default(),
        }
    }

    /// The 5x8 font, spaced as a character panel spaces it.
    pub fn of_cells() -> Self {
        let mut font = Self::new(&[&fixed::MONO_5X8]);
        font.metrics.descent = CELL_HEIGHT - font.metrics.ascent;
        font.metrics.cell_width = CELL_WIDTH;
        font
    }

    pub fn glyph(&self, symbol: char) -> Option<Arc<Glyph>> {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if cache.len() > CACHED_GLYPHS {
            cache.clear();
        }
        let (corner, advance) = ((0, -self.metrics.ascent), self.metrics.cell_width);
        let cropped = || {
            Some(Arc::new(Glyph::new(
                &self.picture(symbol)?,
                corner,
                advance,
            )))
        };
        cache.entry(symbol).or_insert_with(cropped).clone()
    }

    /// The symbol's whole cell.
    pub fn picture(&self, symbol: char) -> Option<Bitmap> {
        let own = self.atlases.iter().find_map(|atlas| atlas.glyph(symbol));
        own.or_else(|| self.atlases[0].extra_glyph(symbol))
    }
}

/// The glyphs of a font lie side by side in one picture.
struct Atlas {
    font: &'static MonoFont<'static>,
    /// The index that a missing glyph gets. Finding it means a search through the whole font.
    placeholder: usize,
}

impl Atlas {
    fn new(font: &'static MonoFont<'static>) -> Self {
        let placeholder = font.glyph_mapping.index(PLACEHOLDER);
        Self { font, placeholder }
    }

    fn glyph(&self, symbol: char) -> Option<Bitmap> {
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
    fn extra_glyph(&self, symbol: char) -> Option<Bitmap> {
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
