//! Fits decoded pictures to the glass, in black and white.

use std::time::Duration;

use anyhow::{Result, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage};

use super::classify::{self, Paper};
use super::dither;
use super::file::{Still, Stills};
use super::tone::{self, Tone};
use crate::frame::Bitmap;
use crate::mirror::Shading;
use crate::mirror::scale::{self, Scaler};
use crate::mirror::shade::{LINE_GAIN, PHOTO_GAIN};

pub struct Style {
    pub size: (usize, usize),
    /// White rather than black turns a pixel on.
    pub white_is_on: bool,
    /// `None` dithers photos and leaves drawings crisp.
    pub shading: Option<Shading>,
    pub most_frames: usize,
}

pub fn render(stills: Stills, style: &Style) -> Result<Vec<(Bitmap, Duration)>> {
    let (mut frames, mut ground) = (Vec::new(), None);
    for still in stills {
        let still = still?;
        ensure!(
            frames.len() < style.most_frames,
            "it has more than the limit of {} frames",
            style.most_frames
        );
        // One ground serves a whole animation, which would flash otherwise.
        ground = ground.or_else(|| tone::contrasting_ground(&still.image));
        let ground = ground.unwrap_or(if style.white_is_on { 0 } else { 255 });
        let white = shade(&still, ground, style);
        frames.push((centre(&white, ground > 0, style), still.delay));
    }
    ensure!(!frames.is_empty(), "it has no frames");
    Ok(frames)
}

/// A still at the size that fits, upright, with its white pixels on.
fn shade(still: &Still, ground: u8, style: &Style) -> Bitmap {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let (image, animated) = (&still.image, still.animated);
    // The picture is turned once it is small, so it is fitted to a glass turned the other way.
    let room = match still.orientation {
        Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH => (style.size.1, style.size.0),
        _ => style.size,
    };
    let size = scale::fit(sides(image), room);
    let upright = |greys: GrayImage| {
        let mut turned = DynamicImage::from(greys);
        turned.apply_orientation(still.orientation);
        turned.into_luma8()
    };
    let crisp = |greys| dither::none(&upright(greys));
    let grey = |tone: Tone| tone.over(ground);

    match style.shading {
        Some(Shading::Threshold(level)) => {
            let white = |tone| u8::from(grey(tone) >= level) * 255;
            return crisp(scaled(image, size, LINE_GAIN, white));
        }
        Some(Shading::Dither) => {}
        None => {
            // Deepening the ink of each frame would undo a fade.
            let paper = (!animated).then(|| Paper::of(image, ground)).flatten();
            // Enlarged, every soft edge would pass for a shaded area.
            let mut sample = scaled(image, size.min(sides(image)), 0, grey);
            if let Some(paper) = paper {
                sample.iter_mut().for_each(|it| *it = paper.deepen(*it));
            }
            if !classify::is_photo(&sample) {
                let ink = |tone| paper.map_or(grey(tone), |paper| paper.ink(tone, ground));
                return crisp(scaled(image, size, LINE_GAIN, ink));
            }
        }
    }
    let greys = upright(scaled(image, size, PHOTO_GAIN, grey));
    match animated {
        true => dither::ordered(&greys),
        false => dither::diffused(&greys),
    }
}

fn sides(image: &DynamicImage) -> (usize, usize) {
    (image.width() as usize, image.height() as usize)
}

/// `gain` is that of [`Scaler::read_row`].
fn scaled(
    image: &DynamicImage,
    (width, height): (usize, usize),
    gain: i32,
    grey: impl Fn(Tone) -> u8,
) -> GrayImage {
    let (mut scaler, mut greys) = (Scaler::new(sides(image), (width, height)), Vec::new());
    tone::for_each_row(image, |y, tones| {
        greys.clear();
        greys.extend(tones.iter().copied().map(&grey));
        scaler.set_row(y, &greys);
    });
    scaler.update();
    let mut scaled = GrayImage::new(width as u32, height as u32);
    for (y, row) in scaled.chunks_exact_mut(width).enumerate() {
        scaler.read_row(y, gain, row);
    }
    scaled
}

fn centre(white: &Bitmap, white_margins: bool, style: &Style) -> Bitmap {
    let (width, height) = style.size;
    let (left, top) = ((width - white.width()) / 2, (height - white.height()) / 2);
    let (across, down) = (left..left + white.width(), top..top + white.height());
    Bitmap::from_fn(width, height, |x, y| {
        let inside = across.contains(&x) && down.contains(&y);
        let is_white = match inside {
            true => white.get(x - left, y - top),
            false => white_margins,
        };
        is_white == style.white_is_on
    })
}
