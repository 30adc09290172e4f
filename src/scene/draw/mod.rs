//! Drawing operations. A whole batch is checked before any of it is drawn.

mod primitive;
mod read;
mod shapes;
#[cfg(test)]
mod tests;

use std::time::Duration;

use jiff::ZonedDateTime;

pub use self::primitive::Primitive;
use self::read::{read_area, read_ink, read_point};
use self::shapes::{Pencil, Shape};
use super::buffer::Buffer;
use super::context::RenderContext;
use super::error::{Error, Result};
use super::geometry::Rect;
use super::limits;
use super::options::{self, Options, Reader};
use super::raster::{self, Ink};
use super::text::{Pen, shape};
use super::value::Value;
use super::widget::{Bar, Kind, Moment, Number, Widget};
use crate::frame::Bitmap;

type ReadOperation = fn(&mut Reader, &RenderContext) -> Operation;

/// `None` marks a widget that can also be drawn once.
pub const OPERATIONS: [(&str, Option<ReadOperation>); 12] = [
    (
        "clear",
        Some(|options, _| Operation::Clear(read_area(options))),
    ),
    (
        "invert",
        Some(|options, _| Operation::Invert(read_area(options))),
    ),
    ("scroll", Some(read_scroll)),
    ("text", Some(read_text)),
    (
        "line",
        Some(|options, _| read_shape(options, Shape::read_line)),
    ),
    (
        "rectangle",
        Some(|options, _| read_shape(options, Shape::read_rectangle)),
    ),
    (
        "circle",
        Some(|options, _| read_shape(options, Shape::read_circle)),
    ),
    ("bitmap", Some(read_bitmap)),
    ("cursor", Some(read_cursor)),
    ("bar", None),
    ("icon", None),
    ("number", None),
];

pub enum Operation {
    Clear(Rect),
    Invert(Rect),
    Scroll {
        area: Rect,
        by: (i64, i64),
    },
    Text {
        symbols: Vec<char>,
        corner: (i64, i64),
        pen: Pen,
        ink: Ink,
    },
    Shape(Shape, Pencil),
    Bitmap {
        bitmap: Bitmap,
        corner: (i64, i64),
        ink: Ink,
    },
    /// The area that blinks.
    Cursor(Rect),
    Widget(Box<Widget>, Rect),
}

/// What a batch draws on.
#[derive(Clone)]
pub struct Canvas {
    pub buffer: Buffer,
    pub cursor: Option<Rect>,
}

pub fn parse(batch: &[(String, Options)], context: &RenderContext) -> Result<Vec<Operation>> {
    limits::check(batch.len(), limits::BATCH, "operations in a batch")?;
    let memory = |names: &[&str]| {
        let values = batch
            .iter()
            .flat_map(|(_, options)| names.iter().filter_map(|&name| options.get(name)));
        values.map(Value::memory).sum()
    };
    limits::check(
        memory(&["text", "value"]),
        limits::TEXT,
        "bytes of text in a batch",
    )?;
    limits::check(
        memory(&["data"]),
        limits::PICTURE,
        "bytes of bitmaps in a batch",
    )?;
    let mut operations = Vec::with_capacity(batch.len());
    let mut pixels = 0;
    for ((name, options), number) in batch.iter().zip(1..) {
        let operation = Operation::parse(name, options, context)
            .map_err(|error| error.within(format_args!("operation {number}")))?;
        pixels += operation.pixels(context.bounds) as usize;
        limits::check(pixels, limits::BATCH_PIXELS, "pixels drawn in a batch")?;
        operations.push(operation);
    }
    Ok(operations)
}

