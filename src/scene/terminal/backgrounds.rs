//! Shows coloured backgrounds in black and white.
//!
//! An area of one colour is inverse, unless it lies mostly against larger areas that are. So a
//! selection bar stands out on a plain screen, on a coloured one, and in a dialog box on that.

use std::cmp::Reverse;

use crate::frame::Screen;

/// For each cell, whether its background is shown as inverse.
pub fn inverted(screen: &Screen) -> Vec<bool> {
    let mut areas = coloured_areas(screen);
    areas.sort_by_key(|area| Reverse(area.len()));
    // The size of each cell's area. Cells with no colour outweigh every area.
    let mut sizes = vec![usize::MAX; screen.cells.len()];
    for area in &areas {
        area.iter().for_each(|&cell| sizes[cell] = area.len());
    }
    let mut inverted = vec![false; screen.cells.len()];
    for area in &areas {
        let balance: isize = (area.iter())
            .flat_map(|&cell| neighbours(screen, cell))
            .filter(|&cell| sizes[cell] > area.len())
            .map(|cell| if inverted[cell] { -1 } else { 1 })
            .sum();
        area.iter().for_each(|&cell| inverted[cell] = balance >= 0);
    }
    inverted
}

/// Each area is the indices of adjoining cells that have the same colour.
fn coloured_areas(screen: &Screen) -> Vec<Vec<usize>> {
    let colour = |cell: usize| screen.cells[cell].background;
    let mut seen = vec![false; screen.cells.len()];
    let mut areas = Vec::new();
    for first in 0..screen.cells.len() {
        if colour(first) == 0 || seen[first] {
            continue;
        }
        seen[first] = true;
        let (mut area, mut next) = (vec![first], 0);
        while let Some(&cell) = area.get(next) {
            for neighbour in neighbours(screen, cell) {
                if colour(neighbour) == colour(first) && !seen[neighbour] {
                    seen[neighbour] = true;
                    area.push(neighbour);
                }
            }
            next += 1;
        }
        areas.push(area);
    }
    areas
}

fn neighbours(screen: &Screen, cell: usize) -> impl Iterator<Item = usize> {
    let (columns, column) = (screen.columns, cell % screen.columns);
    let left = (column > 0).then(|| cell - 1);
    let right = (column + 1 < columns).then_some(cell + 1);
    let below = Some(cell + columns).filter(|&below| below < screen.cells.len());
    [left, right, cell.checked_sub(columns), below]
        .into_iter()
        .flatten()
}
