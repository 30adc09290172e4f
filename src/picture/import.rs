//! Turns a picture file into the value of an image widget.

use anyhow::{Context, Result};

use super::file::Frame;
use super::flat::Palette;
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
        let frame = file::decode(bytes)?.next().context("it has no frames")??;
        Ok(self.reduce(frame, file::is_bitmap(bytes)))
    }

    /// As [`greys`](Self::greys), for the formats and sizes that the daemon takes.
    pub fn greys_in_daemon(&self, bytes: &[u8]) -> Result<Greys> {
        Ok(self.reduce(file::decode_in_daemon(bytes)?, file::is_bitmap(bytes)))
    }

    fn reduce(&self, mut frame: Frame, is_bitmap: bool) -> Greys {
        frame.count = 1;
        let own = render::upright_size(&frame);
        let size = match self.enlarge {
            true => scale::fit(own, self.room()),
            false => greys::reduced(own, self.room()),
        };
        let white_is_on = self.negative && !is_bitmap;
        let unlit = if white_is_on { 0 } else { 255 };
        let shading = self.dither.map(|dither| match dither {
            true => Shading::Dither,
            false => Shading::Threshold(128),
        });
        let background = tone::contrasting_background(&frame.image).unwrap_or(unlit);
        let Shaded { mut greys, dither } = render::greys(&frame, background, None, size, shading);
        // A logo stands on the unlit glass and not in a box, even if that takes its negative.
        // A photo would be spoilt by that.
        let is_logo = || !dither || Palette::of(&frame.image, background).is_some();
        let as_negative = background != unlit && is_logo();
        let off = if as_negative { background } else { unlit };
        greys.iter_mut().for_each(|grey| *grey ^= off);
        Greys::new(greys, dither)
    }

    fn room(&self) -> (usize, usize) {
        let (width, height) = self.glass;
        (width, height.min(Greys::MAX_PIXELS / width))
    }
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
        let bitmap = IMPORT.greys(file.get_ref()).unwrap().fitted((48, 48));
        [bitmap.get(1, 20), bitmap.get(8, 20)]
    }

    const IMPORT: Import = Import {
        glass: (48, 48),
        negative: true,
        enlarge: false,
        dither: Some(true),
    };

    #[test]
    fn the_daemon_refuses_the_formats_of_commands_and_says_how_to_convert_them() {
        let svg = br#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>"#;
        let xbm = b"#define a_width 8\n#define a_height 1\nstatic char a_bits[] = { 0x55 };";
        for (bytes, name, program) in [
            (&svg[..], "SVG", "rsvg-convert"),
            (xbm, "XBM", "convert"),
            (b"RIFF\0\0\0\0WEBPVP8 ", "WebP", "convert"),
            (b"II*\0\x08\0\0\0", "TIFF", "convert"),
            (b"\0\0\x01\0\x01\0", "ICO", "convert"),
        ] {
            let error = IMPORT.greys_in_daemon(bytes).unwrap_err().to_string();
            let start =
                format!("its format, {name}, is for commands only; convert it with: {program} ");
            assert!(error.starts_with(&start), "{error}");
        }
    }

    #[test]
    fn the_daemon_gives_the_same_greys_as_a_command() {
        use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm};
        let image = image::RgbImage::from_fn(60, 40, |x, y| [x as u8 * 4, y as u8 * 6, 0].into());
        for format in [Png, Jpeg, Gif, Bmp, Pnm] {
            let mut file = Cursor::new(Vec::new());
            image.write_to(&mut file, format).unwrap();
            let in_daemon = IMPORT.greys_in_daemon(file.get_ref()).unwrap();
            assert_eq!(
                in_daemon,
                IMPORT.greys(file.get_ref()).unwrap(),
                "{format:?}"
            );
        }
    }

    #[test]
    fn the_daemon_refuses_a_huge_frame_in_a_small_gif() {
        // The screen is 1 by 1, and the frame 8000 by 8000.
        let gif = b"GIF89a\x01\0\x01\0\x80\0\0\0\0\0\xFF\xFF\xFF\
            ,\0\0\0\0\x40\x1F\x40\x1F\0\x02\x02\x44\x01\0;";
        let error = IMPORT.greys_in_daemon(gif).unwrap_err().to_string();
        assert_eq!(error, file::TOO_MUCH_MEMORY);
    }

    #[test]
    fn on_negative_glass_a_dark_logo_is_lit_and_a_dark_photo_keeps_a_light_background() {
        assert_eq!(lit(|_, _| 80), [false, true]);
        assert_eq!(lit(|x, y| x + y), [true, false]);
    }
}
