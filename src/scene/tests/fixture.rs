//! A scene with a simulated clock, and helpers for the tests.

use std::time::{Duration, Instant};

use jiff::tz::{TimeZone, offset};

use crate::frame::{Bitmap, Cells, Frame, Picture};
use crate::panel::Profile;
use crate::panel::catalogue::{APU0594, BG16080A, SSD1306_128X64};
use crate::scene::error::Result;
use crate::scene::{Client, Now, Options, PanelSettings, Scene, Settings, SurfaceId};

pub struct Fixture {
    pub scene: Scene,
    pub now: Now,
    pub client: Client,
}

/// Reads `a=1; b=two words`. Every value is text, as it is from a shell.
pub fn options(text: &str) -> Options {
    (text.split("; ").filter_map(|pair| pair.split_once('=')))
        .map(|(name, value)| (name.to_owned(), value.into()))
        .collect()
}

/// Splits `kind: a=1; b=2` into the kind and its options.
pub fn described(text: &str) -> (String, Options) {
    let (kind, rest) = text.split_once(": ").unwrap_or((text, ""));
    (kind.to_owned(), options(rest))
}

pub fn glass(width: usize, height: usize) -> Profile {
    Profile {
        width,
        height,
        ..BG16080A
    }
}

pub fn client(connection: &str, uid: u32) -> Client {
    let connection = connection.to_owned();
    Client { connection, uid }
}

pub fn millis(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

pub fn checkered(width: usize, height: usize) -> Bitmap {
    Bitmap::from_fn(width, height, |x, y| (x + y) % 2 == 0)
}

impl Fixture {
    /// It starts on Thursday 5 March 2026 at 14:07:30, an hour east of Greenwich.
    pub fn new(profile: &Profile, settings: Settings) -> Self {
        let start: jiff::Timestamp = "2026-03-05T13:07:30Z".parse().unwrap();
        let now = Now {
            instant: Instant::now(),
            wall: start.to_zoned_datetime(TimeZone::fixed(offset(1))),
            uptime: Duration::ZERO,
            unsynchronized: false,
        };
        Self {
            scene: Scene::new(profile, settings, &now),
            now,
            client: client("first", 1000),
        }
    }

    pub fn pixels(width: usize, height: usize) -> Self {
        Self::new(&glass(width, height), Settings::default())
    }

    pub fn oled() -> Self {
        let settings = Settings {
            panel: PanelSettings::default_for(&SSD1306_128X64),
            ..Settings::default()
        };
        Self::new(&SSD1306_128X64, settings)
    }

    pub fn cells() -> Self {
        Self::new(&APU0594, Settings::default())
    }

    pub fn wait(&mut self, milliseconds: u64) {
        self.now.instant += millis(milliseconds);
        self.now.uptime += millis(milliseconds);
        self.now.wall = self.now.wall.checked_add(millis(milliseconds)).unwrap();
    }

    pub fn frame(&mut self) -> Frame {
        self.scene.compose(&self.now)
    }

    pub fn bitmap(&mut self) -> Bitmap {
        match self.frame().picture {
            Picture::Pixels(bitmap) => bitmap,
            Picture::Cells(_) => panic!("this is a character panel"),
        }
    }

    pub fn art(&mut self) -> Vec<String> {
        self.bitmap().to_art()
    }

    pub fn grid(&mut self) -> Cells {
        match self.frame().picture {
            Picture::Cells(cells) => *cells,
            Picture::Pixels(_) => panic!("this is a graphic panel"),
        }
    }

    pub fn lines(&mut self) -> Vec<String> {
        let lines = self.grid().lines().into_iter();
        lines.map(|line| line.trim_end().to_owned()).collect()
    }

    /// Milliseconds until the picture changes by itself.
    pub fn sleeps_for(&mut self) -> Option<u128> {
        self.frame();
        Some((self.scene.next_wake()? - self.now.instant).as_millis())
    }

    pub fn text(&mut self, text: &str, style: &str) -> &mut Self {
        self.scene
            .set_text(text, &options(style), &self.now)
            .unwrap();
        self
    }

    pub fn panel(&mut self, given: &str) -> Result<()> {
        self.scene.set_panel(&options(given), &self.now)
    }

    pub fn try_surface(&mut self, given: &str) -> Result<SurfaceId> {
        self.scene
            .create_surface(&self.client, options(given), &self.now)
    }

    /// A surface whose widgets are named a, b, c and so on.
    pub fn surface(&mut self, given: &str, widgets: &[&str]) -> SurfaceId {
        let id = self.try_surface(given).unwrap();
        for (widget, name) in widgets.iter().zip('a'..) {
            self.widget(id, &name.to_string(), widget).unwrap();
        }
        id
    }

    pub fn widget(&mut self, id: SurfaceId, name: &str, widget: &str) -> Result<()> {
        let (kind, options) = described(widget);
        self.scene
            .set_widget(&self.client, id, name, &kind, options, &self.now)
    }

    pub fn set(&mut self, id: SurfaceId, values: &str) -> Result<()> {
        let values: Vec<_> = options(values).into_iter().collect();
        self.scene.set_values(&self.client, id, &values, &self.now)
    }

    pub fn draw(&mut self, id: SurfaceId, batch: &[&str]) -> Result<()> {
        let batch: Vec<_> = batch.iter().copied().map(described).collect();
        self.scene.draw(&self.client, id, &batch, &self.now)
    }

    pub fn write(&mut self, id: SurfaceId, bytes: impl AsRef<[u8]>) {
        (self.scene)
            .write_terminal(&self.client, id, bytes.as_ref(), &self.now)
            .unwrap();
    }
}
