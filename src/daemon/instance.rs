//! Everything that runs for one display.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tracing::{Instrument, Span};

use super::state::{Saver, StateFile};
use crate::compositor::Compositor;
use crate::config::{DisplayConfig, OnStop};
use crate::display::Display;
use crate::frame::Frame;
use crate::input;
use crate::mirror::Mirror;
use crate::panel::Profile;
use crate::scene::{Now, Options, PanelSettings, Sampler, Saved, Scene, Settings};
use crate::task::Task;

/// Enough for a whole frame through an I2C expander.
const STOP_TIMEOUT: Duration = Duration::from_secs(10);

const UNREAD_PRESSES: usize = 16;

pub struct DisplayInstance {
    pub compositor: Arc<Compositor>,
    config: DisplayConfig,
    span: Span,
    saver: Option<Saver>,
    composer: Option<Task>,
    sampler: Option<Sampler>,
    buttons: Option<(input::Watch, Task)>,
}

impl DisplayInstance {
    pub fn start(name: &str, config: DisplayConfig, state: Option<&Path>) -> io::Result<Self> {
        let span = tracing::error_span!("display", name);
        let _entered = span.enter();
        let file = state.map(|folder| StateFile::new(folder, name));
        let scene = scene_with(&config, file.as_ref().and_then(StateFile::load));
        let display = Display::spawn(name, config.hardware.clone())?;
        let compositor = Arc::new(Compositor::new(
            name,
            scene,
            display,
            config.hardware.clone(),
        ));
        let mut instance = Self {
            saver: file.map(|file| Saver::start(file, Arc::clone(&compositor))),
            compositor,
            config,
            span: span.clone(),
            composer: None,
            sampler: None,
            buttons: None,
        };
        instance.start_mirror()?;
        instance.start_helpers()?;
        Ok(instance)
    }

    /// Lets go of the pins that `next` uses differently.
    pub async fn release_hardware(&mut self, next: &DisplayConfig) {
        let rewired = self.config.hardware != next.hardware;
        if rewired || self.config.buttons != next.buttons {
            self.buttons = None;
        }
        if rewired {
            self.composer = None;
            self.stop_display().await;
        }
    }

    /// Follows [`release_hardware`](Self::release_hardware).
    pub fn reconfigure(&mut self, next: DisplayConfig) -> io::Result<()> {
        let _entered = self.span.clone().entered();
        let previous = std::mem::replace(&mut self.config, next);
        let config = &self.config;
        let (old, new) = (&previous.hardware.profile, &config.hardware.profile);
        let had_cells = self.compositor.has_cells();
        if previous.hardware != config.hardware {
            let display = Display::spawn(self.compositor.name(), config.hardware.clone())?;
            self.compositor
                .replace_display(display, config.hardware.clone());
        }
        self.sampler = None;
        let same_kind = had_cells == self.compositor.has_cells();
        self.compositor.edit(|scene, now| match same_kind {
            true => scene.move_to(new, config.scene.clone(), now),
            // Pixels cannot become cells, so this keeps what a restart would.
            false => *scene = scene_with(config, Some(scene.saved(now))),
        });
        if (old.width, old.height) != (new.width, new.height) || previous.mirror != config.mirror {
            self.start_mirror()?;
        }
        self.start_helpers()
    }

    pub async fn stop(mut self) {
        (self.composer, self.sampler, self.buttons) = (None, None, None);
        let last_frame = self
            .compositor
            .read(|scene| last_frame(&self.config, scene));
        match last_frame {
            Some(frame) => self.compositor.display().show(frame),
            None => drop(self.compositor.compose_now()),
        }
        let saver = self.saver.take();
        let saved = async {
            if let Some(saver) = saver {
                saver.finish().await;
            }
        };
        tokio::join!(self.stop_display(), saved);
    }

    async fn stop_display(&self) {
        let display = self.compositor.display();
        let stopped = tokio::time::timeout(STOP_TIMEOUT, display.stop());
        if stopped.await.is_err() {
            tracing::error!(parent: &self.span, "the hardware is stuck, so its pins are not parked");
        }
    }

    fn start_mirror(&self) -> io::Result<()> {
        self.compositor.replace_mirror(None);
        if let Some(settings) = &self.config.mirror {
            let Profile { width, height, .. } = self.config.hardware.profile;
            let mirror = Mirror::start(settings.clone(), width, height)?;
            self.compositor.replace_mirror(Some(mirror));
        }
        Ok(())
    }

    fn start_helpers(&mut self) -> io::Result<()> {
        let composer = Arc::clone(&self.compositor).run();
        self.composer = Some(Task::spawn(composer.instrument(self.span.clone())));

        let compositor = Arc::downgrade(&self.compositor);
        self.sampler = Some(Sampler::start(&self.config.scene.pages, move |reading| {
            if let Some(compositor) = compositor.upgrade() {
                compositor.edit(|scene, now| scene.take_reading(reading, now));
            }
        }));

        if self.buttons.is_none() {
            let (presses, mut pressed) = mpsc::channel(UNREAD_PRESSES);
            let watch = input::watch(&self.config.buttons, presses)?;
            let compositor = Arc::clone(&self.compositor);
            let relay = Task::spawn(async move {
                while let Some(key) = pressed.recv().await {
                    compositor.press(key);
                }
            });
            self.buttons = Some((watch, relay));
        }
        Ok(())
    }
}

fn scene_with(config: &DisplayConfig, saved: Option<Saved>) -> Scene {
    let now = Now::current();
    let mut scene = Scene::new(&config.hardware.profile, config.scene.clone(), &now);
    for dropped in saved.into_iter().flat_map(|it| scene.restore(it, &now)) {
        tracing::warn!("not restored: {dropped}");
    }
    scene
}

/// `None` keeps what is there.
fn last_frame(config: &DisplayConfig, current: &Scene) -> Option<Frame> {
    let message = match &config.on_stop {
        OnStop::Keep => return None,
        OnStop::Clear => "",
        OnStop::Message(message) => message,
    };
    let settings = Settings {
        panel: PanelSettings {
            rotation: current.panel().rotation,
            ..config.scene.panel.clone()
        },
        pages: Vec::new(),
        ..config.scene.clone()
    };
    let now = Now::current();
    let mut scene = Scene::new(&config.hardware.profile, settings, &now);
    if let Err(error) = scene.set_text(message, &Options::new(), &now) {
        tracing::warn!("cannot show the on_stop message: {error}");
    }
    Some(scene.compose(&now))
}
