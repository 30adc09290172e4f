//! A sprite: a second layer for one thing that moves over a still background, such as a highlight.
//!
//! The sprite stays at one address, with blank RAM for a screen's length on either side, and the
//! layer's window moves around it.

use super::view::View;
use crate::planner::band::Weights;
use crate::planner::candidate::{Candidate, saving};
use crate::planner::history::History;
use crate::planner::mask::ByteMask;
use crate::planner::ram::Ram;
use crate::planner::raster::{Raster, mask, xor};
use crate::planner::region::RamRegion;

/// The background that is subtracted from the frame to leave the sprite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Background {
    /// What the first layer holds.
    FirstLayer,
    /// What at least two of the last three pictures agree on, pixel by pixel.
    Majority,
}

pub struct Sprite {
    raster: Raster,
    background: Vec<u8>,
    now: Layers,
    before: Layers,
}

/// A picture split into the sprite and the rest.
struct Layers {
    sprite: Vec<u8>,
    rest: Vec<u8>,
    differing: ByteMask,
    weights: Weights,
}

impl Sprite {
    pub fn new(raster: Raster) -> Self {
        let layers = || Layers {
            sprite: raster.blank(),
            rest: raster.blank(),
            differing: ByteMask::new(raster.len()),
            weights: Weights::new(raster),
        };
        Self {
            raster,
            background: raster.blank(),
            now: layers(),
            before: layers(),
        }
    }

    /// The frame as two layers, the first of them at `start`, unless a new sprite would save
    /// too little on the `best` cost so far.
    pub fn candidate(
        &mut self,
        background: Background,
        start: usize,
        region: &RamRegion,
        history: &mut History,
        ram: &mut Ram,
        best: usize,
    ) -> Option<Candidate<View>> {
        let home = self.home(start, region)?;
        // Looking for a new sprite takes long, and another view has already saved nearly all.
        if background == Background::Majority && 8 * best < history.change.cost {
            return None;
        }
        let corner = self.separate(background, start, history, ram)?;
        let future_cost = match background {
            Background::FirstLayer => None,
            Background::Majority => Some(
                self.cost_of_last_move(corner, history)
                    .filter(|&it| saving(best, it).is_some())?,
            ),
        };
        let layer = region.fit((home - corner) as isize, self.raster.len())?;
        let cost = ram.cost(start, history.target_for(&self.now.rest))
            + ram.cost(layer, history.target_for(&self.now.sprite));
        let view = View {
            layer: Some(layer),
            ..View::at(start)
        };
        Some(Candidate::new(view, cost).with_future_cost(future_cost))
    }

    /// Both layers of the candidate that was made with the same arguments.
    pub fn layers(
        &mut self,
        background: Background,
        start: usize,
        history: &History,
        ram: &Ram,
    ) -> [&[u8]; 2] {
        self.separate(background, start, history, ram);
        [&self.now.rest, &self.now.sprite]
    }

    /// The sprite's address: the middle of two screens' worth of RAM next to the first layer.
    fn home(&self, start: usize, region: &RamRegion) -> Option<usize> {
        let len = self.raster.len();
        let room_after = region.range.end - if region.is_ring { 0 } else { start };
        if room_after >= 3 * len {
            Some(start + 2 * len)
        } else {
            (!region.is_ring && start >= 2 * len).then(|| start - len)
        }
    }

    fn separate(
        &mut self,
        background: Background,
        start: usize,
        history: &History,
        ram: &Ram,
    ) -> Option<usize> {
        let out = &mut self.background;
        match background {
            Background::FirstLayer => {
                out.copy_from_slice(&ram.bytes()[start..][..self.raster.len()]);
                mask(out, history.target().shown);
            }
            Background::Majority => {
                let last_two = history.frame.iter().zip(&history.previous);
                for (out, ((a, b), c)) in out.iter_mut().zip(last_two.zip(&history.earlier[0])) {
                    *out = a & b | c & (a | b);
                }
            }
        }
        self.now.separate(&history.frame, out, self.raster)
    }

    /// What this frame would have cost, had the last one been in two layers already.
    fn cost_of_last_move(&mut self, corner: usize, history: &mut History) -> Option<usize> {
        let (now, before) = (&self.now, &mut self.before);
        let old_corner = before.separate(&history.previous, &self.background, self.raster)?;
        let reshaping = history.cost(&now.sprite[corner..], &before.sprite[old_corner..]);
        Some(reshaping + history.cost(&now.rest, &before.rest))
    }
}

impl Layers {
    /// The sprite is the band of rows that differs most from the background. Returns the offset of
    /// its top left corner, or `None` if the band is empty or over half the glass.
    fn separate(&mut self, picture: &[u8], background: &[u8], raster: Raster) -> Option<usize> {
        self.differing.compare(picture, background);
        let band = self.weights.band(&self.differing);
        if band.len() > raster.rows / 2 {
            return None;
        }
        let band = raster.bytes_of(band);
        self.sprite.fill(0);
        let sprite = &mut self.sprite[band.clone()];
        sprite.copy_from_slice(&picture[band.clone()]);
        xor(sprite, &background[band.clone()]);
        self.rest.copy_from_slice(picture);
        xor(&mut self.rest[band.clone()], sprite);
        let left_edge = |row: &[u8]| row.iter().position(|&byte| byte != 0);
        Some(band.start + sprite.chunks(raster.pitch).filter_map(left_edge).min()?)
    }
}
