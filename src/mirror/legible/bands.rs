//! Divides a column into bands of one background, and finds those that are a line or a selection
//! bar, which take the opposite tone to the page around them.

use std::ops::Range;

use super::cell::{Colour, alike};

/// The height of the tallest bar, and how many rows above and below count as its surroundings.
pub const MAX_BAR_HEIGHT: usize = 40;
/// How many bands above and below count. This bounds the cost of a striped picture.
const NEIGHBOURS: usize = 4;
/// A band of more rows than this is a bar, not a line.
const MAX_LINE_HEIGHT: usize = 4;

/// Neighbouring rows with one background, which may be a gradient.
pub struct Band {
    pub rows: Range<usize>,
    pub top: Colour,
    pub bottom: Colour,
    pub is_hidden_bar: bool,
    /// Whether it is drawn inverted, which its whole region may decide.
    pub inverted: bool,
}

/// Replaces `bands` with those of a column, given its background in each row.
pub fn find(
    bands: &mut Vec<Band>,
    colours: impl ExactSizeIterator<Item = Option<Colour>>,
    threshold: u8,
) {
    let height = colours.len();
    bands.clear();
    for (y, colour) in colours.enumerate() {
        let Some(colour) = colour else { continue };
        match bands.last_mut() {
            Some(band) if band.rows.end == y && alike(band.bottom, colour) => {
                (band.rows.end, band.bottom) = (y + 1, colour);
            }
            _ => bands.push(Band {
                rows: y..y + 1,
                top: colour,
                bottom: colour,
                is_hidden_bar: false,
                inverted: false,
            }),
        }
    }
    for index in 0..bands.len() {
        let column = Column {
            bands,
            height,
            threshold,
        };
        bands[index].is_hidden_bar = column.is_hidden_bar(index);
    }
}

pub fn is_bright(colour: Colour, threshold: u8) -> bool {
    colour.brightness() >= threshold
}

struct Column<'a> {
    bands: &'a [Band],
    height: usize,
    threshold: u8,
}

impl Column<'_> {
    /// Whether a band is a line or a bar that the threshold would lose in its surroundings.
    fn is_hidden_bar(&self, index: usize) -> bool {
        let Band { rows, top: own, .. } = &self.bands[index];
        if rows.len() > MAX_BAR_HEIGHT {
            return false;
        }
        // Each neighbour's nearest colour, and its rows within reach.
        let (first, end) = (
            rows.start.saturating_sub(MAX_BAR_HEIGHT),
            rows.end + MAX_BAR_HEIGHT,
        );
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
            let at_edge = rows.start == 0 || rows.end == self.height;
            // By a margin, so that two bands of one height do not take turns along the row.
            (up.min(down) > 0 || at_edge && edge_counts)
                && 4 * (up + down) > 5 * (own_up + rows.len() + own_down)
        };
        (above.clone().chain(below.clone())).any(|(colour, _)| surrounds(colour))
    }

    fn is_bright(&self, colour: Colour) -> bool {
        is_bright(colour, self.threshold)
    }
}

/// How many rows of `bands` are like `colour`.
fn amount(bands: impl Iterator<Item = (Colour, Range<usize>)>, colour: Colour) -> usize {
    let like = bands.filter(|(other, _)| alike(*other, colour));
    like.map(|(_, rows)| rows.len()).sum()
}
