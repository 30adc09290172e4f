//! A rectangle that one client fills. From the bottom up: its drawing, its terminal, its widgets.

mod input;
mod labels;
mod layout;
mod widgets;

use std::time::{Duration, Instant};

pub use self::layout::{Layout, NAME_RULE, is_name};
pub use self::widgets::Placed;
use super::composite::{Composite, earliest};
use super::context::RenderContext;
use super::draw::Canvas;
use super::effects::{Effects, Phases};
use super::geometry::Rect;
use super::now::Now;
use super::raster::Ink;
use super::source::{Condition, Source};
use super::terminal::{Origin, Terminal};
use super::usage::Usage;
use super::widget::Moment;

const BLINK: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Client {
    /// Any name that no other connection has.
    pub connection: String,
    pub uid: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The surface is removed when this client disconnects.
    Connection(Client),
    /// A named surface, which outlives its connection.
    User(u32),
    /// The surface is a page.
    Configuration,
}

pub struct Surface {
    pub owner: Owner,
    pub layout: Layout,
    /// On the glass.
    pub area: Rect,
    pub expires: Option<Instant>,
    /// From a restore until the next change: when it expires, in milliseconds since 1970.
    pub saved_expiry: Option<i64>,
    /// Whether it was part of the last frame.
    pub visible: bool,
    /// Its option `when` does not hold.
    pub unmet: bool,
    /// The backlight is off while it is visible.
    pub dark: bool,
    /// A part of its drawing that shows a character of a secret, and whether that is blocked out.
    pub secret: Option<(Rect, bool)>,
    pub canvas: Option<Canvas>,
    pub terminal: Option<Box<Terminal>>,
    pub widgets: Vec<Placed>,
    /// The open connections that have asked for its focus, oldest first.
    listeners: Vec<String>,
    /// As last painted.
    picture: Option<Phases>,
    /// The part of `picture` that is out of date.
    stale: Rect,
    created: Instant,
}

impl Surface {
    pub fn new(owner: Owner, layout: Layout, context: &RenderContext, now: &Now) -> Self {
        Self {
            owner,
            area: layout.area(context),
            expires: layout.expire.map(|span| now.instant + span),
            unmet: layout.when.is_some(),
            layout,
            saved_expiry: None,
            visible: false,
            dark: false,
            secret: None,
            canvas: None,
            terminal: None,
            widgets: Vec::new(),
            listeners: Vec::new(),
            picture: None,
            stale: Rect::default(),
            created: now.instant,
        }
    }

    pub fn is_hidden(&self) -> bool {
        self.layout.hidden || self.unmet
    }

