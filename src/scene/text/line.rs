//! One line of text, measured and ready to draw.

use std::borrow::Cow;

use super::Pen;
use super::bidi::Span;
use super::font::BuiltIn;
use super::layout::Layout;
use super::shape::{PLACEHOLDER, base_letter, is_attached};
use crate::frame::Bitmap;
use crate::scene::geometry::Rect;
use crate::scene::raster::Ink;

pub struct Line<'a> {
    content: Content<'a>,
    /// Everything that it draws, from the left end of its baseline.
    bounds: Rect,
}

enum Content<'a> {
    /// From left to right, each in one cell of a built-in font.
    Cells(Cow<'a, [char]>),
    Glyphs(Layout),
}

impl<'a> Line<'a> {
    pub(super) fn new(span: Span<'a>, pen: &Pen) -> Self {
        let cells = match () {
            _ if pen.is_plain(span) => Cow::Borrowed(span.symbols),
            _ if pen.font.is_of_cells() => Cow::Owned(visible_order(span)),
            _ => {
                let layout = Layout::new(span, pen);
                return Self {
                    bounds: layout.bounds,
                    content: Content::Glyphs(layout),
                };
            }
        };
        let width = cells.len() as i64 * pen.cell_width();
        Self {
            content: Content::Cells(cells),
            bounds: Rect::new(0, -pen.ascent(), width, pen.line_height()),
        }
    }

    pub(in crate::scene) fn width(&self) -> i64 {
        self.bounds.width
    }

    /// The pen's line height, or more if the glyphs need it.
    pub(in crate::scene) fn height(&self) -> i64 {
        self.bounds.height
    }

    pub(super) fn ascent(&self) -> i64 {
        -self.bounds.y
    }

    /// Where its corner lies if the pen starts at `x`, `y`. Glyphs may reach out to the left and
    /// upwards from there, but do not for that reason leave the buffer.
    pub(in crate::scene) fn corner(&self, (x, y): (i64, i64), pen: &Pen) -> (i64, i64) {
        let (left, top) = (x + self.bounds.x, y + pen.ascent() - self.ascent());
        (left.max(x.min(0)), top.max(y.min(0)))
    }

    /// The symbols from left to right, if it is set in the font of a character panel.
    pub(in crate::scene) fn cells(&self) -> &[char] {
        match &self.content {
            Content::Cells(symbols) => symbols,
            Content::Glyphs(_) => &[],
        }
    }

    /// Draws it with its top left corner at `x`, `y`, given the pen that set it.
    pub(in crate::scene) fn draw(
        &self,
        target: &mut Bitmap,
        (x, y): (i64, i64),
        pen: &Pen,
        ink: Ink,
    ) {
        let origin = (x - self.bounds.x, y - self.bounds.y);
        match (&self.content, pen.font.as_built_in()) {
            _ if !self.bounds.at(x, y).overlaps(Rect::of(target)) => {}
            (Content::Glyphs(layout), _) => layout.draw(target, origin, ink),
            (Content::Cells(symbols), Some(font)) => {
                draw_cells(target, symbols, origin, font, pen.scale, ink);
            }
            (Content::Cells(_), None) => {}
        }
    }
}

fn draw_cells(
    target: &mut Bitmap,
    symbols: &[char],
    (x, y): (i64, i64),
    font: &BuiltIn,
    scale: i64,
    ink: Ink,
) {
    let (width, right) = (font.metrics.cell_width * scale, target.width() as i64);
    let places = (x..right).step_by(width as usize).zip(symbols);
    for (x, &symbol) in places.filter(|&(x, symbol)| x > -width && !symbol.is_whitespace()) {
        let glyph = (font.glyph(symbol))
            .or_else(|| font.glyph(base_letter(symbol)?))
            .or_else(|| font.glyph(PLACEHOLDER));
        if let Some(glyph) = glyph {
            glyph.draw(target, (x, y), scale, ink);
        }
    }
}

/// A cell has no room for marks.
fn visible_order(span: Span) -> Vec<char> {
    let mut cells = Vec::with_capacity(span.len());
    for run in span.runs() {
        let start = cells.len();
        let symbols = span.symbols[run.symbols.clone()].iter();
        let symbols = symbols.filter(|&&symbol| !is_attached(symbol));
        cells.extend(symbols.map(|&symbol| run.mirrored(symbol).unwrap_or(symbol)));
        if run.right_to_left {
            cells[start..].reverse();
        }
    }
    cells
}
