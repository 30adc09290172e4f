//! The picture of an image widget. It is kept in grey, because its area can change later and a
//! dithered picture cannot be scaled again.

use std::sync::{Mutex, PoisonError};

use image::GrayImage;

use super::dither;
use crate::frame::Bitmap;
use crate::mirror::scale::{self, Scaler};
use crate::mirror::shade::{LINE_GAIN, PHOTO_GAIN};

/// The width and the height, each in two bytes with the high one first, and whether to dither.
const HEADER: usize = 5;

#[derive(Debug)]
pub struct Greys {
    /// 0 is a pixel off and 255 a pixel on.
    levels: GrayImage,
    dither: bool,
    /// The last result of `fitted`, since text that scrolls over a picture repaints it each step.
    last: Mutex<Option<Bitmap>>,
}

impl PartialEq for Greys {
    fn eq(&self, other: &Self) -> bool {
        (&self.levels, self.dither) == (&other.levels, other.dither)
    }
}

impl Greys {
    /// Enough for 640 by 480, and within the size of a D-Bus call.
    pub const MAX_PIXELS: usize = 320 * 1024;

    pub(super) fn new(levels: GrayImage, dither: bool) -> Self {
        Self {
            levels,
            dither,
            last: Mutex::default(),
        }
    }

    /// The error continues a sentence that starts with the name of the value.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        let Some((&[w1, w0, h1, h0, dither @ (0 | 1)], levels)) = bytes.split_first_chunk() else {
            return Err("must start with a width, a height, and 0 or 1 for dithering".to_owned());
        };
        let [width, height] = [[w1, w0], [h1, h0]].map(u16::from_be_bytes);
        let pixels = usize::from(width) * usize::from(height);
        if !(1..=Self::MAX_PIXELS).contains(&pixels) {
            let most = Self::MAX_PIXELS;
            return Err(format!(
                "must have 1 to {most} pixels, not {width}x{height}"
            ));
        }
        let given = levels.len();
        (GrayImage::from_raw(width.into(), height.into(), levels.to_vec()))
            .filter(|_| given == pixels)
            .map(|levels| Self::new(levels, dither == 1))
            .ok_or_else(|| format!("needs {pixels} bytes for {width}x{height} pixels, not {given}"))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (width, height) = self.size();
        let [width, height] = [width, height].map(|side| (side as u16).to_be_bytes());
        [&width[..], &height, &[self.dither.into()], &self.levels].concat()
    }

    /// An upper estimate, in bytes.
    pub fn memory(&self) -> usize {
        let (width, height) = self.size();
        HEADER + (width + width.div_ceil(8)) * height
    }

    /// In black and white, and reduced if it does not fit into `room`.
    pub fn fitted(&self, room: (usize, usize)) -> Bitmap {
        let size = reduced(self.size(), room);
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|bitmap| (bitmap.width(), bitmap.height()) != size);
        let shade = || match self.dither {
            true => dither::diffused(&self.scaled(size, PHOTO_GAIN)),
            false => dither::none(&self.scaled(size, LINE_GAIN)),
        };
        last.get_or_insert_with(shade).clone()
    }

    fn size(&self) -> (usize, usize) {
        (self.levels.width() as usize, self.levels.height() as usize)
    }

    fn scaled(&self, (width, height): (usize, usize), gain: i32) -> GrayImage {
        let mut scaler = Scaler::new(self.size(), (width, height));
        for (y, row) in self.levels.chunks_exact(self.size().0).enumerate() {
            scaler.set_row(y, row);
        }
        scaler.update();
        let mut scaled = GrayImage::new(width as u32, height as u32);
        for (y, row) in scaled.chunks_exact_mut(width).enumerate() {
            scaler.read_row(y, gain, row);
        }
        scaled
    }
}

/// `size` if that fits into `room`, or else the largest size of its shape that does.
pub(super) fn reduced(size: (usize, usize), room: (usize, usize)) -> (usize, usize) {
    match size.0 <= room.0 && size.1 <= room.1 {
        true => size,
        false => scale::fit(size, (room.0.max(1), room.1.max(1))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_round_trip_and_wrong_ones_are_refused_with_the_cause() {
        let bytes = [0, 3, 0, 1, 1, 0, 100, 255];
        assert_eq!(Greys::from_bytes(&bytes).unwrap().to_bytes(), bytes);
        let error = |bytes: &[u8]| Greys::from_bytes(bytes).unwrap_err();
        assert!(error(&bytes[..4]).starts_with("must start with"));
        assert!(error(&[0, 1, 0, 1, 2, 0]).starts_with("must start with"));
        assert!(error(&[0, 0, 0, 1, 0]).ends_with("not 0x1"));
        assert!(error(&[255, 255, 255, 255, 0]).ends_with("not 65535x65535"));
        assert_eq!(error(&bytes[..7]), "needs 3 bytes for 3x1 pixels, not 2");
        assert!(error(&[0, 1, 0, 1, 0, 9, 9]).ends_with("not 2"));
    }

    #[test]
    fn a_grey_stays_that_grey_at_every_size() {
        let greys = Greys::new(GrayImage::from_pixel(64, 64, [64].into()), true);
        for side in [64, 37, 64, 20] {
            let art = greys.fitted((side, 100)).to_art().concat();
            assert_eq!(art.len(), side * side);
            let percent = art.matches('#').count() * 100 / art.len();
            assert!((21..=28).contains(&percent), "{percent}% at {side}");
        }
    }
}
