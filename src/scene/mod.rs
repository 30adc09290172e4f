//! Composes what clients draw into frames.
//!
//! From the bottom up: the mirror, surfaces of negative priority, the status, the other surfaces,
//! and the notification. A change is validated and stored; nothing is painted until
//! [`Scene::compose`]. A scene does no I/O and is told the time.

mod buffer;
mod clients;
mod composite;
mod context;
mod control;
mod covered;
mod draw;
mod effects;
mod error;
mod focus;
mod geometry;
mod icons;
mod light;
pub mod limits;
mod locale;
mod notifications;
mod now;
mod options;
mod outline;
mod overlay;
mod page;
mod panel;
mod raster;
mod saved;
mod schedule;
mod settings;
mod shift;
mod source;
mod splash;
mod stack;
mod status;
mod surface;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod usage;
mod value;
mod wall_clock;
mod widget;

use std::time::Instant;

pub use self::clients::SurfaceInfo;
use self::composite::{Composite, earliest};
pub use self::control::{Editor, Format, List, counting};
pub use self::draw::Primitive;
use self::effects::{Phase, Phases};
pub use self::error::{Error, quote, unknown};
pub use self::focus::{Delivery, Event, Input};
pub use self::geometry::Rect;
pub use self::light::Light;
pub use self::locale::{Calendar, Locale};
pub use self::notifications::{NotificationInfo, PLAIN as PLAIN_NOTIFICATION};
pub use self::now::Now;
pub use self::options::Options;
pub use self::page::Page;
pub use self::panel::{PanelSettings, Setting};
pub use self::raster::turn;
pub use self::saved::Saved;
pub use self::schedule::Schedule;
pub use self::settings::Settings;
pub use self::source::{Feed, Reading, Source};
pub use self::splash::Splash;
pub use self::stack::SurfaceId;
pub use self::surface::Client;
pub use self::terminal::{Emulation, Origin, Size};
pub use self::text::{Bytes, Font, Selection, is_attached, shape};
pub use self::value::Value;
pub use self::widget::{Direction, chart_warning};
use self::{
    buffer::Buffer, context::RenderContext, error::Result, notifications::Notifications,
    overlay::Overlay, shift::Shift, source::Readings, stack::Stack, terminal::Console,
};
use crate::frame::{Bitmap, Cells, Controls, Effect, Frame, Picture, Rotation, Screen};
use crate::panel::Profile;

pub struct Scene {
    profile: Profile,
    settings: Settings,
    /// The configured panel settings, with clients' changes.
    panel: PanelSettings,
    context: RenderContext,
    /// Rotated to the clients' orientation.
    mirror: Option<Buffer>,
    mirror_controls: Controls,
    console: Option<Console>,
    stack: Stack,
    readings: Readings,
    status: Option<Overlay>,
    notifications: Notifications,
    last_activity: Instant,
    last_key: Option<Instant>,
    light: Light,
    shift: Shift,
    next_wake: Option<Instant>,
    revision: u64,
    secrets_shown: u64,
}

impl Scene {
    pub fn new(profile: &Profile, settings: Settings, now: &Now) -> Self {
        let mut scene = Self {
            profile: profile.clone(),
            settings: Settings::default(),
            panel: PanelSettings::default(),
            context: Settings::default().context(profile, Rotation::None),
            mirror: None,
            mirror_controls: Controls::default(),
            console: None,
            stack: Stack::default(),
            readings: Readings::default(),
            status: None,
            notifications: Notifications::default(),
            last_activity: now.instant,
            last_key: None,
            light: Light::default(),
            shift: Shift::default(),
            next_wake: None,
            revision: 0,
            secrets_shown: 0,
        };
        scene.apply(settings, now);
        scene
    }

    /// Width and height as clients see them, after rotation.
    pub fn size(&self) -> (usize, usize) {
        let Rect { width, height, .. } = self.context.bounds;
        (width as usize, height as usize)
    }

    /// Whether this is a character panel.
    pub fn has_cells(&self) -> bool {
        self.context.cells
    }

