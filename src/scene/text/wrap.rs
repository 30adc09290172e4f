//! Breaks symbols into the lines that fit an area. Text beyond the area is not measured.

use super::bidi::Span;
use super::breaks::last_break;
use super::shape::cluster_end;
use super::{Line, Pen};
use crate::scene::geometry::Rect;

pub struct Block<'a> {
    pub pen: Pen,
    pub lines: Vec<(Span<'a>, Line<'a>)>,
    pub height: i64,
    /// Whether all of the text is in `lines`.
    pub complete: bool,
    /// Whether a word was too long for a line.
    pub splits_a_word: bool,
}

impl<'a> Block<'a> {
    pub fn wrapped(text: Span<'a>, pen: Pen, area: Rect) -> Self {
        let mut block = Self::empty(pen);
        for mut rest in text.paragraphs() {
            loop {
                let fitting = match block.pen.fitting_in(rest, area.width) {
                    0 => cluster_end(rest.symbols, 0),
                    fitting => fitting,
                };
                let word_end = last_break(rest.symbols, fitting);
                let end = word_end.unwrap_or(fitting);
                if !block.add(rest.first(end), area) {
                    return block;
                }
                block.splits_a_word |= word_end.is_none();
                let spaces = rest.symbols[end..].iter().take_while(|&&it| it == ' ');
                rest = rest.slice(end + spaces.count()..rest.len());
                if rest.len() == 0 {
                    break;
                }
            }
        }
        block
    }

    /// Breaks only where the text does.
    pub fn unwrapped(text: Span<'a>, pen: Pen, area: Rect) -> Self {
        let mut block = Self::empty(pen);
        for paragraph in text.paragraphs() {
            if !block.add(paragraph, area) {
                break;
            }
        }
        block
    }

    fn empty(pen: Pen) -> Self {
        Self {
            pen,
            lines: Vec::new(),
            height: 0,
            complete: true,
            splits_a_word: false,
        }
    }

    /// False if there is no room. The first line is always taken, since part of a line is better
    /// than nothing.
    fn add(&mut self, span: Span<'a>, area: Rect) -> bool {
        let spaces = span.symbols.iter().rev().take_while(|&&it| it == ' ');
        let span = span.first(span.len() - spaces.count());
        let line = Line::new(span, &self.pen);
        self.complete = self.lines.is_empty() || self.height + line.height() <= area.height;
        if self.complete {
            self.height += line.height();
            self.lines.push((span, line));
        }
        self.complete
    }
}
