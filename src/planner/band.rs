//! Finds the rows in which two pictures mostly differ.

use std::ops::Range;

use super::mask::ByteMask;
use super::raster::Raster;

/// How many bytes differ in each row: the row's weight.
pub struct Weights {
    rows: Vec<usize>,
    pitch: usize,
}

impl Weights {
    pub fn new(raster: Raster) -> Self {
        Self {
            rows: vec![0; raster.rows],
            pitch: raster.pitch,
        }
    }

    /// Counts the differing bytes in each row, and returns the rows that hold most of them.
    pub fn band(&mut self, differing: &ByteMask) -> Range<usize> {
        let (extent, pitch) = (differing.extent(), self.pitch);
        self.rows.fill(0);
        let rows = self.rows.iter_mut().enumerate();
        for (y, weight) in rows
            .take(extent.end.div_ceil(pitch))
            .skip(extent.start / pitch)
        {
            *weight = differing.count_in(y * pitch..(y + 1) * pitch);
        }
        heaviest_band(&self.rows)
    }

    pub fn of(&self, row: usize) -> usize {
        self.rows[row]
    }
}

/// The range of rows that holds most of the weight. A small, separate change, such as a clock in a
/// title bar, is left out.
fn heaviest_band(weights: &[usize]) -> Range<usize> {
    let changed = weights.iter().filter(|&&weight| weight > 0).count();
    // Maximum subarray (Kadane), with each row scored as its weight less a third of the mean weight
    // of the changed rows.
    let mean = weights.iter().sum::<usize>() / changed.max(1);
    let (mut best, mut best_score) = (0..0, 0);
    let (mut start, mut score) = (0, 0usize);
    for (row, weight) in weights.iter().enumerate() {
        score = (score + 3 * weight).saturating_sub(mean);
        if score == 0 {
            start = row + 1;
        } else if score > best_score {
            (best, best_score) = (start..row + 1, score);
        }
    }
    let is_changed = |weight: &&usize| **weight > 0;
    let above = weights[..best.start].iter().rev().take_while(is_changed);
    let below = weights[best.end..].iter().take_while(is_changed);
    best.start - above.count()..best.end + below.count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_spans_short_gaps_and_leaves_out_small_separate_changes() {
        let weights = [2, 2, 0, 0, 1, 30, 40, 0, 0, 35, 30, 1, 0, 0, 3];
        assert_eq!(heaviest_band(&weights), 4..12);
        assert!(heaviest_band(&[0, 0]).is_empty());
    }
}
