//! Bitmaps as ASCII art, for readable assertions.

use std::fmt;

/// One string for each row: `#` for a pixel on and `.` for a pixel off.
#[derive(Clone, PartialEq, Eq)]
pub struct Art(pub Vec<String>);

impl Art {
    pub fn from_fn(width: usize, height: usize, on: impl Fn(usize, usize) -> bool) -> Self {
        let dot = |x, y| if on(x, y) { '#' } else { '.' };
        let row = |y| (0..width).map(|x| dot(x, y)).collect();
        Self((0..height).map(row).collect())
    }

    /// Reads one binary PBM image without comments.
    pub fn from_pbm(file: &[u8]) -> Self {
        let mut parts = file.splitn(4, u8::is_ascii_whitespace);
        assert_eq!(parts.next().unwrap(), b"P4");
        let mut number = || str::from_utf8(parts.next().unwrap()).unwrap().parse();
        let (width, height): (usize, usize) = (number().unwrap(), number().unwrap());
        let (bits, stride) = (parts.next().unwrap(), width.div_ceil(8));
        assert_eq!(bits.len(), stride * height);
        Self::from_fn(width, height, |x, y| {
            bits[y * stride + x / 8] & (0x80 >> (x % 8)) != 0
        })
    }

    /// Width and height.
    pub fn size(&self) -> (usize, usize) {
        (self.0.first().map_or(0, String::len), self.0.len())
    }

    pub fn get(&self, x: usize, y: usize) -> bool {
        self.0[y].as_bytes()[x] == b'#'
    }

    /// How many pixels are on.
    pub fn lit(&self) -> usize {
        self.0.iter().map(|row| row.matches('#').count()).sum()
    }

    pub fn crop(&self, left: usize, top: usize, width: usize, height: usize) -> Self {
        Self::from_fn(width, height, |x, y| self.get(left + x, top + y))
    }

    /// The smallest rectangle that holds every pixel that is on.
    pub fn trimmed(&self) -> Self {
        let rows = || self.0.iter();
        let edges = (
            rows().filter_map(|row| row.find('#')).min(),
            rows().position(|row| row.contains('#')),
            rows().filter_map(|row| row.rfind('#')).max(),
            rows().rposition(|row| row.contains('#')),
        );
        match edges {
            (Some(left), Some(top), Some(right), Some(bottom)) => {
                self.crop(left, top, right + 1 - left, bottom + 1 - top)
            }
            _ => Self(Vec::new()),
        }
    }
}

impl<const ROWS: usize> PartialEq<[&str; ROWS]> for Art {
    fn eq(&self, rows: &[&str; ROWS]) -> bool {
        self.0 == rows
    }
}

impl fmt::Debug for Art {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|row| write!(f, "\n{row}"))
    }
}
