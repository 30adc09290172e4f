//! A daemon that serves LCDproc, and the text on its glass.

use std::collections::HashMap;

use embedded_graphics::mock_display::MockDisplay;
use embedded_graphics::mono_font::{MonoFont, MonoTextStyle};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::text::{Baseline, Text};
use embedded_graphics_unicodefonts::{MONO_7X13, MONO_10X20};

use super::client::{Client, free_port};
use crate::support::{Art, Daemon, wait_until};

pub const PANELS: [&str; 3] = ["cfag320240c0", "bg16080a", "apu0594"];

/// The placeholders for a fully lit cell, and for one that matches no character.
pub const SOLID: char = '█';
pub const DRAWING: char = '▒';

pub struct Fixture {
    pub daemon: Daemon,
    pub port: u16,
    /// `None` for the character panel.
    pub reader: Option<Reader>,
}

impl Fixture {
    /// `settings` are more lines for `[lcdproc]`.
    #[track_caller]
    pub fn start(panel: &str, settings: &str) -> Self {
        let port = free_port();
        Self {
            daemon: Daemon::start(&config(panel, port, settings)),
            port,
            reader: match panel {
                "cfag320240c0" => Some(Reader::new(&MONO_10X20)),
                "bg16080a" => Some(Reader::new(&MONO_7X13)),
                _ => None,
            },
        }
    }

    /// With the heartbeat off.
    #[track_caller]
    pub fn still(panel: &str) -> Self {
        Self::start(panel, "heartbeat = 'off'")
    }

    #[track_caller]
    pub fn client(&self) -> Client {
        Client::greeted(self.port)
    }

    #[track_caller]
    pub fn press(&self, keys: &str) {
        let words = ["key", "press"].into_iter().chain(keys.split(' '));
        self.daemon.ok(&words.collect::<Vec<_>>());
    }

    #[track_caller]
    pub fn rows(&self) -> Vec<String> {
        match &self.reader {
            Some(reader) => reader.read(&self.daemon.glass()),
            None => self.daemon.lines(),
        }
    }

    /// Waits until the glass has all of these words.
    #[track_caller]
    pub fn shows(&self, words: &[&str]) {
        self.wait_for(&format!("{words:?}"), |rows| {
            let text = rows.join("\n").replace(SOLID, " ");
            words.iter().all(|word| text.contains(word))
        });
    }

    /// Waits until the glass has these rows and then only blanks.
    #[track_caller]
    pub fn shows_exactly(&self, expected: &[&str]) {
        self.wait_for(&format!("{expected:?}"), |rows| {
            let rows: Vec<_> = rows.iter().map(|row| row.trim_end()).collect();
            rows.join("\n").trim_end() == expected.join("\n")
        });
    }

    #[track_caller]
    pub fn wait_for(&self, what: &str, mut condition: impl FnMut(&[String]) -> bool) {
        let mut last = Vec::new();
        wait_until(&format!("the glass shows {what}"), || {
            let rows = self.rows();
            if rows != last {
                println!("{rows:#?}");
                last = rows;
            }
            condition(&last)
        });
    }
}

pub fn config(panel: &str, port: u16, settings: &str) -> String {
    Daemon::emulated("main", panel) + &format!("[lcdproc]\nlisten = {port}\n{settings}\n")
}

/// Recognises the characters of one font, plain or inverse.
pub struct Reader {
    cell: (usize, usize),
    known: HashMap<Vec<String>, char>,
}

impl Reader {
    pub fn new(font: &MonoFont) -> Self {
        let Size { width, height } = font.character_size;
        let cell = (width as usize, height as usize);
        let mut known = HashMap::new();
        for symbol in "éü€Ж".chars().chain(' '..='~') {
            let (mut display, text) = (MockDisplay::new(), symbol.to_string());
            let style = MonoTextStyle::new(font, BinaryColor::On);
            let text = Text::with_baseline(&text, Point::zero(), style, Baseline::Top);
            text.draw(&mut display).unwrap();
            let lit = |x, y| display.get_pixel(Point::new(x as i32, y as i32)).is_some();
            let inverse = Art::from_fn(cell.0, cell.1, |x, y| !lit(x, y));
            known.insert(inverse.0, if symbol == ' ' { SOLID } else { symbol });
            known.insert(Art::from_fn(cell.0, cell.1, lit).0, symbol);
        }
        Self { cell, known }
    }

    fn read(&self, glass: &Art) -> Vec<String> {
        let ((across, down), (width, height)) = (glass.size(), self.cell);
        let (left, top) = (across % width / 2, down % height / 2);
        let symbol = |column, row| {
            let cell = glass.crop(left + column * width, top + row * height, width, height);
            self.known.get(&cell.0).copied().unwrap_or(DRAWING)
        };
        let line = |row| (0..across / width).map(|it| symbol(it, row)).collect();
        (0..down / height).map(line).collect()
    }
}
