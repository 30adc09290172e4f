//! Lines, rectangles and circles, clipped to the bitmap before embedded-graphics draws them.

use std::convert::Infallible;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{
    Line, PrimitiveStyle, PrimitiveStyleBuilder, Rectangle, RoundedRectangle, StrokeAlignment,
};

use super::read::{read_area, read_ink, read_point};
use crate::frame::Bitmap;
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::{self, Ink};

const MAX_STROKE: i64 = 8;
const MAX_CORNER: i64 = 32;

type Position = (i64, i64);

pub enum Shape {
    Line {
        from: Position,
        to: Position,
    },
    Rectangle {
        area: Rect,
        radius: i64,
        fill: bool,
    },
    Circle {
        centre: Position,
        radius: i64,
        fill: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Pencil {
    stroke: i64,
    ink: Ink,
}

impl Pencil {
    pub fn read(options: &mut Reader) -> Self {
        Self {
            stroke: options.integer("stroke", 1..=MAX_STROKE).unwrap_or(1),
            ink: read_ink(options).unwrap_or(Ink::On),
        }
    }
}

impl Shape {
    pub fn read_line(options: &mut Reader) -> Self {
        options.require(&["x2", "y2"]);
        Self::Line {
            from: read_point(options, ["x", "y"]),
            to: read_point(options, ["x2", "y2"]),
        }
    }

    pub fn read_rectangle(options: &mut Reader) -> Self {
        options.require(&["width", "height"]);
        Self::Rectangle {
            area: read_area(options),
            radius: options.integer("radius", 0..=MAX_CORNER).unwrap_or(0),
            fill: options.flag("fill").unwrap_or(false),
        }
    }

    pub fn read_circle(options: &mut Reader) -> Self {
        options.require(&["radius"]);
        Self::Circle {
            centre: read_point(options, ["x", "y"]),
            radius: options.extent("radius").unwrap_or(0),
            fill: options.flag("fill").unwrap_or(false),
        }
    }

    /// An area that takes about as long to fill as the shape takes to draw.
    pub fn extent(&self, pencil: Pencil) -> Rect {
        match *self {
            // A line is drawn pixel by pixel, and an area byte by byte.
            Self::Line { from, to } => {
                let length = (to.0 - from.0).abs().max((to.1 - from.1).abs());
                Rect::new(0, 0, length, 8 * pencil.stroke)
            }
            Self::Rectangle {
                area, radius: 0, ..
            } => area,
            // Each row of a rounded shape has a fixed cost, however narrow it is.
            Self::Rectangle { area, .. } => Rect::new(0, 0, area.width.max(128), area.height),
            Self::Circle {
                centre: (x, y),
                radius,
                ..
            } => Rect::new(x, y, 1, 1).inset(-radius),
        }
    }

    pub fn draw(&self, bitmap: &mut Bitmap, Pencil { stroke, ink }: Pencil) {
        // Clipping this far outside the bitmap changes no visible pixel.
        let reach = Rect::of(bitmap).inset(-2 * MAX_CORNER);
        let mut target = Target { bitmap, ink };
        match *self {
            Self::Line { from, to } => {
                if let Some((from, to)) = clip_line(from, to, reach) {
                    let style = PrimitiveStyle::with_stroke(BinaryColor::On, stroke as u32);
                    let Ok(()) = Line::new(from, to).into_styled(style).draw(&mut target);
                }
            }
            Self::Rectangle { area, radius, fill } => {
                let area = area.intersection(reach);
                if area.is_empty() {
                    return;
                }
                let corner = Point::new(area.x as i32, area.y as i32);
                let area = Rectangle::new(corner, Size::new(area.width as u32, area.height as u32));
                let style = if fill {
                    PrimitiveStyle::with_fill(BinaryColor::On)
                } else {
                    PrimitiveStyleBuilder::new()
                        .stroke_color(BinaryColor::On)
                        .stroke_width(stroke as u32)
                        .stroke_alignment(StrokeAlignment::Inside)
                        .build()
                };
                let rounded =
                    RoundedRectangle::with_equal_corners(area, Size::new_equal(radius as u32));
                let Ok(()) = match radius {
                    0 => area.into_styled(style).draw(&mut target),
                    _ => rounded.into_styled(style).draw(&mut target),
                };
            }
            Self::Circle {
                centre,
                radius,
                fill,
            } => {
                let hole = if fill { -1 } else { radius - stroke };
                draw_ring(target.bitmap, centre, radius, hole, ink);
            }
        }
    }
}

/// The part of a line inside `area`, by the method of Liang and Barsky.
fn clip_line(from: Position, to: Position, area: Rect) -> Option<(Point, Point)> {
    let (dx, dy) = ((to.0 - from.0) as f64, (to.1 - from.1) as f64);
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    let edges = [
        (-dx, from.0 - area.x),
        (dx, area.right() - from.0),
        (-dy, from.1 - area.y),
        (dy, area.bottom() - from.1),
    ];
    for (outwards, room) in edges {
        if outwards < 0.0 {
            enter = enter.max(room as f64 / outwards);
        } else if outwards > 0.0 {
            leave = leave.min(room as f64 / outwards);
        } else if room < 0 {
            return None;
        }
    }
    let along = |start: i64, distance: f64| (start as f64 + distance).round() as i32;
    let at = |share: f64| Point::new(along(from.0, share * dx), along(from.1, share * dy));
    (enter <= leave).then(|| (at(enter), at(leave)))
}

/// The same pixels as embedded-graphics' circle, which visits every row and overflows when large.
fn draw_ring(bitmap: &mut Bitmap, (x, y): Position, radius: i64, hole: i64, ink: Ink) {
    let rows = Rect::of(bitmap).intersection(Rect::new(0, y - radius, 1, 2 * radius + 1));
    for row in rows.y..rows.bottom() {
        let Some(outer) = half_chord(radius, row - y) else {
            continue;
        };
        let mut span =
            |left, right| raster::fill(bitmap, Rect::between(left, row, right + 1, row + 1), ink);
        match half_chord(hole, row - y) {
            None => span(x - outer, x + outer),
            Some(inner) => {
                span(x - outer, x - inner - 1);
                span(x + inner + 1, x + outer);
            }
        }
    }
}

/// How far a disc reaches to each side, `offset` rows from its centre.
fn half_chord(radius: i64, offset: i64) -> Option<i64> {
    let (radius, offset) = (u64::try_from(radius).ok()?, offset.unsigned_abs());
    if offset > radius {
        return None;
    }
    // The smallest disc is a cross rather than a square.
    let squared = if radius == 1 {
        1
    } else {
        radius * (radius + 1)
    };
    Some((squared - offset * offset).isqrt() as i64)
}

struct Target<'a> {
    bitmap: &'a mut Bitmap,
    ink: Ink,
}

impl OriginDimensions for Target<'_> {
    fn size(&self) -> Size {
        Size::new(self.bitmap.width() as u32, self.bitmap.height() as u32)
    }
}

impl DrawTarget for Target<'_> {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        for Pixel(point, _) in pixels {
            if let (Ok(x), Ok(y)) = (point.x.try_into(), point.y.try_into()) {
                let on = match self.ink {
                    Ink::Flip => !self.bitmap.get(x, y),
                    ink => ink != Ink::Off,
                };
                self.bitmap.set(x, y, on);
            }
        }
        Ok(())
    }

    fn fill_solid(&mut self, area: &Rectangle, _: BinaryColor) -> Result<(), Infallible> {
        let Rectangle { top_left, size } = *area;
        let area = Rect::new(
            top_left.x.into(),
            top_left.y.into(),
            size.width.into(),
            size.height.into(),
        );
        raster::fill(self.bitmap, area, self.ink);
        Ok(())
    }
}
