//! The text layer as a second picture, made of tiles.
//!
//! A tile that has been seen before costs one byte. Even a new one is often cheaper here than in
//! graphics, since its eight bytes lie side by side and need one address rather than eight.

use std::ops::Range;

use super::glyphs::{CELL_ROWS, CODES, Font, Glyphs, Tile};
use crate::planner::candidate::Candidate;
use crate::planner::history::Forecast;
use crate::planner::mask::ByteMask;
use crate::planner::ram::{Ram, Window};
use crate::planner::raster::{Raster, Target};
use crate::planner::region::{RamRegion, Request};
use crate::planner::search::Search;
use crate::planner::transition::{Block, Content};

pub struct Text {
    region: RamRegion,
    pitch: usize,
    glyphs: Glyphs,
    search: Search,
    changed: ByteMask,
    /// Where the codes were when the layer was last on.
    start: usize,
    /// All ones for each code that is on the glass.
    shown: Vec<u8>,
    /// The picture last given to [`draft`](Self::draft): its tiles, their codes and their glyphs.
    tiles: Vec<Tile>,
    codes: Vec<u8>,
    font: Font,
    previous_tiles: Vec<Tile>,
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
            search: Search::for_codes(),
            changed: ByteMask::new(cells),
            shown: (0..cells).map(shown).collect(),
            tiles: vec![Tile::default(); cells],
            codes: vec![0; cells],
            font: Font::EMPTY,
            previous_tiles: vec![Tile::default(); cells],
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
        cut(picture, self.pitch, &mut self.tiles);
        self.glyphs
            .assign_codes(&self.tiles, &mut self.codes, &mut self.font)?;
        Some(ram.cost(0, self.font.target()))
    }

    /// If the draft is `previous` scrolled `by` whole cells, about what that would have cost in text:
    /// a code for each cell that changes, and a glyph for each that is new.
    pub fn cost_of_scroll(&mut self, previous: &[u8], by: isize) -> Option<usize> {
        let strip = (CELL_ROWS * self.pitch) as isize;
        let by = (by % strip == 0).then_some(by / CELL_ROWS as isize)?;
        cut(previous, self.pitch, &mut self.previous_tiles);
        let cost = |(cell, tile): (usize, &Tile)| {
            let had = |cell| self.previous_tiles.get(cell) == Some(tile);
            let is_known = *tile == Tile::default() || had(cell.wrapping_add_signed(by));
            usize::from(!had(cell)) * if is_known { 1 } else { 1 + CELL_ROWS }
        };
        Some(self.tiles.iter().enumerate().map(cost).sum())
    }

    /// The candidate that keeps the codes at their current address.
    pub fn in_place(&self, ram: &mut Ram) -> Candidate<usize> {
        Candidate::new(self.start, ram.cost(self.start, self.target()))
    }

    /// A candidate that leaves the codes at their current address as they are.
    pub fn hidden(&self, ram: &mut Ram) -> Option<Candidate<usize>> {
        let start = (self.region).free(ram, self.codes.len(), &[self.window()], true)?;
        Some(Candidate::new(start, ram.cost(start, self.target())))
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
        self.changed
            .compare(&self.codes, &ram.bytes()[self.window()]);
        self.search.sample(&self.codes, &self.changed);
        let request = Request {
            target,
            start: self.start,
            matches: self.region.search(&mut self.search, ram),
            forecast: forecast.map(|it| Forecast {
                cost: it.cost / CELL_ROWS,
                ..it
            }),
            shown: &[self.window()],
        };
        self.region.candidates(ram, &request)
    }

    pub fn block(&self, start: usize) -> Block {
        Block {
            window: start..start + self.codes.len(),
            offset: 0,
            content: Content::Codes(CELL_ROWS),
        }
    }

    /// Stages the draft, with its codes at `start`.
    pub fn stage(&self, start: usize, ram: &mut Ram) {
        ram.stage(0, self.font.target());
        ram.stage(start, self.target());
    }

    /// Records that the draft is what the layer shows, from `start`.
    pub fn commit(&mut self, start: usize) {
        self.start = start;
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

fn cut(picture: &[u8], pitch: usize, tiles: &mut [Tile]) {
    for (tiles, strip) in tiles
        .chunks_mut(pitch)
        .zip(picture.chunks(CELL_ROWS * pitch))
    {
        for (y, row) in (0..CELL_ROWS).zip(strip.chunks(pitch)) {
            for (tile, &byte) in tiles.iter_mut().zip(row) {
                tile[y] = byte;
            }
        }
    }
}
