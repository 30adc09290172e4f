//! Colours, and rows of them that are divided into cells.

use std::array::from_fn;
use std::num::NonZeroU32;

use crate::mirror::encoding::brightness;

/// Pixels in a cell.
pub const WIDTH: usize = 8;

/// Colours that are closer than this count as one, which allows for noise and gradients.
/// It is a power of two.
pub const MIN_CONTRAST: u8 = 16;

/// Red, green and blue above a byte that is not zero, so that an optional colour is one word too.
#[derive(Clone, Copy, PartialEq)]
pub struct Colour(NonZeroU32);

impl Colour {
    pub const BLACK: Self = Self(NonZeroU32::MIN);

    fn new([red, green, blue]: [u8; 3]) -> Self {
        Self(NonZeroU32::MIN | u32::from_be_bytes([red, green, blue, 0]))
    }

    fn channels(self) -> [u8; 3] {
        let [red, green, blue, _] = self.0.get().to_be_bytes();
        [red, green, blue]
    }

    pub fn brightness(self) -> u8 {
        brightness(self.channels())
    }
}

pub fn alike(a: Colour, b: Colour) -> bool {
    a == b || distance(a, b) < MIN_CONTRAST
}

pub fn distance(a: Colour, b: Colour) -> u8 {
    contrast(a.channels(), b.channels())
}

/// The largest difference in any channel, so that colours of equal brightness are far apart too.
fn contrast(a: [u8; 3], b: [u8; 3]) -> u8 {
    let channel = |index: usize| a[index].abs_diff(b[index]);
    channel(0).max(channel(1)).max(channel(2))
}

/// One value for each pixel of a cell.
pub type Cell = [u8; WIDTH];

/// Red, green and blue are kept apart, which lets the compiler use vector instructions.
#[derive(Clone)]
pub struct Row([Vec<Cell>; 3]);

impl Row {
    pub fn new(cells: usize) -> Self {
        Self(from_fn(|_| vec![[0; WIDTH]; cells]))
    }

    /// Takes XRGB words.
    pub fn set_pixels(&mut self, pixels: &[u32]) {
        for (channel, shift) in self.0.iter_mut().zip([16, 8, 0]) {
            for (level, pixel) in channel.as_flattened_mut().iter_mut().zip(pixels) {
                *level = (pixel >> shift) as u8;
            }
        }
    }

    /// Gives each cell one colour.
    pub fn set_cells(&mut self, colours: impl Iterator<Item = Colour>) {
        let [red, green, blue] = &mut self.0;
        for (((red, green), blue), colour) in red.iter_mut().zip(green).zip(blue).zip(colours) {
            [*red, *green, *blue] = colour.channels().map(|level| [level; WIDTH]);
        }
    }

    /// Marks the cells that differ in `other`.
    pub fn mark_changes(&self, other: &Self, changed: &mut [bool]) {
        for (ours, theirs) in self.0.iter().zip(&other.0) {
            for ((ours, theirs), changed) in ours.iter().zip(theirs).zip(&mut *changed) {
                *changed |= ours != theirs;
            }
        }
    }

    /// The first pixel of each cell.
    pub fn first_pixels(&self) -> impl Iterator<Item = Colour> {
        let [red, green, blue] = &self.0;
        (red.iter().zip(green).zip(blue)).map(|((r, g), b)| Colour::new([r[0], g[0], b[0]]))
    }

    /// 255 for each pixel that is at least as bright as `threshold`, and 0 for the others.
    pub fn tones(&self, threshold: u8, tones: &mut [Cell]) {
        for (tone, pixel) in tones.as_flattened_mut().iter_mut().zip(self.pixels()) {
            *tone = u8::from(brightness(pixel) >= threshold) * 255;
        }
    }

    /// The brightness of each pixel of cell `x`.
    pub fn greys(&self, x: usize) -> Cell {
        let [red, green, blue] = self.0.each_ref().map(|channel| channel[x]);
        from_fn(|i| brightness([red[i], green[i], blue[i]]))
    }

    /// Each pixel's contrast with the same pixel of `other`.
    pub fn contrasts(&self, other: &Self, contrasts: &mut [Cell]) {
        let pairs = self.pixels().zip(other.pixels());
        for (value, (a, b)) in contrasts.as_flattened_mut().iter_mut().zip(pairs) {
            *value = contrast(a, b);
        }
    }

    /// Which pixels of cell `x` are like `colour`.
    pub fn matches(&self, x: usize, colour: Colour) -> [bool; WIDTH] {
        let [red, green, blue] = self.0.each_ref().map(|channel| channel[x]);
        from_fn(|i| contrast([red[i], green[i], blue[i]], colour.channels()) < MIN_CONTRAST)
    }

    /// How many pixels of cell `x` are like `colour`.
    pub fn count(&self, x: usize, colour: Colour) -> usize {
        count(self.matches(x, colour))
    }

    fn pixels(&self) -> impl Iterator<Item = [u8; 3]> {
        let [red, green, blue] = self.0.each_ref().map(|channel| channel.as_flattened());
        (red.iter().zip(green).zip(blue)).map(|((r, g), b)| [*r, *g, *b])
    }
}

/// Whether every contrast is below [`MIN_CONTRAST`].
pub fn is_flat(contrasts: Cell) -> bool {
    u64::from_ne_bytes(contrasts) & u64::from_ne_bytes([!(MIN_CONTRAST - 1); WIDTH]) == 0
}

pub fn count(pixels: [bool; WIDTH]) -> usize {
    // The product adds up the eight bytes in its top byte.
    (u64::from_le_bytes(pixels.map(u8::from)).wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize
}
