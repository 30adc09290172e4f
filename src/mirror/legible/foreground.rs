//! Tells foreground from background, by each pixel's contrast and that of the pixels around it.

use std::convert::identity;
use std::ops::Range;

use super::cell::MIN_CONTRAST;

/// How far to look for the full colour of antialiased text.
pub const RADIUS: usize = 4;

/// Buffers for one row. All but the last have a margin of [`RADIUS`].
pub struct Foreground {
    /// The highest contrast in each column, within one row.
    near: Vec<u8>,
    /// The highest [`faintness`] in each column, within one row.
    faintest: Vec<u8>,
    /// The highest contrast two to four rows up, within [`RADIUS`] rows, and in three columns of
    /// `far`.
    above: Vec<u8>,
    far: Vec<u8>,
    wide: Vec<u8>,
    greys: Vec<u8>,
}

impl Foreground {
    pub fn new(width: usize) -> Self {
        let [far, near, faintest, above, wide] = [0; 5].map(|_| vec![0; width + 2 * RADIUS]);
        let greys = vec![0; width];
        Self {
            far,
            near,
            faintest,
            above,
            wide,
            greys,
        }
    }

    /// Returns row `y`, which is `tones` with its foreground inverted.
    ///
    /// A foreground pixel has over half the highest contrast around it, which keeps the weight of
    /// antialiased text. Dim text beside bright text has less, but is known by its even strokes.
    pub fn draw<'a>(
        &mut self,
        y: usize,
        height: usize,
        contrasts: impl Fn(usize) -> &'a [u8],
        tones: &[u8],
    ) -> &mut [u8] {
        // Three of the nine rows around `y`. Repeating the row at an edge changes no maximum.
        let three = |first: usize| {
            [0, 1, 2].map(|n| contrasts((y + first + n).saturating_sub(RADIUS).min(height - 1)))
        };
        highest(&mut self.near[RADIUS..], three(3), identity);
        highest(&mut self.faintest[RADIUS..], three(3), faintness);
        // Nine rows, and then nine columns, as three times three.
        highest(&mut self.above[RADIUS..], three(0), identity);
        highest(&mut self.greys, three(6), identity);
        let rows = [&self.near[RADIUS..], &self.above[RADIUS..], &self.greys];
        highest(&mut self.far[RADIUS..], rows, identity);
        highest(&mut self.wide, [0, 1, 2].map(|x| &self.far[x..]), identity);
        highest(
            &mut self.greys,
            [0, 3, 6].map(|x| &self.wide[x..]),
            identity,
        );

        let width = self.greys.len();
        let (contrasts, tones) = (&contrasts(y)[..width], &tones[..width]);
        let [near, faintest] =
            [&self.near, &self.faintest].map(|row| &row[RADIUS - 1..][..width + 2]);
        for (x, grey) in self.greys.iter_mut().enumerate() {
            let (own, strongest) = (contrasts[x], *grey);
            let nearby = |row: &[u8]| row[x].max(row[x + 1]).max(row[x + 2]);
            let is_even =
                (own >= MIN_CONTRAST) & (nearby(near) == own) & (nearby(faintest) == !own);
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

/// Higher for fainter foreground, and 0 for the background.
fn faintness(contrast: u8) -> u8 {
    if contrast < MIN_CONTRAST {
        0
    } else {
        !contrast
    }
}

fn highest(result: &mut [u8], [a, b, c]: [&[u8]; 3], measure: impl Fn(u8) -> u8) {
    for (((result, &a), &b), &c) in result.iter_mut().zip(a).zip(b).zip(c) {
        *result = measure(a).max(measure(b)).max(measure(c));
    }
}
