//! What the configuration says about the LCDproc server.

use std::time::Duration;

/// The protocol's unit of time.
pub const TICK: Duration = Duration::from_millis(125);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub font: Option<String>,
    /// The columns and rows to offer, if not all that fit.
    pub size: Option<(i64, i64)>,
    /// How long a screen shows unless it sets a duration. `None` stops the rotation.
    pub turn: Option<Duration>,
    pub heartbeat: Switch,
    pub backlight: Switch,
}

impl Settings {
    const DEFAULT_TURN: Duration = Duration::from_secs(4);

    pub(super) fn duration_in_ticks(&self) -> i64 {
        let turn = self.turn.unwrap_or(Self::DEFAULT_TURN);
        turn.div_duration_f64(TICK).round() as i64
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            font: None,
            size: None,
            turn: Some(Self::DEFAULT_TURN),
            heartbeat: Switch::Open,
            backlight: Switch::Open,
        }
    }
}

/// On, off, or left open. The first of configuration, client and screen that is not open wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Switch {
    #[default]
    Open,
    On,
    Off,
}

impl Switch {
    pub(super) fn parse(word: &str) -> Option<Self> {
        match word {
            "open" => Some(Self::Open),
            "on" => Some(Self::On),
            "off" => Some(Self::Off),
            _ => None,
        }
    }

    pub(super) fn or(self, next: Self) -> Self {
        if self == Self::Open { next } else { self }
    }

    /// `Open` counts as on.
    pub(super) fn is_on(self) -> bool {
        self != Self::Off
    }
}
