//! The built-in fonts and a user's own, behind one type.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use embedded_graphics::mono_font::MonoFont;
use embedded_graphics_unicodefonts as fixed;
use unicode_normalization::UnicodeNormalization;

use super::atlas::Atlas;
use super::bdf;
use super::glyph::Glyph;
use super::shape::PLACEHOLDER;
use crate::frame::{Bitmap, Cell};
use crate::scene::buffer::{CELL_HEIGHT, CELL_WIDTH};
use crate::scene::geometry::Rect;
use crate::scene::{icons, raster};

/// A bold font borrows the glyphs that it lacks from the regular one after it.
const ATLASES: [(&str, &[&MonoFont]); 13] = [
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

static BUILT_IN: LazyLock<[(&str, Font); ATLASES.len()]> = LazyLock::new(|| {
    ATLASES.map(|(name, atlases)| {
        let size = atlases[0].character_size;
        let font = Font::new(
            Source::BuiltIn(atlases.iter().copied().map(Atlas::new).collect()),
            size.width.into(),
            size.height.into(),
        );
        (name, font)
    })
});

static OF_CELLS: LazyLock<Font> = LazyLock::new(|| {
    Font::new(
        Source::BuiltIn(vec![Atlas::new(&fixed::MONO_5X8)]),
        CELL_WIDTH,
        CELL_HEIGHT,
    )
});

/// Enough for any screen of real text, and little memory when a client walks through Unicode.
const CACHED_GLYPHS: usize = 384;

/// Clones share their glyphs.
#[derive(Clone)]
pub struct Font(Arc<Face>);

struct Face {
    source: Source,
    cell_width: i64,
    line_height: i64,
    cache: Mutex<HashMap<char, Arc<Glyph>>>,
    has_ellipsis: OnceLock<bool>,
}

enum Source {
    BuiltIn(Vec<Atlas>),
    Bdf(bdf::Font),
}

impl Font {
    pub fn from_bdf(file: &[u8]) -> Result<Self, bdf::Error> {
        let font = bdf::parse(file)?;
        let (width, height) = (font.cell_width(), font.line_height());
        Ok(Self::new(Source::Bdf(font), width, height))
    }

    fn new(source: Source, cell_width: i64, line_height: i64) -> Self {
        Self(Arc::new(Face {
            source,
            cell_width,
            line_height,
            cache: Mutex::default(),
            has_ellipsis: OnceLock::new(),
        }))
    }

    pub(in crate::scene) fn built_in(name: &str) -> Option<Self> {
        let (_, font) = (BUILT_IN.iter()).find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Some(font.clone())
    }

    pub(in crate::scene) fn built_in_names() -> impl Iterator<Item = &'static str> {
        ATLASES.iter().map(|&(name, _)| name)
    }

    /// The 5x8 font, spaced as a character panel spaces it.
    pub fn of_cells() -> Self {
        OF_CELLS.clone()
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

    /// The width of a digit.
    pub(in crate::scene) fn cell_width(&self) -> i64 {
        self.0.cell_width
    }

    pub(in crate::scene) fn line_height(&self) -> i64 {
        self.0.line_height
    }

    pub(super) fn advance(&self, symbol: char) -> i64 {
        match self.0.source {
            Source::BuiltIn(_) => self.cell_width(),
            Source::Bdf(_) => self.glyph(symbol).advance,
        }
    }

    /// The symbol's own glyph, or else that of its base letter, or else a placeholder.
    pub(super) fn glyph(&self, symbol: char) -> Arc<Glyph> {
        let mut cache = self.0.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if cache.len() > CACHED_GLYPHS {
            cache.clear();
        }
        let glyph = cache.entry(symbol).or_insert_with(|| {
            let base_letter =
                (symbol.nfd().next()).filter(|&base| base != symbol && base.is_alphabetic());
            let found = [Some(symbol), base_letter, Some(PLACEHOLDER)]
                .into_iter()
                .find_map(|symbol| self.find(symbol?));
            Arc::new(found.unwrap_or_else(|| self.empty_box()))
        });
        Arc::clone(glyph)
    }

    pub(super) fn ellipsis(&self) -> &'static [char] {
        if *(self.0.has_ellipsis).get_or_init(|| self.find('…').is_some()) {
            &['…']
        } else {
            &['.'; 3]
        }
    }

    /// The symbol as a cell of a character panel.
    pub fn cell(&self, symbol: char) -> Cell {
        if symbol.is_whitespace() {
            return Cell::BLANK;
        }
        let dots = self.find(symbol).map(|glyph| icons::dots(&glyph.bitmap));
        Cell { symbol, dots }
    }

    fn find(&self, symbol: char) -> Option<Glyph> {
        let blank = |advance| Glyph {
            bitmap: Bitmap::blank(0, 0),
            offset: (0, 0),
            advance,
        };
        match &self.0.source {
            Source::Bdf(font) if symbol.is_whitespace() => {
                Some(font.glyph(' ').unwrap_or_else(|| blank(self.cell_width())))
            }
            Source::Bdf(font) => font.glyph(symbol),
            Source::BuiltIn(_) if symbol.is_whitespace() => Some(blank(self.cell_width())),
            Source::BuiltIn(atlases) => {
                let own = atlases.iter().find_map(|atlas| atlas.glyph(symbol));
                Some(Glyph {
                    bitmap: own.or_else(|| atlases[0].extra_glyph(symbol))?,
                    ..blank(self.cell_width())
                })
            }
        }
    }

    fn empty_box(&self) -> Glyph {
        let advance = self.cell_width().max(4);
        let mut bitmap = Bitmap::blank(advance as usize - 1, self.line_height() as usize * 3 / 4);
        let bounds = Rect::of(&bitmap);
        raster::outline(&mut bitmap, bounds);
        Glyph {
            bitmap,
            offset: (0, self.line_height() / 8),
            advance,
        }
    }
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || matches!((&self.0.source, &other.0.source), (Source::Bdf(a), Source::Bdf(b)) if a == b)
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Font({}x{})", self.cell_width(), self.line_height())
    }
}
