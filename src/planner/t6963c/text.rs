//! The text layer as a second picture, made of tiles.
//!
//! A tile that has been seen before costs one byte. Even a new one is often cheaper here than in
//! graphics, since its eight bytes lie side by side and need one address rather than eight.

use std::ops::Range;

use super::glyphs::{CELL_ROWS, CODES, Font, Glyphs, Tile};
use crate::planner::candidate::Candidate;
use crate::planner::history::Forecast;
use crate::planner::ram::{Ram, Window};
use crate::planner::raster::{Raster, Target};
use crate::planner::region::{RamRegion, Request};
use crate::planner::search::Search;

pub struct Text {
    region: RamRegion,
    pitch: usize,
    glyphs: Glyphs,
    search: Search,
    /// Where the codes were when the layer was last on.
    start: usize,
    /// All ones for each code that is on the glass.
    shown: Vec<u8>,
    /// The picture last given to [`draft`](Self::draft): its tiles, their codes and their glyphs.
    tiles: Vec<Tile>,
    codes: Vec<u8>,
    font: Font,
}

impl Text {
    pub fn new(raster: Raster, region: RamRegion) -> Self {
        let cells = raster.rows.div_ceil(CELL_ROWS) * raster.pitch;
        let shown = |cell| {
            if cell % raster.pitch < raster.columns() {
                0xFF
            } else {
                0
            }
        };
        Self {
            start: region.range.start,
            region,
            pitch: raster.pitch,
            glyphs: Glyphs::new(),
            search: Search::new(cells, raster.pitch),
            shown: (0..cells).map(shown).collect(),
            tiles: vec![Tile::default(); cells],
            codes: vec![0; cells],
            font: Font::EMPTY,
        }
    }

    /// The codes and glyphs that the layer shows while it is on.
    pub fn windows(&self) -> impl Iterator<Item = Window> {
        let glyph = |code| code * CELL_ROWS..(code + 1) * CELL_ROWS;
        let glyphs = self.glyphs.font().codes().map(glyph);
        std::iter::once(self.window()).chain(glyphs)
    }

    /// Turns a picture into codes. Returns the cost of the glyphs that are not yet in RAM, or
    /// `None` if there is no room for them.
    pub fn draft(&mut self, picture: &[u8], ram: &mut Ram) -> Option<usize> {
        let strips = picture.chunks(CELL_ROWS * self.pitch);
        for (tiles, strip) in self.tiles.chunks_mut(self.pitch).zip(strips) {
            for (y, row) in strip.chunks(self.pitch).enumerate() {
                for (tile, &byte) in tiles.iter_mut().zip(row) {
                    tile[y] = byte;
                }
            }
        }
        self.glyphs
            .assign_codes(&self.tiles, &mut self.codes, &mut self.font)?;
        Some(ram.cost(0, self.font.target()))
    }

    /// The candidate that keeps the codes at their current address.
    pub fn in_place(&self, ram: &mut Ram) -> Candidate<usize> {
        Candidate::new(self.start, ram.cost(self.start, self.target()))
    }

    /// The glyphs needed if the draft's tiles in `rows` took turns with `period - 1` other sets.
    pub fn glyphs_in_cycle(&self, rows: Range<usize>, period: usize) -> usize {
        let cells = rows.start / CELL_ROWS * self.pitch..rows.end.div_ceil(CELL_ROWS) * self.pitch;
        let mut is_used = [false; CODES];
        for &code in &self.codes[cells] {
            is_used[usize::from(code)] = true;
        }
        let per_picture = is_used.iter().filter(|&&used| used).count();
        self.font.codes().count() + (period - 1) * per_picture
    }

    /// Candidate addresses for the draft's codes, which scroll and flip as any picture does.
    pub fn candidates(
        &mut self,
        forecast: Option<Forecast>,
        ram: &mut Ram,
    ) -> impl Iterator<Item = Candidate<usize>> + use<> {
        let target = Target {
            bytes: &self.codes,
            shown: &self.shown,
        };
        let before = &ram.bytes()[self.window()];
        let request = Request {
            target,
            start: self.start,
            matches: self.region.search(&mut self.search, ram, target, before),
            forecast: forecast.map(|it| Forecast {
                cost: it.cost / CELL_ROWS,
                ..it
            }),
            shown: &[self.window()],
        };
        self.region.candidates(ram, &request)
    }

    /// Stores the draft, with its codes at `start`.
    pub fn store(&mut self, start: usize, ram: &mut Ram) {
        self.start = start;
        ram.store(0, self.font.target());
        ram.store(start, self.target());
        self.glyphs.commit(&self.font);
    }

    /// Frees every glyph for reuse.
    pub fn turn_off(&mut self) {
        self.glyphs.commit(&Font::EMPTY);
    }

    fn window(&self) -> Window {
        self.start..self.start + self.codes.len()
    }

    fn target(&self) -> Target<'_> {
        Target {
            bytes: &self.codes,
            shown: &self.shown,
        }
    }
}