impl Operation {
    pub fn from_primitive(primitive: Primitive, context: &RenderContext) -> Result<Self> {
        let (kind, value, area) = match primitive {
            Primitive::Clear(area) => return Ok(Self::Clear(area)),
            Primitive::Invert(area) => return Ok(Self::Invert(area)),
            Primitive::Cursor(area) => return Ok(Self::Cursor(area)),
            Primitive::Symbol {
                corner,
                symbol,
                font,
            } => {
                return Ok(Self::Text {
                    symbols: shape(&symbol.to_string()),
                    corner,
                    pen: context.font(font).in_grid().into(),
                    ink: Ink::On,
                });
            }
            Primitive::Bar {
                area,
                direction,
                filled,
                steps,
            } => {
                let bar = Bar::new(0.0, steps as f64, direction);
                (Kind::Bar(bar), Value::Number(filled as f64), area)
            }
            Primitive::Icon(area, name) => (Kind::Icon, name.into(), area),
            Primitive::BigDigit(area, digit) => (
                Kind::Number(Number::default()),
                Value::Text(digit.into()),
                area,
            ),
        };
        Ok(Self::widget(Widget::plain(kind, &value)?, area, context))
    }

    fn parse(name: &str, options: &Options, context: &RenderContext) -> Result<Self> {
        let found = options::look_up("operation", name, &OPERATIONS);
        let Some(read) = found.map_err(Error::InvalidArgument)? else {
            return Self::parse_widget(name, options, context);
        };
        let operation = options::read(options, |options| read(options, context))?;
        context.check_font_option(options)?;
        match operation {
            Self::Invert(_) | Self::Shape(..) | Self::Bitmap { .. } if context.cells => {
                Err(Error::needs_pixels(&format!("the operation {name:?}")))
            }
            operation => Ok(operation),
        }
    }

    /// Coordinates are as for other operations, so a negative `x` is off the left edge.
    fn parse_widget(kind: &str, options: &Options, context: &RenderContext) -> Result<Self> {
        let is_place =
            |(name, _): &(String, _)| matches!(&name[..], "x" | "y" | "width" | "height");
        let (place, rest) = options.clone().into_iter().partition(is_place);
        let (mut widget, value) = Widget::parse(kind, rest)?;
        widget.check(context)?;
        let value = value.ok_or_else(|| Error::invalid("value", "is missing"))?;
        widget.value = Some(widget.accept(None, &value)?);
        let area = options::read(&place, |options| {
            options.require(&["width", "height"]);
            read_area(options)
        })?;
        Ok(Self::widget(widget, area, context))
    }

    /// Limits the area to the size of the glass, which bounds the memory that painting takes.
    fn widget(widget: Widget, area: Rect, context: &RenderContext) -> Self {
        let (width, height) = (
            area.width.min(context.bounds.width),
            area.height.min(context.bounds.height),
        );
        let area = context.snap(Rect::new(area.x, area.y, width, height));
        Self::Widget(Box::new(widget), area)
    }

    /// Roughly how many pixels of `glass` it touches.
    fn pixels(&self, glass: Rect) -> i64 {
        let area = match self {
            Self::Clear(area) | Self::Invert(area) | Self::Scroll { area, .. } => *area,
            Self::Widget(_, area) => area.at(0, 0),
            Self::Shape(shape, pencil) => shape.extent(*pencil),
            Self::Text { symbols, pen, .. } => {
                return (pen.width(symbols) * pen.line_height()).min(glass.width * glass.height);
            }
            // A bitmap's cost is bounded by its bytes.
            Self::Bitmap { .. } | Self::Cursor(_) => Rect::default(),
        };
        let Rect { width, height, .. } = area.intersection(glass);
        width * height
    }

