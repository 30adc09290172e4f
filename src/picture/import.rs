//! Turns a picture file into the value of an image widget.

use anyhow::{Context, Result};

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
        // What is transparent stays unlit, so that a logo stands on the glass and not in a box.
        // A drawing is turned into its negative if it would vanish, which a photo must not be.
        let mut background = tone::contrasting_background(&frame.image).unwrap_or(unlit);
        let mut shaded = render::greys(&frame, background, None, size, shading);
        if shaded.dither && background != unlit {
            background = unlit;
            shaded = render::greys(&frame, background, None, size, Some(Shading::Dither));
        }
        let Shaded { mut greys, dither } = shaded;
        greys.iter_mut().for_each(|grey| *grey ^= background);
        Ok(Greys::new(greys, dither))
    }

    fn room(&self) -> (usize, usize) {
        let (width, height) = self.glass;
        (width, height.min(Greys::MAX_PIXELS / width))
    }
}
