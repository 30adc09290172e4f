//! Errors in a configuration, and their messages.

use std::fmt;
use std::path::PathBuf;

use crate::words::nearest;

/// Why a configuration was refused. Prints as `FILE:LINE: CAUSE`, on one line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    pub(super) file: Option<PathBuf>,
    pub(super) line: Option<usize>,
    pub(super) cause: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self {
            file: None,
            line: None,
            cause: cause.into(),
        }
    }

    pub fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// A mistake at byte `offset` of `text`.
    pub(super) fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let breaks = text.bytes().take(offset).filter(|&byte| byte == b'\n');
        Self {
            line: Some(breaks.count() + 1),
            ..Self::new(cause)
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let place = match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{}:{line}: ", file.display()),
            (Some(file), None) => format!("{}: ", file.display()),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        };
        write!(f, "{}{}", printable(&place), printable(&self.cause))
    }
}

/// `text` with every character that a terminal would obey or hide written as an escape.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| match c {
            '"' | '\'' | '\\' => c.to_string(),
            _ => c.escape_debug().to_string(),
        })
        .collect()
}

/// The user's `text` in quotes, cut short if it is long.
pub fn quoted(text: &str) -> String {
    const MAX_WIDTH: usize = 72;
    match text.char_indices().nth(MAX_WIDTH) {
        Some((cut, _)) => format!("\"{}...\"", printable(&text[..cut])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// Says that `word` is no valid `what`, with the nearest valid word or else with all of them.
pub fn unknown(what: &str, word: &str, valid: &[&str]) -> String {
    let word_shown = quoted(word);
    match nearest(word, valid) {
        Some(nearest) => format!("unknown {what} {word_shown}; did you mean \"{nearest}\"?"),
        None => format!("unknown {what} {word_shown}; expected {}", one_of(valid)),
    }
}

/// `a, b or c`.
pub fn one_of(words: &[&str]) -> String {
    match words {
        [] => "nothing".into(),
        [only] => (*only).into(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