    pub fn draw(&self, canvas: &mut Canvas, context: &RenderContext, wall: &ZonedDateTime) {
        let Canvas { buffer, cursor } = canvas;
        let bounds = buffer.bounds();
        match (self, buffer) {
            (Self::Clear(area), buffer) => {
                buffer.fill(*area, Ink::Off);
                cursor.take_if(|cursor| cursor.overlaps(*area));
            }
            (Self::Invert(area), buffer) => buffer.fill(*area, Ink::Flip),
            (Self::Scroll { area, by }, buffer) => {
                let area = context.snap(area.intersection(bounds));
                let mut lifted = buffer.blank_like(area);
                lifted.paste(buffer, (-area.x, -area.y), bounds, Ink::Opaque);
                buffer.fill(area, Ink::Off);
                buffer.paste(&lifted, (area.x + by.0, area.y + by.1), area, Ink::Opaque);
            }
            (
                Self::Text {
                    symbols,
                    corner: (x, y),
                    pen,
                    ink,
                },
                buffer,
            ) => {
                let (mut y, mut bottom) = (*y, i64::MIN);
                for symbols in symbols.split(|&symbol| symbol == '\n') {
                    pen.with_line(symbols, |line| {
                        // Tall glyphs push this line and the later ones down.
                        let (left, usual) = line.corner((*x, y), pen);
                        let top = usual.max(bottom);
                        buffer.write_line(line, (left, top), pen, *ink);
                        y += top - usual + pen.line_height();
                        bottom = top + line.height();
                    });
                }
            }
            (Self::Cursor(place), _) => {
                *cursor = Some(place.intersection(bounds)).filter(|place| !place.is_empty())
            }
            (Self::Widget(widget, area), buffer) => {
                let age = Duration::ZERO;
                buffer.fill(*area, Ink::Off);
                widget.paint(buffer, *area, bounds, context, Moment { age, wall });
            }
            (Self::Shape(shape, pencil), Buffer::Pixels(target)) => shape.draw(target, *pencil),
            (
                Self::Bitmap {
                    bitmap,
                    corner,
                    ink,
                },
                Buffer::Pixels(target),
            ) => {
                raster::blit(target, bitmap, *corner, bounds, *ink);
            }
            // Refused when they were parsed.
            (Self::Shape(..) | Self::Bitmap { .. }, Buffer::Cells(_)) => {}
        }
    }
}

fn read_scroll(options: &mut Reader, _: &RenderContext) -> Operation {
    Operation::Scroll {
        area: read_area(options),
        by: read_point(options, ["dx", "dy"]),
    }
}

fn read_text(options: &mut Reader, context: &RenderContext) -> Operation {
    options.require(&["text"]);
    Operation::Text {
        symbols: (options.get("text", |value| Ok(shape(&value.text()?)))).unwrap_or_default(),
        corner: read_point(options, ["x", "y"]),
        pen: Pen {
            font: context.font(options.short_text("font").as_deref()),
            scale: (options.integer("scale", 1..=Pen::MAX_SCALE))
                .filter(|_| !context.cells)
                .unwrap_or(1),
        },
        ink: read_ink(options).unwrap_or(Ink::On),
    }
}

fn read_shape(options: &mut Reader, read: fn(&mut Reader) -> Shape) -> Operation {
    Operation::Shape(read(options), Pencil::read(options))
}

fn read_bitmap(options: &mut Reader, _: &RenderContext) -> Operation {
    options.require(&["width", "height", "data"]);
    let [width, height] = ["width", "height"].map(|name| {
        options
            .integer(name, 1..=limits::PICTURE_SIDE as i64)
            .unwrap_or(1) as usize
    });
    let bitmap = options.get("data", |value| {
        let bytes = value.bytes()?;
        let (given, needed) = (bytes.len(), width.div_ceil(8) * height);
        Bitmap::from_bytes(width, height, bytes)
            .ok_or_else(|| format!("has {given} bytes, but {width}x{height} pixels need {needed}"))
    });
    Operation::Bitmap {
        bitmap: bitmap.unwrap_or_else(|| Bitmap::blank(0, 0)),
        corner: read_point(options, ["x", "y"]),
        ink: read_ink(options).unwrap_or(Ink::Opaque),
    }
}

/// Without a size it is one character of the default font.
fn read_cursor(options: &mut Reader, context: &RenderContext) -> Operation {
    let (x, y) = read_point(options, ["x", "y"]);
    let font = context.font(None);
    let width = options.extent("width").unwrap_or(font.cell_width());
    let height = options.extent("height").unwrap_or(font.line_height());
    Operation::Cursor(Rect::new(x, y, width, height))
}
