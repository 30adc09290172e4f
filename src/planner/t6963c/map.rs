//! The T6963C's memory map: the glyph table, then text codes, then graphics. Bytes are sent in
//! address order, so a glyph arrives before the code that uses it.
//!
//! No window crosses the end of RAM: the datasheet does not say that the scan wraps there, even
//! where the address pointer does.

use std::ops::Range;

use super::glyphs::{CELL_ROWS, TABLE_BYTES};
use crate::panel::T6963c;
use crate::planner::Plan;
use crate::planner::raster::Raster;
use crate::planner::region::RamRegion;

pub struct Map {
    /// The addresses in use end here.
    pub size: usize,
    pub graphics: RamRegion,
    /// The text codes. If there are any, the table of glyphs is at address 0.
    pub text: Option<RamRegion>,
    /// The bytes of a picture that are in the upper half of a dual scan, or all of them.
    upper: usize,
    len: usize,
}

impl Map {
    pub fn new(raster: Raster, ram: usize, chip: T6963c, plan: Plan) -> Self {
        let dual_scan = chip.layout.dual_scan;
        let halves = 1 + usize::from(dual_scan);
        let upper = raster.rows.div_ceil(halves) * raster.pitch;
        let room = match plan {
            Plan::Plain => upper,
            _ => upper.max(ram / halves),
        };
        let text = (chip.xor_tiles && !dual_scan)
            .then(|| text_range(raster, room))
            .flatten();
        let region = |range| RamRegion {
            range,
            is_ring: false,
        };
        Self {
            size: room + if dual_scan { T6963c::LOWER_HALF } else { 0 },
            graphics: region(text.as_ref().map_or(0, |text| text.end)..room),
            text: text.map(region),
            upper,
            len: raster.len(),
        }
    }

    /// For each half of the glass, its address when graphics start at `start`, and its bytes of
    /// the picture. The second half of a single scan is empty.
    pub fn halves(&self, start: usize) -> [(usize, Range<usize>); 2] {
        let lower = if self.upper < self.len {
            start + T6963c::LOWER_HALF
        } else {
            0
        };
        [(start, 0..self.upper), (lower, self.upper..self.len)]
    }

    /// All RAM that a window may come to show.
    pub fn windowed(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let graphics = self.graphics.range.clone();
        let lower = (self.upper < self.len).then_some(T6963c::LOWER_HALF..self.size);
        let text = self.text.as_ref().map(|region| region.range.clone());
        text.into_iter().chain([graphics]).chain(lower)
    }
}

/// Text gets room to keep a screen for each pixel of a slide, unless that would cost graphics
/// one of their first three pages or their room to scroll.
fn text_range(raster: Raster, ram: usize) -> Option<Range<usize>> {
    let (page, screen) = (raster.len(), raster.rows.div_ceil(CELL_ROWS) * raster.pitch);
    let room = ram.checked_sub(TABLE_BYTES)?;
    let max_graphics = room.checked_sub(2 * screen)?;
    let min_graphics = ((max_graphics / page).min(3) * page).max(page + page / 4);
    let codes = room.checked_sub(min_graphics)?.min(10 * screen);
    (codes >= 2 * screen).then_some(TABLE_BYTES..TABLE_BYTES + codes)
}
