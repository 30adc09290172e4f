//! What a display reports about itself: status, capabilities, settings and counters.

use std::collections::BTreeMap;

use super::shared::Compositor;
use crate::display::Status;
use crate::port::Line;
use crate::port::wiring::Transport;
use crate::scene::{Scene, Setting};

impl Compositor {
    pub fn status(&self) -> Status {
        self.display().status().borrow().clone()
    }

    pub fn capabilities(&self) -> Vec<&'static str> {
        let wiring = &self.setup().wiring;
        let has_cells = self.read(Scene::has_cells);
        let backlight_pin = match &wiring.transport {
            Transport::Emulated(_) | Transport::Pcf8574(..) => true,
            Transport::Gpio(gpio) => gpio.pins.line(Line::Backlight).is_some(),
            Transport::Mcp23017(_, pins) => pins.line(Line::Backlight).is_some(),
            Transport::I2c(_) | Transport::Spi(_) => self.setup().profile.facts().emits_light,
        };
        let all = [
            ("graphics", !has_cells),
            ("characters", has_cells),
            ("backlight", backlight_pin || wiring.backlight.is_some()),
            ("glass", wiring.reads || self.is_emulated()),
            ("emulated", self.is_emulated()),
            ("private", self.is_private()),
        ];
        let supported = all.into_iter().filter(|&(_, supported)| supported);
        supported.map(|(name, _)| name).collect()
    }

    /// The current values of the settings that this panel has.
    pub fn settings(&self) -> Vec<(&'static str, Setting)> {
        let setup = self.setup();
        self.read(|scene| scene.panel().supported(&setup.profile))
    }

    /// The counters that this display keeps. Some exist only on an emulated one.
    pub fn counters(&self) -> BTreeMap<&'static str, u64> {
        let counters = self.status().counters;
        let all = [
            ("frames", Some(counters.frames)),
            ("writes", Some(counters.writes)),
            ("repair_writes", Some(counters.repair_writes)),
            ("faults", Some(counters.faults)),
            ("writes_outside_window", counters.writes_outside_window),
            ("timing_violations", counters.timing_violations),
            ("unscanned_bias_us", counters.unscanned_bias_us),
        ];
        (all.into_iter())
            .filter_map(|(name, count)| Some((name, count?)))
            .collect()
    }

    /// If this display shows LCDproc clients: whether their socket is open, or why not.
    pub fn lcdproc_state(&self) -> Option<Result<(), String>> {
        self.inner().lcdproc.clone()
    }

    pub fn set_lcdproc_state(&self, state: Option<Result<(), String>>) {
        if self.lcdproc_state() != state {
            self.inner().lcdproc = state;
            self.changes.send_replace(());
        }
    }

    pub(super) fn is_emulated(&self) -> bool {
        matches!(self.setup().wiring.transport, Transport::Emulated(_))
    }

    /// Reports each change of the display thread's status to [`changes`](Self::changes).
    pub(super) async fn watch_status(&self) {
        let mut status = self.display().status();
        while status.changed().await.is_ok() {
            self.changes.send_replace(());
        }
    }
}
