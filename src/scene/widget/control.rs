//! The widgets that keys work: what a menu and an entry have in common.

use std::time::Duration;

use super::entry::Entry;
use super::menu::Menu;
use super::{Kind, Widget};
use crate::scene::buffer::Buffer;
use crate::scene::context::RenderContext;
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::Ink;
use crate::scene::text::{Align, Overflow, Pen, Style, shape};
use crate::scene::value::{Problem, Value};

/// What keys have changed is kept here and not in the widget's value, so it is never saved.
#[derive(Clone, Debug, PartialEq)]
pub enum Control {
    Menu(Menu),
    Entry(Box<Entry>),
}

pub enum Outcome {
    /// The widget has no use for the key.
    Ignored,
    Used,
    /// The text, and a menu item's index.
    Submitted(String, usize),
}

impl Control {
    pub(super) fn accept(&self, value: &Value) -> Result<Value, Problem> {
        let text = value.text()?;
        match self {
            Self::Menu(menu) => menu.check(&text)?,
            Self::Entry(entry) => entry.check(&text)?,
        }
        Ok(text.into_owned().into())
    }

    pub(super) fn paint(
        &self,
        buffer: &mut Buffer,
        value: Option<&Value>,
        context: &RenderContext,
        age: Duration,
    ) -> Option<Duration> {
        match self {
            Self::Menu(menu) => menu.paint(buffer, text_of(value), context, age),
            Self::Entry(entry) => entry.paint(buffer, text_of(value), context, age),
        }
    }
}

impl Widget {
    pub fn is_control(&self) -> bool {
        matches!(self.kind, Kind::Control(_))
    }

    pub fn is_entry(&self) -> bool {
        matches!(self.kind, Kind::Control(Control::Entry(_)))
    }

    pub fn press(&mut self, key: &str) -> Outcome {
        let value = text_of(self.value.as_ref());
        match &mut self.kind {
            Kind::Control(Control::Menu(menu)) => menu.press(key, value),
            Kind::Control(Control::Entry(entry)) => entry.press(key, value),
            _ => Outcome::Ignored,
        }
    }

    /// Goes back to the widget's value.
    pub fn forget_keys(&mut self) {
        match &mut self.kind {
            Kind::Control(Control::Menu(menu)) => menu.forget_keys(),
            Kind::Control(Control::Entry(entry)) => entry.forget_keys(),
            _ => {}
        }
    }

    /// Whether it paints a character of a secret, which is being chosen with the arrows.
    pub fn shows_secret(&self) -> bool {
        matches!(&self.kind, Kind::Control(Control::Entry(entry)) if entry.shows_secret())
    }

    /// Masks that character too.
    pub fn conceal(&mut self, concealed: bool) {
        if let Kind::Control(Control::Entry(entry)) = &mut self.kind {
            entry.concealed = concealed;
        }
    }

    /// Where a character panel's own cursor belongs, if the widget lies in `area`.
    pub fn cursor(&self, area: Rect, context: &RenderContext) -> Option<Rect> {
        let Kind::Control(Control::Entry(entry)) = &self.kind else {
            return None;
        };
        let value = text_of(self.value.as_ref());
        let place = context.cells.then(|| entry.cursor(area, value, context))?;
        Some(place.moved(area.x, area.y)).filter(|place| place.overlaps(area))
    }
}

/// A control's caption, and the font of all its text.
#[derive(Clone, Debug, PartialEq)]
pub struct Lettering {
    pub caption: String,
    font: Option<String>,
}

impl Lettering {
    pub fn read(options: &mut Reader) -> Self {
        Self {
            caption: options.short_text("caption").unwrap_or_default(),
            font: options.short_text("font"),
        }
    }

    pub fn pen(&self, context: &RenderContext) -> Pen {
        context.font(self.font.as_deref()).into()
    }

    pub fn style(&self, align: Align, overflow: Overflow) -> Style {
        let mut style = Style::new(align, Align::Middle, overflow);
        (style.font, style.scale) = (self.font.clone(), Some(1));
        style
    }
}

/// Paints `text` in a part of `buffer`. Returns how long until it moves.
pub fn write(
    buffer: &mut Buffer,
    area: Rect,
    (text, style): (&str, &Style),
    context: &RenderContext,
    age: Duration,
) -> Option<Duration> {
    if area.is_empty() {
        return None;
    }
    let mut tile = buffer.blank_like(area);
    let painted = style.paint(&mut tile, &shape(text), context, age);
    buffer.paste(&tile, (area.x, area.y), area, Ink::On);
    painted.repaint_in
}

pub fn draw_icon(buffer: &mut Buffer, area: Rect, name: &str) {
    let mut tile = buffer.blank_like(area);
    super::icon::paint(&mut tile, name);
    buffer.paste(&tile, (area.x, area.y), area, Ink::On);
}

/// Inverts a box whose corners are cut off by `radius` pixels.
pub fn invert_rounded(buffer: &mut Buffer, area: Rect, radius: i64) {
    for y in 0..area.height {
        let indent = (radius - y.min(area.height - 1 - y)).max(0);
        let row = Rect::new(area.x + indent, area.y + y, area.width - 2 * indent, 1);
        buffer.fill(row, Ink::Flip);
    }
}

fn text_of(value: Option<&Value>) -> &str {
    match value {
        Some(Value::Text(text)) => text,
        _ => "",
    }
}
