//! Seeded runs of frames.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::mapping::GlyphMapping;
use embedded_graphics::prelude::*;
use fastrand::Rng;

use crate::frame::{Bitmap, Cell, Cells, Dots, Frame, Picture};
use crate::panel::Profile;

/// Edits, scrolls, earlier pictures again, and now and then a wholly new one.
pub struct Frames {
    random: Rng,
    profile: Profile,
    recent: Vec<Frame>,
}

impl Frames {
    pub fn new(profile: &Profile, seed: u64) -> Self {
        Self {
            random: Rng::with_seed(seed),
            profile: profile.clone(),
            recent: Vec::new(),
        }
    }

    pub fn recent(&self) -> &[Frame] {
        &self.recent
    }

    pub fn fresh(&mut self) -> Frame {
        let Profile { width, height, .. } = self.profile;
        let frame = match self.profile.cells() {
            Some(size) => self.characters(size),
            None => {
                let mut bytes = vec![0; width.div_ceil(8) * height];
                self.random.fill(&mut bytes);
                Picture::Pixels(Bitmap::from_bytes(width, height, bytes).unwrap()).into()
            }
        };
        self.remember(frame)
    }

    pub fn following(&mut self) -> Frame {
        let Some(Picture::Pixels(mut pixels)) =
            self.recent.last().map(|frame| frame.picture.clone())
        else {
            return self.fresh();
        };
        let (width, height) = (pixels.width(), pixels.height());
        match self.random.u8(..12) {
            0 => return self.fresh(),
            1 | 2 => {
                let again = self.random.choice(&self.recent).unwrap().clone();
                return self.remember(again);
            }
            3..=5 => {
                let mut bytes = pixels.bytes().to_vec();
                bytes.rotate_left(self.random.usize(..height.min(12)) * pixels.stride());
                pixels = Bitmap::from_bytes(width, height, bytes).unwrap();
            }
            _ => {
                let (left, top) = (self.random.usize(..width), self.random.usize(..height));
                for _ in 0..100 {
                    pixels.set(
                        left + self.random.usize(..40),
                        top + self.random.usize(..10),
                        self.random.bool(),
                    );
                }
            }
        }
        self.remember(Picture::Pixels(pixels).into())
    }

    fn characters(&mut self, (columns, rows): (usize, usize)) -> Frame {
        let symbols: Vec<_> = "Status 09:41 °€λж\\~".chars().collect();
        let mut cells = Box::new(Cells::from_fn((columns, rows), |_, _| {
            let symbol = *self.random.choice(&symbols).unwrap();
            let dots = dots(symbol);
            Cell { symbol, dots }
        }));
        if self.profile.facts().has_segments {
            cells.icons = self.random.u128(..1 << 80);
            cells.annunciators = self.random.u16(..1 << 10);
        }
        cells.cursor = self
            .random
            .bool()
            .then(|| (self.random.usize(..columns), self.random.usize(..rows)));
        Picture::Cells(cells).into()
    }

    fn remember(&mut self, frame: Frame) -> Frame {
        if self.recent.len() == 4 {
            self.recent.remove(0);
        }
        self.recent.push(frame.clone());
        frame
    }
}

pub fn cells(rows: [&str; 2]) -> Box<Cells> {
    Cells::from_text((16, 2), &rows.join("\n"), dots).into()
}

pub fn dots(symbol: char) -> Option<Dots> {
    let font = embedded_graphics_unicodefonts::mono_5x8_atlas();
    let (index, per_row) = (
        GlyphMapping::index(font.glyph_mapping, symbol) as i32,
        font.image.size().width as i32 / 5,
    );
    let on = |x, y| {
        font.image
            .pixel(Point::new(index % per_row * 5 + x, index / per_row * 8 + y))
            .unwrap()
            .is_on()
    };
    let row = |y| (0..5).fold(0, |bits, x| bits << 1 | u8::from(on(x, y as i32)));
    Some(std::array::from_fn(row))
}
