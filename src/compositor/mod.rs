//! A display as the front ends see it: a scene that reaches the glass by itself, and its keys.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{Notify, broadcast, watch};

use crate::display::{Display, Setup};
use crate::frame::Frame;
use crate::mirror::{self, Mirror};
use crate::panel::Chip;
use crate::port::wiring::Transport;
use crate::scene::{Now, PanelSettings, Scene, SurfaceId};

/// A change after a quiet spell is composed at once. Those that follow within this time share
/// one frame, unless somebody waits for them.
const MIN_FRAME_GAP: Duration = Duration::from_millis(16);

const UNREAD_KEYS: usize = 64;

/// It lasts as long as its name is configured, even if a reload changes the hardware.
pub struct Compositor {
    name: String,
    inner: Mutex<Inner>,
    redraw: Notify,
    changes: watch::Sender<()>,
    revision: watch::Sender<u64>,
    keys: broadcast::Sender<String>,
}

struct Inner {
    scene: Scene,
    display: Arc<Display>,
    setup: Arc<Setup>,
    mirror: Option<(Mirror, watch::Receiver<mirror::View>)>,
    /// The scene has changed since it was last composed.
    stale: bool,
    /// The last frame that the display was given.
    shown: Option<Frame>,
    /// The settings and the visible surfaces, as the listeners to [`Compositor::changes`] know them.
    panel: PanelSettings,
    visible: Vec<SurfaceId>,
}

impl Compositor {
    pub fn new(name: &str, scene: Scene, display: Display, setup: Setup) -> Self {
        Self {
            name: name.into(),
            redraw: Notify::new(),
            changes: watch::Sender::new(()),
            revision: watch::Sender::new(scene.revision()),
            keys: broadcast::Sender::new(UNREAD_KEYS),
            inner: Mutex::new(Inner {
                panel: scene.panel().clone(),
                visible: Vec::new(),
                scene,
                display: Arc::new(display),
                setup: Arc::new(setup),
                mirror: None,
                stale: true,
                shown: None,
            }),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn display(&self) -> Arc<Display> {
        Arc::clone(&self.inner().display)
    }

    pub fn setup(&self) -> Arc<Setup> {
        Arc::clone(&self.inner().setup)
    }

    pub fn has_cells(&self) -> bool {
        matches!(self.setup().profile.chip, Chip::Apu0594(_))
    }

    pub fn is_emulated(&self) -> bool {
        matches!(self.setup().wiring.transport, Transport::Emulated(_))
    }

    pub fn mirror_state(&self) -> Option<mirror::State> {
        let inner = self.inner();
        let (_, view) = inner.mirror.as_ref()?;
        Some(view.borrow().state.clone())
    }

    pub fn read<T>(&self, look: impl FnOnce(&Scene) -> T) -> T {
        look(&self.inner().scene)
    }

    /// Changes the scene. The glass follows.
    pub fn edit<T>(&self, change: impl FnOnce(&mut Scene, &Now) -> T) -> T {
        let mut inner = self.inner();
        inner.stale = true;
        self.redraw.notify_one();
        change(&mut inner.scene, &Now::current())
    }

    /// Sends the display everything drawn so far, by the mirrored program too, and returns it.
    pub async fn flush(&self) -> Frame {
        let polled = self.inner().mirror.as_ref().map(|(it, _)| it.poll_now());
        if let Some(polled) = polled {
            polled.await;
        }
        self.compose_now()
    }

    /// The same, without asking the mirror.
    pub fn compose_now(&self) -> Frame {
        self.compose(&mut self.inner()).clone()
    }

    /// Resolves once everything drawn so far is on the glass, or the panel is found to be away.
    pub async fn sync(&self) {
        self.flush().await;
        self.display().synced().await;
    }

    pub fn press(&self, key: String) {
        self.edit(|scene, now| scene.wake(now));
        // It fails only while nobody listens.
        let _ = self.keys.send(key);
    }

    pub fn keys(&self) -> broadcast::Receiver<String> {
        self.keys.subscribe()
    }

    /// Wakes when the state of the hardware or the mirror, a setting, or which surfaces are
    /// visible may have changed.
    pub fn changes(&self) -> watch::Receiver<()> {
        self.changes.subscribe()
    }

    /// Wakes when there is something new to save.
    pub fn revisions(&self) -> watch::Receiver<u64> {
        self.revision.subscribe()
    }

    /// [`run`](Self::run) must be started afresh after this.
    pub fn replace_display(&self, display: Display, setup: Setup) {
        let mut inner = self.inner();
        (inner.display, inner.setup) = (Arc::new(display), Arc::new(setup));
        inner.shown = None;
    }

    /// [`run`](Self::run) must be started afresh after this.
    pub fn replace_mirror(&self, mirror: Option<Mirror>) {
        self.inner().mirror = mirror.map(|mirror| {
            let mut view = mirror.watch();
            view.mark_changed();
            (mirror, view)
        });
        self.edit(|scene, now| scene.set_mirror(None, now));
    }

    /// Keeps the display up to date, for ever.
    pub async fn run(self: Arc<Self>) {
        self.changes.send_replace(());
        tokio::join!(
            self.follow_scene(),
            self.follow_mirror(),
            self.follow_status()
        );
    }

    async fn follow_scene(&self) {
        loop {
            let start = Instant::now();
            let wake = {
                let mut inner = self.inner();
                self.compose(&mut inner);
                inner.scene.next_wake()
            };
            // However dear the scene is to paint, most of the thread is left for the clients.
            tokio::time::sleep(MIN_FRAME_GAP.max(4 * start.elapsed())).await;
            let redraw = self.redraw.notified();
            match wake {
                Some(wake) => drop(tokio::time::timeout_at(wake.into(), redraw).await),
                None => redraw.await,
            }
        }
    }

    async fn follow_mirror(&self) {
        let Some(mut view) = self.inner().mirror.as_ref().map(|(it, _)| it.watch()) else {
            return;
        };
        let mut announced = None;
        loop {
            self.redraw.notify_one();
            let state = Some(view.borrow_and_update().state.clone());
            if announced != state {
                announced = state;
                self.changes.send_replace(());
            }
            if view.changed().await.is_err() {
                return;
            }
        }
    }

    async fn follow_status(&self) {
        let mut status = self.display().status();
        while status.changed().await.is_ok() {
            self.changes.send_replace(());
        }
    }

    fn compose<'a>(&self, inner: &'a mut Inner) -> &'a Frame {
        if let Some((_, view)) = &mut inner.mirror
            && view.has_changed().unwrap_or(false)
        {
            let picture = view.borrow_and_update().picture.clone();
            inner.scene.set_mirror(Some(picture), &Now::current());
            inner.stale = true;
        }
        let is_due = |wake| wake <= Instant::now();
        let stale = std::mem::take(&mut inner.stale) || inner.scene.next_wake().is_some_and(is_due);
        let frame = match inner.shown.take() {
            Some(shown) if !stale => shown,
            shown => {
                let frame = inner.scene.compose(&Now::current());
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
            .send_if_modified(|told| std::mem::replace(told, revision) != revision);
        let visible: Vec<_> = inner.scene.visible_surfaces().collect();
        if inner.panel != *inner.scene.panel() || inner.visible != visible {
            (inner.panel, inner.visible) = (inner.scene.panel().clone(), visible);
            self.changes.send_replace(());
        }
    }

    fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
