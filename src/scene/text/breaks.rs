//! Where a line may end.

use unicode_linebreak::linebreaks;

use super::shape::{is_attached, is_plain};

/// The last place up to `limit` where a line may end.
pub fn last_break(symbols: &[char], limit: usize) -> Option<usize> {
    if limit == symbols.len() {
        return Some(limit);
    }
    let last =
        |may_end: fn(&[char], usize) -> bool| (1..=limit).rev().find(|&end| may_end(symbols, end));
    let word = last(ends_word);
    if symbols[..=limit].iter().all(|&symbol| is_plain(symbol)) {
        return word;
    }
    let word = word.max(last_by_unicode(&symbols[..=limit]));
    // A syllable may be half a word, so it is only for where much of the line would stay empty.
    (word.filter(|&end| end > limit * 2 / 3)).or_else(|| word.max(last(ends_syllable)))
}

/// Before a space, or after a hyphen in a word.
fn ends_word(symbols: &[char], end: usize) -> bool {
    symbols[end] == ' ' && symbols[end - 1] != ' '
        || matches!(symbols[..end], [.., letter, '-'] if letter.is_alphabetic())
            && !is_attached(symbols[end])
}

/// By the Unicode line breaking algorithm, next to a symbol that is not plain. It breaks between
/// CJK characters, but not before a closing mark or after an opening one.
fn last_by_unicode(symbols: &[char]) -> Option<usize> {
    let text = String::from_iter(symbols);
    let starts: Vec<_> = text.char_indices().map(|(start, _)| start).collect();
    let ends = linebreaks(&text).filter_map(|(start, _)| starts.binary_search(&start).ok());
    let counts = |&end: &usize| {
        let (before, after) = (symbols[end - 1], symbols[end]);
        before != ' ' && !(is_plain(before) && is_plain(after))
    };
    ends.filter(|&end| end > 0).filter(counts).last()
}

/// Thai and Lao words can only be found with a dictionary, but some vowels always start or end a
/// syllable.
fn ends_syllable(symbols: &[char], end: usize) -> bool {
    // Lao has its letters in the same order as Thai.
    let as_thai = |symbol: char| match u32::from(symbol) {
        code @ 0xE00..0xF00 => char::from_u32(code & !0x80),
        _ => None,
    };
    match (as_thai(symbols[end - 1]), as_thai(symbols[end])) {
        (Some('เ'..='ไ'), _) => false,
        (Some(_), Some('เ'..='ไ')) => true,
        (Some('ะ' | 'ำ' | 'ๆ' | '\u{E4C}'), Some('ก'..='ฮ')) => true,
        _ => false,
    }
}
