//! One source of glyphs at one size.

use std::sync::Arc;

use super::built_in::BuiltIn;
use super::glyph::{Extent, Glyph, Metrics};
use super::outline::{DEFAULT_SIZE, Outline};
use super::table::Table;
use crate::frame::Bitmap;
use crate::scene::limits;
use crate::scene::raster::Ink;

pub enum Source {
    BuiltIn(BuiltIn),
    Table(Table),
    Outline(Box<Outline>),
}

/// Clones share their glyphs.
#[derive(Clone)]
pub struct Face {
    pub(super) source: Arc<Source>,
    /// Pixels to the em of outlines, or to a dot of bitmaps.
    pub(super) size: i64,
    /// No size was given, so as a fallback it takes that of the text.
    pub(super) adapts: bool,
    pub metrics: Metrics,
}

/// A glyph of a face: the symbol in bitmaps, and the font's own number in outlines.
pub type GlyphId = u32;

impl Face {
    /// Every face has this glyph.
    pub const EMPTY_BOX: GlyphId = GlyphId::MAX;

    pub(super) fn of_bitmaps(source: Source) -> Self {
        Self::new(Arc::new(source), 1)
    }

    pub(super) fn of_outline(outline: Outline, size: Option<u16>) -> Self {
        let source = Arc::new(Source::Outline(Box::new(outline)));
        Self {
            adapts: size.is_none(),
            ..Self::new(source, size.unwrap_or(DEFAULT_SIZE).into())
        }
    }

    fn new(source: Arc<Source>, size: i64) -> Self {
        let size = size.clamp(1, limits::GLYPH_SIDE as i64);
        Self {
            metrics: match &*source {
                Source::BuiltIn(font) => font.metrics.enlarged(size),
                Source::Table(table) => table.metrics.enlarged(size),
                Source::Outline(outline) => outline.metrics(size),
            },
            source,
            size,
            adapts: false,
        }
    }

    pub(super) fn at(&self, size: i64) -> Self {
        Self {
            adapts: self.adapts,
            ..Self::new(Arc::clone(&self.source), size)
        }
    }

    /// Its outlines and their size, unless it is made of bitmaps.
    pub fn outline(&self) -> Option<(&Outline, i64)> {
        match &*self.source {
            Source::Outline(outline) => Some((outline, self.size)),
            _ => None,
        }
    }

    pub fn find(&self, symbol: char) -> Option<GlyphId> {
        let space = symbol.is_whitespace().then_some(' ');
        match (&*self.source, space) {
            (Source::Outline(outline), _) => outline.find(symbol).or_else(|| outline.find(space?)),
            (_, Some(space)) => Some(space.into()),
            (Source::BuiltIn(font), None) => font.glyph(symbol).map(|_| symbol.into()),
            (Source::Table(table), None) => table.extent(symbol).map(|_| symbol.into()),
        }
    }

    pub fn extent(&self, id: GlyphId) -> Extent {
        let symbol = char::from_u32(id);
        let found = match &*self.source {
            Source::Outline(outline) if id != Self::EMPTY_BOX => {
                return outline.extent(id, self.size);
            }
            Source::Table(table) => symbol.and_then(|it| table.extent(it)),
            _ => None,
        };
        let extent = found.unwrap_or_else(|| self.glyph(id).extent);
        extent.enlarged(self.scale())
    }

    pub fn draw(&self, target: &mut Bitmap, id: GlyphId, origin: (i64, i64), ink: Ink) {
        self.glyph(id).draw(target, origin, self.scale(), ink);
    }

    /// By how much its bitmaps are enlarged.
    fn scale(&self) -> i64 {
        self.outline().map_or(self.size, |_| 1)
    }

    fn glyph(&self, id: GlyphId) -> Arc<Glyph> {
        let symbol = char::from_u32(id);
        let (found, metrics) = match &*self.source {
            Source::BuiltIn(font) => (symbol.and_then(|it| font.glyph(it)), font.metrics),
            Source::Table(table) => {
                let glyph = symbol.and_then(|it| table.glyph(it));
                (glyph.map(Arc::new), table.metrics)
            }
            Source::Outline(outline) => {
                let glyph = (id != Self::EMPTY_BOX).then(|| outline.glyph(id, self.size));
                (glyph, self.metrics)
            }
        };
        found.unwrap_or_else(|| Arc::new(metrics.empty_box()))
    }
}

impl PartialEq for Face {
    fn eq(&self, other: &Self) -> bool {
        let same_glyphs = match (&*self.source, &*other.source) {
            (Source::Table(a), Source::Table(b)) => a.digest == b.digest,
            (Source::Outline(a), Source::Outline(b)) => a.digest == b.digest,
            _ => Arc::ptr_eq(&self.source, &other.source),
        };
        let measures = |face: &Self| (face.size, face.adapts, face.metrics);
        same_glyphs && measures(self) == measures(other)
    }
}
