//! Decodes a file, whatever editor saved it, and parses it into a tree of TOML values.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use toml::de::DeTable;

use super::error::{Error, Result, quoted};
use crate::{encoding, words};

const MAX_BYTES: usize = 1 << 20;

pub fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::new(format!("cannot read the configuration: {error}")))?;
    if bytes.len() > MAX_BYTES {
        return Err(Error::new("a configuration may hold at most 1 MiB"));
    }
    decode(&bytes)
}

pub fn decode(bytes: &[u8]) -> Result<String> {
    encoding::decode(bytes).map_err(|it| Error::at(&it.before, it.before.len(), it.to_string()))
}

pub fn tree(text: &str) -> Result<DeTable<'_>> {
    match DeTable::parse(text) {
        Ok(tree) => Ok(tree.into_inner()),
        Err(error) => Err(syntax_error(text, &error)),
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let Some(span) = error.span() else {
        return Error::new(error.message());
    };
    // An error at the very end belongs to the last line that is not blank.
    let offset = text.floor_char_boundary(span.start.min(text.trim_end().len()));
    let start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let cause = match (stray_character(line), bare_flag(text, offset)) {
        (Some(stray), _) => stray.to_owned(),
        (None, Some(word)) => format!("TOML has no bare {word}; write \"{word}\" in quotes"),
        (None, None) => error.message().to_owned(),
    };
    Error::at(text, offset, format!("{cause}, in {}", quoted(line.trim())))
}

/// The value at `offset`, if it is a word such as `yes` that lacks only its quotes.
fn bare_flag(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let mut values = text[before.len()..].split(['\n', ',', '}', '#']);
    let word = values.next()?.trim_end();
    let is_valid = matches!(word, "true" | "false" | "0" | "1");
    (before.trim_end().ends_with('=') && !is_valid && words::flag(word).is_some()).then_some(word)
}

/// Characters that come with a paste from a web page, and that look like the right ones.
fn stray_character(line: &str) -> Option<&'static str> {
    let before_text = line.split(['"', '\'', '#']).next()?;
    before_text.chars().find_map(|c| match c {
        '“' | '”' | '„' | '‘' | '’' => Some("curly quotes where straight ones belong"),
        '\u{A0}' | '\u{202F}' => Some("a no-break space where a plain one belongs"),
        '\0' => Some("this is not a text file: it has a zero byte"),
        _ => None,
    })
}
