//! What a button types.

use crate::cli::args::Pair;

const NAMED: [(&str, &str); 27] = [
    ("Up", "\x1B[A"),
    ("Down", "\x1B[B"),
    ("Right", "\x1B[C"),
    ("Left", "\x1B[D"),
    ("Enter", "\r"),
    ("Escape", "\x1B"),
    ("Tab", "\t"),
    ("Space", " "),
    ("Backspace", "\x7F"),
    ("Home", "\x1B[1~"),
    ("Insert", "\x1B[2~"),
    ("Delete", "\x1B[3~"),
    ("End", "\x1B[4~"),
    ("PageUp", "\x1B[5~"),
    ("PageDown", "\x1B[6~"),
    ("F1", "\x1BOP"),
    ("F2", "\x1BOQ"),
    ("F3", "\x1BOR"),
    ("F4", "\x1BOS"),
    ("F5", "\x1B[15~"),
    ("F6", "\x1B[17~"),
    ("F7", "\x1B[18~"),
    ("F8", "\x1B[19~"),
    ("F9", "\x1B[20~"),
    ("F10", "\x1B[21~"),
    ("F11", "\x1B[23~"),
    ("F12", "\x1B[24~"),
];

/// A key named by one character types it. One that a terminal does not have types nothing.
pub fn text<'a>(key: &'a str, bindings: &'a [Pair]) -> &'a str {
    let bound = bindings.iter().map(|Pair(key, text)| (&**key, &**text));
    let known = (bound.chain(NAMED)).find(|(name, _)| name.eq_ignore_ascii_case(key));
    match known {
        Some((_, text)) => text,
        None if key.chars().count() == 1 => key,
        None => "",
    }
}
