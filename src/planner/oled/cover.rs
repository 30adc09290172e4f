//! Covers the changed bytes of an OLED's RAM with rectangles.

use std::ops::Range;

use super::PAGES;

/// Columns are those of the glass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Area {
    pub columns: Range<usize>,
    pub pages: Range<usize>,
}

impl Area {
    pub fn bytes(&self) -> usize {
        self.columns.len() * self.pages.len()
    }
}

/// What it costs to address an area, in bytes on an I2C bus.
#[derive(Clone, Copy)]
pub struct Overheads {
    /// The most pages that an area may have.
    pub max_pages: usize,
    pub new_pages: usize,
    /// For an area in the same pages as the last.
    pub same_pages: usize,
}

/// The cheapest way to cut the pages into bands, and each band into areas. `changes` has a word
/// for each column, in which byte n is not 0 if page n has changed.
pub fn cover(changes: &[u64], overheads: Overheads) -> Vec<Area> {
    // For each number of pages from the top: their cost, and where their last band starts.
    let mut best = [(0, 0); PAGES + 1];
    for end in 1..=PAGES {
        let with_band_from = |start: usize| {
            let mut cost = best[start].0;
            let mut overhead = overheads.new_pages;
            for area in band(changes, start..end, overheads) {
                cost += area.bytes() + std::mem::replace(&mut overhead, overheads.same_pages);
            }
            (cost, start)
        };
        let starts = end.saturating_sub(overheads.max_pages)..end;
        best[end] = starts.map(with_band_from).min().unwrap_or_default();
    }
    let (mut areas, mut end) = (Vec::new(), PAGES);
    while end > 0 {
        let start = best[end].1;
        areas.splice(0..0, band(changes, start..end, overheads));
        end = start;
    }
    areas
}

/// Joins changed columns where the gap costs no more than a new address.
fn band(changes: &[u64], pages: Range<usize>, overheads: Overheads) -> impl Iterator<Item = Area> {
    let rows = u64::MAX >> (8 * (PAGES - pages.len())) << (8 * pages.start);
    let widest_gap = overheads.same_pages / pages.len();
    let mut changed = (0..changes.len())
        .filter(move |&column| changes[column] & rows != 0)
        .peekable();
    std::iter::from_fn(move || {
        let start = changed.next()?;
        let mut end = start + 1;
        while let Some(column) = changed.next_if(|column| column - end <= widest_gap) {
            end = column + 1;
        }
        Some(Area {
            columns: start..end,
            pages: pages.clone(),
        })
    })
}
