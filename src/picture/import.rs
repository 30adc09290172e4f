//! Turns a picture file into the value of an image widget.

use anyhow::{Context, Result};
use image::DynamicImage;

use super::greys::{self, Greys};
use super::render::{self, Shaded};
use super::{file, tone};
use crate::mirror::{Shading, scale};

pub struct Import {
    /// No widget is larger, so no more pixels are kept.
    pub glass: (usize, usize),
    /// Whether a pixel that is on looks bright.
    pub negative: bool,
    /// Whether a picture that is smaller than the glass grows.
    pub enlarge: bool,
    /// `None` dithers photos and leaves drawings crisp.
    pub dither: Option<bool>,
}

impl Import {
    /// Of an animation, takes the first frame.
    pub fn greys(&self, bytes: &[u8]) -> Result<Greys> {
        let mut frame = file::decode(bytes)?.next().context("it has no frames")??;
        frame.count = 1;
        let own = render::upright_size(&frame);
        let size = match self.enlarge {
            true => scale::fit(own, self.room()),
            false => greys::reduced(own, self.room()),
        };
        let white_is_on = self.negative && !file::is_bitmap(bytes);
        let unlit = if white_is_on { 0 } else { 255 };
        let shading = self.dither.map(|dither| match dither {
            true => Shading::Dither,
            false => Shading::Threshold(128),
        });
        let background = tone::contrasting_background(&frame.image).unwrap_or(unlit);
        let Shaded { mut greys, dither } = render::greys(&frame, background, None, size, shading);
        // A logo stands on the unlit glass and not in a box, even if that takes its negative.
        // A photo would be spoilt by that.
        let as_negative = background != unlit && (!dither || has_few_colours(&frame.image));
        let off = if as_negative { background } else { unlit };
        greys.iter_mut().for_each(|grey| *grey ^= off);
        Ok(Greys::new(greys, dither))
    }

    fn room(&self) -> (usize, usize) {
        let (width, height) = self.glass;
        (width, height.min(Greys::MAX_PIXELS / width))
    }
}

/// Whether eight levels of grey make up three quarters of its opaque pixels.
fn has_few_colours(image: &DynamicImage) -> bool {
    let mut counts = [0_usize; 256];
    tone::for_each_row(image, |_, tones| {
        for tone in tones.iter().filter(|tone| tone.over(0) == tone.over(255)) {
            counts[usize::from(tone.over(0))] += 1;
        }
    });
    counts.sort_unstable();
    4 * counts[248..].iter().sum::<usize>() >= 3 * counts.iter().sum::<usize>()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use image::{GrayAlphaImage, ImageFormat, LumaA};

    use super::*;

    /// Whether the transparent margin and a black pixel are lit, on negative glass.
    fn lit(grey: fn(u32, u32) -> u32) -> [bool; 2] {
        let image = GrayAlphaImage::from_fn(48, 48, |x, y| match (x, y) {
            (4..12, 4..44) => LumaA([0, 255]),
            (12..44, 4..44) => LumaA([grey(x, y) as u8, 255]),
            _ => LumaA([0, 0]),
        });
        let mut file = Cursor::new(Vec::new());
        image.write_to(&mut file, ImageFormat::Png).unwrap();
        let import = Import {
            glass: (48, 48),
            negative: true,
            enlarge: false,
            dither: Some(true),
        };
        let bitmap = import.greys(file.get_ref()).unwrap().fitted((48, 48));
        [bitmap.get(1, 20), bitmap.get(8, 20)]
    }

    #[test]
    fn on_negative_glass_a_dark_logo_is_lit_and_a_dark_photo_keeps_a_light_background() {
        assert_eq!(lit(|_, _| 80), [false, true]);
        assert_eq!(lit(|x, y| x + y), [true, false]);
    }
}