    /// The width and height of one character in a font, or in the default font.
    pub fn cell_size(&self, font: Option<&str>) -> Result<(i64, i64)> {
        self.context.check_font(font)?;
        let font = self.context.font(font);
        Ok((font.cell_width(), font.line_height()))
    }

    /// The largest built-in font in which so many columns and rows fit, or else the smallest.
    pub fn largest_font(&self, (columns, rows): (i64, i64)) -> Option<&'static str> {
        let Rect { width, height, .. } = self.context.bounds;
        Font::built_in_names().min_by_key(|name| {
            let font = self.context.font(Some(name));
            let fits = columns * font.cell_width() <= width && rows * font.line_height() <= height;
            let area = font.cell_width() * font.line_height();
            if fits { -area } else { area }
        })
    }

    pub fn panel(&self) -> &PanelSettings {
        &self.panel
    }

    pub fn set_panel(&mut self, options: &Options, now: &Now) -> Result<()> {
        let panel = self.panel.amended(options)?;
        panel.check(&self.profile)?;
        self.change_panel(panel);
        self.wake(now);
        Ok(())
    }

    /// Takes a new configuration. Clients' content stays, and so do their changes to the panel,
    /// except where the configuration has changed the same setting.
    pub fn apply(&mut self, settings: Settings, now: &Now) {
        let (configured, current) = (self.settings.panel.options(), self.panel.options());
        let pages_differ = settings.pages != self.settings.pages;
        let page_changes = self.page_changes();
        self.settings = settings;
        self.merge_panel_settings(&configured, current);
        self.set_context();
        if pages_differ {
            self.install_pages(&page_changes, now);
        }
        self.revision += 1;
    }

    /// As [`apply`](Self::apply), on another panel of the same kind: graphic or of characters.
    pub fn move_to(&mut self, profile: &Profile, settings: Settings, now: &Now) {
        self.profile = profile.clone();
        self.apply(settings, now);
    }

    /// `picture` is in the panel's own size and orientation.
    pub fn set_mirror(&mut self, picture: Option<Bitmap>, now: &Now) {
        let back = 4 - self.panel.rotation.quarters();
        let mirror = picture.map(|picture| Buffer::Pixels(raster::turn(picture, back)));
        if mirror != self.mirror {
            self.mirror = mirror;
            self.wake(now);
        }
    }

    /// Shows a console in the mirror's place.
    pub fn set_console(&mut self, screen: Option<Screen>, now: &Now) {
        if screen.as_ref() != self.console.as_ref().map(|console| &console.screen) {
            self.console = screen.map(Console::new);
            self.wake(now);
        }
    }

    /// A mirrored program may blank the panel and dim its backlight, on top of the panel's settings.
    pub fn set_mirror_controls(&mut self, controls: Controls, now: &Now) {
        if std::mem::replace(&mut self.mirror_controls, controls) != controls {
            self.wake(now);
        }
    }

    /// Starts the idle timeout again, as any change by a client does.
    pub fn wake(&mut self, now: &Now) {
        self.last_activity = now.instant;
    }

    /// Makes changes that do not start the idle timeout again.
    pub fn animate<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let last_activity = self.last_activity;
        let outcome = change(self);
        self.last_activity = last_activity;
        outcome
    }

    /// Removes what has expired, and returns the frame that the panel should show now.
    pub fn compose(&mut self, now: &Now) -> Frame {
        self.notifications.advance(now.instant);
        self.remove_expired(now);
        let stale = self.expire_readings(now);
        self.apply_conditions(now);

        let mut composite = Composite::over(self.mirror.as_ref(), &self.context);
        if let Some(console) = &mut self.console {
            console.show(&mut composite, &self.context);
        }
        let layers = self.stack.layers(self.context.bounds, now.instant);
        self.revision += u64::from(layers.lasting_turn);
        if !layers.status {
            self.status.iter_mut().for_each(Overlay::invalidate);
        }
        let status = self.status.as_mut().filter(|_| layers.status);
        let status = status.map(|status| status.rendered(&self.context, now));
        for &id in &layers.below_status {
            self.stack.show(id, &mut composite, &self.context, now);
            if let Some((surface, status)) = self.stack.get(id).zip(status) {
                surface.erase_under(&mut composite, status.area);
            }
        }
        if let Some(status) = status {
            status.show(&mut composite);
        }
        for &id in &layers.above_status {
            self.stack.show(id, &mut composite, &self.context, now);
        }
        if let Some(notification) = self.notifications.shown() {
            notification
                .rendered(&self.context, now)
                .show(&mut composite);
        }

        self.light = self.light_at(now);
        let controls = self.light.controls(self.panel.contrast);
        let repaint = composite.due;
        let mut frame = self.frame(composite, controls);
        self.shift_frame(&mut frame, now);

        let motion = earliest([repaint, layers.next_turn, self.shift.next_move]);
        let motion = motion.filter(|_| !controls.blanked);
        let light = self.next_light_change(now);
        let ends = self.stack.iter().map(|(_, surface)| surface.expires);
        let notification_end = self.notifications.next_end();
        self.next_wake = earliest(ends.chain([motion, notification_end, light, stale]));
        frame
    }

    /// When the last composed frame will change by itself; `None` if it never will.
    pub fn next_wake(&self) -> Option<Instant> {
        self.next_wake
    }

    /// A chip has one layer that can flash, so a frame that blinks has no half-tone.
    fn frame(&self, mut composite: Composite, controls: Controls) -> Frame {
        composite.picture.simplify();
        let Phases { first, second } = composite.picture;
        let (picture, grey) = self.picture(first, composite.cursor);
        let other = second.map(|second| self.picture(second, composite.cursor).0);
        let blink = other.filter(|other| *other != picture).map(Effect::Blink);
        let half_tone = grey.filter(|_| self.profile.has_half_tone());
        Frame {
            picture,
            effect: blink.or(half_tone.map(Effect::HalfTone)),
            controls,
        }
    }

    /// The picture as the panel is scanned, and the pixels in which it has a chequer for grey.
    fn picture(&self, phase: Phase, cursor: Option<Rect>) -> (Picture, Option<Bitmap>) {
        let turned = |bitmap| raster::turn(bitmap, self.panel.rotation.quarters());
        let grey = phase.grey().map(turned);
        let picture = match (phase.lit, &grey) {
            (Buffer::Pixels(lit), None) => Picture::Pixels(turned(lit)),
            (Buffer::Pixels(lit), Some(grey)) => Picture::Pixels(turned(lit).chequered(grey)),
            (Buffer::Cells(grid), _) => Picture::Cells(Box::new(Cells {
                rows: grid.rows(),
                double_height: self.panel.double_height,
                cursor: cursor.map(|cell| (cell.x as usize, cell.y as usize)),
                icons: self.panel.icons,
                annunciators: self.panel.annunciators,
            })),
        };
        (picture, grey)
    }

    /// Starts from the configured panel, and keeps each value of `current` whose setting is
    /// still configured as it was in `configured`.
    fn merge_panel_settings(&mut self, configured: &Options, current: Options) {
        let mut panel = self.settings.panel.clone();
        let unchanged = panel.options();
        for (name, value) in current {
            if configured.get(&name) == unchanged.get(&name)
                && let Ok(amended) = panel.amended(&Options::from([(name, value)]))
                && amended.check(&self.profile).is_ok()
            {
                panel = amended;
            }
        }
        self.change_panel(panel);
    }

    fn change_panel(&mut self, panel: PanelSettings) {
        self.revision += u64::from(panel != self.panel);
        let back = (4 + self.panel.rotation.quarters() - panel.rotation.quarters()) % 4;
        self.panel = panel;
        if back != 0 {
            if let Some(Buffer::Pixels(mirror)) = self.mirror.take() {
                self.mirror = Some(Buffer::Pixels(raster::turn(mirror, back)));
            }
            self.set_context();
        }
    }

    /// Lays everything out again, after the size or the fonts have changed.
    fn set_context(&mut self) {
        self.context = self.settings.context(&self.profile, self.panel.rotation);
        self.stack.arrange(&self.context);
        self.console.iter_mut().for_each(Console::invalidate);
        let notification = self.notifications.shown();
        (self.status.iter_mut().chain(notification)).for_each(Overlay::invalidate);
    }
}
