//! Widgets: a kind, named options and one value, which the scene keeps and redraws.

mod axis;
mod bar;
mod chart;
mod clock;
mod control;
mod entry;
mod icon;
mod image;
mod menu;
mod number;
mod qr;
mod range;
mod sources;
#[cfg(test)]
mod tests;

use std::time::Duration;

use jiff::ZonedDateTime;

pub use self::bar::{Bar, Direction};
pub use self::chart::chart_warning;
pub use self::clock::TimeFormat;
pub use self::control::Outcome;
pub use self::number::Number;
use self::{chart::Chart, clock::Clock, control::Control, entry::Entry, image::Image, menu::Menu};
use super::buffer::Buffer;
use super::context::RenderContext;
use super::effects::Effects;
use super::error::{Error, Result};
use super::geometry::{Placement, Rect};
use super::limits;
use super::options::{self, Options, Reader};
use super::raster::{self, Ink};
use super::source::{Condition, Template};
use super::text::{Align, Overflow, Pen, Style, shape};
use super::usage::Usage;
use super::value::Value;

type ReadKind = fn(&mut Reader) -> Kind;

pub const KINDS: [(&str, ReadKind); 10] = [
    ("label", |options| {
        // A label that is given only a corner starts there.
        let boxed = options.has("height") || !options.has("y");
        let valign = if boxed { Align::Middle } else { Align::Start };
        Kind::Label(Style::new(Align::Start, valign, Overflow::Wrap).amended(options))
    }),
    ("number", |options| Kind::Number(Number::read(options))),
    ("bar", |options| Kind::Bar(Bar::read(options))),
    ("chart", |options| Kind::Chart(Chart::read(options))),
    ("clock", |options| Kind::Clock(Clock::read(options))),
    ("icon", |_| Kind::Icon),
    ("image", |options| Kind::Image(Image::read(options))),
    ("qr", |_| Kind::Qr),
    ("menu", |options| {
        Kind::Control(Control::Menu(Menu::read(options)))
    }),
    ("entry", |options| {
        Kind::Control(Control::Entry(Box::new(Entry::read(options))))
    }),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Label(Style),
    Number(Number),
    Bar(Bar),
    Chart(Chart),
    Clock(Clock),
    Icon,
    Image(Image),
    Qr,
    Control(Control),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Widget {
    pub kind_name: String,
    /// As given, without `value`, so that the widget can be saved.
    pub options: Options,
    pub placement: Placement,
    pub value: Option<Value>,
    /// Gives the value from sources. Its text stays in `options`.
    pub template: Option<Template>,
    pub when: Option<Condition>,
    pub effects: Effects,
    /// Pixels to leave for a caption on the left, if that is more than it needs.
    pub indent: i64,
    kind: Kind,
    caption: Vec<char>,
    border: bool,
    invert: bool,
}

/// When a widget is painted.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    /// How long it has had its value.
    pub age: Duration,
    pub wall: &'a ZonedDateTime,
}

impl Widget {
    /// A widget with no caption or border, to be drawn once and never saved.
    pub fn plain(kind: Kind, value: &Value) -> Result<Self> {
        let mut widget = Self {
            kind_name: String::new(),
            options: Options::new(),
            placement: Placement::default(),
            value: None,
            template: None,
            when: None,
            effects: Effects::default(),
            indent: 0,
            kind,
            caption: Vec::new(),
            border: false,
            invert: false,
        };
        widget.value = Some(widget.accept(None, value)?);
        Ok(widget)
    }

    /// Returns a widget with no value yet, and its unchecked `value` option.
    pub fn parse(kind_name: &str, options: Options) -> Result<(Self, Option<Value>)> {
        let read_kind =
            options::look_up("widget", kind_name, &KINDS).map_err(Error::InvalidArgument)?;
        let mut widget = options::read(&options, |options| {
            options.get("value", |_| Ok(()));
            options.flag("sources");
            let kind = read_kind(options);
            Self {
                kind_name: kind_name.to_lowercase(),
                options: Options::new(),
                placement: Placement::read(options),
                value: None,
                template: None,
                when: options.get("when", Condition::parse),
                indent: 0,
                caption: match kind {
                    // It paints its own, as a heading.
                    Kind::Control(_) => Vec::new(),
                    _ => shape(&options.short_text("caption").unwrap_or_default()),
                },
                border: (options.flag("border"))
                    .unwrap_or(matches!(kind, Kind::Bar(_) | Kind::Chart(_))),
                invert: options.flag("invert").unwrap_or(false),
                effects: Effects::read(options),
                kind,
            }
        })?;
        widget.options = options;
        let value = widget.take_value()?;
        Ok((widget, value))
    }

    /// Whether this display can show the widget.
    pub fn check(&self, context: &RenderContext) -> Result<()> {
        context.check_font_option(&self.options)?;
        self.check_panel(context)
    }

