//! Feeds a mirror's pictures into the scene.

use std::io;

use super::shared::{Compositor, Inner, now};
use crate::frame::Controls;
use crate::mirror::{self, Mirror};

impl Compositor {
    /// Replaces the mirror, or removes it. Call [`start`](Self::start) again afterwards.
    pub fn set_mirror(&self, settings: Option<&mirror::Settings>) -> io::Result<()> {
        // Stop the old mirror first, because the new one may use the same source.
        self.inner().mirror = None;
        self.edit(|scene, now| {
            scene.set_console(None, now);
            scene.set_mirror(None, now);
            scene.set_mirror_controls(Controls::default(), now);
        });
        if let Some(settings) = settings {
            let profile = &self.setup().profile;
            let mirror = Mirror::start(settings.clone(), profile.width, profile.height)?;
            let mut view = mirror.watch();
            view.mark_changed();
            self.inner().mirror = Some((mirror, view));
        }
        Ok(())
    }

    /// `None` if the display has no mirror.
    pub fn mirror_state(&self) -> Option<mirror::State> {
        let inner = self.inner();
        let (_, view) = inner.mirror.as_ref()?;
        Some(view.borrow().state.clone())
    }

    /// Resolves once the mirror, if there is one, has read its source again.
    pub(super) async fn poll_mirror(&self) {
        let polled = self.inner().mirror.as_ref().map(|(it, _)| it.poll_now());
        if let Some(polled) = polled {
            polled.await;
        }
    }

    /// Schedules a frame for each new picture, and reports changes of the mirror's state.
    pub(super) async fn watch_mirror(&self) {
        let Some(mut view) = self.inner().mirror.as_ref().map(|(it, _)| it.watch()) else {
            return;
        };
        let mut reported = None;
        loop {
            self.redraw.notify_one();
            let state = Some(view.borrow_and_update().state.clone());
            if reported != state {
                reported = state;
                self.changes.send_replace(());
            }
            if view.changed().await.is_err() {
                return;
            }
        }
    }
}

impl Inner {
    /// Copies the mirror's picture into the scene, if there is a new one.
    pub fn take_mirror_picture(&mut self) {
        if let Some((_, view)) = &mut self.mirror
            && view.has_changed().unwrap_or(false)
        {
            let view = view.borrow_and_update().clone();
            self.scene.set_console(view.console, &now());
            self.scene.set_mirror(Some(view.picture), &now());
            self.scene.set_mirror_controls(view.controls, &now());
            self.dirty = true;
        }
    }
}
