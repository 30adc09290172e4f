//! Finds the part of the glass that has scrolled, and divides a picture between it and the rest.
//!
//! With the two parts on two layers, a scroll costs only the line that enters and the one that
//! leaves, whatever stands still around it.

use std::ops::Range;

use super::raster::Raster;

/// An area's background is judged from one row in this many.
const BACKGROUND_STEP: usize = 11;

/// A rectangle of the glass, in rows and bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    top: usize,
    bottom: usize,
    left: usize,
    right: usize,
    background: u8,
}

impl Area {
    pub fn len(&self) -> usize {
        (self.bottom - self.top) * (self.right - self.left)
    }

    /// Divides `picture` between two layers that are mixed by XOR. `inside` has the area, with its
    /// background all round it, and `outside` is blank within the area.
    pub fn separate(&self, picture: &[u8], pitch: usize, inside: &mut [u8], outside: &mut [u8]) {
        inside.fill(self.background);
        (outside.iter_mut().zip(picture)).for_each(|(out, byte)| *out = byte ^ self.background);
        for span in self.spans(pitch) {
            inside[span.clone()].copy_from_slice(&picture[span.clone()]);
            outside[span].fill(0);
        }
    }

    /// What the glass would show if the area of `picture` were on a layer whose window moved `by`,
    /// on to blank RAM.
    pub fn scroll(&self, picture: &[u8], pitch: usize, by: isize, out: &mut [u8]) {
        out.copy_from_slice(picture);
        (self.spans(pitch)).for_each(|span| out[span].fill(self.background));
        let held = overlap(picture.len(), by);
        for entering in [0..held.start, held.end..picture.len()] {
            (out[entering].iter_mut()).for_each(|out| *out ^= self.background);
        }
        let kept = overlap(picture.len(), -by);
        for span in self.spans(pitch) {
            let span = span.start.max(kept.start)..span.end.min(kept.end);
            if !span.is_empty() {
                let moved = out[span.start.wrapping_add_signed(-by)..].iter_mut();
                (moved.zip(&picture[span])).for_each(|(out, byte)| *out ^= byte ^ self.background);
            }
        }
    }

    /// Where the area's bytes lie in a picture.
    fn spans(&self, pitch: usize) -> impl Iterator<Item = Range<usize>> {
        let (rows, len) = match self.right - self.left {
            width if width == pitch => (1, self.len()),
            width => (self.bottom - self.top, width),
        };
        let first = self.top * pitch + self.left;
        (0..rows).map(move |row| first + row * pitch..first + row * pitch + len)
    }
}

/// The offsets in a picture of `len` bytes that are still in it when `by` is added.
fn overlap(len: usize, by: isize) -> Range<usize> {
    let distance = by.unsigned_abs().min(len);
    match by {
        ..0 => distance..len,
        _ => 0..len - distance,
    }
}

pub struct AreaFinder {
    raster: Raster,
    /// For each column and each row, the bytes that the scroll explains less those that it spoils.
    columns: Vec<i16>,
    rows: Vec<i16>,
}

impl AreaFinder {
    pub fn new(raster: Raster) -> Self {
        Self {
            raster,
            columns: vec![0; raster.pitch],
            rows: vec![0; raster.rows],
        }
    }

