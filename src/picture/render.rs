//! Fits decoded pictures to the glass, in black and white.

use std::time::Duration;

use anyhow::{Result, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage};

use super::classify::{self, Paper};
use super::dither;
use super::file::{Frame, Frames};
use super::flat::Palette;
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
    pub max_frames: usize,
}

pub fn render(decoded: Frames, style: &Style) -> Result<Vec<(Bitmap, Duration)>> {
    let (mut frames, mut background, mut palette) = (Vec::new(), None, None);
    for frame in decoded {
        let frame = frame?;
        ensure!(
            frame.count.max(frames.len() + 1) <= style.max_frames,
            "it has more than the limit of {} frames",
            style.max_frames
        );
        // All frames share one background, or the animation would flash.
        background = background.or_else(|| tone::contrasting_background(&frame.image));
        let background = background.unwrap_or(if style.white_is_on { 0 } else { 255 });
        // And one palette, or it would flicker. Frames that leave it, as in a fade, are dithered.
        if frames.is_empty() && frame.is_animated() {
            palette = Palette::of(&frame.image, background);
        }
        let white = shade(&frame, background, palette.as_ref(), style);
        frames.push((centre(&white, background > 0, style), frame.delay));
    }
    ensure!(!frames.is_empty(), "it has no frames");
    Ok(frames)
}

/// A frame at the size that fits, upright, with its white pixels on.
fn shade(frame: &Frame, background: u8, palette: Option<&Palette>, style: &Style) -> Bitmap {
    let Shaded { greys, dither } = greys(frame, background, palette, style.size, style.shading);
    match (dither, frame.is_animated()) {
        (false, _) => dither::none(&greys),
        (true, true) => dither::ordered(&greys),
        (true, false) => dither::diffused(&greys),
    }
}

pub(super) struct Shaded {
    pub greys: GrayImage,
    pub dither: bool,
}

/// A frame at the size that fits into `room`, upright. `palette` is that of its animation.
pub(super) fn greys(
    frame: &Frame,
    background: u8,
    palette: Option<&Palette>,
    room: (usize, usize),
    shading: Option<Shading>,
) -> Shaded {
    let (image, animated) = (&frame.image, frame.is_animated());
    // Rotation comes after scaling.
    let size = scale::fit(dimensions(image), turned(frame, room));
    let upright = |greys: GrayImage| {
        let mut turned = DynamicImage::from(greys);
        turned.apply_orientation(frame.orientation);
        turned.into_luma8()
    };
    let crisp = |greys| Shaded {
        greys: upright(greys),
        dither: false,
    };
    let grey = |tone: Tone| tone.over(background);

    match shading {
        Some(Shading::Threshold(level)) => {
            let white = |tone| u8::from(grey(tone) >= level) * 255;
            return crisp(scaled(image, size, LINE_GAIN, white));
        }
        Some(Shading::Dither) => {}
        None => {
            // Stretching the contrast of each frame would undo a fade.
            let paper = (!animated).then(|| Paper::of(image, background)).flatten();
            // Enlarged, every soft edge would be taken for a shaded area.
            let mut sample = scaled(image, size.min(dimensions(image)), 0, grey);
            if let Some(paper) = paper {
                sample.iter_mut().for_each(|it| *it = paper.stretch(*it));
            }
            if !classify::is_photo(&sample) {
                let ink = |tone| paper.map_or(grey(tone), |paper| paper.ink(tone, background));
                return crisp(scaled(image, size, LINE_GAIN, ink));
            }
            let own = (!animated)
                .then(|| Palette::of(image, background))
                .flatten();
            if let Some(palette) = own
                .as_ref()
                .or(palette.filter(|it| it.suits(image, background)))
            {
                return crisp(palette.paint(|grey| {
                    scaled(image, size, LINE_GAIN, |tone| grey(tone.colour(background)))
                }));
            }
        }
    }
    Shaded {
        greys: upright(scaled(image, size, PHOTO_GAIN, grey)),
        dither: true,
    }
}

pub(super) fn upright_size(frame: &Frame) -> (usize, usize) {
    turned(frame, frame.size)
}

/// Swaps the sides if the frame needs a quarter turn.
fn turned(frame: &Frame, (width, height): (usize, usize)) -> (usize, usize) {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    match frame.orientation {
        Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH => (height, width),
        _ => (width, height),
    }
}

fn dimensions(image: &DynamicImage) -> (usize, usize) {
    (image.width() as usize, image.height() as usize)
}

/// `gain` is that of [`Scaler::read_row`].
fn scaled(
    image: &DynamicImage,
    (width, height): (usize, usize),
    gain: i32,
    grey: impl Fn(Tone) -> u8,
) -> GrayImage {
    let (mut scaler, mut greys) = (Scaler::new(dimensions(image), (width, height)), Vec::new());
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
