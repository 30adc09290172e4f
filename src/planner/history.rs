//! The current frame and earlier ones. Detects scrolls, slides and returning pictures.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;

use super::band::Weights;
use super::candidate::saving;
use super::cost_model::{CostEstimator, CostModel};
use super::mask::ByteMask;
use super::motion::{Area, AreaFinder};
use super::raster::{MAX_COUNTED, Raster, Target, differing};
use super::search::Search;
use crate::frame::Bitmap;

/// How many pictures are remembered besides the last.
const DEPTH: usize = 8;
/// The fastest sideways motion that is noticed, in pixels a frame.
const MAX_SLIDE: isize = 24;
const SAMPLED_ROWS: usize = 6;

/// A prediction that this picture will be needed again.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    /// After how many large changes.
    pub period: usize,
    /// What it should cost then, if it is still in RAM.
    pub cost: usize,
}

/// How a frame differs from the one before.
#[derive(Clone, Debug, Default)]
pub struct Change {
    /// The cost of writing its changed bytes.
    pub cost: usize,
    /// Enough has changed to make it worth looking for a cheaper view.
    pub is_large: bool,
    /// The rows that hold most of a large change.
    pub band: Range<usize>,
    /// How many bytes further on the last frame had much of what has changed.
    pub scroll: Option<isize>,
    /// How many pixels the band has moved left.
    pub slide: Option<isize>,
    /// Set if the frame is much like one that an earlier large change replaced.
    pub recurs: Option<Forecast>,
}

pub struct History {
    pub frame: Vec<u8>,
    pub previous: Vec<u8>,
    /// The pictures that large changes replaced, the latest first.
    pub earlier: VecDeque<Vec<u8>>,
    pub change: Change,
    /// Holds samples of a large change.
    pub search: Search,
    area_finder: AreaFinder,
    shown: Vec<u8>,
    raster: Raster,
    estimator: CostEstimator,
    scratch: Vec<u8>,
    mask: ByteMask,
    /// The bytes that differ from the last frame, and those that differ from it once it has slid.
    changed: ByteMask,
    unexplained: ByteMask,
    weights: Weights,
}

impl History {
    pub fn new(raster: Raster, cost_model: CostModel) -> Self {
        Self {
            frame: raster.blank(),
            previous: raster.blank(),
            earlier: vec![raster.blank(); DEPTH].into(),
            change: Change::default(),
            search: Search::for_pixels(raster.pitch),
            area_finder: AreaFinder::new(raster),
            shown: raster.lit(),
            raster,
            estimator: CostEstimator::new(cost_model, raster.len()),
            scratch: raster.blank(),
            mask: ByteMask::new(raster.len()),
            changed: ByteMask::new(raster.len()),
            unexplained: ByteMask::new(raster.len()),
            weights: Weights::new(raster),
        }
    }

    /// Adds the next frame. Returns whether it differs from the last.
    pub fn push(&mut self, bitmap: &Bitmap) -> bool {
        let mut incoming = mem::take(&mut self.scratch);
        self.raster.pack(bitmap, &mut incoming);
        self.changed.compare(&incoming, &self.frame);
        if self.changed.next(0).is_none() {
            self.scratch = incoming;
            return false;
        }
        if self.change.is_large {
            self.earlier.rotate_right(1);
            mem::swap(&mut self.earlier[0], &mut self.previous);
        }
        let previous = mem::replace(&mut self.frame, incoming);
        self.scratch = mem::replace(&mut self.previous, previous);
        self.analyse_change();
        true
    }

    /// Lets a frame be planned although it equals the last.
    pub fn note_no_change(&mut self) {
        self.previous.copy_from_slice(&self.frame);
        self.change = Change::default();
    }

