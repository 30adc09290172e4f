//! One configured display: its compositor, its buttons and the saving of its state.

use std::io;
use std::path::Path;
use std::sync::Arc;

use futures_util::future::OptionFuture;
use tokio::sync::mpsc;
use tracing::{Instrument, Span};

use super::state::{Saver, StateFile};
use crate::compositor::Compositor;
use crate::config::{DisplayConfig, OnStop};
use crate::input;
use crate::scene::Splash;
use crate::task::Task;

const MAX_UNREAD_PRESSES: usize = 16;

pub struct DisplayInstance {
    pub compositor: Arc<Compositor>,
    config: DisplayConfig,
    span: Span,
    saver: Option<Saver>,
    compositor_task: Option<Task>,
    buttons: Option<(input::Watch, Task)>,
}

impl DisplayInstance {
    pub async fn start(
        name: &str,
        config: DisplayConfig,
        state: Option<&Path>,
    ) -> io::Result<Self> {
        let span = tracing::error_span!("display", name);
        let compositor =
            span.in_scope(|| Compositor::new(name, config.hardware.clone(), config.scene.clone()))?;
        let compositor = Arc::new(compositor);
        compositor.set_private(config.private);
        if let Some(on_start) = &config.on_start {
            compositor.edit(|scene, now| scene.show_splash(on_start.splash.clone(), now));
        }
        let file = state.map(|folder| StateFile::new(folder, name));
        let saver = file.map(|file| Saver::start(file, Arc::clone(&compositor)));
        let saver = OptionFuture::from(saver).instrument(span.clone()).await;
        let _entered = span.enter();
        compositor.set_mirror(config.mirror.as_ref())?;
        let mut instance = Self {
            saver,
            compositor,
            config,
            span: span.clone(),
            compositor_task: None,
            buttons: None,
        };
        instance.start_tasks()?;
        Ok(instance)
    }

    /// Lets the start screen's time run, now that clients can draw.
    pub fn end_start_screen(&self) {
        if let Some(on_start) = &self.config.on_start {
            (self.compositor).edit(|scene, now| scene.end_splash(on_start.duration, now));
        }
    }

    /// Releases the pins that `next` uses differently.
    pub async fn release_hardware(&mut self, next: &DisplayConfig) {
        let rewired = self.config.hardware != next.hardware;
        if rewired || self.config.buttons != next.buttons {
            self.stop_buttons().await;
        }
        if rewired {
            self.compositor_task = None;
            self.stop_display().await;
        }
    }

    /// Call [`release_hardware`](Self::release_hardware) first.
    pub fn reconfigure(&mut self, next: DisplayConfig) -> io::Result<()> {
        let _entered = self.span.clone().entered();
        let previous = std::mem::replace(&mut self.config, next);
        let (config, compositor) = (&self.config, &self.compositor);
        compositor.set_private(config.private);
        compositor.reconfigure(&config.hardware, config.scene.clone())?;
        let (old, new) = (&previous.hardware.profile, &config.hardware.profile);
        if (old.width, old.height) != (new.width, new.height) || previous.mirror != config.mirror {
            compositor.set_mirror(config.mirror.as_ref())?;
        }
        self.start_tasks()
    }

    /// Shows the configured last picture, saves the state and parks the pins.
    pub async fn stop(mut self) {
        self.compositor_task = None;
        self.stop_buttons().await;
        let (config, compositor) = (&self.config, &self.compositor);
        match &config.on_stop {
            OnStop::Keep => drop(compositor.compose_now()),
            OnStop::Clear => compositor.show_stop_screen(Splash::default(), &config.scene),
            OnStop::Show(splash) => compositor.show_stop_screen(splash.clone(), &config.scene),
        }
        let saver = self.saver.take();
        let saved = async {
            if let Some(saver) = saver {
                saver.finish().await;
            }
        };
        tokio::join!(self.stop_display(), saved);
    }

    async fn stop_buttons(&mut self) {
        if let Some((watch, _)) = self.buttons.take() {
            watch.stop().await;
        }
    }

    async fn stop_display(&self) {
        let stopped = self.compositor.stop_display();
        stopped.instrument(self.span.clone()).await;
    }

    fn start_tasks(&mut self) -> io::Result<()> {
        self.compositor_task = Some(self.compositor.start());
        if self.buttons.is_none() {
            let (presses, mut pressed) = mpsc::channel(MAX_UNREAD_PRESSES);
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
