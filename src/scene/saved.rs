//! The state that is saved across restarts. Restoring it runs the same checks as a client's calls.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::buffer::{Buffer, in_pixels};
use super::error::{Error, Result, quote};
use super::geometry::Rect;
use super::notifications::SavedNotification;
use super::options::Options;
use super::overlay::Content;
use super::page::PageChanges;
use super::raster::Ink;
use super::surface::{Layout, Owner, Surface};
use super::terminal::{Dump, Terminal};
use super::value::{from_hex, to_hex};
use super::wall_clock::SavedClock;
use super::widget::Widget;
use super::{Now, Scene, limits, status};
use crate::frame::{Bitmap, Cell, Dots};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Saved {
    status: Option<Status>,
    /// Oldest first.
    surfaces: Vec<SavedSurface>,
    /// How many of `surfaces` are older than the pages, which a reload can replace.
    older_than_pages: usize,
    /// The full-screen surface that is shown, if several take turns.
    turn: Option<Turn>,
    /// What clients have changed on pages.
    #[serde(skip_serializing_if = "PageChanges::is_empty")]
    page_changes: PageChanges,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notifications: Vec<SavedNotification>,
    panel: Options,
    /// The configured panel settings at the time of saving, so that a later edit overrides `panel`.
    configured: Options,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Status {
    Text {
        text: String,
        options: Options,
    },
    /// Each frame with its milliseconds.
    Picture(Vec<(Image, u64)>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Turn {
    Surface(String),
    Page(String),
}

impl Turn {
    fn of(surface: &Surface) -> Option<Self> {
        let name = surface.layout.name.clone()?;
        Some(match surface.owner {
            Owner::Configuration => Self::Page(name),
            _ => Self::Surface(name),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedSurface {
    uid: u32,
    options: Options,
    /// Milliseconds since 1970.
    expires: Option<i64>,
    /// The clock by which `expires` was worked out, unless it is a date from an earlier file.
    clock: Option<SavedClock>,
    drawing: Option<Drawing>,
    /// The drawing's cursor: x, y, width and height.
    cursor: Option<[u16; 4]>,
    /// Only the text of a terminal, as version 0.1.0 saved it.
    #[serde(skip_serializing)]
    terminal: Option<String>,
    screen: Option<Dump>,
    widgets: Vec<SavedWidget>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SavedWidget {
    name: String,
    kind: String,
    options: Options,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Drawing {
    Pixels(Image),
    Cells(Vec<Vec<(char, Option<Dots>)>>),
}

/// Shares its pixels with the scene until it is written out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "HexImage", try_from = "HexImage")]
struct Image(Arc<Bitmap>);

#[derive(Serialize, Deserialize)]
struct HexImage {
    width: u16,
    height: u16,
    rows: String,
}

impl From<Image> for HexImage {
    fn from(Image(bitmap): Image) -> Self {
        Self {
            width: bitmap.width() as u16,
            height: bitmap.height() as u16,
            rows: to_hex(bitmap.bytes()),
        }
    }
}

impl TryFrom<HexImage> for Image {
    type Error = &'static str;

    fn try_from(image: HexImage) -> Result<Self, Self::Error> {
        from_hex(image.rows.as_bytes())
            .and_then(|rows| Bitmap::from_bytes(image.width.into(), image.height.into(), rows))
            .map(|bitmap| Self(Arc::new(bitmap)))
            .ok_or("a picture's rows do not match its size")
    }
}

impl Saved {
    /// Whether it holds a date from a clock that had not been set.
    pub fn is_unsynchronized(&self) -> bool {
        (self.surfaces.iter()).any(|it| it.clock.is_some_and(SavedClock::is_unsynchronized))
    }
}

impl Scene {
    /// Increases whenever [`saved`](Self::saved) may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The state to restore after a clean stop.
    pub fn saved(&self, now: &Now) -> Saved {
        self.save(now, None)
    }

    /// The state to restore after a crash, when changes in the next `unsaved` time may be lost.
    ///
    /// Expiries are later by that time, so that a surface that is still being fed survives. The
    /// turn of an endless rotation is left out, since it is not worth a write.
    pub fn checkpoint(&self, now: &Now, unsaved: Duration) -> Saved {
        self.save(now, Some(unsaved))
    }

    fn save(&self, now: &Now, unsaved: Option<Duration>) -> Saved {
        let owners = || self.stack.iter().map(|(_, surface)| &surface.owner);
        let first_page = owners().position(|owner| *owner == Owner::Configuration);
        let older = owners().take(first_page.unwrap_or(0));
        let turn = (self.stack.saved_turn(self.context.bounds, now.instant))
            .filter(|&(_, will_stop)| will_stop || unsaved.is_none());
        let status = self
            .status
            .as_ref()
            .and_then(|status| match &status.content {
                Content::Text(text) => Some(Status::Text {
                    text: text.text.clone(),
                    options: text.options.clone(),
                }),
                Content::Picture(frames) => {
                    let frame = |(bitmap, delay): &(_, Duration)| {
                        (Image(Arc::clone(bitmap)), delay.as_millis() as u64)
                    };
                    Some(Status::Picture(frames.iter().map(frame).collect()))
                }
                // Not saved, since old output would look current.
                Content::Terminal(..) | Content::Splash(_) => None,
            });
        Saved {
            status,
            surfaces: (self.stack.iter())
                .filter_map(|(_, surface)| save_surface(surface, now, unsaved.unwrap_or_default()))
                .collect(),
            older_than_pages: older.filter(|it| matches!(it, Owner::User(_))).count(),
            turn: turn.and_then(|(surface, _)| Turn::of(surface)),
            page_changes: self.page_changes(),
            notifications: self.notifications.saved(),
            panel: self.panel.options(),
            configured: self.settings.panel.options(),
        }
    }

    /// Returns a message for each item that this display cannot restore. What clients have set
    /// already stays. Call [`follow_clock`](Self::follow_clock) next, to remove what has expired.
    pub fn restore(&mut self, saved: Saved, now: &Now) -> Vec<String> {
        let mut losses = Vec::new();
        let newer = self.stack.client_on_show();
        if self.panel == self.settings.panel {
            self.merge_panel_settings(&saved.configured, saved.panel);
        }
        let status = saved.status.map(|status| match status {
            Status::Text { text, options } => status::read_text(&text, &options).map(Content::Text),
            Status::Picture(frames) => {
                let frame = |(Image(bitmap), delay)| (bitmap, Duration::from_millis(delay));
                self.read_picture(frames.into_iter().map(frame).collect())
            }
        });
        match status.transpose() {
            Ok(_) if self.status.is_some() => {}
            Ok(status) => self.set_status(status, now),
            Err(error) => losses.push(format!("the status: {error}")),
        }
        for notification in saved.notifications {
            let lost = self.restore_notification(notification, now).err();
            losses.extend(lost.map(|error| format!("a notification: {error}")));
        }
        for (surface, count) in saved.surfaces.into_iter().zip(1..) {
            let name = surface
                .options
                .get("name")
                .and_then(|name| name.text().ok());
            let name = quote(&name.unwrap_or_default());
            let mut lose = |error: Error| losses.push(format!("surface {name}: {error}"));
            self.restore_surface(surface, now, &mut lose)
                .unwrap_or_else(lose);
            if count == saved.older_than_pages {
                self.install_pages(&self.page_changes(), now);
            }
        }
        let mut page_changes = saved.page_changes;
        for (page, newer) in self.page_changes() {
            page_changes.entry(page).or_default().extend(newer);
        }
        self.set_page_changes(&page_changes, now);
        let has_turn = |surface| saved.turn.is_some() && Turn::of(surface) == saved.turn;
        let turn = self.stack.iter().find(|&(_, surface)| has_turn(surface));
        for id in turn.map(|(id, _)| id).into_iter().chain(newer) {
            self.stack.show_now(id, self.context.bounds, now.instant);
        }
        losses
    }

    fn restore_surface(
        &mut self,
        saved: SavedSurface,
        now: &Now,
        lose: &mut impl FnMut(Error),
    ) -> Result<()> {
        let layout = Layout::parse(saved.options)?;
        if (layout.name.as_deref()).is_none_or(|name| self.surface_named(name).is_some()) {
            return Err(Error::invalid("name", "is missing or taken"));
        }
        let context = &self.context;
        let mut surface = Surface::new(Owner::User(saved.uid), layout, context, now);
        if let Some(latest) = surface.expires {
            let date = saved.expires.unwrap_or(i64::MIN);
            match saved.clock.and_then(|clock| clock.time_left(date, now)) {
                Some(left) => surface.expires = Some(now.instant + left.min(latest - now.instant)),
                None => surface.saved_expiry = Some(date),
            }
        }
        if let Some(drawing) = saved.drawing {
            let canvas = surface.canvas_mut(Rect::default(), context);
            canvas.buffer = context.blank(drawing.bounds(context.bounds));
            drawing.paint(&mut canvas.buffer).unwrap_or_else(&mut *lose);
            canvas.cursor = (saved.cursor.map(|sides| sides.map(i64::from)))
                .map(|[x, y, width, height]| Rect::new(x, y, width, height));
        }
        if let Some(dump) = saved.screen {
            let font = context.terminal_font(surface.layout.font.as_deref());
            let terminal = Terminal::restore(&dump, surface.area, font);
            surface.terminal = terminal.map(Box::new).map_err(&mut *lose).ok();
        }
        if let Some(text) = saved.terminal {
            limits::check(text.len(), limits::CLIENT_MEMORY, "bytes in a terminal")?;
            surface.write_terminal(text.as_bytes(), context);
        }
        for SavedWidget {
            name,
            kind,
            options,
        } in saved.widgets
        {
            // A widget whose font is no longer configured is kept, in the default font.
            let widget = Widget::parse(&kind, options)
                .and_then(|widget| surface.prepare_widget(&name, widget))
                .and_then(|widget| widget.change.check_panel(context).map(|()| widget.change));
            match widget {
                Ok(widget) => surface.set_widget(&name, widget, context, now),
                Err(error) => lose(error.within(format_args!("widget {}", quote(&name)))),
            }
        }
        self.add_surface(surface).map(drop)
    }
}

fn save_surface(surface: &Surface, now: &Now, unsaved: Duration) -> Option<SavedSurface> {
    let Owner::User(uid) = surface.owner else {
        return None;
    };
    let widgets = surface.widgets.iter().map(|placed| {
        // A widget with sources has their names among its options, and is saved without readings.
        let value = (placed.widget.value.clone()).filter(|_| placed.widget.template.is_none());
        let value = value.map(|value| ("value".to_owned(), value));
        SavedWidget {
            name: placed.name.clone(),
            kind: placed.widget.kind_name.clone(),
            options: placed
                .widget
                .options
                .clone()
                .into_iter()
                .chain(value)
                .collect(),
        }
    });
    // The clock may be behind, so a restored date is not worked out again.
    let end = surface.expires.filter(|_| surface.saved_expiry.is_none());
    let left = end.map(|end| end.saturating_duration_since(now.instant) + unsaved);
    let date = left.map(|left| now.unix_milliseconds() + left.as_millis() as i64);
    Some(SavedSurface {
        uid,
        options: surface.layout.options.clone(),
        expires: date.or(surface.saved_expiry),
        clock: left.map(|left| SavedClock::new(left, now)),
        drawing: surface
            .canvas
            .as_ref()
            .map(|canvas| Drawing::of(&canvas.buffer)),
        cursor: (surface.canvas.as_ref().and_then(|canvas| canvas.cursor))
            .map(|it| [it.x, it.y, it.width, it.height].map(|side| side as u16)),
        terminal: None,
        screen: (surface.terminal.as_ref()).map(|terminal| terminal.emulation.dump()),
        widgets: widgets.collect(),
    })
}

impl Drawing {
    fn of(buffer: &Buffer) -> Self {
        match buffer {
            Buffer::Pixels(bitmap) => Self::Pixels(Image(Arc::new(bitmap.clone()))),
            Buffer::Cells(grid) => {
                let Rect { width, height, .. } = grid.bounds();
                let cell = |x, y| grid.get(x, y).map(|cell| (cell.symbol, cell.dots));
                let row = |y| (0..width).filter_map(|x| cell(x, y)).collect();
                Self::Cells((0..height).map(row).collect())
            }
        }
    }

    /// A drawing keeps its size when its surface shrinks or the glass is rotated.
    fn bounds(&self, glass: Rect) -> Rect {
        let own = match self {
            Self::Pixels(Image(bitmap)) => Rect::of(bitmap),
            Self::Cells(rows) => {
                let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
                in_pixels(Rect::new(0, 0, columns as i64, rows.len() as i64))
            }
        };
        let side = glass.width.max(glass.height);
        own.intersection(Rect::new(0, 0, side, side))
    }

    fn paint(self, buffer: &mut Buffer) -> Result<()> {
        match (self, buffer) {
            (Self::Pixels(Image(bitmap)), buffer @ Buffer::Pixels(_)) => {
                let drawing = Buffer::Pixels(Arc::unwrap_or_clone(bitmap));
                buffer.paste(&drawing, (0, 0), drawing.bounds(), Ink::Opaque);
            }
            (Self::Cells(rows), Buffer::Cells(grid)) => grid.edit(grid.bounds(), |x, y| {
                let &(symbol, dots) = rows.get(y as usize)?.get(x as usize)?;
                let dots = dots.map(|dots| dots.map(|row| row & 0x1F));
                (!symbol.is_control()).then_some(Cell { symbol, dots })
            }),
            _ => {
                return Err(Error::Unsupported(
                    "its drawing is for another kind of panel".to_owned(),
                ));
            }
        }
        Ok(())
    }
}