    pub fn target(&self) -> Target<'_> {
        self.target_for(&self.frame)
    }

    /// Any picture of the glass's size as a target.
    pub fn target_for<'a>(&'a self, bytes: &'a [u8]) -> Target<'a> {
        let shown = &self.shown;
        Target { bytes, shown }
    }

    /// If the frame is much like an earlier picture, fills `out` with the pixels that it flips in the
    /// bytes that have gone back to that picture.
    pub fn reverted(&self, out: &mut [u8]) {
        let age = self.change.recurs.map_or(0, |it| it.period - 2);
        let pictures = self
            .frame
            .iter()
            .zip(&self.previous)
            .zip(&self.earlier[age]);
        for (out, ((new, old), earlier)) in out.iter_mut().zip(pictures) {
            *out = if new == earlier { new ^ old } else { 0 };
        }
    }

    /// The cost of turning one picture into another.
    pub fn cost(&mut self, a: &[u8], b: &[u8]) -> usize {
        self.mask.compare(a, b);
        self.estimator.cost(&self.mask)
    }

    /// The forecast for a window on `rows`. A picture that slides sideways repeats, some whole
    /// bytes further on, once it has passed through every bit offset.
    pub fn forecast(&mut self, rows: Range<usize>) -> Option<Forecast> {
        let Some(left) = self.change.slide else {
            return self.change.recurs;
        };
        let byte = self.raster.pixels_per_byte;
        let period = (1..=byte).find(|steps| (steps * left.unsigned_abs()) % byte == 0)?;
        let moving = self.raster.bytes_of(rows);
        self.mask.copy_from(&self.changed);
        self.mask.clear();
        for (source, bytes) in [
            (&self.changed, 0..moving.start),
            (&self.unexplained, moving.clone()),
            (&self.changed, moving.end..self.raster.len()),
        ] {
            self.mask.add(bytes.start, source, bytes);
        }
        let cost = self.estimator.cost(&self.mask);
        (period > 1).then_some(Forecast { period, cost })
    }

    /// If the frame is the previous one scrolled, the cost of the part that is new.
    pub fn cost_of_scroll(&mut self) -> Option<usize> {
        let by = self.change.scroll?;
        let distance = by.unsigned_abs();
        let (frame, previous) = match by {
            ..0 => (&self.frame[distance..], &self.previous[..]),
            _ => (&self.frame[..], &self.previous[distance..]),
        };
        self.mask.compare(frame, previous);
        Some(self.estimator.cost(&self.mask) + distance)
    }

    /// The areas that are worth a layer of their own, each with what this scroll would have cost on
    /// it: `current`, which has one, and a new one if it costs enough less than `best`.
    pub fn areas(&mut self, current: Option<Area>, best: usize) -> [Option<(Area, usize)>; 2] {
        let Some(by) = self.change.scroll else {
            return [None; 2];
        };
        let band = self.change.band.clone();
        let found = self.area_finder.find(&self.frame, &self.previous, by, band);
        let [current, found] = [current, found.filter(|&it| Some(it) != current)]
            .map(|area| area.map(|area| (area, self.cost_of_scroll_in(area, by))));
        // A scroll has to explain half of the change.
        let is_promising = |cost| 2 * cost < self.change.cost && saving(best, cost).is_some();
        [current, found.filter(|&(_, cost)| is_promising(cost))]
    }

    fn cost_of_scroll_in(&mut self, area: Area, by: isize) -> usize {
        area.scroll(&self.previous, self.raster.pitch, by, &mut self.scratch);
        self.mask.compare(&self.frame, &self.scratch);
        self.estimator.cost(&self.mask)
    }

    fn analyse_change(&mut self) {
        let changed = self.changed.count();
        self.change = Change {
            cost: self.estimator.cost(&self.changed),
            is_large: changed >= self.raster.len() / 100,
            ..Change::default()
        };
        if self.change.is_large {
            self.search.sample(&self.frame, &self.changed);
            let matches = self.search.find(&self.previous);
            self.change.scroll = matches.into_iter().flatten().find(|&by| by != 0);
            self.change.band = self.weights.band(&self.changed);
            self.change.slide = self.find_slide();
            if let Some(left) = self.change.slide {
                self.raster.slide(&self.previous, left, &mut self.scratch);
                let inputs = [&self.frame[..], &self.scratch, &self.shown];
                (self.unexplained).rebuild(inputs, |[new, slid, shown]| (new ^ slid) & shown);
            }
            self.change.recurs = self.find_recurrence(changed);
        }
    }

    /// Tries each distance on a few changed rows of the band.
    fn find_slide(&mut self) -> Option<isize> {
        let band = self.change.band.clone();
        let spacing = band.len().div_ceil(SAMPLED_ROWS).max(1);
        let sample = band.filter(|&y| self.weights.of(y) > 0).step_by(spacing);
        let slid = &mut self.scratch[..self.raster.pitch];
        let columns = self.raster.columns();
        // A slide has to explain half of the change.
        let mut fewest = sample.clone().map(|y| self.weights.of(y)).sum::<usize>() / 2;
        let mut best = None;
        for left in (1..=MAX_SLIDE).flat_map(|distance| [distance, -distance]) {
            let mismatches = sample.clone().try_fold(0, |mismatches, y| {
                let row = self.raster.bytes_of(y..y + 1);
                self.raster.slide(&self.previous[row.clone()], left, slid);
                let mismatches = mismatches + differing(&slid[..columns], &self.frame[row]);
                (mismatches < fewest).then_some(mismatches)
            });
            if let Some(mismatches) = mismatches {
                (fewest, best) = (mismatches, Some(left));
            }
        }
        best
    }

    fn find_recurrence(&mut self, changed: usize) -> Option<Forecast> {
        let is_similar = |picture: &Vec<u8>| {
            // Start at the band, where a picture that is not similar soon shows it.
            let start = self.change.band.start * self.raster.pitch;
            let parts = [start..picture.len(), 0..start].into_iter();
            let mut chunks = parts.flat_map(|it| {
                let (a, b) = (&self.frame[it.clone()], &picture[it]);
                a.chunks(MAX_COUNTED).zip(b.chunks(MAX_COUNTED))
            });
            let left = chunks.try_fold(changed / 4, |left, (a, b)| {
                left.checked_sub(differing(a, b))
            });
            left.is_some_and(|left| left > 0)
        };
        let age = self.earlier.iter().position(is_similar)?;
        self.mask.compare(&self.frame, &self.earlier[age]);
        Some(Forecast {
            period: age + 2,
            cost: self.estimator.cost(&self.mask),
        })
    }
}