    /// Like `check`, and also checks that it fits in `area`.
    pub fn check_in(&self, area: Rect, context: &RenderContext) -> Result<()> {
        self.check(context)?;
        if area.is_empty() {
            let problem = "the widget lies outside its surface, or the others leave it no room";
            return Err(Error::InvalidArgument(problem.to_owned()));
        }
        (self.value.as_ref()).map_or(Ok(()), |value| self.check_room(value, area, context))
    }

    pub fn check_panel(&self, context: &RenderContext) -> Result<()> {
        match self.kind {
            Kind::Image(_) if context.cells => Err(Error::needs_pixels("a picture")),
            Kind::Qr if context.cells => Err(Error::needs_pixels("a QR code")),
            _ => Ok(()),
        }
    }

    /// Validates `new`, and returns the widget's next value. A chart appends to `old`.
    pub fn accept(&self, old: Option<&Value>, new: &Value) -> Result<Value> {
        if !matches!(self.kind, Kind::Image(_)) {
            limits::check(new.memory(), limits::VALUE, "bytes in a value")?;
        }
        let text = || new.text().map(|text| Value::Text(text.into_owned()));
        let accepted = match &self.kind {
            Kind::Number(_) if matches!(new, Value::Number(_)) => new.number().map(Value::Number),
            Kind::Label(_) | Kind::Number(_) => text(),
            Kind::Bar(_) => new.number().map(Value::Number),
            Kind::Chart(_) => chart::extended(old, new),
            Kind::Control(control) => control.accept(new),
            Kind::Clock(_) => Err("is not for a clock, which shows the time".to_owned()),
            Kind::Icon => new.text().and_then(|name| icon::check(&name)).and(text()),
            Kind::Image(_) => image::accept(new),
            Kind::Qr => {
                limits::check(new.memory(), limits::QR_TEXT, "bytes in a QR code")?;
                text()
            }
        };
        accepted.map_err(|problem| Error::invalid("value", problem))
    }

    /// Why a value that it accepts may not do what was meant.
    pub fn warning(&self, value: &Value) -> Option<String> {
        match self.kind {
            Kind::Chart(_) => chart_warning(value),
            _ => None,
        }
    }

    /// Refuses a value that cannot be shown in `area`.
    pub fn check_room(&self, value: &Value, area: Rect, context: &RenderContext) -> Result<()> {
        match (&self.kind, value) {
            (Kind::Qr, Value::Text(text)) => qr::check_room(text, self.parts(area, context).body),
            _ => Ok(()),
        }
    }

    pub fn is_clock(&self) -> bool {
        matches!(self.kind, Kind::Clock(_))
    }

    pub fn takes_a_value(&self) -> bool {
        !matches!(self.kind, Kind::Clock(_))
    }

    /// Its weight when stacked widgets share the height.
    pub fn share(&self) -> i64 {
        match self.kind {
            Kind::Label(_) | Kind::Bar(_) => 1,
            Kind::Number(_) | Kind::Clock(_) | Kind::Chart(_) | Kind::Icon => 2,
            Kind::Image(_) | Kind::Qr | Kind::Control(_) => 4,
        }
    }

    /// The width of a stacked bar's caption. Such bars line up, so that they can be compared.
    pub fn caption_in_column(&self, area: Rect, context: &RenderContext) -> Option<i64> {
        let Placement { x, y, .. } = self.placement;
        let stacked = matches!((&self.kind, x, y), (Kind::Bar(_), None, None));
        (stacked && !self.caption.is_empty())
            .then(|| Pen::from(context.caption_font(area.height)).width(&self.caption))
    }

    pub fn label_style(&self) -> Option<&Style> {
        match &self.kind {
            Kind::Label(style) => Some(style),
            _ => None,
        }
    }

    pub fn label_style_mut(&mut self) -> Option<&mut Style> {
        match &mut self.kind {
            Kind::Label(style) => Some(style),
            _ => None,
        }
    }

    /// What is left of `area` beside the caption and inside the border, from a corner of 0, 0.
    pub fn body(&self, area: Rect, context: &RenderContext) -> Rect {
        self.parts(area, context).body.at(0, 0)
    }

    pub fn usage(&self) -> Usage {
        let options = self.options.values().map(|value| 128 + 5 * value.memory());
        let bare = Usage {
            widgets: 1,
            sources: self.sources().count(),
            ..Usage::memory(1024 + options.sum::<usize>())
        };
        bare + Usage::of_value(self.value.as_ref())
    }

    /// Paints the widget into `area` of `buffer`. Returns how long until it needs repainting.
    pub fn paint(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        clip: Rect,
        context: &RenderContext,
        moment: Moment,
    ) -> Option<Duration> {
        let (tile, repaint_in) = self.tile(buffer, area, context, moment);
        buffer.paste(&tile, (area.x, area.y), clip, self.ink());
        repaint_in
    }

