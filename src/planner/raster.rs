//! The byte layout of a picture in a controller's RAM.

use std::ops::Range;

use crate::frame::Bitmap;

/// [`differing`] counts this many bytes at a time. A count that fits in a byte lets the compiler use
/// whole vectors.
pub const MAX_COUNTED: usize = 224;

#[derive(Clone, Copy, Debug)]
pub struct Raster {
    pub width: usize,
    pub rows: usize,
    /// Bytes from one row to the next.
    pub pitch: usize,
    pub pixels_per_byte: usize,
    /// Bits below a byte's last pixel that are not shown.
    pub spare_bits: usize,
}

/// Bytes that a window should hold.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub bytes: &'a [u8],
    /// For each byte, the bits that reach the glass. The others may hold anything.
    pub shown: &'a [u8],
}

impl Target<'_> {
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn part(self, range: Range<usize>) -> Self {
        Self {
            bytes: &self.bytes[range.clone()],
            shown: &self.shown[range],
        }
    }
}

impl Raster {
    /// Bytes in a row that hold pixels.
    pub fn columns(&self) -> usize {
        self.width.div_ceil(self.pixels_per_byte)
    }

    pub fn len(&self) -> usize {
        self.rows * self.pitch
    }

    pub fn blank(&self) -> Vec<u8> {
        vec![0; self.len()]
    }

    /// The picture with every pixel on, which is the mask of the visible bits.
    pub fn lit(&self) -> Vec<u8> {
        let mut picture = self.blank();
        let lit = Bitmap::from_fn(self.width, self.rows, |_, _| true);
        self.pack(&lit, &mut picture);
        picture
    }

    fn lit_byte(&self) -> u8 {
        0xFF >> (8 - self.pixels_per_byte) << self.spare_bits
    }

    /// The byte of no pixels or that of all, whichever is commoner in these parts of a picture.
    pub fn background<'a>(&self, parts: impl IntoIterator<Item = &'a [u8]>) -> u8 {
        let lit = self.lit_byte();
        let vote = |&byte: &u8| isize::from(byte == lit) - isize::from(byte == 0);
        let votes: isize = parts.into_iter().flatten().map(vote).sum();
        if votes > 0 { lit } else { 0 }
    }

    /// Where some rows lie in a picture.
    pub fn bytes_of(&self, rows: Range<usize>) -> Range<usize> {
        rows.start * self.pitch..rows.end * self.pitch
    }

    pub fn pack(&self, bitmap: &Bitmap, picture: &mut [u8]) {
        let columns = self.columns();
        for (y, row) in (0..bitmap.height()).zip(picture.chunks_exact_mut(self.pitch)) {
            let (source, (row, padding)) = (bitmap.row(y), row.split_at_mut(columns));
            if padding.iter().any(|&byte| byte != 0) {
                padding.fill(0);
            }
            if self.pixels_per_byte == 8 && source.len() == columns {
                row.copy_from_slice(source);
                continue;
            }
            let byte = |index: usize| source.get(index).copied().unwrap_or(0);
            for (column, packed) in row.iter_mut().enumerate() {
                let x = column * self.pixels_per_byte;
                let pixels = u16::from_be_bytes([byte(x / 8), byte(x / 8 + 1)]) << (x % 8);
                *packed = (pixels >> (16 - self.pixels_per_byte) << self.spare_bits) as u8;
            }
        }
    }

    /// Copies whole rows, moved `left` pixels to the left. Blank pixels fill in.
    pub fn slide(&self, rows: &[u8], left: isize, out: &mut [u8]) {
        let (bits, pitch) = (self.pixels_per_byte, self.pitch as isize);
        let (skipped, shift) = (
            left.div_euclid(bits as isize),
            left.rem_euclid(bits as isize),
        );
        let (shift, mask) = (shift as usize, self.lit_byte());
        let join =
            |first: u8, second: u8| (first << shift | second >> 1 >> (bits - shift - 1)) & mask;
        // Slide all rows as one, and then redo the columns that took bytes from the next or last.
        let from = rows.get(skipped.max(0) as usize..).unwrap_or_default();
        let to = out
            .get_mut((-skipped).max(0) as usize..)
            .unwrap_or_default();
        for (out, (&first, &second)) in to
            .iter_mut()
            .zip(from.iter().zip(from.get(1..).unwrap_or_default()))
        {
            *out = join(first, second);
        }
        let edge = match skipped {
            ..0 => 0..(-skipped).min(pitch),
            _ => (pitch - skipped - 1).max(0)..pitch,
        };
        for (row, out) in rows.chunks(self.pitch).zip(out.chunks_mut(self.pitch)) {
            let byte = |column: isize| row.get(column as usize).copied().unwrap_or(0);
            for column in edge.clone() {
                out[column as usize] = join(byte(column + skipped), byte(column + skipped + 1));
            }
        }
    }
}

/// Flips the pixels of `picture` that are on in `other`, as a second layer does.
pub fn xor(picture: &mut [u8], other: &[u8]) {
    picture.iter_mut().zip(other).for_each(|(a, b)| *a ^= b);
}

/// Keeps only the pixels of `picture` that are on in `other`.
pub fn mask(picture: &mut [u8], other: &[u8]) {
    picture.iter_mut().zip(other).for_each(|(a, b)| *a &= b);
}

/// In how many bytes two pictures differ.
pub fn differing(a: &[u8], b: &[u8]) -> usize {
    let count = |(a, b): (&[u8], &[u8])| a.iter().zip(b).map(|(a, b)| u8::from(a != b)).sum::<u8>();
    let chunks = a.chunks(MAX_COUNTED).zip(b.chunks(MAX_COUNTED));
    chunks.map(|pair| usize::from(count(pair))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn six_pixels_a_byte(spare_bits: usize) -> (Raster, Vec<u8>) {
        let raster = Raster {
            width: 14,
            rows: 1,
            pitch: 4,
            pixels_per_byte: 6,
            spare_bits,
        };
        let mut picture = raster.blank();
        let bitmap = Bitmap::from_fn(14, 1, |x, _| [0, 5, 7, 13].contains(&x));
        raster.pack(&bitmap, &mut picture);
        (raster, picture)
    }

    #[test]
    fn narrow_bytes_use_the_low_or_the_high_bits() {
        assert_eq!(six_pixels_a_byte(0).1, [0x21, 0x10, 0x10, 0]);
        assert_eq!(six_pixels_a_byte(2).1, [0x84, 0x40, 0x40, 0]);
    }

    #[test]
    fn pixels_slide_across_bytes_in_both_directions() {
        let (raster, picture) = six_pixels_a_byte(2);
        let mut slid = raster.blank();
        raster.slide(&picture, 2, &mut slid);
        assert_eq!(slid, [0x14, 0x04, 0, 0]);
        raster.slide(&picture, -7, &mut slid);
        assert_eq!(slid, [0, 0x40, 0xA0, 0x20]);
    }
}
