//! Breaks symbols into the lines that fit an area. Text beyond the area is not measured.

use super::Pen;
use crate::scene::geometry::Rect;

pub struct Block<'a> {
    pub pen: Pen,
    pub lines: Vec<&'a [char]>,
    /// Whether all of the text is in `lines`.
    pub complete: bool,
    /// Whether a word was too long for a line.
    pub splits_a_word: bool,
}

impl<'a> Block<'a> {
    pub fn wrapped(symbols: &'a [char], pen: Pen, area: Rect) -> Self {
        let mut block = Self::empty(pen);
        for mut rest in symbols.split(|&symbol| symbol == '\n') {
            loop {
                if block.is_full(area) {
                    block.complete = false;
                    return block;
                }
                let fitting = block.pen.fitting(rest, area.width).max(1).min(rest.len());
                let end = last_break(rest, fitting).unwrap_or_else(|| {
                    block.splits_a_word = true;
                    fitting
                });
                block.lines.push(trim_end(&rest[..end]));
                rest = trim_start(&rest[end..]);
                if rest.is_empty() {
                    break;
                }
            }
        }
        block
    }

    /// Breaks only where the text does.
    pub fn unwrapped(symbols: &'a [char], pen: Pen, area: Rect) -> Self {
        let mut block = Self::empty(pen);
        for line in symbols.split(|&symbol| symbol == '\n') {
            if block.is_full(area) {
                block.complete = false;
                break;
            }
            block.lines.push(trim_end(line));
        }
        block
    }

    pub fn height(&self) -> i64 {
        self.lines.len() as i64 * self.pen.line_height()
    }

    fn empty(pen: Pen) -> Self {
        Self {
            pen,
            lines: Vec::new(),
            complete: true,
            splits_a_word: false,
        }
    }

    /// The first line is always taken, since part of a line is better than nothing.
    fn is_full(&self, area: Rect) -> bool {
        !self.lines.is_empty() && self.height() + self.pen.line_height() > area.height
    }
}

/// The last place up to `limit` where a line may end: before a space, or after a hyphen in a word.
fn last_break(symbols: &[char], limit: usize) -> Option<usize> {
    if limit == symbols.len() {
        return Some(limit);
    }
    (1..=limit).rev().find(|&end| {
        symbols[end] == ' ' && symbols[end - 1] != ' '
            || matches!(symbols[..end], [.., letter, '-'] if letter.is_alphabetic())
    })
}

fn trim_start(mut symbols: &[char]) -> &[char] {
    while let [' ', rest @ ..] = symbols {
        symbols = rest;
    }
    symbols
}

fn trim_end(mut symbols: &[char]) -> &[char] {
    while let [rest @ .., ' '] = symbols {
        symbols = rest;
    }
    symbols
}
