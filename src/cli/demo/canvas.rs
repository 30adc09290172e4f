//! The animations on the mirrored screen. They depend only on the panel's size.

use std::f32::consts::PI;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::ascii::FONT_10X20;
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::Point;

const CREDITS: [&str; 12] = [
    "lcdfb",
    "",
    "This program",
    "redraws every",
    "pixel. lcdfb",
    "sees the motion",
    "and lets the",
    "chip scroll.",
    "",
    "Watch the bytes",
    "a frame drop.",
    "",
];

const BLACK: u8 = 0;
const WHITE: u8 = 255;

pub struct Canvas {
    width: usize,
    height: usize,
    pub greys: Vec<u8>,
}

impl Canvas {
    pub fn new((width, height): (usize, usize)) -> Self {
        let greys = vec![BLACK; width * height];
        Self {
            width,
            height,
            greys,
        }
    }

    fn paint(&mut self, grey: impl Fn(usize, usize) -> u8) {
        for (y, row) in self.greys.chunks_exact_mut(self.width).enumerate() {
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = grey(x, y);
            }
        }
    }

    fn size(&self) -> (f32, f32) {
        (self.width as f32, self.height as f32)
    }
}

/// A chequered ball bounces in front of the word "lcdfb".
pub fn ball(canvas: &mut Canvas, frame: usize) {
    let (width, height) = canvas.size();
    let (time, radius) = (frame as f32, height * 0.27);
    let travel = (time / 50.0 % 2.0 - 1.0).abs();
    let bounce = (time / 22.0 * PI).sin().abs();
    let centre_x = radius + (width - 2.0 * radius) * travel;
    let centre_y = radius + (height * 0.8 - 2.0 * radius) * (1.0 - bounce);
    let (middle, zoom) = (canvas.width / 2, (canvas.height / 40).max(1));
    let (tilt_sine, tilt_cosine) = 0.3_f32.sin_cos();
    canvas.paint(|x, y| {
        let (dx, dy) = (
            (x as f32 - centre_x) / radius,
            (y as f32 - centre_y) / radius,
        );
        match dx * dx + dy * dy {
            1.2.. => text_pixel("lcdfb", (x / zoom, y / zoom), middle / zoom),
            1.0.. => BLACK,
            0.92.. => WHITE,
            square => {
                let east = dx * tilt_cosine + dy * tilt_sine;
                let south = dy * tilt_cosine - dx * tilt_sine;
                let longitude = east.atan2((1.0 - square).sqrt()) - travel * 5.0;
                let tile = |angle: f32| (angle * 6.0 / PI).floor() as i32;
                WHITE * u8::from((tile(longitude) + tile(south.asin())) % 2 == 0)
            }
        }
    });
}

/// Full-screen scrolling text.
pub fn credits(canvas: &mut Canvas, frame: usize) {
    let zoom = (canvas.width / 160).max(1);
    let (middle, line_height) = (
        canvas.width / 2 / zoom,
        FONT_10X20.character_size.height as usize,
    );
    canvas.paint(|x, y| {
        let row = y / zoom + frame;
        let line = CREDITS[row / line_height % CREDITS.len()];
        text_pixel(line, (x / zoom, row % line_height), middle)
    });
}

/// Ridges slide past a shaded moon, the near ones faster.
pub fn hills(canvas: &mut Canvas, frame: usize) {
    const RIDGES: [(f32, u8); 3] = [(0.86, BLACK), (0.71, 64), (0.57, BLACK)];
    let (width, height) = canvas.size();
    let skyline = |x: usize| {
        RIDGES.map(|(level, fill)| {
            let place =
                (x as f32 / height + level * 40.0) * 4.0 + frame as f32 * level.powi(4) / 6.0;
            let relief = place.sin() + (place * 2.3).sin() / 2.0 + (place * 5.1).sin() / 5.0;
            ((level + relief * 0.05) * height, fill)
        })
    };
    let skylines: Vec<_> = (0..canvas.width).map(skyline).collect();
    canvas.paint(|x, y| {
        let (dx, dy) = ((x as f32 - width * 0.68) / height, y as f32 / height - 0.32);
        let depth = 1.0 - (dx * dx + dy * dy) / (0.27 * 0.27);
        match skylines[x].iter().find(|(crest, _)| y as f32 >= *crest) {
            Some((crest, _)) if y as f32 - crest < height / 60.0 => WHITE,
            Some(&(_, fill)) => fill,
            None if depth > 0.0 => (160.0 * depth.sqrt() - 600.0 * (dx + dy / 2.0) + 40.0) as u8,
            None => BLACK,
        }
    });
}

/// The pixel at a place in a line of text that is centred on `middle`.
fn text_pixel(text: &str, (x, y): (usize, usize), middle: usize) -> u8 {
    let font = &FONT_10X20;
    let (width, height) = (
        font.character_size.width as usize,
        font.character_size.height as usize,
    );
    let pixel = || {
        let x = (x + text.len() * width / 2)
            .checked_sub(middle)
            .filter(|_| y < height)?;
        let glyph = font
            .glyph_mapping
            .index(char::from(*text.as_bytes().get(x / width)?));
        // The glyphs lie in rows of 16.
        let place = (glyph % 16 * width + x % width, glyph / 16 * height + y);
        font.image.pixel(Point::new(place.0 as i32, place.1 as i32))
    };
    WHITE * u8::from(pixel() == Some(BinaryColor::On))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::catalogue;

    #[test]
    fn every_animation_moves_on_every_size_of_glass() {
        for panel in catalogue::ALL {
            for animation in [ball, credits, hills] {
                let [first, later] = [0, 30].map(|frame| {
                    let mut canvas = Canvas::new((panel.width, panel.height));
                    animation(&mut canvas, frame);
                    canvas.greys
                });
                assert_ne!(first, later, "{}", panel.name);
            }
        }
    }
}
