//! Moving pictures of the kinds that kiosks show, each seed with its own font, step and layout.

use std::convert::Infallible;
use std::ops::Range;

use embedded_graphics::mono_font::{MonoFont, MonoTextStyle, ascii};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::text::{Baseline, Text};
use fastrand::Rng;

use crate::frame::Bitmap;

const FONTS: [&MonoFont; 6] = [
    &ascii::FONT_5X8,
    &ascii::FONT_6X10,
    &ascii::FONT_6X12,
    &ascii::FONT_7X13,
    &ascii::FONT_8X13,
    &ascii::FONT_9X15,
];
const WORDS: &str = "boiler fan gate open shut fault idle ready north tank level flow on off";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Chart,
    Clock,
    Console,
    Dashboard,
    Log,
    Menu,
    Noise,
    Pages,
    Sprite,
    Ticker,
}

impl Kind {
    #[rustfmt::skip]
    pub const ALL: [Self; 10] = [
        Self::Chart, Self::Clock, Self::Console, Self::Dashboard, Self::Log,
        Self::Menu, Self::Noise, Self::Pages, Self::Sprite, Self::Ticker,
    ];

    /// The picture at `time`, which may also run backwards.
    pub fn picture(self, size: (usize, usize), seed: u64, time: i32) -> Bitmap {
        let mut canvas = Canvas::new(size, seed);
        let onwards = if canvas.random.u8(..4) == 0 {
            -time
        } else {
            time
        };
        match self {
            Self::Chart => canvas.chart(onwards),
            Self::Clock => canvas.clock(time),
            Self::Console => canvas.console(onwards),
            Self::Dashboard => canvas.dashboard(time),
            Self::Log => canvas.log(onwards),
            Self::Menu => canvas.menu(onwards),
            Self::Noise => canvas.noise(time),
            Self::Pages => canvas.pages(time),
            Self::Sprite => canvas.sprite(time),
            Self::Ticker => canvas.ticker(onwards),
        }
        canvas.bitmap
    }
}

pub fn reversed(picture: &Bitmap) -> Bitmap {
    Bitmap::from_fn(picture.width(), picture.height(), |x, y| !picture.get(x, y))
}

/// Text that scrolls by a line in a pane, with a still page on any of its sides.
pub fn scrolling_pane(size: (usize, usize), seed: u64, time: i32) -> Bitmap {
    let mut canvas = Canvas::new(size, seed);
    let [across, down] = [size.0, size.1].map(|len| {
        let mut margin = || canvas.random.usize(..=len / 4) * canvas.random.usize(..3).min(1);
        margin()..len - margin()
    });
    canvas.page(0);
    let mut text = Canvas::new(size, seed);
    for row in 0..=text.height / text.line {
        text.text(1, row * text.line, &text.words(1000 + time + row));
    }
    Bitmap::from_fn(size.0, size.1, |x, y| {
        match across.contains(&x) && down.contains(&y) {
            true => text.bitmap.get(x, y),
            false => canvas.bitmap.get(x, y),
        }
    })
}

struct Canvas {
    bitmap: Bitmap,
    width: i32,
    height: i32,
    font: &'static MonoFont<'static>,
    /// From one line of text to the next.
    line: i32,
    seed: u64,
    /// Draws the same numbers at every time, and so decides the layout.
    random: Rng,
}

/// The scenes.
impl Canvas {
    fn chart(&mut self, time: i32) {
        let (seed, height) = (self.seed, self.height);
        let offset = time * self.random.i32(1..5);
        let level = |x: i32| {
            let wave = (f64::from(x + offset) / 23.0).sin() * f64::from(height) / 3.0;
            height / 2 + wave as i32 + dice(seed, x + offset).i32(0..=height / 12)
        };
        for x in 0..self.width {
            let (a, b) = (level(x), level(x + 1));
            self.fill(x..x + 1, a.min(b)..a.max(b) + 1, |_| true);
        }
    }

    fn clock(&mut self, time: i32) {
        self.page(0);
        let x = self.random.i32(0..=self.width / 3);
        let y = self.random.i32(0..=self.height / 2);
        self.fill(x..x + 84, y..y + 20, |_| false);
        self.font = &ascii::FONT_10X20;
        let (minutes, seconds) = (time.div_euclid(60), time.rem_euclid(60));
        self.text(x + 2, y, &format!("09:{minutes:02}:{seconds:02}"));
    }

    fn console(&mut self, time: i32) {
        let cell = self.font.character_size.width.max(6) as i32;
        let first = time * self.random.i32(1..3);
        for row in 0..=self.height / self.line {
            for (column, letter) in (0..=self.width / cell).zip(self.words(first + row).chars()) {
                self.text(cell * column, self.line * row, &letter.to_string());
            }
        }
    }

    fn dashboard(&mut self, time: i32) {
        let spacing = self.line + self.random.i32(2..10);
        let slowness = f64::from(self.random.i32(8..30));
        let middle = self.width / 2;
        for row in 0..=self.height / spacing {
            let value = 50.0 + 45.0 * (f64::from(time + 40 * row) / slowness).sin();
            let (y, length) = (row * spacing, middle * value as i32 / 100);
            self.text(0, y, &format!("in{row} {value:4.1}"));
            self.fill(middle..middle + length, y..y + self.line, |_| true);
        }
    }

