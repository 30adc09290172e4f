//! Decodes a file, whatever editor saved it, and parses it into a tree of TOML values.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use toml::de::DeTable;

use super::error::{Error, Result, quoted};

const MAX_BYTES: usize = 1 << 20;

/// What Windows puts at 0x80 to 0x9F, where Latin-1 has only control codes.
const WINDOWS_1252: [char; 32] = [
    '€', '?', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '?', 'Ž', '?', //
    '?', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '?', 'ž', 'Ÿ',
];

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
    // TOML starts with an ASCII character, whose zero byte reveals UTF-16 without a byte order mark.
    match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Ok(utf8_or_latin1(bytes)),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    let damaged = |text: &str| Error::at(text, text.len(), "the UTF-16 text is damaged or cut");
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(decoded.map_err(|_| damaged(&text))?);
    }
    match odd {
        [] => Ok(text),
        _ => Err(damaged(&text)),
    }
}

/// Decides byte by byte, since a file that two editors have saved may hold both.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}

/// Drops byte order marks and the end-of-file mark of DOS, and ends every line with LF.
pub fn normalise(text: &str) -> String {
    text.trim_start_matches('\u{FEFF}')
        .trim_end_matches('\u{1A}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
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
    let cause = stray_character(line).unwrap_or(error.message());
    Error::at(text, offset, format!("{cause}, in {}", quoted(line.trim())))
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
