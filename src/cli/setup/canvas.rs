//! Draws test cards.

use std::convert::Infallible;

use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::text::{Baseline, Text};

use crate::frame::Bitmap;

/// The ink of a digit or a capital, at scale 1. One blank column follows it.
pub const GLYPH: (usize, usize) = (5, 7);

pub fn text_width(text: &str, scale: usize) -> usize {
    (text.len() * (GLYPH.0 + 1) - 1) * scale
}

pub fn fill(picture: &mut Bitmap, (left, top): (usize, usize), (width, height): (usize, usize)) {
    for y in top..top + height {
        (left..left + width).for_each(|x| picture.set(x, y, true));
    }
}

/// `corner` is the top left of the ink.
pub fn write(picture: &mut Bitmap, text: &str, corner: (usize, usize), scale: usize) {
    let style = MonoTextStyle::new(&FONT_6X10, BinaryColor::On);
    let text = Text::with_baseline(text, Point::new(0, -1), style, Baseline::Top);
    let Ok(_) = text.draw(&mut Enlarged {
        picture,
        corner,
        scale,
    });
}

/// Centres `text` between the left and right edges.
pub fn write_centred(picture: &mut Bitmap, text: &str, top: usize, scale: usize) {
    let left = picture.width().saturating_sub(text_width(text, scale)) / 2;
    write(picture, text, (left, top), scale);
}

struct Enlarged<'a> {
    picture: &'a mut Bitmap,
    corner: (usize, usize),
    scale: usize,
}

impl OriginDimensions for Enlarged<'_> {
    fn size(&self) -> Size {
        Size::new(self.picture.width() as u32, self.picture.height() as u32)
    }
}

impl DrawTarget for Enlarged<'_> {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        let ((left, top), scale) = (self.corner, self.scale);
        for Pixel(point, _) in pixels {
            if let (Ok(x), Ok(y)) = (usize::try_from(point.x), usize::try_from(point.y)) {
                fill(
                    self.picture,
                    (left + x * scale, top + y * scale),
                    (scale, scale),
                );
            }
        }
        Ok(())
    }
}
