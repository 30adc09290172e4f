//! The LCDproc client protocol 0.3, as LCDd 0.5.9 answers it.
//!
//! A [`server::Server`] takes bytes, keys and ticks, and gives replies and a [`cell_grid::CellGrid`] of
//! cells. The [`painter::Painter`] asks the scene to draw that page on one surface. Neither does
//! any I/O or reads a clock: that is left to [`socket`].

mod cell_grid;
mod client;
mod command;
mod layout;
mod limits;
mod menu;
mod outbox;
mod painter;
mod scheduler;
mod screen;
mod server;
mod socket;
mod widget;
mod wire;

use std::time::Duration;

pub use socket::{Frontend, Listener};
#[cfg(any(test, feature = "fuzz"))]
pub use {
    painter::{Grid, Painter},
    server::Server,
};

/// The protocol's unit of time.
pub const TICK: Duration = Duration::from_millis(125);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub font: Option<String>,
    /// For screens that set no duration. `None` stops the rotation.
    pub turn: Option<Duration>,
    pub heartbeat: Switch,
    pub backlight: Switch,
}

impl Settings {
    const DEFAULT_TURN: Duration = Duration::from_secs(4);

    fn turn_in_ticks(&self) -> i64 {
        let turn = self.turn.unwrap_or(Self::DEFAULT_TURN);
        turn.div_duration_f64(TICK).round() as i64
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            font: None,
            turn: Some(Self::DEFAULT_TURN),
            heartbeat: Switch::Open,
            backlight: Switch::Open,
        }
    }
}

/// A choice that passes from the configuration to the client to its screen, until one makes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Switch {
    #[default]
    Open,
    On,
    Off,
}

impl Switch {
    fn parse(word: &str) -> Option<Self> {
        match word {
            "open" => Some(Self::Open),
            "on" => Some(Self::On),
            "off" => Some(Self::Off),
            _ => None,
        }
    }

    fn or(self, next: Self) -> Self {
        if self == Self::Open { next } else { self }
    }

    /// What nobody has decided is on.
    fn is_on(self) -> bool {
        self != Self::Off
    }
}
