//! Finds the colour behind the text.
//!
//! Counting pixels would not do, because bold text covers more than half of its line. But text
//! rarely has a long run of one colour, and the rows between its lines do.

use std::ops::Range;

use super::cell::{Colour, Row, WIDTH, alike};

/// How many rows up and down an evident background is extended.
const REACH: usize = 40;
/// The most cells in a row that their neighbours can outvote.
const MAX_OUTLIERS: usize = 6;

/// Finds the cells of a row whose background is evident: those that are mostly the colour of a
/// run of two flat cells, in it or beside it. `flats` has the colour of each flat cell, and a
/// margin of two.
pub fn find_evident(row: &Row, flats: &[Option<Colour>], evident: &mut [Option<Colour>]) {
    for (x, (background, around)) in evident.iter_mut().zip(flats.windows(5)).enumerate() {
        let run = |near: usize, far: usize| {
            let (near, far) = (around[near]?, around[far]?);
            alike(near, far).then_some(near)
        };
        let beside = |near, far| run(near, far).filter(|&it| row.count(x, it) >= WIDTH / 2);
        *background = (run(2, 1).or_else(|| run(2, 3)))
            .or_else(|| beside(1, 0))
            .or_else(|| beside(3, 4));
    }
}

/// Gives each cell of a column that has no evident background the one above or below.
/// `count` says how many pixels in a row of the column are like a colour.
pub fn fill_gaps(colours: &mut [Option<Colour>], count: impl Fn(usize, Colour) -> usize) {
    let mut end = 0;
    while let Some(start) = (end..colours.len()).find(|&y| colours[y].is_none()) {
        let next = (start..colours.len()).find(|&y| colours[y].is_some());
        end = next.unwrap_or(colours.len());
        let above = start.checked_sub(1).and_then(|y| colours[y]);
        let below = next.and_then(|y| colours[y]);
        // Both colours reach the rows from `first` to `last`, if there are any.
        let first = below.map_or(end, |_| end.saturating_sub(REACH).max(start));
        let last = above.map_or(start, |_| end.min(start + REACH));
        colours[start..last].fill(above);
        let border = match (above, below) {
            (Some(above), Some(below)) if !alike(above, below) => best_border(first..last, |y| {
                count(y, above) as isize - count(y, below) as isize
            }),
            _ => first,
        };
        colours[border..end].fill(below);
    }
}

/// The row before which the `scores` of `rows` add up to the most.
fn best_border(rows: Range<usize>, score: impl Fn(usize) -> isize) -> usize {
    let (mut sum, mut best) = (0, (0, rows.start));
    for y in rows {
        sum += score(y);
        best = best.max((sum, y + 1));
    }
    best.1
}

/// Corrects a short stretch of a row that differs from both its sides, as where bold letters
/// join up. `is_near` says whether a colour occurs at a column: if not, the stretch is a label.
pub fn outvote(
    found: &[Option<Colour>],
    corrected: &mut [Option<Colour>],
    is_near: impl Fn(usize, Colour) -> bool,
) {
    corrected.copy_from_slice(found);
    let same = |a: &Option<Colour>, b: &Option<Colour>| a.zip(*b).is_some_and(|(a, b)| alike(a, b));
    let mut end = 0;
    for stretch in found.chunk_by(same) {
        let start = end;
        end += stretch.len();
        if stretch.len() > MAX_OUTLIERS || stretch[0].is_none() {
            continue;
        }
        let window =
            &found[start.saturating_sub(MAX_OUTLIERS)..found.len().min(end + MAX_OUTLIERS)];
        let wins = |side: &&Option<Colour>| {
            2 * window.iter().filter(|other| same(side, other)).count() >= window.len()
        };
        let sides = [start.wrapping_sub(1), end].map(|x| found.get(x));
        if let Some(&Some(colour)) = sides.into_iter().flatten().find(wins) {
            for x in (start..end).filter(|&x| is_near(x, colour)) {
                corrected[x] = Some(colour);
            }
        }
    }
}
