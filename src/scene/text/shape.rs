//! Turns text into symbols: the characters that can be drawn, composed, in the order of reading.
//!
//! A cluster is a symbol and those that are [attached](is_attached) to it.

use std::iter;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

pub const PLACEHOLDER: char = char::REPLACEMENT_CHARACTER;

const TAB_STOP: usize = 8;
/// More code points than any syllable has; the rest of a pile of accents is ignored.
const MAX_CLUSTER: usize = 16;

/// The result holds no control character but `\n`, and does not end with one.
pub fn shape(text: &str) -> Vec<char> {
    let mut symbols = Vec::with_capacity(text.len());
    let mut column = 0;
    for cluster in text.graphemes(true) {
        let start = symbols.len();
        match (cluster, cluster.as_bytes()) {
            (_, &[ascii @ b' '..=b'~']) => symbols.push(ascii.into()),
            ("\n" | "\r\n" | "\r" | "\u{85}" | "\u{2028}" | "\u{2029}", _) => {
                symbols.push('\n');
                column = 0;
                continue;
            }
            ("\t", _) => symbols.extend(iter::repeat_n(' ', TAB_STOP - column % TAB_STOP)),
            // As `cat -v` shows them, so that an escape sequence stays legible.
            (_, &[control]) if control.is_ascii_control() => {
                symbols.extend(['^', char::from(control ^ 0x40)]);
            }
            _ => push_cluster(cluster, &mut symbols),
        }
        column += symbols[start..]
            .iter()
            .filter(|&&it| !is_attached(it))
            .count();
    }
    // Text that is pasted from elsewhere often has these, and only other scripts need them.
    if !text.is_ascii()
        && !symbols
            .iter()
            .any(|&it| !is_plain(it) && it.is_alphabetic())
    {
        symbols.retain(|&symbol| !is_format(symbol));
    }
    while symbols.pop_if(|last| *last == '\n').is_some() {}
    symbols
}

/// The one symbol that stands for a grapheme cluster in a grid, or `None` if it is invisible.
pub fn symbol_of(cluster: &str) -> Option<char> {
    if let &[ascii @ b' '..=b'~'] = cluster.as_bytes() {
        return Some(ascii.into());
    }
    let mut symbols = Vec::new();
    push_cluster(cluster, &mut symbols);
    symbols.into_iter().find(|&symbol| !is_attached(symbol))
}

fn push_cluster(cluster: &str, symbols: &mut Vec<char>) {
    let mut parts = cluster.chars().take(MAX_CLUSTER).nfc();
    let Some(base) = parts.next() else { return };
    let start = symbols.len();
    symbols.push(match base {
        _ if base.is_control() || is_combining_mark(base) && base.width() == Some(0) => PLACEHOLDER,
        _ if is_attached(base) && !is_combining_mark(base) && !is_format(base) => return,
        '\u{2000}'..='\u{200A}' | '\u{205F}' | '\u{3000}' => ' ',
        '\u{202F}' => '\u{A0}',
        _ => base,
    });
    for part in parts {
        match part {
            // Variation selectors.
            '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}' => {}
            _ if is_combining_mark(part) || is_format(part) || part.is_alphanumeric() => {
                symbols.push(part);
            }
            _ if is_attached(part) => {}
            // A letter can stand for itself without its accents, but half an emoji or flag cannot.
            _ => {
                symbols.truncate(start);
                return symbols.push(PLACEHOLDER);
            }
        }
    }
}

/// Whether a symbol belongs to the one before it, and so takes no cell of its own.
pub fn is_attached(symbol: char) -> bool {
    match symbol {
        '\u{AD}' => true,
        // The voicing marks of half-width katakana stand beside their letter.
        ..'\u{300}' | '\u{FF9E}' | '\u{FF9F}' => false,
        _ => is_combining_mark(symbol) || is_format(symbol) || symbol.width() == Some(0),
    }
}

/// Whether a symbol is never drawn, and only guides joining, line breaks or direction.
pub fn is_format(symbol: char) -> bool {
    matches!(
        symbol,
        '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'
            | '\u{2066}'..='\u{2069}'
    )
}

/// Whether a symbol is one of those that simply follow each other from left to right: Latin, Greek,
/// Cyrillic, punctuation and signs.
pub fn is_plain(symbol: char) -> bool {
    matches!(
        symbol,
        ..'\u{300}' | '\u{370}'..'\u{483}' | '\u{48A}'..'\u{590}' | '\u{1E00}'..'\u{200B}'
            | '\u{2010}'..'\u{2028}' | '\u{2030}'..'\u{205F}' | '\u{2070}'..'\u{20D0}'
            | '\u{2100}'..'\u{2C00}' | PLACEHOLDER
    )
}

/// Where the cluster that starts at `start` ends.
pub fn cluster_end(symbols: &[char], start: usize) -> usize {
    let attached = symbols.iter().skip(start + 1);
    (start + 1 + attached.take_while(|&&it| is_attached(it)).count()).min(symbols.len())
}

pub fn clusters(symbols: &[char]) -> impl Iterator<Item = Range<usize>> {
    let from = |start| (start < symbols.len()).then(|| start..cluster_end(symbols, start));
    iter::successors(from(0), move |cluster| from(cluster.end))
}

/// An accented letter without its accents.
pub fn base_letter(symbol: char) -> Option<char> {
    (symbol.nfd().next()).filter(|&base| base != symbol && base.is_alphabetic())
}
