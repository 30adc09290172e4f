//! The state that a display's tasks and front ends share, and access to its scene.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use jiff::{Timestamp, ZonedDateTime};
use rustix::time::{ClockId, clock_gettime};
use tokio::sync::{Notify, broadcast, watch};

use super::zone::{is_unsynchronized, zone};
use crate::display::{Display, Setup};
use crate::frame::Frame;
use crate::input::Press;
use crate::mirror::{self, Mirror};
use crate::scene::{
    self, Client, Feed, Input, Light, Now, PanelSettings, Rect, Saved, Scene, SurfaceId,
};

const MAX_UNREAD_KEYS: usize = 64;

/// Lives as long as its display's name is configured, even if a reload changes the hardware.
pub struct Compositor {
    name: String,
    inner: Mutex<Inner>,
    pub(super) redraw: Notify,
    pub(super) changes: watch::Sender<()>,
    pub(super) revision: watch::Sender<u64>,
    /// The scene uses or saves a wall-clock time.
    pub(super) uses_clock: watch::Sender<bool>,
    pub(super) feeds: watch::Sender<BTreeSet<Feed>>,
    /// Has every source read at once.
    pub(super) resample: Notify,
    pub(super) clock_steps: watch::Sender<()>,
    pub(super) keys: broadcast::Sender<Press>,
    pub(super) inputs: broadcast::Sender<Input>,
}

pub(super) struct Inner {
    pub scene: Scene,
    pub display: Arc<Display>,
    pub setup: Arc<Setup>,
    pub mirror: Option<(Mirror, watch::Receiver<mirror::View>)>,
    pub private: bool,
    /// If this display shows LCDproc clients: whether their socket is open, or why not.
    pub lcdproc: Option<Result<(), String>>,
    /// The scene has changed since it was last composed.
    pub dirty: bool,
    /// The last frame sent to the display thread.
    pub shown: Option<Frame>,
    /// The settings, light and visible surfaces when [`Compositor::changes`] last reported them.
    pub panel: PanelSettings,
    pub light: Light,
    pub visible: Vec<SurfaceId>,
}

impl Compositor {
    pub(super) fn from_parts(name: &str, scene: Scene, display: Display, setup: Setup) -> Self {
        Self {
            name: name.into(),
            redraw: Notify::new(),
            changes: watch::Sender::new(()),
            revision: watch::Sender::new(scene.revision()),
            uses_clock: watch::Sender::new(false),
            feeds: watch::Sender::default(),
            resample: Notify::new(),
            clock_steps: watch::Sender::new(()),
            keys: broadcast::Sender::new(MAX_UNREAD_KEYS),
            inputs: broadcast::Sender::new(MAX_UNREAD_KEYS),
            inner: Mutex::new(Inner {
                panel: scene.panel().clone(),
                light: scene.light(),
                visible: Vec::new(),
                scene,
                display: Arc::new(display),
                setup: Arc::new(setup),
                mirror: None,
                private: false,
                lcdproc: None,
                dirty: true,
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

    /// Whether only those who may draw may see the picture and the key presses.
    pub fn is_private(&self) -> bool {
        self.inner().private
    }

    pub fn set_private(&self, private: bool) {
        self.inner().private = private;
    }

    pub fn read<T>(&self, query: impl FnOnce(&Scene) -> T) -> T {
        query(&self.inner().scene)
    }

    /// Changes the scene, and schedules a new frame.
    pub fn edit<T>(&self, change: impl FnOnce(&mut Scene, &Now) -> T) -> T {
        let mut inner = self.inner();
        inner.dirty = true;
        self.redraw.notify_one();
        change(&mut inner.scene, &now())
    }

    /// The area of a surface that `client` wants to fill with raw pixels, if it may.
    pub fn pixel_area(&self, client: &Client, id: SurfaceId) -> Result<Rect, scene::Error> {
        self.read(|scene| {
            if scene.has_cells() {
                let reason = "a character panel cannot show a buffer of pixels";
                return Err(scene::Error::Unsupported(reason.into()));
            }
            scene.check_owner(client, id)?;
            let surface = scene.surfaces().find(|surface| surface.id == id);
            Ok(surface.map(|surface| surface.area).unwrap_or_default())
        })
    }

    /// The part of the scene that survives a restart.
    pub fn saved(&self) -> Saved {
        self.read(|scene| scene.saved(&now()))
    }

    /// See [`Scene::checkpoint`].
    pub fn checkpoint(&self, unsaved: Duration) -> Saved {
        self.read(|scene| scene.checkpoint(&now(), unsaved))
    }

    /// Wakes when the state of the hardware or the mirror, a setting, the light, or which
    /// surfaces are visible may have changed.
    pub fn changes(&self) -> watch::Receiver<()> {
        self.changes.subscribe()
    }

    /// Wakes when there is something new to save.
    pub fn revisions(&self) -> watch::Receiver<u64> {
        self.revision.subscribe()
    }

    pub(super) fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Reads the clocks, which a scene never does itself.
pub(super) fn now() -> Now {
    Now {
        instant: Instant::now(),
        wall: ZonedDateTime::new(Timestamp::now(), zone()),
        uptime: (clock_gettime(ClockId::Boottime).try_into()).unwrap_or_default(),
        unsynchronized: is_unsynchronized(),
    }
}
