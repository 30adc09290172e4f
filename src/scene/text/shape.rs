//! Turns text into symbols: one `char` for each thing that a reader sees as a character.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

pub const PLACEHOLDER: char = char::REPLACEMENT_CHARACTER;

const TAB_STOP: usize = 8;
/// More code points than any precomposed character has; the rest of a pile of accents is ignored.
const MAX_CLUSTER: usize = 16;

/// The result holds no control character but `\n`, and does not end with one.
pub fn shape(text: &str) -> Vec<char> {
    let mut symbols = Vec::with_capacity(text.len());
    let mut line_start = 0;
    for cluster in text.graphemes(true) {
        match (cluster, cluster.as_bytes()) {
            ("\n" | "\r\n" | "\r" | "\u{85}" | "\u{2028}" | "\u{2029}", _) => {
                symbols.push('\n');
                line_start = symbols.len();
            }
            ("\t", _) => {
                let column = symbols.len() - line_start;
                symbols.resize(line_start + (column + 1).next_multiple_of(TAB_STOP), ' ');
            }
            // As `cat -v` shows them, so that an escape sequence stays legible.
            (_, &[control]) if control.is_ascii_control() => {
                symbols.extend(['^', char::from(control ^ 0x40)]);
            }
            _ => symbols.extend(symbol_of(cluster)),
        }
    }
    while symbols.pop_if(|last| *last == '\n').is_some() {}
    symbols
}

/// The symbol for one grapheme cluster, or `None` if it is invisible, as a byte order mark is.
pub fn symbol_of(cluster: &str) -> Option<char> {
    if let &[ascii @ b' '..=b'~'] = cluster.as_bytes() {
        return Some(ascii.into());
    }
    let visible = |&part: &char| part.width() != Some(0);
    let mut parts = cluster.chars().take(MAX_CLUSTER).nfc();
    let base = parts.next()?;
    if !visible(&base) && !is_combining_mark(base) {
        return None;
    }
    // A letter stands for itself with accents that do not compose. Half an emoji or flag does not.
    let whole = visible(&base) && parts.all(|part| is_combining_mark(part) || !visible(&part));
    Some(match base {
        _ if !whole || base.is_control() => PLACEHOLDER,
        '\u{2000}'..='\u{200A}' | '\u{205F}' | '\u{3000}' => ' ',
        '\u{202F}' => '\u{A0}',
        _ => base,
    })
}
