//! Composes frames when the scene changes, and sends them to the display thread.

use std::time::{Duration, Instant};

use super::shared::{Compositor, Inner, now};
use crate::frame::Frame;

/// The first change after an idle period is composed at once. Changes that follow within this
/// time share one frame, unless a client waits for them.
const MIN_FRAME_GAP: Duration = Duration::from_millis(16);

impl Compositor {
    /// Sends the display everything drawn so far, including the mirror's latest picture, and
    /// returns that frame.
    pub async fn flush(&self) -> Frame {
        self.poll_mirror().await;
        self.compose_now()
    }

    /// Like [`flush`](Self::flush), but does not poll the mirror.
    pub fn compose_now(&self) -> Frame {
        self.compose(&mut self.inner()).clone()
    }

    /// Resolves once everything drawn so far is on the glass, or the panel is found to be offline.
    pub async fn sync(&self) {
        self.flush().await;
        self.display().synced().await;
    }

    /// Composes after each edit and whenever an animation or a timeout is due. Never returns.
    pub(super) async fn compose_loop(&self) {
        loop {
            let start = Instant::now();
            let wake = {
                let mut inner = self.inner();
                self.compose(&mut inner);
                inner.scene.next_wake()
            };
            // However expensive the scene is to paint, leave most of the thread's time to clients.
            tokio::time::sleep(MIN_FRAME_GAP.max(4 * start.elapsed())).await;
            let redraw = self.redraw.notified();
            match wake {
                Some(wake) => drop(tokio::time::timeout_at(wake.into(), redraw).await),
                None => redraw.await,
            }
        }
    }

    fn compose<'a>(&self, inner: &'a mut Inner) -> &'a Frame {
        inner.take_mirror_picture();
        let is_due = |wake| wake <= Instant::now();
        let dirty = std::mem::take(&mut inner.dirty) || inner.scene.next_wake().is_some_and(is_due);
        let frame = match inner.shown.take() {
            Some(shown) if !dirty => shown,
            shown => {
                let frame = inner.scene.compose(&now());
                if shown.as_ref() != Some(&frame) {
                    inner.display.show(frame.clone());
                }
                self.notify_listeners(inner);
                frame
            }
        };
        inner.shown.insert(frame)
    }

    fn notify_listeners(&self, inner: &mut Inner) {
        let revision = inner.scene.revision();
        self.revision
            .send_if_modified(|last| std::mem::replace(last, revision) != revision);
        let uses_clock = inner.scene.uses_local_time() || inner.scene.saves_time();
        self.uses_clock
            .send_if_modified(|last| std::mem::replace(last, uses_clock) != uses_clock);
        let feeds = inner.scene.feeds();
        if feeds != *self.feeds.borrow() {
            self.feeds.send_replace(feeds);
        }
        let visible: Vec<_> = inner.scene.visible_surfaces().collect();
        let light = inner.scene.light();
        if inner.panel != *inner.scene.panel() || inner.light != light || inner.visible != visible {
            inner.light = light;
            (inner.panel, inner.visible) = (inner.scene.panel().clone(), visible);
            self.changes.send_replace(());
        }
    }
}
