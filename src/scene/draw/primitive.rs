//! Typed drawing operations, for front ends inside the daemon.

use crate::scene::geometry::Rect;
use crate::scene::widget::Direction;

/// Positions are in pixels, on a character panel too.
#[derive(Clone, Copy, Debug)]
pub enum Primitive<'a> {
    Clear(Rect),
    /// Does nothing on a character panel.
    Invert(Rect),
    /// An empty area removes the cursor.
    Cursor(Rect),
    Symbol {
        corner: (i64, i64),
        symbol: char,
        /// `None` or an unknown name selects the default font.
        font: Option<&'a str>,
    },
    /// A bar without a border, `filled / steps` full.
    Bar {
        area: Rect,
        direction: Direction,
        filled: i64,
        steps: i64,
    },
    Icon(Rect, &'a str),
    BigDigit(Rect, char),
}
