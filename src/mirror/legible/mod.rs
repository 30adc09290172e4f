//! Turns colour into black and white by local contrast, so that text of any colour stays readable.
//!
//! Each cell of eight pixels gets a background, which is black or white as a whole. Pixels that
//! differ enough from their background are foreground, and take the other tone.

mod background;
mod bands;
mod cell;
mod foreground;
mod regions;

use std::ops::Range;

use bands::{Band, is_bright};
use cell::{Cell, Colour, MIN_CONTRAST, Row, WIDTH, alike, count, is_flat};
use foreground::{Foreground, around};
use regions::Regions;

/// Bounds the memory, which is seven bytes a pixel, and 17 more where every row has its own colour.
pub const MAX_PIXELS: usize = 3840 * 2160;

/// How many rows away the background must show, for a flat cell to count as a stroke on it.
const OUTLIER_RADIUS: usize = 3;

/// Redoes only the columns and rows that a change affects. The pictures are stored row after row.
pub struct Legible {
    width: usize,
    columns: usize,
    threshold: u8,
    rows: Vec<Row>,
    evident: Vec<Option<Colour>>,
    /// Each cell's background as its column suggests, after the vote in its row, and with its tone.
    found: Vec<Option<Colour>>,
    corrected: Vec<Option<Colour>>,
    backgrounds: Vec<Option<Background>>,
    /// The bands of each column of `corrected`.
    bands: Vec<Vec<Band>>,
    /// Each pixel's contrast with its background, or 0 where there is none.
    contrasts: Vec<Cell>,
    /// 255 for each pixel that is white unless it is foreground.
    tones: Vec<Cell>,
    stale_columns: Vec<bool>,
    stale_rows: Vec<bool>,
    scratch: Scratch,
}

#[derive(Clone, Copy, PartialEq)]
struct Background {
    colour: Colour,
    white: bool,
}

struct Scratch {
    regions: Regions,
    pixels: Vec<u32>,
    spare: Row,
    values: Vec<Cell>,
    column: Vec<Option<Colour>>,
    flats: Vec<Option<Colour>>,
    row: Vec<Option<Colour>>,
    foreground: Foreground,
}

impl Legible {
    /// A large flat area is white if its brightness is at least `threshold`.
    pub fn new((width, height): (usize, usize), threshold: u8) -> Self {
        let columns = width.div_ceil(WIDTH);
        let count = columns * height;
        Self {
            width,
            columns,
            threshold,
            rows: vec![Row::new(columns); height],
            evident: vec![None; count],
            found: vec![None; count],
            corrected: vec![None; count],
            backgrounds: vec![None; count],
            bands: (0..columns).map(|_| Vec::new()).collect(),
            contrasts: vec![[0; WIDTH]; count],
            tones: vec![[0; WIDTH]; count],
            stale_columns: vec![true; columns],
            stale_rows: vec![true; height],
            scratch: Scratch {
                regions: Regions::default(),
                column: Vec::with_capacity(height),
                pixels: vec![0; columns * WIDTH],
                spare: Row::new(columns),
                values: vec![[0; WIDTH]; columns],
                flats: vec![None; columns + 4],
                row: vec![None; columns],
                foreground: Foreground::new(width),
            },
        }
    }

    /// Takes a row, which `decode` writes as XRGB words. Set every row before the first update.
    pub fn set_row(&mut self, y: usize, decode: impl FnOnce(&mut [u32])) {
        let cells = self.cells(y);
        let scratch = &mut self.scratch;
        let (pixels, padding) = scratch.pixels.split_at_mut(self.width);
        decode(pixels);
        padding.fill(pixels[self.width - 1]);
        let (row, spare) = (&mut self.rows[y], &mut scratch.spare);
        spare.set_pixels(&scratch.pixels);
        row.mark_changes(spare, &mut self.stale_columns);
        std::mem::swap(row, spare);

        spare.set_cells(row.first_pixels());
        row.contrasts(spare, &mut scratch.values);
        let firsts = row.first_pixels().zip(&scratch.values);
        for (flat, (colour, &contrasts)) in scratch.flats[2..].iter_mut().zip(firsts) {
            *flat = is_flat(contrasts).then_some(colour);
        }
        background::find_evident(row, &scratch.flats, &mut scratch.row);
        let new = scratch.row.iter().copied();
        store(self.evident[cells].iter_mut(), new, &mut self.stale_columns);
        self.stale_rows[y] = true;
    }

    /// Passes on each row that may have changed, as greys of 0 and 255.
    pub fn update(&mut self, mut emit: impl FnMut(usize, &mut [u8])) {
        self.find_backgrounds();
        self.choose_tones();
        let height = self.stale_rows.len();
        for y in 0..height {
            if self.stale_rows[y] {
                self.compare_with_background(y);
            }
        }
        for y in 0..height {
            if self.stale_rows[around(y, foreground::RADIUS, height)].contains(&true) {
                emit(y, self.draw_foreground(y));
            }
        }
        self.stale_rows.fill(false);
    }

    /// Brings [`Self::corrected`] up to date, and marks the columns in which it changed.
    fn find_backgrounds(&mut self) {
        let (columns, height) = (self.columns, self.stale_rows.len());
        let Scratch { column, row, .. } = &mut self.scratch;
        for x in (0..columns).filter(|&x| self.stale_columns[x]) {
            column.clear();
            column.extend(self.evident[x..].iter().step_by(columns));
            background::fill_gaps(column, |y, colour| self.rows[y].count(x, colour));
            let old = self.found[x..].iter_mut().step_by(columns);
            store(old, column.iter().copied(), &mut self.stale_rows);
        }
        let rows = self
            .found
            .chunks(columns)
            .zip(self.corrected.chunks_mut(columns));
        for (y, (found, old)) in rows.enumerate() {
            let near = around(y, OUTLIER_RADIUS, height);
            if self.stale_rows[near.clone()].contains(&true) {
                let is_near = |x, colour| near.clone().any(|y| self.rows[y].count(x, colour) > 0);
                background::outvote(found, row, is_near);
                store(old.iter_mut(), row.iter().copied(), &mut self.stale_columns);
            }
        }
    }

