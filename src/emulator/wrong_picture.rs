//! Measures what the glass shows on the way from one picture to the next.
//!
//! A pixel is wrong while it differs from both pictures. The glass is sampled at a fixed interval,
//! so times are exact to that interval.

use crate::clock::{MILLISECOND, Nanos};
use crate::frame::Bitmap;

const INTERVAL: Nanos = MILLISECOND;
/// A picture is wrong while more than this percentage of its pixels are.
const WRONG_PERCENT: usize = 2;
/// A pixel that is wrong for longer than this is lasting.
const BRIEF: Nanos = 10 * MILLISECOND;

/// What was wrong during one change of picture, or the worst of several.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WrongPicture {
    /// The most pixels that were wrong at once, in percent of the glass.
    pub peak_percent: f64,
    /// The pixels that were each wrong for over 10 ms in all, in percent of the glass.
    pub lasting_percent: f64,
    /// For how long in all over 2% of the pixels were wrong.
    pub time: Nanos,
}

impl WrongPicture {
    pub fn worst(self, other: Self) -> Self {
        Self {
            peak_percent: self.peak_percent.max(other.peak_percent),
            lasting_percent: self.lasting_percent.max(other.lasting_percent),
            time: self.time.max(other.time),
        }
    }
}

pub struct WrongPictureMeter {
    from: Bitmap,
    to: Bitmap,
    next_sample: Nanos,
    /// For each pixel, the time for which it has been wrong.
    wrong_for: Vec<Nanos>,
    peak: usize,
    time: Nanos,
}

impl WrongPictureMeter {
    pub fn new(from: Bitmap, to: Bitmap, at: Nanos) -> Self {
        Self {
            wrong_for: vec![0; 8 * from.bytes().len()],
            from,
            to,
            next_sample: at + INTERVAL,
            peak: 0,
            time: 0,
        }
    }

    /// The glass has shown `glass` since the last call, and may change at `at`.
    pub fn note(&mut self, at: Nanos, glass: impl FnOnce() -> Bitmap) {
        let Some(overdue) = at.checked_sub(self.next_sample) else {
            return;
        };
        let span = (overdue / INTERVAL + 1) * INTERVAL;
        self.next_sample += span;
        let (glass, mut count) = (glass(), 0);
        let pictures = self.from.bytes().iter().zip(self.to.bytes());
        for (index, (shown, (from, to))) in glass.bytes().iter().zip(pictures).enumerate() {
            let mut wrong = (shown ^ from) & (shown ^ to);
            while wrong != 0 {
                self.wrong_for[8 * index + wrong.trailing_zeros() as usize] += span;
                wrong &= wrong - 1;
                count += 1;
            }
        }
        self.peak = self.peak.max(count);
        if 100 * count > WRONG_PERCENT * self.pixels() {
            self.time += span;
        }
    }

    pub fn finish(self) -> WrongPicture {
        let percent = |count: usize| 100.0 * count as f64 / self.pixels() as f64;
        let lasting = self.wrong_for.iter().filter(|&&time| time > BRIEF);
        WrongPicture {
            peak_percent: percent(self.peak),
            lasting_percent: percent(lasting.count()),
            time: self.time,
        }
    }

    fn pixels(&self) -> usize {
        self.from.width() * self.from.height()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pixels_of_neither_picture_count_and_each_for_as_long_as_it_shows() {
        let lit =
            |pixels: std::ops::Range<usize>| Bitmap::from_fn(100, 1, |x, _| pixels.contains(&x));
        let mut meter = WrongPictureMeter::new(lit(0..20), lit(10..30), 0);
        // Both pictures at once; 2 too many; 5 too many; 10 missing.
        for (until, pixels) in [(50, 0..30), (80, 0..32), (84, 0..35), (87, 0..0)] {
            meter.note(until * MILLISECOND, || lit(pixels));
        }
        let expected = WrongPicture {
            peak_percent: 10.0,
            lasting_percent: 2.0,
            time: 7 * MILLISECOND,
        };
        assert_eq!(meter.finish(), expected);
    }
}
