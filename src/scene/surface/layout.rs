//! Where a surface lies, and where its widgets lie on it.

use std::time::Duration;

use crate::scene::buffer::CELL_HEIGHT;
use crate::scene::context::RenderContext;
use crate::scene::effects::Effects;
use crate::scene::error::{Error, Result};
use crate::scene::geometry::{Placement, Rect};
use crate::scene::options::{self, Options, Reader};
use crate::scene::source::Condition;
use crate::scene::terminal::Origin;
use crate::scene::widget::Widget;

const DEFAULT_TURN: Duration = Duration::from_secs(5);
const MIN_TURN: Duration = Duration::from_millis(100);
const DEFAULT_REFRESH: Duration = Duration::from_secs(2);
const MIN_REFRESH: Duration = Duration::from_millis(100);

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// As given, so that they can be amended and saved.
    pub options: Options,
    pub name: Option<String>,
    pub priority: i64,
    pub transparent: bool,
    pub hidden: bool,
    pub effects: Effects,
    pub when: Option<Condition>,
    /// How often its sources are read.
    pub refresh: Duration,
    /// It asks for the keys.
    pub focus: bool,
    /// How long the surface lives after each change.
    pub expire: Option<Duration>,
    /// How long it shows before the next of the same priority; `None` never gives way.
    pub turn: Option<Duration>,
    /// The font of its terminal.
    pub font: Option<String>,
    /// Where its terminal's bytes come from.
    pub origin: Origin,
    placement: Placement,
    padding: Option<i64>,
}

impl Layout {
    pub fn parse(given: Options) -> Result<Self> {
        let layout = options::read(&given, Self::read)?;
        Ok(Self {
            options: given,
            ..layout
        })
    }

    pub fn read(options: &mut Reader) -> Self {
        let unless_zero = |span: Option<Duration>| span.filter(|span| !span.is_zero());
        let name = options.short_text("name");
        if name.as_deref().is_some_and(|name| !is_name(name)) {
            options.refuse("name", NAME_RULE);
        }
        Self {
            options: Options::new(),
            name,
            placement: Placement::read(options),
            priority: options.coordinate("priority").unwrap_or(0),
            transparent: options.flag("transparent").unwrap_or(false),
            hidden: options.flag("hidden").unwrap_or(false),
            when: options.get("when", Condition::unless_empty).flatten(),
            refresh: (options.duration("refresh").unwrap_or(DEFAULT_REFRESH)).max(MIN_REFRESH),
            focus: options.flag("focus").unwrap_or(false),
            expire: unless_zero(options.duration("expire")),
            turn: unless_zero(options.duration("turn").or(Some(DEFAULT_TURN)))
                .map(|turn| turn.max(MIN_TURN)),
            padding: options.integer("padding", 0..=255),
            font: options.short_text("font"),
            origin: match options.flag("tty") {
                Some(true) => Origin::Tty,
                _ => Origin::Pipe,
            },
            effects: Effects::read(options),
        }
    }

    pub fn check(&self, context: &RenderContext) -> Result<()> {
        if self.area(context).is_empty() {
            let Rect { width, height, .. } = context.bounds;
            let cells = if context.cells {
                ", in cells of 6x9"
            } else {
                ""
            };
            return Err(Error::InvalidArgument(format!(
                "the surface covers nothing of the panel's {width}x{height} pixels{cells}"
            )));
        }
        context.check_font(self.font.as_deref())
    }

    pub fn area(&self, context: &RenderContext) -> Rect {
        context.snap(self.placement.within(context.bounds))
    }

    /// The area of one widget while no other with a condition shows.
    pub fn place_one(&self, index: usize, widgets: &[&Widget], context: &RenderContext) -> Rect {
        let (indices, shown): (Vec<_>, Vec<_>) = (widgets.iter().copied().enumerate())
            .filter(|(other, widget)| *other == index || widget.when.is_none())
            .unzip();
        self.place(&shown, context)[indices.partition_point(|&other| other < index)]
    }

    /// The area of each widget on the surface.
    ///
    /// Those without a `y` are stacked in order, and those without a `height` share what is left.
    pub fn place(&self, widgets: &[&Widget], context: &RenderContext) -> Vec<Rect> {
        let bounds = self.area(context).at(0, 0);
        let gap = match self.padding {
            _ if context.cells => 0,
            Some(padding) => padding,
            None => bounds.width.min(bounds.height) / 32,
        };
        let inner = bounds.inset(gap);
        let stacked = || widgets.iter().filter(|widget| widget.placement.y.is_none());
        let fixed_height = |widget: &Widget| {
            (widget.placement.height).map(|_| widget.placement.within(inner).height)
        };
        let share = |widget: &Widget| if context.cells { 1 } else { widget.share() };
        let mut spare = inner.height + gap;
        let mut shares = 0;
        for widget in stacked() {
            spare -= gap + fixed_height(widget).unwrap_or(0);
            shares += fixed_height(widget).map_or(share(widget), |_| 0);
        }

        let mut top = inner.y;
        let place = |widget: &&Widget| {
            if widget.placement.y.is_some() {
                return widget.placement.within(bounds);
            }
            let height = fixed_height(widget).unwrap_or_else(|| {
                let least = if context.cells { CELL_HEIGHT } else { 0 };
                let height = (spare * share(widget) / shares).max(least);
                (spare, shares) = (spare - height, shares - share(widget));
                height
            });
            let Rect { x, width, .. } = widget.placement.within(inner);
            top += height + gap;
            Rect::new(x, top - height - gap, width, height).intersection(bounds)
        };
        widgets
            .iter()
            .map(place)
            .map(|area| context.snap(area))
            .collect()
    }
}

pub const NAME_RULE: &str = "must be made of letters, digits, '-', '_' and '.', 255 bytes at most";

pub fn is_name(name: &str) -> bool {
    (1..=crate::scene::limits::NAME).contains(&name.len())
        && (name.chars()).all(|symbol| symbol.is_alphanumeric() || "-_.".contains(symbol))
}
