//! Filling, copying and rotating bitmaps, a byte at a time. Everything here clips.

use std::iter;
use std::ops::Range;

use super::geometry::Rect;
use crate::frame::Bitmap;

/// What the lit pixels of a shape do to those beneath.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    On,
    Off,
    Flip,
    /// As `On`, and the unlit pixels turn those beneath off.
    Opaque,
}

impl Ink {
    fn apply(self, target: &mut [u8], source: impl Iterator<Item = u8>) {
        let pairs = target.iter_mut().zip(source);
        match self {
            Self::On => pairs.for_each(|(byte, bits)| *byte |= bits),
            Self::Off => pairs.for_each(|(byte, bits)| *byte &= !bits),
            Self::Flip => pairs.for_each(|(byte, bits)| *byte ^= bits),
            Self::Opaque => pairs.for_each(|(byte, bits)| *byte = bits),
        }
    }
}

pub fn fill(target: &mut Bitmap, area: Rect, ink: Ink) {
    let area = area.intersection(Rect::of(target));
    // Charts, digits and enlarged glyphs are made of many narrow strips.
    if !area.is_empty() && area.x % 8 + area.width <= 8 {
        let (column, bits) = (
            area.x as usize / 8,
            (0xFF00 >> area.width) as u8 >> (area.x % 8),
        );
        let ink = if ink == Ink::Opaque { Ink::On } else { ink };
        for y in area.y as usize..area.bottom() as usize {
            target.edit_row(y, |row| ink.apply(&mut row[column..], iter::once(bits)));
        }
        return;
    }
    edit(target, area, |_, bytes| {
        ink.apply(bytes, iter::repeat(0xFF))
    });
}

/// A line of one pixel just inside `area`.
pub fn outline(target: &mut Bitmap, area: Rect) {
    fill(target, area, Ink::On);
    fill(target, area.inset(1), Ink::Off);
}

/// Draws `source` with its corner at `x`, `y`, changing nothing outside `clip`.
pub fn blit(target: &mut Bitmap, source: &Bitmap, (x, y): (i64, i64), clip: Rect, ink: Ink) {
    let area = (Rect::of(source).at(x, y))
        .intersection(clip)
        .intersection(Rect::of(target));
    if ink == Ink::Opaque && area == Rect::of(target) && area == Rect::of(source).at(x, y) {
        return target.clone_from(source);
    }
    // The source column under the first bit of the first target byte.
    let column = area.x / 8 * 8 - x;
    let (first, shift) = (column.div_euclid(8) as isize, column.rem_euclid(8));
    edit(target, area, |row, bytes| {
        let row = source.row((row - y) as usize);
        if shift == 0 {
            return ink.apply(bytes, row[first as usize..].iter().copied());
        }
        let byte = |index: isize| row.get(index as usize).copied().unwrap_or(0);
        let shifted = (first..).map(|index| byte(index) << shift | byte(index + 1) >> (8 - shift));
        ink.apply(bytes, shifted);
    });
}

/// Draws each lit pixel of `source` as a square of side `scale`.
pub fn enlarge(target: &mut Bitmap, source: &Bitmap, (x, y): (i64, i64), scale: i64, ink: Ink) {
    if scale == 1 {
        return blit(target, source, (x, y), Rect::of(target), ink);
    }
    for (row, columns) in runs(source) {
        let [left, right, top] = [columns.start, columns.end, row].map(|dots| dots as i64 * scale);
        let run = Rect::between(left, top, right, top + scale);
        fill(target, run.moved(x, y), ink);
    }
}

/// Rotates a picture clockwise.
pub fn turn(source: Bitmap, quarters: u16) -> Bitmap {
    (0..quarters % 4).fold(source, |bitmap, _| quarter_turn(&bitmap))
}

/// Moves squares of 8 by 8 pixels, each read from the bottom up and transposed.
fn quarter_turn(source: &Bitmap) -> Bitmap {
    let mut turned = Bitmap::blank(source.height(), source.width());
    let mut squares = vec![0; turned.stride()];
    for column in 0..source.stride() {
        squares.fill(0);
        for (index, row) in source.bytes().rchunks(source.stride()).enumerate() {
            squares[index / 8] |= u64::from(row[column]) << (56 - index % 8 * 8);
        }
        squares.iter_mut().for_each(transpose);
        for y in column * 8..turned.height().min(column * 8 + 8) {
            let bytes = squares.iter().map(|square| square.to_be_bytes()[y % 8]);
            turned.edit_row(y, |row| Ink::Opaque.apply(row, bytes));
        }
    }
    turned
}

