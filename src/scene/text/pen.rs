//! A font at a size: measures and writes single lines.

use super::bidi::{self, Levels, Span};
use super::layout::Layout;
use super::shape::{clusters, is_plain};
use super::{Font, Line};
use crate::frame::Bitmap;
use crate::scene::limits;
use crate::scene::raster::Ink;

/// Symbols that are measured at first to find the end of a line.
const FIRST_MEASURED: usize = 48;
/// Clusters that may be given up so that the glyphs at the ends of a line stay whole.
const MOST_GIVEN_UP: usize = 4;

#[derive(Clone)]
pub struct Pen {
    pub font: Font,
    pub scale: i64,
}

impl From<Font> for Pen {
    fn from(font: Font) -> Self {
        Self { font, scale: 1 }
    }
}

impl Pen {
    pub const MAX_SCALE: i64 = 16;

    pub fn cell_width(&self) -> i64 {
        self.font.cell_width() * self.scale
    }

    pub fn line_height(&self) -> i64 {
        self.font.line_height() * self.scale
    }

    pub fn width(&self, symbols: &[char]) -> i64 {
        self.with_line(symbols, |line| line.width())
    }

    /// The line height, or more if the glyphs need it.
    pub fn height(&self, symbols: &[char]) -> i64 {
        self.with_line(symbols, |line| line.height())
    }

    /// Writes one line from `corner` on.
    pub fn write(&self, target: &mut Bitmap, symbols: &[char], corner: (i64, i64), ink: Ink) {
        self.with_line(symbols, |line| {
            line.draw(target, line.corner(corner, self), self, ink);
        });
    }

    /// Sets `symbols` as a paragraph of one line.
    pub fn with_line<T>(&self, symbols: &[char], read: impl FnOnce(&Line) -> T) -> T {
        let levels = bidi::levels(symbols);
        read(&Line::new(self.span(symbols, &levels), self))
    }

    /// As much of a text as can be shaped in good time.
    pub(super) fn span<'a>(&self, symbols: &'a [char], levels: &'a [Levels]) -> Span<'a> {
        let span = Span::new(symbols, levels);
        match self.font.uses_outlines() && !self.is_plain(span) {
            true => span.first(limits::SHAPED_TEXT),
            false => span,
        }
    }

    pub(super) fn ascent(&self) -> i64 {
        self.font.metrics().ascent * self.scale
    }

    /// Whether each symbol just fills the next cell.
    pub(super) fn is_plain(&self, span: Span) -> bool {
        let mut symbols = span.symbols.iter();
        self.font.as_built_in().is_some_and(|font| {
            let is_own = |it: char| it.is_ascii() || font.glyph(it).is_some();
            span.is_left_to_right_throughout()
                && match self.font.has_fallbacks() {
                    true => symbols.all(|&it| is_plain(it) && is_own(it)),
                    false => symbols.all(|&it| is_plain(it)),
                }
        })
    }

    /// How many of the first symbols fit into `width`, in whole clusters.
    pub(super) fn fitting_in(&self, span: Span, width: i64) -> usize {
        let cells = (width / self.cell_width()).max(0) as usize;
        if self.is_plain(span.first(cells + 1)) {
            return cells.min(span.len());
        }
        if self.font.is_of_cells() {
            return (clusters(span.symbols).take(cells).last()).map_or(0, |last| last.end);
        }
        let mut measured = FIRST_MEASURED;
        let mut ends = loop {
            let start = span.first(measured);
            let (advances, mut room) = (Layout::new(start, self).advances, width);
            let fitting = clusters(start.symbols).take_while(|cluster| {
                room -= advances[cluster.clone()].iter().sum::<i64>();
                room >= 0
            });
            let ends: Vec<_> = fitting.map(|cluster| cluster.end).collect();
            if room < 0 || measured >= span.len() {
                break ends;
            }
            measured *= 2;
        };
        // A letter may be wider at the end of a line, or reach beyond its place.
        for _ in 0..MOST_GIVEN_UP {
            let too_wide =
                |end: &mut usize| Layout::new(span.first(*end), self).bounds.width > width;
            if ends.pop_if(too_wide).is_none() {
                break;
            }
        }
        ends.pop().unwrap_or(0)
    }
}