    /// Under a title, above a counter, or between the two.
    fn log(&mut self, time: i32) {
        let line = self.line;
        let scrolled = time * if self.random.u8(..4) == 0 { 2 } else { line };
        for row in 0..self.height / line + 2 {
            let words = self.words(scrolled.div_euclid(line) + row);
            self.text(1, row * line - scrolled.rem_euclid(line), &words);
        }
        let (bars, title_lines) = (self.random.u8(..4), self.random.i32(1..3));
        if bars > 0 {
            self.bar(0, title_lines * line, "events");
        }
        if bars < 2 {
            self.bar(self.height - line, line, &format!("line {time}"));
        }
    }

    fn menu(&mut self, time: i32) {
        self.page(0);
        let (line, margin) = (self.line, self.random.i32(0..9));
        let y = line * (1 + time.rem_euclid((self.height / line - 1).max(1)));
        self.fill(margin..self.width, y..y + line, |on| !on);
    }

    fn noise(&mut self, time: i32) {
        let mut random = dice(self.seed, time);
        self.fill(0..self.width, 0..self.height, |_| random.bool());
    }

    fn pages(&mut self, time: i32) {
        let (dwell, pages) = (self.random.i32(1..3), self.random.i32(2..5));
        self.page(time.div_euclid(dwell).rem_euclid(pages));
        self.text(self.width - 30, self.height - self.line, &time.to_string());
    }

    fn sprite(&mut self, time: i32) {
        self.page(0);
        let radius = self.random.i32(6..18);
        let [x, y] = [self.width, self.height].map(|room| {
            let travelled = time * self.random.i32(2..25);
            (travelled.rem_euclid(2 * room) - room).abs()
        });
        for down in -radius..=radius {
            let half = (radius * radius - down * down).isqrt();
            self.fill(x - half..x + half, y + down..y + down + 1, |_| true);
        }
    }

    fn ticker(&mut self, time: i32) {
        self.page(0);
        let bottom = self.height - self.line;
        let y = [0, self.height / 2, bottom, bottom][self.random.usize(..4)];
        self.fill(0..self.width, y..y + self.line, |_| false);
        let advance = self.font.character_size.width as i32;
        let slid = time * self.random.i32(1..5);
        for column in 0..self.width / advance + 2 {
            let letter = dice(self.seed, slid.div_euclid(advance) + column).lowercase();
            let x = column * advance - slid.rem_euclid(advance);
            self.text(x, y, &letter.to_string());
        }
    }
}

/// The same numbers for the same seed and index.
fn dice(seed: u64, index: i32) -> Rng {
    Rng::with_seed(Rng::with_seed(seed << 32 ^ index as u64).u64(..))
}

/// What the scenes are drawn with.
impl Canvas {
    fn new((width, height): (usize, usize), seed: u64) -> Self {
        let mut random = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let font = FONTS[random.usize(..FONTS.len())];
        Self {
            bitmap: Bitmap::blank(width, height),
            width: width as i32,
            height: height as i32,
            font,
            line: font.character_size.height as i32 + random.i32(0..2),
            seed,
            random,
        }
    }

    fn words(&self, index: i32) -> String {
        let (mut random, words) = (dice(self.seed, index), Vec::from_iter(WORDS.split(' ')));
        let line = (0..random.usize(2..12)).map(|_| words[random.usize(..words.len())]);
        line.collect::<Vec<_>>().join(" ")
    }

    fn page(&mut self, number: i32) {
        let line = self.line;
        for row in 1..=self.height / line {
            self.text(1, row * line, &self.words(100 * number + row));
        }
        self.bar(0, line, &format!("page {number}"));
    }

    fn bar(&mut self, y: i32, height: i32, title: &str) {
        let across = 0..self.width;
        self.fill(across.clone(), y..y + height, |_| false);
        self.text(2, y, title);
        self.fill(across, y..y + height, |on| !on);
    }

    fn text(&mut self, x: i32, y: i32, text: &str) {
        let style = MonoTextStyle::new(self.font, BinaryColor::On);
        let Ok(_) = Text::with_baseline(text, Point::new(x, y), style, Baseline::Top).draw(self);
    }

    /// Pixels off the glass are dropped, since negative coordinates wrap to very large ones.
    fn fill(&mut self, across: Range<i32>, down: Range<i32>, mut paint: impl FnMut(bool) -> bool) {
        for y in down.map(|y| y as usize) {
            for x in across.clone().map(|x| x as usize) {
                self.bitmap.set(x, y, paint(self.bitmap.get(x, y)));
            }
        }
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(self.bitmap.width() as u32, self.bitmap.height() as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        for Pixel(Point { x, y }, color) in pixels {
            self.bitmap.set(x as usize, y as usize, color.is_on());
        }
        Ok(())
    }
}
