//! Turns grey rows of any size into black and white on the glass.

use super::scale::{self, Scaler};
use super::settings::Shading;
use crate::frame::{Bitmap, Rotation};

/// Enough sharpening to keep a line one pixel wide when a picture shrinks to a sixth.
pub const LINE_GAIN: i32 = 8;
/// More than this would give a photo haloes.
pub const PHOTO_GAIN: i32 = 1;

/// Bayer's matrix: the order in which the dots of a tile turn on as it brightens.
const DITHER: [[u8; 8]; 8] = [
    [0, 32, 8, 40, 2, 34, 10, 42],
    [48, 16, 56, 24, 50, 18, 58, 26],
    [12, 44, 4, 36, 14, 46, 6, 38],
    [60, 28, 52, 20, 62, 30, 54, 22],
    [3, 35, 11, 43, 1, 33, 9, 41],
    [51, 19, 59, 27, 49, 17, 57, 25],
    [15, 47, 7, 39, 13, 45, 5, 37],
    [63, 31, 55, 23, 61, 29, 53, 21],
];

/// The least brightness that lights each dot in row `y`. They repeat along the row.
pub fn dither_levels(y: usize) -> [u8; 8] {
    DITHER[y % 8].map(|rank| rank * 4 + 2)
}

/// Fits a picture to the middle of the glass. A dot depends only on the source close to it, so
/// still areas stay still.
pub struct Binarizer {
    scaler: Scaler,
    shading: Shading,
    rotation: Rotation,
    invert: bool,
    /// One row across the turned glass: greys, and then 1 for each dot that is on.
    row: Vec<u8>,
}

impl Binarizer {
    pub fn new(
        source: (usize, usize),
        glass: (usize, usize),
        shading: Shading,
        rotation: Rotation,
        invert: bool,
    ) -> Self {
        let size = scale::fit(source, rotation.turn(glass));
        Self {
            scaler: Scaler::new(source, size),
            shading,
            rotation,
            invert,
            row: vec![0; rotation.turn(glass).0.next_multiple_of(8)],
        }
    }

    /// Takes a row of the source, and may overwrite it.
    pub fn set_row(&mut self, y: usize, greys: &mut [u8]) {
        // Before scaling, so that dim text counts as much as bright text when areas are averaged.
        if let Shading::Threshold(level) = self.shading {
            for grey in greys.iter_mut() {
                *grey = u8::from(*grey >= level) * 255;
            }
        }
        self.scaler.set_row(y, greys);
    }

    /// Redraws what the rows set since the last call affect. `glass` is blank at the first call.
    pub fn draw(&mut self, glass: &mut Bitmap) {
        let (width, height) = self.scaler.size();
        let turned = self.rotation.turn((width, height));
        let left = (glass.width() - turned.0) / 2;
        let top = (glass.height() - turned.1) / 2;
        for y in self.scaler.update() {
            match self.rotation {
                Rotation::None => {
                    self.shade_row(y, left);
                    pack(&self.row, glass, top + y);
                }
                Rotation::Half => {
                    self.shade_row(y, left).reverse();
                    pack(&self.row, glass, top + height - 1 - y);
                }
                Rotation::Quarter => {
                    for (down, &dot) in (top..).zip(&*self.shade_row(y, 0)) {
                        glass.set(left + height - 1 - y, down, dot == 1);
                    }
                }
                Rotation::ThreeQuarters => {
                    for (down, &dot) in (top..).zip(self.shade_row(y, 0).iter().rev()) {
                        glass.set(left + y, down, dot == 1);
                    }
                }
            }
        }
    }

    /// Puts the dots of row `y` into [`Self::row`], from `start` on, and returns them.
    fn shade_row(&mut self, y: usize, start: usize) -> &mut [u8] {
        let (gain, levels) = match self.shading {
            Shading::Threshold(_) => (LINE_GAIN, [128; 8]),
            Shading::Dither => (PHOTO_GAIN, dither_levels(y)),
        };
        let dots = &mut self.row[start..][..self.scaler.size().0];
        self.scaler.read_row(y, gain, dots);
        let shade = |greys: &mut [u8]| {
            for (grey, level) in greys.iter_mut().zip(levels) {
                *grey = u8::from((*grey >= level) != self.invert);
            }
        };
        let (tiles, rest) = dots.as_chunks_mut::<8>();
        tiles.iter_mut().for_each(|tile| shade(tile));
        shade(rest);
        dots
    }
}

/// Makes row `y` of `glass` from a byte for each dot.
fn pack(dots: &[u8], glass: &mut Bitmap, y: usize) {
    // The product gathers the low bit of each of eight bytes in its top byte, first byte highest.
    const GATHER: u64 = 0x8040_2010_0804_0201;
    glass.edit_row(y, |row| {
        for (byte, &eight) in row.iter_mut().zip(dots.as_chunks().0) {
            *byte = (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) as u8;
        }
    });
}

#[cfg(test)]
mod tests;