/// Mirrors 8 rows of 8 bits in their diagonal, by swapping ever larger blocks.
fn transpose(square: &mut u64) {
    for (distance, mask) in [
        (7, 0x00AA_00AA_00AA_00AA),
        (14, 0x0000_CCCC_0000_CCCC),
        (28, 0x0000_0000_F0F0_F0F0),
    ] {
        let differing = (*square ^ *square >> distance) & mask;
        *square ^= differing ^ differing << distance;
    }
}

/// The row and the columns of each run of lit pixels.
fn runs(bitmap: &Bitmap) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..bitmap.height()).flat_map(move |y| {
        let mut end = 0;
        iter::from_fn(move || {
            let start = (end..bitmap.width()).find(|&x| bitmap.get(x, y))?;
            end = (start..).find(|&x| !bitmap.get(x, y))?;
            Some((y, start..end))
        })
    })
}

/// Calls `change` on the bytes that each row of `area` touches, then restores the bits outside it.
fn edit(target: &mut Bitmap, area: Rect, mut change: impl FnMut(i64, &mut [u8])) {
    if area.is_empty() {
        return;
    }
    let (left, right) = (area.x as usize, area.right() as usize - 1);
    let (before, after) = (!(0xFF >> (left % 8)), 0x7F >> (right % 8));
    for y in area.y..area.bottom() {
        target.edit_row(y as usize, |row| {
            let (first, last) = (left / 8, right / 8);
            let (old_first, old_last) = (row[first], row[last]);
            change(y, &mut row[first..=last]);
            row[first] = row[first] & !before | old_first & before;
            row[last] = row[last] & !after | old_last & after;
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blit_or_a_fill_by_bytes_equals_one_by_pixels() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let [before, source] = [(); 2].map(|()| {
                Bitmap::from_fn(random.usize(1..40), random.usize(1..5), |_, _| {
                    random.bool()
                })
            });
            let (x, y) = (random.i64(-30..30), random.i64(-3..3));
            let clip = Rect::new(random.i64(-5..20), random.i64(-1..2), random.i64(0..50), 4);
            let ink = [Ink::On, Ink::Off, Ink::Flip, Ink::Opaque][random.usize(..4)];
            let area = Rect::of(&source).at(x, y).intersection(clip);
            let expected = Bitmap::from_fn(before.width(), before.height(), |column, row| {
                let old = before.get(column, row);
                let (column, row) = (column as i64, row as i64);
                if !area.overlaps(Rect::new(column, row, 1, 1)) {
                    return old;
                }
                let new = source.get((column - x) as usize, (row - y) as usize);
                match ink {
                    Ink::On => old | new,
                    Ink::Off => old & !new,
                    Ink::Flip => old ^ new,
                    Ink::Opaque => new,
                }
            });
            let mut after = before.clone();
            blit(&mut after, &source, (x, y), clip, ink);
            assert_eq!(after, expected);

            let [mut filled, mut covered] = [before.clone(), before];
            fill(&mut filled, clip, ink);
            let solid = Bitmap::from_fn(40, 5, |_, _| true);
            blit(&mut covered, &solid, (0, 0), clip, ink);
            assert_eq!(filled, covered);
        }
    }

    #[test]
    fn turns_are_clockwise() {
        let corner = Bitmap::from_bytes(3, 2, vec![0xC0, 0x00]).unwrap();
        assert_eq!(turn(corner.clone(), 1).to_art(), [".#", ".#", ".."]);
        assert_eq!(turn(corner.clone(), 2).to_art(), ["...", ".##"]);
        assert_eq!(turn(corner, 3).to_art(), ["..", "#.", "#."]);

        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            let (width, height) = (random.usize(1..30), random.usize(1..30));
            let source = Bitmap::from_fn(width, height, |_, _| random.bool());
            let expected = Bitmap::from_fn(height, width, |x, y| source.get(y, height - 1 - x));
            assert_eq!(turn(source, 1), expected);
        }
    }
}
