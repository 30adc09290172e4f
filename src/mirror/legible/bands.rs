//! Decides which grounds show as white: the bright ones, except that a line or a selection bar
//! takes the opposite of the page around it.

use std::ops::Range;

use super::cell::{Colour, alike};

/// The height of the tallest bar, and how many rows above and below count as its surroundings.
const REACH: usize = 40;
/// How many bands above and below count. This bounds the cost of a striped picture.
const NEIGHBOURS: usize = 4;
/// A band of more rows than this is a bar, not a line.
const MAX_LINE_HEIGHT: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub struct Ground {
    pub colour: Colour,
    pub white: bool,
}

/// Works on one column of cells at a time.
pub struct Bands {
    threshold: u8,
    bands: Vec<Band>,
    grounds: Vec<Option<Ground>>,
}

/// Neighbouring rows with one ground, which may be a gradient.
struct Band {
    rows: Range<usize>,
    top: Colour,
    bottom: Colour,
}

impl Bands {
    pub fn new(height: usize, threshold: u8) -> Self {
        Self {
            threshold,
            bands: Vec::with_capacity(height),
            grounds: vec![None; height],
        }
    }

    /// Takes the ground's colour in each row.
    pub fn shade(&mut self, colours: impl Iterator<Item = Option<Colour>>) -> &[Option<Ground>] {
        self.bands.clear();
        for (y, colour) in colours.enumerate() {
            self.grounds[y] = colour.map(|colour| {
                self.add_row(y, colour);
                let white = self.is_bright(colour);
                Ground { colour, white }
            });
        }
        for (index, band) in self.bands.iter().enumerate() {
            if self.is_inverted(index) {
                let white = !self.is_bright(band.top);
                for ground in self.grounds[band.rows.clone()].iter_mut().flatten() {
                    ground.white = white;
                }
            }
        }
        &self.grounds
    }

    fn add_row(&mut self, y: usize, colour: Colour) {
        match self.bands.last_mut() {
            Some(band) if band.rows.end == y && alike(band.bottom, colour) => {
                (band.rows.end, band.bottom) = (y + 1, colour);
            }
            _ => self.bands.push(Band {
                rows: y..y + 1,
                top: colour,
                bottom: colour,
            }),
        }
    }

    /// Whether a band is a line or a bar that the threshold would lose in its surroundings.
    fn is_inverted(&self, index: usize) -> bool {
        let Band { rows, top: own, .. } = &self.bands[index];
        if rows.len() > REACH {
            return false;
        }
        // Each neighbour's nearest colour, and its rows within reach.
        let (first, end) = (rows.start.saturating_sub(REACH), rows.end + REACH);
        let above = (self.bands[..index].iter().rev().take(NEIGHBOURS))
            .map(|band| (band.bottom, band.rows.start.max(first)..band.rows.end));
        let below = (self.bands[index + 1..].iter().take(NEIGHBOURS))
            .map(|band| (band.top, band.rows.start..band.rows.end.min(end)));
        // A bar that borders on the opposite tone shows already.
        let shows = |bar: Option<(Colour, Range<usize>)>| {
            bar.is_some_and(|(colour, _)| self.is_bright(colour) != self.is_bright(*own))
        };
        let is_bar = |(_, rows): &(Colour, Range<usize>)| rows.len() > MAX_LINE_HEIGHT;
        if rows.len() > MAX_LINE_HEIGHT
            && (shows(above.clone().next().filter(is_bar))
                || shows(below.clone().next().filter(is_bar)))
        {
            return false;
        }
        let amounts = |colour| (amount(above.clone(), colour), amount(below.clone(), colour));
        let surrounds = |colour: Colour| {
            if self.is_bright(colour) != self.is_bright(*own) || alike(colour, *own) {
                return false;
            }
            let ((up, down), (own_up, own_down)) = (amounts(colour), amounts(*own));
            // At the screen's edge, the page is whichever is nearer to black or white.
            let distance = |colour: Colour| colour.brightness().abs_diff(self.threshold);
            let edge_counts = rows.len() <= MAX_LINE_HEIGHT || distance(colour) > distance(*own);
            let at_edge = rows.start == 0 || rows.end == self.grounds.len();
            // By a margin, so that two bands of one height do not take turns along the row.
            (up.min(down) > 0 || at_edge && edge_counts)
                && 4 * (up + down) > 5 * (own_up + rows.len() + own_down)
        };
        (above.clone().chain(below.clone())).any(|(colour, _)| surrounds(colour))
    }

    fn is_bright(&self, colour: Colour) -> bool {
        colour.brightness() >= self.threshold
    }
}

/// How many rows of `bands` are like `colour`.
fn amount(bands: impl Iterator<Item = (Colour, Range<usize>)>, colour: Colour) -> usize {
    let like = bands.filter(|(other, _)| alike(*other, colour));
    like.map(|(_, rows)| rows.len()).sum()
}
