//! Turns colour into black and white by local contrast, so that text of any colour stays readable.
//!
//! Each cell of eight pixels gets a `ground`, which is black or white as a whole. Pixels that
//! differ enough from their ground are ink, and take the other tone.

mod bands;
mod cell;
mod ground;
mod ink;

use std::ops::Range;

use bands::{Bands, Ground};
use cell::{Cell, Colour, MIN_CONTRAST, Row, WIDTH, alike, count, is_flat};
use ink::{Ink, around};

/// Bounds the memory, which is seven bytes a pixel.
pub const MAX_PIXELS: usize = 3840 * 2160;

/// How many rows away the ground must show, for a flat cell to count as a stroke on it.
const OUTLIER_RADIUS: usize = 3;

/// Redoes only the columns and rows that a change affects. The pictures are stored row after row.
pub struct Legible {
    width: usize,
    columns: usize,
    threshold: u8,
    rows: Vec<Row>,
    seeds: Vec<Option<Colour>>,
    /// Each cell's ground as its column suggests, after the vote in its row, and with its tone.
    found: Vec<Option<Colour>>,
    corrected: Vec<Option<Colour>>,
    grounds: Vec<Option<Ground>>,
    /// Each pixel's contrast with its ground, or 0 where there is none.
    contrasts: Vec<Cell>,
    /// 255 for each pixel that is white unless it is ink.
    tones: Vec<Cell>,
    stale_columns: Vec<bool>,
    stale_rows: Vec<bool>,
    scratch: Scratch,
}

struct Scratch {
    bands: Bands,
    pixels: Vec<u32>,
    spare: Row,
    values: Vec<Cell>,
    column: Vec<Option<Colour>>,
    flats: Vec<Option<Colour>>,
    row: Vec<Option<Colour>>,
    ink: Ink,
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
            seeds: vec![None; count],
            found: vec![None; count],
            corrected: vec![None; count],
            grounds: vec![None; count],
            contrasts: vec![[0; WIDTH]; count],
            tones: vec![[0; WIDTH]; count],
            stale_columns: vec![true; columns],
            stale_rows: vec![true; height],
            scratch: Scratch {
                bands: Bands::new(height, threshold),
                column: Vec::with_capacity(height),
                pixels: vec![0; columns * WIDTH],
                spare: Row::new(columns),
                values: vec![[0; WIDTH]; columns],
                flats: vec![None; columns + 4],
                row: vec![None; columns],
                ink: Ink::new(width),
            },
        }
    }

    /// Takes a row, which `decode` writes as XRGB words. Set every row before the first update.
    pub fn set_row(&mut self, y: usize, decode: impl FnOnce(&mut [u32])) {
        let seeds = self.cells(y);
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
        let cells = row.first_pixels().zip(&scratch.values);
        for (flat, (colour, &contrasts)) in scratch.flats[2..].iter_mut().zip(cells) {
            *flat = is_flat(contrasts).then_some(colour);
        }
        ground::find_seeds(row, &scratch.flats, &mut scratch.row);
        let new = scratch.row.iter().copied();
        store(self.seeds[seeds].iter_mut(), new, &mut self.stale_columns);
        self.stale_rows[y] = true;
    }

    /// Passes on each row that may have changed, as greys of 0 and 255.
    pub fn update(&mut self, mut emit: impl FnMut(usize, &mut [u8])) {
        self.find_grounds();
        let height = self.stale_rows.len();
        for y in 0..height {
            if self.stale_rows[y] {
                self.compare_with_ground(y);
            }
        }
        for y in 0..height {
            if self.stale_rows[around(y, ink::RADIUS, height)].contains(&true) {
                emit(y, self.draw_ink(y));
            }
        }
        self.stale_rows.fill(false);
    }

    /// Brings [`Self::grounds`] up to date, and marks the rows in which they changed.
    fn find_grounds(&mut self) {
        let (columns, height) = (self.columns, self.stale_rows.len());
        let Scratch {
            bands, column, row, ..
        } = &mut self.scratch;
        for x in (0..columns).filter(|&x| self.stale_columns[x]) {
            column.clear();
            column.extend(self.seeds[x..].iter().step_by(columns));
            ground::fill_gaps(column, |y, colour| self.rows[y].count(x, colour));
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
                ground::outvote(found, row, is_near);
                store(old.iter_mut(), row.iter().copied(), &mut self.stale_columns);
            }
        }
        for x in (0..columns).filter(|&x| self.stale_columns[x]) {
            let new = bands.shade(self.corrected[x..].iter().step_by(columns).copied());
            let old = self.grounds[x..].iter_mut().step_by(columns);
            store(old, new.iter().copied(), &mut self.stale_rows);
        }
        self.stale_columns.fill(false);
    }

    /// Brings a row of [`Self::contrasts`] and [`Self::tones`] up to date.
    fn compare_with_ground(&mut self, y: usize) {
        let (cells, row) = (self.cells(y), &self.rows[y]);
        let grounds = &self.grounds[cells.clone()];
        let (contrasts, tones) = (&mut self.contrasts[cells.clone()], &mut self.tones[cells]);
        let Scratch {
            spare,
            values: greys,
            ..
        } = &mut self.scratch;
        let sides = |x: usize| [x.wrapping_sub(1), x + 1].map(|x| *grounds.get(x)?);
        // A tall stroke may hide the ground from its own column. A photo has none at all.
        let ground = |x: usize| grounds[x].or_else(|| sides(x)[0].or(sides(x)[1]));
        spare.set_cells((0..self.columns).map(|x| ground(x).map_or(Colour::BLACK, |it| it.colour)));
        row.contrasts(spare, contrasts);
        row.brightness(greys);

        let tone = |white: bool| u8::from(white) * 255;
        for (x, (contrasts, tones)) in contrasts.iter_mut().zip(tones).enumerate() {
            let Some(own) = ground(x) else {
                *contrasts = [0; WIDTH];
                *tones = greys[x].map(|grey| tone(grey >= self.threshold));
                continue;
            };
            *tones = [tone(own.white); WIDTH];
            if !is_flat(*contrasts) && count(contrasts.map(|it| it < MIN_CONTRAST)) < WIDTH / 2 {
                spare_label(greys[x], own.colour.brightness(), self.threshold, contrasts);
            }
            // The ground next door may end inside this cell, and is not ink there.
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

    fn draw_ink(&mut self, y: usize) -> &mut [u8] {
        let (width, stride) = (self.width, self.columns * WIDTH);
        let contrasts = |y: usize| &self.contrasts.as_flattened()[y * stride..][..width];
        let tones = &self.tones.as_flattened()[y * stride..][..width];
        (self.scratch.ink).draw(y, self.stale_rows.len(), contrasts, tones)
    }

    fn cells(&self, y: usize) -> Range<usize> {
        y * self.columns..(y + 1) * self.columns
    }
}

/// A label that is too small to be found as a ground counts as ink, and would swallow its own
/// text. So if a cell is largely across the threshold, pixels on the far side of `ground` are no ink.
fn spare_label(greys: Cell, ground: u8, threshold: u8, contrasts: &mut Cell) {
    let is_bright = ground >= threshold;
    if count(greys.map(|grey| (grey >= threshold) != is_bright)) >= 2 {
        for (contrast, grey) in contrasts.iter_mut().zip(greys) {
            *contrast *= u8::from((grey > ground) != is_bright);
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
