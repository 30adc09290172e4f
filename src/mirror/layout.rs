//! Where a source keeps its pixels.

use super::encoding::Encoding;
use super::fault::Fault;
use super::settings::Region;

/// These bound the memory that a forged header can claim. A 4K screen is half the size.
const MAX_SIDE: usize = 16384;
const MAX_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The byte at which the stored rows start.
    pub start: u64,
    /// Bytes from one stored row to the next.
    pub stride: usize,
    /// Rows in store. A picture that runs past the last one goes on at the first.
    pub rows: usize,
    /// The picture within the stored rows.
    pub visible: Region,
    pub encoding: Encoding,
}

impl Layout {
    /// Refuses what is impossible or too large, so that no later arithmetic can overflow.
    pub fn check(&self) -> Result<(), Fault> {
        self.encoding.check()?;
        let Region {
            x,
            y,
            width,
            height,
        } = self.visible;
        let (stride, bits) = (self.stride as u64, self.encoding.bits as u64);
        let reason = if width == 0 || height == 0 {
            "it has no pixels"
        } else if width.max(height) > MAX_SIDE || stride * height as u64 > MAX_BYTES {
            "it is larger than 16384 pixels a side or 64 MiB"
        } else if (x as u64 + width as u64) * bits > stride * 8 {
            "its picture is wider than its rows"
        } else if y >= self.rows || height > self.rows {
            "its picture lies outside its memory"
        } else {
            return Ok(());
        };
        Err(Fault::Unusable(reason))
    }

    /// Narrows the picture to a part of itself.
    pub fn crop(&mut self, region: Region) -> Result<(), Fault> {
        let Region {
            x, width, height, ..
        } = self.visible;
        let fits = |start: usize, length, room| length > 0 && start.saturating_add(length) <= room;
        if !fits(region.x, region.width, width) || !fits(region.y, region.height, height) {
            return Err(Fault::RegionOutside { width, height });
        }
        self.visible = Region {
            x: x + region.x,
            y: self.stored_row(region.y),
            ..region
        };
        Ok(())
    }

    /// Which stored row holds row `y` of the picture.
    pub fn stored_row(&self, y: usize) -> usize {
        y.checked_sub(self.rows - self.visible.y)
            .unwrap_or_else(|| self.visible.y + y)
    }

    /// The byte at which a stored row starts.
    pub fn offset(&self, row: usize) -> u64 {
        self.start + row as u64 * self.stride as u64
    }

    /// The bytes of a stored row that hold the picture.
    pub fn columns(&self) -> std::ops::Range<usize> {
        let (Region { x, width, .. }, bits) = (self.visible, self.encoding.bits);
        x * bits / 8..((x + width) * bits).div_ceil(8)
    }

    /// Pixels in the first of those bytes that lie left of the picture.
    pub fn skip(&self) -> usize {
        self.visible.x * self.encoding.bits % 8 / self.encoding.bits
    }
}
