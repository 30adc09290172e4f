//! Starts, reconfigures and stops a compositor and its display thread.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tracing::Instrument;

use super::shared::{Compositor, now};
use crate::display::{Display, Setup};
use crate::scene::{PanelSettings, Saved, Scene, Schedule, Settings, Splash};
use crate::task::Task;

/// Enough for a whole frame through an I2C expander.
const STOP_TIMEOUT: Duration = Duration::from_secs(10);

impl Compositor {
    /// Spawns the display thread.
    pub fn new(name: &str, setup: Setup, settings: Settings) -> io::Result<Self> {
        let scene = Scene::new(&setup.profile, settings, &now());
        let display = Display::spawn(name, setup.clone())?;
        Ok(Self::from_parts(name, scene, display, setup))
    }

    /// Adds a saved state to what clients have drawn.
    pub fn restore(&self, saved: Saved) {
        for loss in self.edit(|scene, now| scene.restore(saved, now)) {
            tracing::warn!("not restored: {loss}");
        }
        self.follow_clock();
    }

    /// Samples the pages' sources and keeps the display up to date, until the task is dropped.
    /// Logs in the caller's tracing span.
    pub fn start(self: &Arc<Self>) -> Task {
        let this = Arc::clone(self);
        let work = async move {
            this.changes.send_replace(());
            tokio::join!(
                this.compose_loop(),
                this.sample_sources(),
                this.watch_clock(),
                this.watch_mirror(),
                this.watch_status()
            );
        };
        Task::spawn(work.in_current_span())
    }

    /// Applies a new configuration, and keeps what clients have drawn. If `setup` has changed,
    /// call [`stop_display`](Self::stop_display) first. Call [`start`](Self::start) again afterwards.
    pub fn reconfigure(&self, setup: &Setup, settings: Settings) -> io::Result<()> {
        if *self.setup() != *setup {
            let display = Display::spawn(self.name(), setup.clone())?;
            let mut inner = self.inner();
            (inner.display, inner.setup) = (Arc::new(display), Arc::new(setup.clone()));
            inner.shown = None;
        }
        let profile = &setup.profile;
        let changes_locale = self.read(Scene::locale) != settings.locale;
        if self.read(Scene::has_cells) == profile.facts().has_cells {
            self.edit(|scene, now| scene.move_to(profile, settings, now));
        } else {
            // Pixels cannot become cells, so keep only what a restart would.
            let saved = self.saved();
            self.edit(|scene, now| *scene = Scene::new(profile, settings, now));
            self.restore(saved);
        }
        if changes_locale {
            self.resample.notify_one();
        }
        Ok(())
    }

    /// Sends the display a frame with only `splash` on it. The scene stays as it is, to be saved.
    /// Drop the task from [`start`](Self::start) first.
    pub fn show_stop_screen(&self, splash: Splash, configured: &Settings) {
        let settings = Settings {
            panel: PanelSettings {
                rotation: self.read(|scene| scene.panel().rotation),
                // Nothing would be left to end a period.
                schedule: Schedule::default(),
                ..configured.panel.clone()
            },
            pages: Vec::new(),
            ..configured.clone()
        };
        let now = now();
        let mut scene = Scene::new(&self.setup().profile, settings, &now);
        scene.show_splash(splash, &now);
        self.display().show(scene.compose(&now));
    }

    /// Waits for the display thread to show its last frame, park the pins and end.
    pub async fn stop_display(&self) {
        let display = self.display();
        let stopped = tokio::time::timeout(STOP_TIMEOUT, display.stop());
        if stopped.await.is_err() {
            tracing::error!("the hardware is stuck, so its pins are not parked");
        }
    }
}
