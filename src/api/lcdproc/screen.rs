//! A client's screen and its settings.

use super::cell_grid::{Cursor, Geometry};
use super::priority::Priority;
use super::settings::Switch;
use super::widget::Widgets;

pub struct Screen {
    pub id: String,
    /// Higher for a newer screen, of whichever client.
    pub serial: u64,
    pub priority: Priority,
    pub width: i64,
    pub height: i64,
    /// Ticks for which it shows in the rotation; `None` takes the configured time.
    pub duration: Option<i64>,
    /// Ticks on the glass until it is deleted.
    pub timeout: Option<i64>,
    pub heartbeat: Switch,
    pub backlight: Backlight,
    pub cursor: Option<Cursor>,
    /// Column and row, from 0.
    pub cursor_at: (i64, i64),
    pub widgets: Widgets,
}

impl Screen {
    pub fn new(id: &str, serial: u64, geometry: Geometry) -> Self {
        Self {
            id: id.to_owned(),
            serial,
            priority: Priority::Info,
            width: geometry.columns,
            height: geometry.rows,
            duration: None,
            timeout: None,
            heartbeat: Switch::Open,
            backlight: Backlight::default(),
            cursor: None,
            cursor_at: (0, 0),
            widgets: Widgets::default(),
        }
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + self.id.len() + self.widgets.memory()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Backlight {
    level: Switch,
    /// Blinking: the level is inverted for this many ticks, one period in eight.
    pulse: Option<i64>,
}

impl Backlight {
    /// The state after a backlight command, or `None` if the word is unknown.
    pub fn after(self, word: &str) -> Option<Self> {
        let pulse = |ticks| Self {
            pulse: Some(ticks),
            ..self
        };
        Some(match (word, self.level) {
            ("flash", _) => pulse(1),
            ("blink", _) => pulse(2),
            ("toggle", Switch::On) => Switch::Off.into(),
            ("toggle", Switch::Off) => Switch::On.into(),
            ("toggle", Switch::Open) => self,
            _ => Switch::parse(word)?.into(),
        })
    }

    pub fn or(self, next: Self) -> Self {
        if self == Self::default() { next } else { self }
    }

    /// Calls `tick` only while blinking.
    pub fn is_lit(self, tick: impl FnOnce() -> i64) -> bool {
        self.level.is_on() != self.pulse.is_some_and(|ticks| tick() / ticks % 8 == 7)
    }
}

impl From<Switch> for Backlight {
    fn from(level: Switch) -> Self {
        Self { level, pulse: None }
    }
}
