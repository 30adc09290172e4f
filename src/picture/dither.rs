//! Converts greyscale to black and white. In each bitmap, a pixel that is on is white.

use image::GrayImage;

use crate::frame::Bitmap;
use crate::mirror::shade;

pub fn none(greys: &GrayImage) -> Bitmap {
    compare(greys, |_| [128; 8])
}

/// For animations, in which error diffusion would flicker.
pub fn ordered(greys: &GrayImage) -> Bitmap {
    compare(greys, shade::dither_levels)
}

fn compare(greys: &GrayImage, levels: fn(usize) -> [u8; 8]) -> Bitmap {
    let (width, height) = (greys.width() as usize, greys.height() as usize);
    Bitmap::from_fn(width, height, |x, y| {
        greys.as_raw()[y * width + x] >= levels(y)[x % 8]
    })
}

/// Floyd-Steinberg error diffusion, with a serpentine scan.
pub fn diffused(greys: &GrayImage) -> Bitmap {
    let width = greys.width() as usize;
    let mut white = Bitmap::blank(width, greys.height() as usize);
    // In sixteenths, with one element of padding at each end.
    let mut errors = vec![0; width + 2];
    for (y, row) in greys.chunks_exact(width).enumerate() {
        let mut below = vec![0; width + 2];
        for step in 0..width {
            let x = if y % 2 == 0 { step } else { width - 1 - step };
            let (behind, ahead) = if y % 2 == 0 { (x, x + 2) } else { (x + 2, x) };
            let wanted = match row[x] {
                // Paper and ink stay clean beside a shaded area.
                pure @ (0 | 255) => i32::from(pure),
                grey => i32::from(grey) + errors[x + 1] / 16,
            };
            white.set(x, y, wanted >= 128);
            let error = if wanted >= 128 { wanted - 255 } else { wanted };
            errors[ahead] += 7 * error;
            below[behind] += 3 * error;
            below[x + 1] += 5 * error;
            below[ahead] += error;
        }
        errors = below;
    }
    white
}
