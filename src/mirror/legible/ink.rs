//! Tells ink from ground, by each pixel's contrast and that of the pixels around it.

use std::convert::identity;
use std::ops::Range;

use super::cell::MIN_CONTRAST;

/// How far to look for the full colour of antialiased text.
pub const RADIUS: usize = 4;

/// Buffers for one row. All but the last have a margin of [`RADIUS`].
pub struct Ink {
    /// The highest contrast in each column, within [`RADIUS`] rows and within one.
    far: Vec<u8>,
    near: Vec<u8>,
    /// The highest [`faintness`] in each column, within one row.
    faintest: Vec<u8>,
    greys: Vec<u8>,
}

impl Ink {
    pub fn new(width: usize) -> Self {
        let [far, near, faintest] = [0; 3].map(|_| vec![0; width + 2 * RADIUS]);
        let greys = vec![0; width];
        Self {
            far,
            near,
            faintest,
            greys,
        }
    }

    /// Returns row `y`, which is `tones` with its ink inverted.
    ///
    /// Ink has over half the contrast of the strongest ink around, which keeps the weight of
    /// antialiased text. Dim text beside bright text has less, but is known by its even strokes.
    pub fn draw<'a>(
        &mut self,
        y: usize,
        height: usize,
        contrasts: impl Fn(usize) -> &'a [u8],
        tones: &[u8],
    ) -> &mut [u8] {
        for row in [
            &mut self.far,
            &mut self.near,
            &mut self.faintest,
            &mut self.greys,
        ] {
            row.fill(0);
        }
        for row in around(y, 1, height).map(&contrasts) {
            raise(&mut self.near[RADIUS..], row, identity);
            raise(&mut self.faintest[RADIUS..], row, faintness);
        }
        for row in around(y, RADIUS, height).map(&contrasts) {
            raise(&mut self.far[RADIUS..], row, identity);
        }
        for shift in 0..=2 * RADIUS {
            raise(&mut self.greys, &self.far[shift..], identity);
        }

        let width = self.greys.len();
        let (contrasts, tones) = (&contrasts(y)[..width], &tones[..width]);
        let [near, faintest] =
            [&self.near, &self.faintest].map(|row| &row[RADIUS - 1..][..width + 2]);
        for (x, grey) in self.greys.iter_mut().enumerate() {
            let (own, strongest) = (contrasts[x], *grey);
            let highest = |row: &[u8]| row[x].max(row[x + 1]).max(row[x + 2]);
            let is_even =
                (own >= MIN_CONTRAST) & (highest(near) == own) & (highest(faintest) == !own);
            let is_strong = (strongest >= MIN_CONTRAST) & (own > strongest / 2);
            *grey = tones[x] ^ (u8::from(is_even | is_strong) * 255);
        }
        &mut self.greys
    }
}

/// The rows within `radius` of `y`.
pub fn around(y: usize, radius: usize, height: usize) -> Range<usize> {
    y.saturating_sub(radius)..height.min(y + radius + 1)
}

/// Higher for fainter ink, and 0 for the ground.
fn faintness(contrast: u8) -> u8 {
    if contrast < MIN_CONTRAST {
        0
    } else {
        !contrast
    }
}

fn raise(highest: &mut [u8], values: &[u8], measure: impl Fn(u8) -> u8) {
    for (highest, &value) in highest.iter_mut().zip(values) {
        *highest = measure(value).max(*highest);
    }
}
