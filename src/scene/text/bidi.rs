//! The Unicode bidirectional algorithm: the direction of each symbol, and the order of a line.

use std::iter;
use std::ops::Range;

use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

use super::shape::is_plain;
use crate::scene::limits;

/// The embedding levels of a symbol and of its paragraph. Odd ones run from right to left.
#[derive(Clone, Copy)]
pub struct Levels {
    own: Level,
    paragraph: Level,
}

/// The levels of the first [`limits::SHAPED_TEXT`] symbols, or none if all run from left to right.
pub fn levels(symbols: &[char]) -> Vec<Levels> {
    let is_right_to_left =
        |&it: &char| !is_plain(it) && matches!(bidi_class(it), BidiClass::R | BidiClass::AL);
    if !symbols.iter().any(is_right_to_left) {
        return Vec::new();
    }
    let symbols = &symbols[..symbols.len().min(limits::SHAPED_TEXT)];
    let mut levels = Vec::with_capacity(symbols.len());
    for paragraph in symbols.split_inclusive(|&symbol| symbol == '\n') {
        let text = String::from_iter(paragraph);
        let resolved = ParagraphBidiInfo::new(&text, None);
        levels.extend(text.char_indices().map(|(index, _)| Levels {
            own: resolved.levels[index],
            paragraph: resolved.paragraph_level,
        }));
    }
    levels
}

/// Some symbols of a text, with the levels that they have in the whole.
#[derive(Clone, Copy)]
pub struct Span<'a> {
    pub symbols: &'a [char],
    /// One for each symbol, or none.
    levels: &'a [Levels],
}

pub struct Run {
    pub symbols: Range<usize>,
    pub right_to_left: bool,
}

impl<'a> Span<'a> {
    /// Ends where the levels do, if there are any.
    pub fn new(symbols: &'a [char], levels: &'a [Levels]) -> Self {
        let symbols = match levels {
            [] => symbols,
            _ => &symbols[..levels.len()],
        };
        Self { symbols, levels }
    }

    pub fn len(self) -> usize {
        self.symbols.len()
    }

    pub fn slice(self, range: Range<usize>) -> Self {
        Self {
            symbols: &self.symbols[range.clone()],
            levels: self.levels.get(range).unwrap_or_default(),
        }
    }

    /// Its first symbols, up to `count`.
    pub fn first(self, count: usize) -> Self {
        self.slice(0..count.min(self.len()))
    }

    pub fn paragraphs(self) -> impl Iterator<Item = Self> {
        let mut end = 0;
        self.symbols.split(|&it| it == '\n').map(move |paragraph| {
            let start = end;
            end += paragraph.len() + 1;
            self.slice(start..end - 1)
        })
    }

    /// The direction of its paragraph.
    pub fn is_right_to_left(self) -> bool {
        self.levels.first().is_some_and(|it| it.paragraph.is_rtl())
    }

    pub fn is_left_to_right_throughout(self) -> bool {
        self.levels.iter().all(|it| it.own.number() == 0)
    }

    /// Its first `count` symbols and then `ending`, which stands at the end of the line.
    pub fn ending_in(self, count: usize, ending: &[char]) -> (Vec<char>, Vec<Levels>) {
        let kept = self.first(count);
        let outermost = self.levels.first().map(|&Levels { paragraph, .. }| Levels {
            own: paragraph,
            paragraph,
        });
        let added = iter::repeat_n(outermost, ending.len()).flatten();
        let levels = kept.levels.iter().copied().chain(added).collect();
        ([kept.symbols, ending].concat(), levels)
    }

    /// Its runs of one direction, from left to right.
    pub fn runs(self) -> Vec<Run> {
        let run = |symbols, right_to_left| Run {
            symbols,
            right_to_left,
        };
        if self.levels.is_empty() {
            return vec![run(0..self.len(), false)];
        }
        let mut end = 0;
        let (ranges, levels): (Vec<_>, Vec<_>) = (self.levels.chunk_by(|a, b| a.own == b.own))
            .map(|chunk| {
                end += chunk.len();
                (end - chunk.len()..end, chunk[0].own)
            })
            .unzip();
        let order = ParagraphBidiInfo::reorder_visual(&levels).into_iter();
        (order.map(|index| run(ranges[index].clone(), levels[index].is_rtl()))).collect()
    }
}

impl Run {
    /// A bracket or the like faces the other way in right-to-left text.
    pub fn mirrored(&self, symbol: char) -> Option<char> {
        (self.right_to_left.then_some(symbol)).and_then(unicode_bidi_mirroring::get_mirrored)
    }
}
