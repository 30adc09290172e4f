//! A picture of one bit a pixel.

use std::fmt;

/// Rows of whole bytes, leftmost pixel in the high bit, 1 for a pixel on.
///
/// The spare bits at the end of a row are always 0, so equal pictures have equal bytes.
#[derive(Clone, PartialEq, Eq)]
pub struct Bitmap {
    width: usize,
    height: usize,
    bytes: Vec<u8>,
}

impl Bitmap {
    pub fn blank(width: usize, height: usize) -> Self {
        let bytes = vec![0; width.div_ceil(8) * height];
        Self {
            width,
            height,
            bytes,
        }
    }

    /// `None` unless `bytes` holds exactly `height` rows.
    pub fn from_bytes(width: usize, height: usize, bytes: Vec<u8>) -> Option<Self> {
        if width.div_ceil(8).checked_mul(height) != Some(bytes.len()) {
            return None;
        }
        let mut bitmap = Self {
            width,
            height,
            bytes,
        };
        (0..height).for_each(|y| bitmap.edit_row(y, |_| ()));
        Some(bitmap)
    }

    pub fn from_fn(width: usize, height: usize, mut on: impl FnMut(usize, usize) -> bool) -> Self {
        let mut bitmap = Self::blank(width, height);
        for y in 0..height {
            for x in 0..width {
                bitmap.set(x, y, on(x, y));
            }
        }
        bitmap
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// Bytes in a row.
    pub fn stride(&self) -> usize {
        self.width.div_ceil(8)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn row(&self, y: usize) -> &[u8] {
        &self.bytes[y * self.stride()..][..self.stride()]
    }

    /// Calls `edit` on a row, then clears its spare bits.
    pub fn edit_row(&mut self, y: usize, edit: impl FnOnce(&mut [u8])) {
        let stride = self.stride();
        let row = &mut self.bytes[y * stride..][..stride];
        edit(row);
        if let Some(last) = row.last_mut() {
            *last &= 0xFF << (stride * 8 - self.width);
        }
    }

    /// Pixels outside the picture are off.
    pub fn get(&self, x: usize, y: usize) -> bool {
        x < self.width && y < self.height && self.row(y)[x / 8] & (0x80 >> (x % 8)) != 0
    }

    /// Pixels outside the picture are dropped.
    pub fn set(&mut self, x: usize, y: usize, on: bool) {
        if x < self.width && y < self.height {
            let index = y * self.stride() + x / 8;
            let bit = 0x80 >> (x % 8);
            if on {
                self.bytes[index] |= bit;
            } else {
                self.bytes[index] &= !bit;
            }
        }
    }

    pub fn is_blank(&self) -> bool {
        self.bytes.iter().all(|&byte| byte == 0)
    }

    /// The pixels that are on in only one of two pictures of the same size.
    pub fn xor(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a ^ b)
    }

    /// With the pixels of `other` off.
    pub fn without(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a & !b)
    }

    /// With a chequer in place of the pixels of `grey`.
    pub fn chequered(&self, grey: &Self) -> Self {
        let mut picture = self.clone();
        for y in 0..self.height {
            let pattern = 0xAA >> (y % 2);
            picture.edit_row(y, |row| {
                for (byte, grey) in row.iter_mut().zip(grey.row(y)) {
                    *byte = *byte & !grey | pattern & grey;
                }
            });
        }
        picture
    }

    fn combined(&self, other: &Self, combine: impl Fn(u8, u8) -> u8) -> Self {
        let mut picture = self.clone();
        for (byte, &other) in picture.bytes.iter_mut().zip(&other.bytes) {
            *byte = combine(*byte, other);
        }
        picture
    }

    /// One line for each row, `#` for a pixel on and `.` for a pixel off.
    pub fn to_art(&self) -> Vec<String> {
        let dot = |x, y| if self.get(x, y) { '#' } else { '.' };
        (0..self.height)
            .map(|y| (0..self.width).map(|x| dot(x, y)).collect())
            .collect()
    }
}

impl fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}x{}", self.width, self.height)?;
        self.to_art()
            .iter()
            .try_for_each(|row| writeln!(f, "{row}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leftmost_pixel_is_the_high_bit_and_spare_bits_are_cleared() {
        let bitmap = Bitmap::from_bytes(10, 1, vec![0x81, 0xBF]).unwrap();
        assert_eq!(bitmap.to_art(), ["#......##."]);
        assert_eq!(bitmap.bytes(), [0x81, 0x80]);
    }
}