    /// Brings [`Self::backgrounds`] up to date, and marks the rows in which they changed.
    fn choose_tones(&mut self) {
        let (columns, threshold) = (self.columns, self.threshold);
        for x in (0..columns).filter(|&x| self.stale_columns[x]) {
            let colours = self.corrected[x..].iter().step_by(columns).copied();
            bands::find(&mut self.bands[x], colours, threshold);
        }
        let colour = |x: usize, y: usize| self.corrected[y * columns + x];
        let regions = &mut self.scratch.regions;
        regions.find(&self.bands, colour, threshold);
        for (x, bands) in self.bands.iter_mut().enumerate() {
            let mut is_stale = self.stale_columns[x];
            for (index, band) in bands.iter_mut().enumerate() {
                let inverted = regions.is_inverted((x, index));
                is_stale |= std::mem::replace(&mut band.inverted, inverted) != inverted;
            }
            if !is_stale {
                continue;
            }
            // Rows between the bands have no background, so any band's tone will do for them.
            let mut bands = bands.iter();
            let (mut end, mut opposite) = (0, None);
            let colours = self.corrected[x..].iter().step_by(columns);
            let new = colours.enumerate().map(|(y, &colour)| {
                if y == end
                    && let Some(band) = bands.next()
                {
                    end = band.rows.end;
                    opposite = band.inverted.then(|| !is_bright(band.top, threshold));
                }
                colour.map(|colour| {
                    let white = opposite.unwrap_or_else(|| is_bright(colour, threshold));
                    Background { colour, white }
                })
            });
            let old = self.backgrounds[x..].iter_mut().step_by(columns);
            store(old, new, &mut self.stale_rows);
        }
        self.stale_columns.fill(false);
    }

    /// Brings a row of [`Self::contrasts`] and [`Self::tones`] up to date.
    fn compare_with_background(&mut self, y: usize) {
        let (cells, row) = (self.cells(y), &self.rows[y]);
        let backgrounds = &self.backgrounds[cells.clone()];
        let (contrasts, tones) = (&mut self.contrasts[cells.clone()], &mut self.tones[cells]);
        let spare = &mut self.scratch.spare;
        let sides = |x: usize| [x.wrapping_sub(1), x + 1].map(|x| *backgrounds.get(x)?);
        // A tall stroke may hide the background from its own column. A photo has none at all.
        let background = |x: usize| backgrounds[x].or_else(|| sides(x)[0].or(sides(x)[1]));
        spare.set_cells(
            (0..self.columns).map(|x| background(x).map_or(Colour::BLACK, |it| it.colour)),
        );
        row.contrasts(spare, contrasts);
        if backgrounds.contains(&None) {
            row.tones(self.threshold, tones);
        }

        let tone = |white: bool| u8::from(white) * 255;
        for (x, (contrasts, tones)) in contrasts.iter_mut().zip(tones).enumerate() {
            let Some(own) = background(x) else {
                *contrasts = [0; WIDTH];
                continue;
            };
            *tones = [tone(own.white); WIDTH];
            if !is_flat(*contrasts) && count(contrasts.map(|it| it < MIN_CONTRAST)) < WIDTH / 2 {
                keep_label_text(
                    row.greys(x),
                    own.colour.brightness(),
                    self.threshold,
                    contrasts,
                );
            }
            // The background next door may end inside this cell, and is not foreground there.
            for (side, from_right) in sides(x).into_iter().zip([false, true]) {
                if let Some(side) = side.filter(|side| !alike(side.colour, own.colour)) {
                    let matches = row.matches(x, side.colour);
                    let inwards = (0..WIDTH).map(|x| if from_right { WIDTH - 1 - x } else { x });
                    for x in inwards.take_while(|&x| matches[x]) {
                        (contrasts[x], tones[x]) = (0, tone(side.white));
                    }
                }
            }
        }
    }

    fn draw_foreground(&mut self, y: usize) -> &mut [u8] {
        let (width, stride) = (self.width, self.columns * WIDTH);
        let contrasts = |y: usize| &self.contrasts.as_flattened()[y * stride..][..width];
        let tones = &self.tones.as_flattened()[y * stride..][..width];
        (self.scratch.foreground).draw(y, self.stale_rows.len(), contrasts, tones)
    }

    fn cells(&self, y: usize) -> Range<usize> {
        y * self.columns..(y + 1) * self.columns
    }
}

/// A label that is too small to be found as a background counts as foreground, and would hide its
/// own text. So if a cell is largely across the threshold, pixels that differ from `background` in
/// the other direction are not foreground.
fn keep_label_text(greys: Cell, background: u8, threshold: u8, contrasts: &mut Cell) {
    let is_bright = background >= threshold;
    if count(greys.map(|grey| (grey >= threshold) != is_bright)) >= 2 {
        for (contrast, grey) in contrasts.iter_mut().zip(greys) {
            *contrast *= u8::from((grey > background) != is_bright);
        }
    }
}

/// Overwrites `old` with `new`, and marks where they differed.
fn store<'a, T: Copy + PartialEq + 'a>(
    old: impl Iterator<Item = &'a mut T>,
    new: impl Iterator<Item = T>,
    stale: &mut [bool],
) {
    for ((old, new), stale) in old.zip(new).zip(stale) {
        if *old != new {
            (*old, *stale) = (new, true);
        }
    }
}

#[cfg(test)]
mod tests;