    /// The widget alone, in a buffer of the same kind as `like`, and how long that stays valid.
    pub fn tile(
        &self,
        like: &Buffer,
        area: Rect,
        context: &RenderContext,
        moment: Moment,
    ) -> (Buffer, Option<Duration>) {
        let parts = self.parts(area, context);
        let mut tile = like.blank_like(area);
        if let Some((pen, place)) = &parts.caption {
            pen.with_line(&self.caption, |line| {
                tile.write_line(line, (place.x, place.y), pen, Ink::On);
            });
        }
        if let (true, Buffer::Pixels(bitmap)) = (self.border, &mut tile) {
            raster::outline(bitmap, parts.frame);
        }
        let mut body = like.blank_like(parts.body);
        let repaint_in = self.paint_body(&mut body, context, moment);
        tile.paste(&body, (parts.body.x, parts.body.y), parts.body, Ink::Opaque);
        if self.invert && !self.is_picture() {
            tile.fill(tile.bounds(), Ink::Flip);
        }
        (tile, repaint_in)
    }

    /// How its tile is drawn. Flipping keeps a label legible on a bar or a filled shape.
    pub fn ink(&self) -> Ink {
        if self.invert || self.is_picture() {
            Ink::Opaque
        } else {
            Ink::Flip
        }
    }

    fn is_picture(&self) -> bool {
        matches!(self.kind, Kind::Image(_) | Kind::Qr)
    }

    fn paint_body(
        &self,
        buffer: &mut Buffer,
        context: &RenderContext,
        moment: Moment,
    ) -> Option<Duration> {
        if buffer.bounds().is_empty() {
            return None;
        }
        match (&self.kind, self.value.as_ref()) {
            (Kind::Clock(clock), _) => return Some(clock.paint(buffer, moment.wall, context)),
            (Kind::Control(control), value) => {
                return control.paint(buffer, value, context, moment.age);
            }
            (Kind::Label(style), Some(Value::Text(text))) => {
                return style
                    .paint(buffer, &shape(text), context, moment.age)
                    .repaint_in;
            }
            (Kind::Number(number), Some(value)) => number.paint(buffer, value, context),
            (Kind::Bar(bar), Some(&Value::Number(level))) => bar.paint(buffer, level),
            (Kind::Chart(chart), Some(Value::List(samples))) => {
                chart.paint(buffer, samples, context)
            }
            (Kind::Image(image), Some(Value::Image(greys))) => image.paint(buffer, greys),
            (Kind::Icon, Some(Value::Text(name))) => icon::paint(buffer, name),
            (Kind::Qr, Some(Value::Text(text))) => qr::paint(buffer, text, context),
            // No value yet. The kinds are listed so that a new one cannot be forgotten here.
            (
                Kind::Label(_)
                | Kind::Number(_)
                | Kind::Bar(_)
                | Kind::Chart(_)
                | Kind::Icon
                | Kind::Image(_)
                | Kind::Qr,
                _,
            ) => {}
        }
        None
    }

    /// A caption stands above a tall widget and to the left of a low one.
    fn parts(&self, area: Rect, context: &RenderContext) -> Parts {
        let mut frame = area.at(0, 0);
        let caption = (!self.caption.is_empty()).then(|| {
            let pen = Pen::from(context.caption_font(area.height));
            let (width, height) = pen.with_line(&self.caption, |it| (it.width(), it.height()));
            let place = Rect::new(0, 0, width, height);
            let lines = if context.cells { 2 } else { 3 };
            if area.height >= (lines * pen.line_height()).max(2 * height) {
                frame = Rect::between(0, height + height / 10 * 2, area.width, area.height);
                return Some((pen, place));
            }
            let left = width.max(self.indent) + pen.cell_width();
            let beside = Rect::between(left, 0, area.width, area.height);
            // Cells have no smaller font, and a number without its last digits is a wrong number.
            if context.cells && self.cuts_digits(&pen, beside.width) {
                return None;
            }
            frame = beside;
            Some((pen, place.at(0, (area.height - height) / 2)))
        });
        let margin = match frame.width.min(frame.height) {
            _ if context.cells => 0,
            6.. if self.border => 2,
            _ if self.border => 1,
            _ => 0,
        };
        let mut body = frame.inset(margin);
        if (self.invert || self.border) && matches!(self.kind, Kind::Label(_)) && !context.cells {
            body = Rect::new(body.x + 2, body.y, body.width - 4, body.height);
        }
        Parts {
            caption: caption.flatten(),
            frame,
            body,
        }
    }

    /// Whether it is a number whose digits need more than `width`.
    fn cuts_digits(&self, pen: &Pen, width: i64) -> bool {
        let (Kind::Number(number), Some(value)) = (&self.kind, &self.value) else {
            return false;
        };
        let text = number.text(value);
        pen.width(&shape(text.trim_end_matches(|it: char| !it.is_numeric()))) > width
    }
}

/// Areas relative to the widget's own corner.
struct Parts {
    caption: Option<(Pen, Rect)>,
    frame: Rect,
    body: Rect,
}
