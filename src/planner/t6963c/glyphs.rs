//! CG RAM as a cache of tiles, each one byte wide and eight rows high.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::planner::raster::Target;

pub const CELL_ROWS: usize = 8;
pub const CODES: usize = 256;
/// The size of CG RAM.
pub const TABLE_BYTES: usize = CODES * CELL_ROWS;
/// A glyph that has not been used for this many pictures is evicted first.
const MIN_EVICTION_AGE: u64 = 16;

pub type Tile = [u8; CELL_ROWS];
const BLANK: Tile = [0; CELL_ROWS];

type TileCodes = HashMap<Tile, u8, BuildHasherDefault<TileHasher>>;

/// Much quicker than the default, and no choice of 256 tiles can make a table slow.
#[derive(Default)]
struct TileHasher(u32);

impl Hasher for TileHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &word in bytes.as_chunks().0 {
            let product = (self.0 ^ u32::from_le_bytes(word)).wrapping_mul(0x9E37_79B1);
            self.0 = product ^ product >> 15;
        }
    }

    fn finish(&self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

/// The glyphs that one picture needs.
#[derive(Clone)]
pub struct Font {
    tiles: [Tile; CODES],
    /// All ones for each glyph that the picture uses.
    used: [Tile; CODES],
}

impl Font {
    pub const EMPTY: Self = Self {
        tiles: [BLANK; CODES],
        used: [BLANK; CODES],
    };

    pub fn target(&self) -> Target<'_> {
        Target {
            bytes: self.tiles.as_flattened(),
            shown: self.used.as_flattened(),
        }
    }

    /// The codes in use.
    pub fn codes(&self) -> impl Iterator<Item = usize> + '_ {
        (0..CODES).filter(|&code| self.used[code] != BLANK)
    }
}

/// Code 0 is always blank, so that cleared text RAM shows nothing.
pub struct Glyphs {
    /// The last picture's font, with every glyph that is still in RAM from before.
    font: Font,
    last_used: [u64; CODES],
    now: u64,
    /// The codes that are not on the glass, in eviction order.
    spare: Vec<u8>,
    codes: TileCodes,
    added: TileCodes,
}

impl Glyphs {
    pub fn new() -> Self {
        let mut glyphs = Self {
            font: Font::EMPTY,
            last_used: [0; CODES],
            now: MIN_EVICTION_AGE,
            spare: Vec::with_capacity(CODES),
            codes: TileCodes::with_capacity_and_hasher(2 * CODES, Default::default()),
            added: TileCodes::with_capacity_and_hasher(CODES, Default::default()),
        };
        glyphs.commit(&Font::EMPTY);
        glyphs
    }

    pub fn font(&self) -> &Font {
        &self.font
    }

    /// Finds a code for each of `tiles`, without redefining one that is on the glass. `None` if
    /// there are too few.
    pub fn assign_codes(
        &mut self,
        tiles: &[Tile],
        codes: &mut [u8],
        font: &mut Font,
    ) -> Option<()> {
        (font.tiles, font.used) = (self.font.tiles, Font::EMPTY.used);
        for (tile, code) in tiles.iter().zip(&mut *codes) {
            *code = match tile {
                &BLANK => 0,
                _ => self.codes.get(tile).copied().unwrap_or(0),
            };
            font.used[usize::from(*code)] = [0xFF; CELL_ROWS];
        }
        self.added.clear();
        let mut spare = self.spare.iter().copied();
        for (&tile, code) in tiles.iter().zip(codes) {
            if *code != 0 || tile == BLANK {
                continue;
            }
            if let Some(&given) = self.added.get(&tile) {
                *code = given;
                continue;
            }
            *code = spare.find(|&code| font.used[usize::from(code)] == BLANK)?;
            self.added.insert(tile, *code);
            font.tiles[usize::from(*code)] = tile;
            font.used[usize::from(*code)] = [0xFF; CELL_ROWS];
        }
        Some(())
    }

    /// Records a font from [`assign_codes`](Self::assign_codes) as the one on the glass.
    pub fn commit(&mut self, font: &Font) {
        self.now += 1;
        for code in font.codes() {
            let (old, new) = (self.font.tiles[code], font.tiles[code]);
            if old != new {
                self.codes.remove(&old);
                self.codes.insert(new, code as u8);
            }
            self.font.tiles[code] = new;
            self.last_used[code] = self.now;
        }
        self.font.used = font.used;

        // Among recently used glyphs, evict the most recent first. If a cycle of pictures needs
        // more glyphs than fit, that keeps some of them cached, where LRU would keep none.
        let rank = |code: u8| match self.now - self.last_used[usize::from(code)] {
            age @ MIN_EVICTION_AGE.. => (0, !age, code),
            age => (1, age, code),
        };
        self.spare.clear();
        let is_unused = |code: &u8| font.used[usize::from(*code)] == BLANK;
        self.spare.extend((1..=u8::MAX).filter(is_unused));
        self.spare.sort_unstable_by_key(|&code| rank(code));
    }
}
