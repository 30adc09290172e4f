//! Rectangles, and the requested position and size of a surface or widget.

use super::options::Reader;
use super::value::{Problem, Value};
use crate::frame::Bitmap;

/// In pixels. Clients give 32-bit numbers, so no arithmetic on these overflows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i64,
    pub y: i64,
    pub width: i64,
    pub height: i64,
}

impl Rect {
    pub fn new(x: i64, y: i64, width: i64, height: i64) -> Self {
        Self {
            x,
            y,
            width: width.max(0),
            height: height.max(0),
        }
    }

    pub(super) fn between(left: i64, top: i64, right: i64, bottom: i64) -> Self {
        Self::new(left, top, right - left, bottom - top)
    }

    pub(super) fn of(bitmap: &Bitmap) -> Self {
        Self::new(0, 0, bitmap.width() as i64, bitmap.height() as i64)
    }

    pub fn right(self) -> i64 {
        self.x + self.width
    }

    pub fn bottom(self) -> i64 {
        self.y + self.height
    }

    pub fn is_empty(self) -> bool {
        self.width <= 0 || self.height <= 0
    }

    pub(super) fn at(self, x: i64, y: i64) -> Self {
        Self { x, y, ..self }
    }

    pub fn moved(self, right: i64, down: i64) -> Self {
        self.at(self.x + right, self.y + down)
    }

    /// A negative margin makes it grow.
    pub(super) fn inset(self, margin: i64) -> Self {
        Self::new(
            self.x + margin,
            self.y + margin,
            self.width - 2 * margin,
            self.height - 2 * margin,
        )
    }

    pub(super) fn centred_in(self, outer: Self) -> Self {
        self.at(
            outer.x + (outer.width - self.width) / 2,
            outer.y + (outer.height - self.height) / 2,
        )
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::between(
            self.x.max(other.x),
            self.y.max(other.y),
            self.right().min(other.right()),
            self.bottom().min(other.bottom()),
        )
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub(super) fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::between(
                self.x.min(other.x),
                self.y.min(other.y),
                self.right().max(other.right()),
                self.bottom().max(other.bottom()),
            ),
        }
    }
}

/// Negative lengths count back from the far edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Pixels(i64),
    Percent(f64),
}

impl Length {
    fn parse(value: &Value) -> Result<Self, Problem> {
        let length = match value.word().and_then(|word| word.strip_suffix('%')) {
            Some(share) => crate::number::bare(share)
                .filter(|share| (-100.0..=100.0).contains(share))
                .map(Self::Percent),
            None => (value.integer(i32::MIN.into()..=i32::MAX.into()).ok()).map(Self::Pixels),
        };
        length.ok_or_else(|| value.must_be("whole pixels or a share such as \"50%\""))
    }

    pub fn of(self, whole: i64) -> i64 {
        match self {
            Self::Pixels(pixels) => pixels,
            Self::Percent(share) => (whole as f64 * share / 100.0).round() as i64,
        }
    }
}

/// A rectangle within a parent whose size may change. By default it is the whole parent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Placement {
    pub x: Option<Length>,
    pub y: Option<Length>,
    pub width: Option<Length>,
    pub height: Option<Length>,
}

impl Placement {
    pub fn read(options: &mut Reader) -> Self {
        Self {
            x: options.get("x", Length::parse),
            y: options.get("y", Length::parse),
            width: options.get("width", Length::parse),
            height: options.get("height", Length::parse),
        }
    }

    pub fn within(&self, parent: Rect) -> Rect {
        let (left, right) = span(self.x, self.width, parent.width);
        let (top, bottom) = span(self.y, self.height, parent.height);
        Rect::between(left, top, right, bottom)
            .moved(parent.x, parent.y)
            .intersection(parent)
    }
}

fn span(start: Option<Length>, size: Option<Length>, whole: i64) -> (i64, i64) {
    let start = start.map_or(0, |start| start.of(whole));
    let start = if start < 0 { whole + start } else { start };
    match size.map_or(0, |size| size.of(whole)) {
        short @ ..=0 => (start, whole + short),
        size => (start, start + size),
    }
}
