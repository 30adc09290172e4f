//! A split screen: one block scrolls or flips while the other stands still.

use std::ops::Range;

use super::view::{Split, View};
use crate::planner::candidate::Candidate;
use crate::planner::history::History;
use crate::planner::ram::Ram;
use crate::planner::raster::Raster;
use crate::planner::region::{RamRegion, Request};
use crate::planner::search::Matches;

/// A split row, and which side of it moves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Division {
    row: usize,
    upper_moves: bool,
}

/// The splits to try for a change within `band`: its two edges, and the current split. The
/// lower block can start no further down than `last_row`.
pub fn divisions(
    band: Range<usize>,
    view: View,
    rows: usize,
    last_row: usize,
) -> impl Iterator<Item = Division> {
    let division = |row: usize, upper_moves| Division {
        row: if row < rows { row.min(last_row) } else { row },
        upper_moves,
    };
    let edges = [division(band.start, false), division(band.end, true)];
    let current = view
        .split
        .map(|split| division(split.row, band.start + band.end < 2 * split.row))
        .filter(|current| !edges.contains(current));
    current
        .into_iter()
        .chain(edges)
        .filter(move |division| (1..rows).contains(&division.row))
}

/// Makes split-screen candidates, starting from the current view.
pub struct Splitter<'a> {
    pub view: View,
    pub raster: Raster,
    pub region: &'a RamRegion,
    /// Where the whole frame would start.
    pub matches: Matches,
}

impl Splitter<'_> {
    pub fn add_candidates(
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
            matches: self.matches.map(|find| Some(find? + moving.start as isize)),
            forecast,
            shown: &self.view.windows(self.raster),
        };
        let still = history.target().part(self.raster.bytes_of(still));
        let still_in_place = Candidate::new(still_start, ram.cost(still_start, still));
        for mut candidate in self.region.candidates(ram, &request) {
            let window = candidate.choice..candidate.choice + moving.len();
            let is_clear = |&start: &usize| !ram.overlap(&window, &(start..start + still.len()));
            let mut other = still_in_place;
            if !is_clear(&other.choice) {
                let Some(moved) = self.relocations(start, &window, still.len()).find(is_clear)
                else {
                    continue;
                };
                other = Candidate::new(moved, ram.cost(moved, still));
                candidate.future_cost = candidate
                    .future_cost
                    .or(Some(candidate.cost + still_in_place.cost));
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

    /// New addresses for a still block of `len` bytes that the block moving from `from` to `to`
    /// would overwrite. The best is just behind the moving block, which reaches it last.
    fn relocations(
        &self,
        from: usize,
        to: &Range<usize>,
        len: usize,
    ) -> impl Iterator<Item = usize> {
        let Range { start, end } = self.region.range;
        let wrapped_distance = end.saturating_sub(to.start.abs_diff(from));
        let is_forward = (to.start > from) != (self.region.is_ring && wrapped_distance < end / 2);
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
