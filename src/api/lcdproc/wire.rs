//! From bytes to lines, tokens, text and numbers.

use super::limits;
use crate::scene::{is_attached, shape};

/// Gathers a line that arrives in pieces.
#[derive(Default)]
pub struct Lines {
    partial: Vec<u8>,
}

impl Lines {
    /// Returns the line that `byte` ends, unless it is empty.
    pub fn push(&mut self, byte: u8) -> Result<Option<Vec<u8>>, String> {
        if matches!(byte, b'\n' | b'\r' | 0) {
            return Ok(Some(std::mem::take(&mut self.partial)).filter(|line| !line.is_empty()));
        }
        limits::check(self.partial.len() + 1, limits::LINE, "bytes in a line")?;
        self.partial.push(byte);
        Ok(None)
    }
}

/// `None` if there are too many, or if the line ends in a quote or an escape.
pub fn tokens(line: &[u8]) -> Option<Vec<Vec<u8>>> {
    let mut tokens = Vec::new();
    let mut token: Option<Vec<u8>> = None;
    let mut closer = None;
    let mut bytes = line.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte, closer) {
            (b'\\', _) => token.get_or_insert_default().push(match bytes.next()? {
                b'n' => b'\n',
                b'r' => b'\r',
                b't' => b'\t',
                itself => itself,
            }),
            (b'"', None) => closer = Some(b'"'),
            (b'{', None) => closer = Some(b'}'),
            (b' ' | b'\t', None) => tokens.extend(token.take()),
            _ if closer == Some(byte) => {
                closer = None;
                tokens.push(token.take().unwrap_or_default());
            }
            _ => token.get_or_insert_default().push(byte),
        }
    }
    tokens.extend(token);
    (closer.is_none() && tokens.len() <= limits::TOKENS).then_some(tokens)
}

/// UTF-8 where that is valid, and otherwise Latin-1.
pub fn decode(token: Vec<u8>) -> String {
    String::from_utf8(token)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}

/// One for each cell. A control character takes a cell too, so that columns stay in line.
pub fn symbols(text: &str) -> Box<[char]> {
    let is_control =
        |symbol: char| symbol.is_control() || matches!(symbol, '\u{2028}' | '\u{2029}');
    let symbols = shape(&text.replace(is_control, " ")).into_iter();
    symbols.filter(|&symbol| !is_attached(symbol)).collect()
}

/// Truncates a name or value as LCDd does in replies. Clients size their buffers by that.
pub fn truncated(text: &str) -> &str {
    &text[..text.floor_char_boundary(40)]
}

/// The number that a token starts with, or 0, as C's `atoi` reads it.
pub fn leading_number(token: &str) -> i64 {
    let (sign, rest) = signed(token);
    let digits = rest.chars().map_while(|digit| digit.to_digit(10));
    sign * digits.fold(0, |number, digit| {
        (number * 10 + i64::from(digit)).min(i32::MAX.into())
    })
}

/// A whole token in decimal, in hexadecimal after `0x`, or in octal after `0`.
pub fn number(token: &str) -> Option<i64> {
    let (sign, rest) = signed(token);
    let (digits, radix) = match rest.split_at_checked(2) {
        Some(("0x" | "0X", digits)) if !digits.is_empty() => (digits, 16),
        _ if rest.starts_with('0') => (rest, 8),
        _ => (rest, 10),
    };
    let size = digits.chars().try_fold(0, |number, digit| {
        Some((number * i64::from(radix) + i64::from(digit.to_digit(radix)?)).min(i32::MAX.into()))
    });
    size.filter(|_| !digits.is_empty()).map(|size| sign * size)
}

fn signed(token: &str) -> (i64, &str) {
    let token = token.trim_ascii_start();
    match token.split_at_checked(1) {
        Some(("-", rest)) => (-1, rest),
        Some(("+", rest)) => (1, rest),
        _ => (1, token),
    }
}
