//! The built-in fonts and a user's own, with their fallbacks, behind one type.

mod bdf;
mod built_in;
mod charset;
mod contours;
mod face;
mod file;
mod glyph;
mod outline;
mod pcf;
mod psf;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::{Arc, LazyLock};

use self::built_in::ATLASES;
pub(super) use self::built_in::BuiltIn;
use self::face::Source;
pub(super) use self::face::{Face, GlyphId};
pub use self::file::{Bytes, Selection};
pub(super) use self::glyph::{Extent, Metrics};
use crate::frame::Cell;
use crate::scene::geometry::Rect;
use crate::scene::icons;

static BUILT_IN: LazyLock<[(&str, Face); ATLASES.len()]> = LazyLock::new(|| {
    let face = |atlases| Face::of_bitmaps(Source::BuiltIn(BuiltIn::new(atlases)));
    ATLASES.map(|(name, atlases)| (name, face(atlases)))
});

static OF_CELLS: LazyLock<Face> =
    LazyLock::new(|| Face::of_bitmaps(Source::BuiltIn(BuiltIn::of_cells())));

/// Below this, CJK characters cannot be read.
const SMALLEST_FALLBACK: i64 = 12;

/// Clones share their glyphs.
#[derive(Clone, PartialEq)]
pub struct Font {
    face: Face,
    fallbacks: Option<Arc<[Face]>>,
    /// Whether Hebrew, Arabic and Thai may come from a built-in font of another size.
    borrows: bool,
}

impl From<Face> for Font {
    fn from(face: Face) -> Self {
        Self {
            face,
            fallbacks: None,
            borrows: true,
        }
    }
}

impl Font {
    pub(in crate::scene) fn built_in(name: &str) -> Option<Self> {
        let (_, face) = (BUILT_IN.iter()).find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Some(face.clone().into())
    }

    pub(in crate::scene) fn built_in_names() -> impl Iterator<Item = &'static str> {
        ATLASES.iter().map(|&(name, _)| name)
    }

    /// The 5x8 font, spaced as a character panel spaces it.
    pub fn of_cells() -> Self {
        OF_CELLS.clone().into()
    }

    /// The default font: readable at a distance, with a few lines fitting on the glass.
    pub(in crate::scene) fn suited_to(glass: Rect) -> Self {
        let name = match glass.width * glass.height {
            ..12_800 => "6x10",
            12_800..30_720 => "7x13",
            30_720..64_000 => "9x15",
            _ => "10x20",
        };
        Self::built_in(name).unwrap_or_else(Self::of_cells)
    }

    /// Takes what it lacks from the first of `fonts` that has it.
    pub(in crate::scene) fn with_fallbacks(self, fonts: &[Self]) -> Self {
        let faces = || fonts.iter().map(|font| font.face.clone()).collect();
        let fallbacks = (!fonts.is_empty()).then(faces);
        Self { fallbacks, ..self }
    }

    /// For rows and columns, where a borrowed glyph would cover its neighbours.
    pub(in crate::scene) fn in_grid(self) -> Self {
        let borrows = false;
        Self { borrows, ..self }
    }

    /// The width of a digit.
    pub(in crate::scene) fn cell_width(&self) -> i64 {
        self.face.metrics.cell_width
    }

    pub(in crate::scene) fn line_height(&self) -> i64 {
        self.face.metrics.line_height()
    }

    /// The symbol as a cell of a character panel.
    pub fn cell(&self, symbol: char) -> Cell {
        if symbol.is_whitespace() {
            return Cell::BLANK;
        }
        let picture = self.as_built_in().and_then(|font| font.picture(symbol));
        let dots = picture.map(|picture| icons::dots(&picture));
        Cell { symbol, dots }
    }

    pub(super) fn metrics(&self) -> Metrics {
        self.face.metrics
    }

    pub(super) fn as_built_in(&self) -> Option<&BuiltIn> {
        match &*self.face.source {
            Source::BuiltIn(font) => Some(font),
            _ => None,
        }
    }

    pub(super) fn is_of_cells(&self) -> bool {
        Arc::ptr_eq(&self.face.source, &OF_CELLS.source)
    }

    pub(super) fn is_outline(&self) -> bool {
        self.face.outline().is_some()
    }

    pub(super) fn uses_outlines(&self) -> bool {
        self.is_outline() || self.fallbacks().iter().any(|it| it.outline().is_some())
    }

    pub(super) fn has_fallbacks(&self) -> bool {
        self.fallbacks.is_some()
    }

    pub(super) fn ellipsis(&self) -> &'static [char] {
        match self.face.find('…') {
            Some(_) => &['…'],
            None => &['.'; 3],
        }
    }

    /// An outline font at another size, with its fallbacks in proportion.
    pub(super) fn resized(&self, size: i64) -> Self {
        let resized = |face: &Face| face.at(face.size * size / self.face.size);
        Self {
            face: resized(&self.face),
            fallbacks: (self.fallbacks.as_ref()).map(|it| it.iter().map(resized).collect()),
            borrows: self.borrows,
        }
    }

    /// Its own face and its fallbacks, at `scale`.
    pub(super) fn faces(&self, scale: i64) -> Vec<Face> {
        let own = self.face.at(self.face.size * scale);
        let height = own.metrics.line_height();
        let em = own.outline().map_or(height - height / 8, |(_, size)| size);
        let fallbacks = self.fallbacks().iter().map(|face| match face.adapts {
            true => face.at(em.max(SMALLEST_FALLBACK)),
            false => face.at(face.size * scale),
        });
        [own].into_iter().chain(fallbacks).collect()
    }

    /// A built-in face for a letter of a script that only some of them have.
    pub(super) fn borrow(&self, symbol: char, scale: i64) -> Option<Face> {
        let scripts = matches!(
            symbol,
            '\u{590}'..='\u{6FF}' | '\u{E00}'..='\u{E7F}' | '\u{FB1D}'..='\u{FDFF}'
                | '\u{FE70}'..='\u{FEFC}'
        );
        if !self.borrows || !scripts {
            return None;
        }
        let height = self.line_height() * scale;
        let lenders = ["6x13", "9x15", "10x20"].into_iter();
        let faces = lenders.filter_map(|name| {
            let face = Self::built_in(name)?.face;
            face.find(symbol)?;
            Some(face.at(height / face.metrics.line_height()))
        });
        // The least enlarged, and of those the nearest in height.
        faces.min_by_key(|face| (face.size, face.metrics.line_height().abs_diff(height)))
    }

    fn fallbacks(&self) -> &[Face] {
        self.fallbacks.as_deref().unwrap_or_default()
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Font({}x{})", self.cell_width(), self.line_height())
    }
}