    /// Its own, and those of its widgets.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        let widgets = self.widgets.iter().flat_map(|placed| &placed.widget.when);
        widgets.chain(&self.layout.when)
    }

    /// The sources that it would need with this layout.
    pub fn sources<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = &'a Source> {
        let widgets = self.widgets.iter().flat_map(|it| it.widget.sources());
        widgets.chain(layout.when.iter().flat_map(Condition::sources))
    }

    /// Recomputes the layout. The drawing is not cropped, in case the old size returns.
    pub fn arrange(&mut self, context: &RenderContext) {
        self.area = self.layout.area(context);
        if let Some(terminal) = &mut self.terminal {
            terminal.fit(
                self.area,
                context.terminal_font(self.layout.font.as_deref()),
            );
        }
        self.place_widgets(context);
        (self.widgets.iter_mut()).for_each(|placed| placed.line_height = None);
        self.picture = None;
    }

    /// What it would cost with this layout.
    pub fn usage(&self, layout: &Layout, context: &RenderContext) -> Usage {
        let area = layout.area(context);
        let terminal = (self.terminal.as_ref()).map(|_| Self::terminal_usage(layout, context));
        // The picture, and a drawing that may be left from when the surface was larger.
        let buffers =
            (area.width / 8 + 1) * area.height + context.bounds.width * context.bounds.height / 8;
        let widgets = self.widgets.iter().map(|placed| placed.widget.usage());
        Usage {
            // Pages have a limit of their own.
            sources: match self.owner {
                Owner::Configuration => 0,
                _ => self.sources(layout).count(),
            },
            ..Usage::memory(4096 + buffers as usize) + widgets.chain(terminal).sum()
        }
    }

    pub fn terminal_usage(layout: &Layout, context: &RenderContext) -> Usage {
        let font = context.terminal_font(layout.font.as_deref());
        Usage::memory(Terminal::memory(layout.area(context), &font))
    }

    /// Returns the drawing, and marks `damage` for repainting.
    pub fn canvas_mut(&mut self, damage: Rect, context: &RenderContext) -> &mut Canvas {
        let bounds = self.area.at(0, 0);
        self.stale = self.stale.union(damage.intersection(bounds));
        let canvas = self.canvas.get_or_insert_with(|| Canvas {
            buffer: context.blank(bounds),
            cursor: None,
        });
        if canvas.buffer.bounds() != bounds {
            let old = std::mem::replace(&mut canvas.buffer, context.blank(bounds));
            canvas.buffer.paste(&old, (0, 0), bounds, Ink::Opaque);
        }
        canvas
    }

    pub fn write_terminal(&mut self, bytes: &[u8], context: &RenderContext) {
        let font = || context.terminal_font(self.layout.font.as_deref());
        (self.terminal)
            .get_or_insert_with(|| Box::new(Terminal::new(self.area, font())))
            .emulation
            .write(bytes, self.layout.origin);
        self.stale = self.area.at(0, 0);
    }

    /// Frees the cached picture of a surface that is not visible.
    pub fn drop_cache(&mut self) {
        self.visible = false;
        self.picture = None;
    }

    pub fn show(&mut self, composite: &mut Composite, context: &RenderContext, now: &Now) {
        let picture = self.repaint(context, now);
        let ink = if self.layout.transparent {
            Ink::On
        } else {
            Ink::Opaque
        };
        let due = earliest(self.widgets.iter().map(|placed| placed.due));
        (composite.picture).stack(&picture, self.area, ink, self.layout.effects);
        composite.note_layer(self.area, ink, due);
        self.show_drawn_cursor(composite, context, now);
        if let Some(terminal) = &self.terminal
            && self.layout.origin == Origin::Tty
            && let Some(place) = terminal.cursor().and_then(|place| self.on_glass(place))
        {
            composite.add_cursor(place);
        }
        if let Some((place, true)) = self.secret {
            (composite.picture).fill(place.moved(self.area.x, self.area.y), Ink::On);
        }
        if let Some(place) = self.entry_cursor(context) {
            composite.add_cursor(place);
        }
        self.picture = Some(picture);
        self.visible = true;
    }

    /// Erases the widgets of a page that `status` would partly cover.
    pub fn erase_under(&self, composite: &mut Composite, status: Rect) {
        if self.owner == Owner::Configuration && !self.layout.transparent {
            (self.widgets.iter())
                .map(|placed| placed.area.moved(self.area.x, self.area.y))
                .filter(|area| area.overlaps(status))
                .for_each(|area| composite.picture.fill(area, Ink::Off));
        }
    }

    fn repaint(&mut self, context: &RenderContext, now: &Now) -> Phases {
        self.match_labels(context);
        let bounds = self.area.at(0, 0);
        let (mut picture, mut stale) = match self.picture.take() {
            Some(picture) => (picture, self.stale),
            None => (Phases::new(context.blank(bounds)), bounds),
        };
        self.stale = Rect::default();
        for placed in &mut self.widgets {
            if placed.due.take_if(|due| *due <= now.instant).is_some() {
                stale = stale.union(placed.area);
            }
        }
        if stale.is_empty() {
            return picture;
        }
        picture.fill(stale, Ink::Off);
        if let Some(canvas) = &self.canvas {
            picture.draw(
                &canvas.buffer,
                bounds,
                stale,
                Ink::Opaque,
                Effects::default(),
            );
        }
        if let Some(terminal) = &self.terminal {
            let mut text = context.blank(bounds);
            terminal.paint(&mut text);
            picture.draw(&text, bounds, stale, Ink::On, Effects::default());
        }
        for placed in (self.widgets.iter_mut()).filter(|placed| placed.area.overlaps(stale)) {
            let moment = Moment {
                age: now.instant.saturating_duration_since(placed.since),
                wall: &now.wall,
            };
            let Placed { widget, area, .. } = &*placed;
            let (tile, repaint_in) = widget.tile(&picture.first.lit, *area, context, moment);
            picture.draw(&tile, *area, stale, widget.ink(), widget.effects);
            // It may have been painted only in part, so keep any earlier deadline.
            placed.due = earliest([placed.due, repaint_in.map(|span| now.instant + span)]);
        }
        picture.simplify();
        picture
    }

    pub fn widget_on_glass(&self, index: usize) -> Rect {
        self.on_glass(self.widgets[index].area).unwrap_or_default()
    }

    /// Where a part of the surface is on the glass, unless it lies outside the surface.
    fn on_glass(&self, part: Rect) -> Option<Rect> {
        let place = part.moved(self.area.x, self.area.y);
        Some(place.intersection(self.area)).filter(|place| !place.is_empty())
    }

    /// A character panel blinks its cursor by itself.
    fn show_drawn_cursor(&self, composite: &mut Composite, context: &RenderContext, now: &Now) {
        let cursor = self.canvas.as_ref().and_then(|canvas| canvas.cursor);
        let Some(place) = cursor.and_then(|cursor| self.on_glass(cursor)) else {
            return;
        };
        if context.cells {
            return composite.add_cursor(place);
        }
        let age = now
            .instant
            .saturating_duration_since(self.created)
            .as_nanos();
        if (age / BLINK.as_nanos()).is_multiple_of(2) {
            composite.add_cursor(place);
        }
        let change = now.instant + BLINK - Duration::from_nanos((age % BLINK.as_nanos()) as u64);
        composite.due = earliest([composite.due, Some(change)]);
    }
}