    /// The area in which `frame` shows what `previous` had `by` bytes further on. Most of the change
    /// is within the rows of `band`.
    pub fn find(
        &mut self,
        frame: &[u8],
        previous: &[u8],
        by: isize,
        band: Range<usize>,
    ) -> Option<Area> {
        let Raster { pitch, rows, .. } = self.raster;
        let known = overlap(frame.len(), by);
        let known = known.start.div_ceil(pitch)..known.end / pitch;
        let scores = |y: usize, columns: Range<usize>| {
            let (at, len) = (y * pitch + columns.start, columns.len());
            let moved = &previous[at.wrapping_add_signed(by)..][..len];
            let bytes = frame[at..][..len].iter().zip(&previous[at..][..len]);
            let pairs = bytes.zip(moved);
            pairs.map(|((new, old), moved)| i16::from(new == moved) - i16::from(new == old))
        };
        self.columns.fill(0);
        for y in (band.start.max(known.start)..band.end.min(known.end)).step_by(2) {
            let sums = self.columns.iter_mut().zip(scores(y, 0..pitch));
            sums.for_each(|(sum, score)| *sum += score);
        }
        let columns = best_range(&self.columns)?;
        self.rows.fill(0);
        for y in known {
            self.rows[y] = scores(y, columns.clone()).sum();
        }
        let arrived = best_range(&self.rows)?;

        // The area holds both where the bytes are and where they came from.
        let down = (by + pitch as isize / 2).div_euclid(pitch as isize);
        let across = by - down * pitch as isize;
        let swept = |range: Range<usize>, by: isize, len: usize| {
            let end = range.end.saturating_add_signed(by.max(0));
            range.start.saturating_add_signed(by.min(0))..end.min(len)
        };
        let (arrived, columns) = (swept(arrived, down, rows), swept(columns, across, pitch));
        let sample = arrived.clone().step_by(BACKGROUND_STEP);
        let background =
            (self.raster).background(sample.map(|y| &frame[y * pitch..][columns.clone()]));
        // It also takes in the background around it, where the next lines may be longer.
        let stands = |at: usize| frame[at] != background && frame[at] == previous[at];
        let columns = grow(columns, pitch, |x| {
            arrived.clone().any(|y| stands(y * pitch + x))
        });
        let rows = grow(arrived, rows, |y| {
            columns.clone().any(|x| stands(y * pitch + x))
        });
        Some(Area {
            top: rows.start,
            bottom: rows.end,
            left: columns.start,
            right: columns.end,
            background,
        })
    }
}

/// The range with the greatest sum, if that is positive (Kadane's algorithm).
fn best_range(scores: &[i16]) -> Option<Range<usize>> {
    let (mut best, mut best_sum) = (None, 0);
    let (mut start, mut sum) = (0, 0);
    for (index, &score) in scores.iter().enumerate() {
        sum += i32::from(score);
        if sum <= 0 {
            (start, sum) = (index + 1, 0);
        } else if sum > best_sum {
            (best, best_sum) = (Some(start..index + 1), sum);
        }
    }
    best
}

/// Extends both ends of `range` within `0..len`, each up to the first index that `stops` it.
fn grow(range: Range<usize>, len: usize, stops: impl Fn(usize) -> bool) -> Range<usize> {
    let start = (0..range.start).rfind(|&it| stops(it));
    let end = (range.end..len).find(|&it| stops(it));
    start.map_or(0, |it| it + 1)..end.unwrap_or(len)
}

#[cfg(test)]
mod tests {
    use super::*;

    const RASTER: Raster = Raster {
        width: 64,
        rows: 6,
        pitch: 8,
        pixels_per_byte: 8,
        spare_bits: 0,
    };

    fn picture(rows: [&str; 6]) -> Vec<u8> {
        rows.concat().replace(' ', "\0").into_bytes()
    }

    #[test]
    fn a_list_in_a_box_is_found_in_both_directions_and_takes_in_the_blank_beside_it() {
        let old = picture([
            "title===", "|ab  |12", "|cde |34", "|fg  |56", "|hi  |78", "footer==",
        ]);
        let new = picture([
            "title===", "|cde |12", "|fg  |34", "|hi  |56", "|jklm|78", "footer==",
        ]);
        let list = Area {
            top: 1,
            bottom: 5,
            left: 1,
            right: 5,
            background: 0,
        };
        let mut finder = AreaFinder::new(RASTER);
        assert_eq!(finder.find(&new, &old, 8, 1..5), Some(list));
        assert_eq!(finder.find(&old, &new, -8, 1..5), Some(list));
        assert_eq!(finder.find(&old, &old, 8, 1..5), None);

        let (mut inside, mut outside) = (RASTER.blank(), RASTER.blank());
        list.separate(&new, 8, &mut inside, &mut outside);
        assert_eq!(outside[..16], *b"title===|\0\0\0\0|12");
        assert_eq!(inside[..16], *b"\0\0\0\0\0\0\0\0\0cde\0\0\0\0");
    }
}
