//! A split screen: one block scrolls or flips while the other stands still.

use std::ops::Range;

use super::view::{Split, View};
use crate::planner::candidate::Candidate;
use crate::planner::history::History;
use crate::planner::ram::Ram;
use crate::planner::raster::Raster;
use crate::planner::region::{RamRegion, Request};
use crate::planner::search::Finds;

/// A way to divide the glass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Division {
    row: usize,
    upper_moves: bool,
}

/// What is worth trying for a change within `band`: its two edges, and the present split.
pub fn divisions(band: Range<usize>, view: View, rows: usize) -> impl Iterator<Item = Division> {
    let division = |row, upper_moves| Division { row, upper_moves };
    let edges = [division(band.start, false), division(band.end, true)];
    let present = view
        .split
        .map(|split| division(split.row, band.start + band.end < 2 * split.row))
        .filter(|present| !edges.contains(present));
    present
        .into_iter()
        .chain(edges)
        .filter(move |division| (1..rows).contains(&division.row))
}

/// The glass as it is, and the RAM behind it.
pub struct Splitter<'a> {
    pub view: View,
    pub raster: Raster,
    pub region: &'a RamRegion,
    /// Where the whole frame would start.
    pub finds: Finds,
}

impl Splitter<'_> {
    pub fn candidate(
        &self,
        division: Division,
        history: &mut History,
        ram: &mut Ram,
        mut add: impl FnMut(Candidate<View>),
    ) {
        let Division { row, upper_moves } = division;
        let (moving, still) = match upper_moves {
            true => (0..row, row..self.raster.rows),
            false => (row..self.raster.rows, 0..row),
        };
        let (Some(start), Some(still_start)) = (self.start_of(&moving), self.start_of(&still))
        else {
            return;
        };
        let forecast = history.forecast(moving.clone());
        let moving = self.raster.bytes_of(moving);
        let request = Request {
            target: history.target().part(moving.clone()),
            start,
            finds: self.finds.map(|find| Some(find? + moving.start as isize)),
            forecast,
            shown: &self.view.windows(self.raster),
        };
        let still = history.target().part(self.raster.bytes_of(still));
        let standing = Candidate::new(still_start, ram.price(still_start, still));
        for mut candidate in self.region.candidates(ram, &request) {
            let window = candidate.choice..candidate.choice + moving.len();
            let is_clear = |&start: &usize| !ram.overlap(&window, &(start..start + still.len()));
            let mut other = standing;
            if !is_clear(&other.choice) {
                let Some(refuge) = self.refuges(start, &window, still.len()).find(is_clear) else {
                    continue;
                };
                other = Candidate::new(refuge, ram.price(refuge, still));
                candidate.future_cost = candidate
                    .future_cost
                    .or(Some(candidate.cost + standing.cost));
            }
            let (upper, lower) = match upper_moves {
                true => (candidate.choice, other.choice),
                false => (other.choice, candidate.choice),
            };
            let view = View {
                split: Some(Split { row, start: lower }),
                ..View::at(upper)
            };
            add(candidate.within(view, other.cost));
        }
    }

    fn start_of(&self, rows: &Range<usize>) -> Option<usize> {
        let start = self.view.start_of(rows, self.raster);
        self.region.fit(start, rows.len() * self.raster.pitch)
    }

    /// Places for a still block of `len` bytes that is in the way of one moving on from `from`:
    /// best just behind that, where it is safe for longest.
    fn refuges(&self, from: usize, to: &Range<usize>, len: usize) -> impl Iterator<Item = usize> {
        let Range { start, end } = self.region.range;
        let lap = end.saturating_sub(to.start.abs_diff(from));
        let is_forward = (to.start > from) != (self.region.is_ring && lap < end / 2);
        let (behind, far_end) = match is_forward {
            true => (from as isize - len as isize, end - len),
            false => ((from + to.len()) as isize, start),
        };
        let near_end = start + end - len - far_end;
        self.region
            .fit(behind, len)
            .into_iter()
            .chain([far_end, near_end])
    }
}
