//! The few types that D-Bus, a shell, TOML and JSON have in common.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize, Serializer};

use super::error::quote;
use super::limits;
use crate::picture::Greys;
use crate::{number, words};

/// An option's or a widget's value. Text stands in for any other type, since a shell has no other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected text, a number, true, false or a list of numbers"
)]
pub enum Value {
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<f64>),
    #[serde(skip_deserializing)]
    Bytes(Vec<u8>),
    /// What an image widget makes of bytes. It is saved as hexadecimal text.
    #[serde(skip_deserializing, serialize_with = "serialize_image")]
    Image(Arc<Greys>),
}

/// The end of a sentence that starts with an option's name.
pub type Problem = String;

/// The longest text read as a number or duration. It is bounded because options are stored as
/// given.
const MAX_WORD: usize = 64;

impl Value {
    pub(super) fn flag(&self) -> Result<bool, Problem> {
        let flag = match self {
            Self::Bool(flag) => Some(*flag),
            Self::Number(1.0) => Some(true),
            Self::Number(0.0) => Some(false),
            _ => self.word().and_then(words::flag),
        };
        flag.ok_or_else(|| self.must_be("true or false"))
    }

    pub(super) fn number(&self) -> Result<f64, Problem> {
        let number = match self {
            Self::Number(number) => Some(*number).filter(|number| number.is_finite()),
            _ => self.word().and_then(number::read),
        };
        number.ok_or_else(|| match self.word().and_then(number::ambiguous) {
            Some([whole, fraction]) => format!("is ambiguous; write {whole} or {fraction}"),
            None => self.must_be("a number"),
        })
    }

    pub(super) fn integer(&self, range: RangeInclusive<i64>) -> Result<i64, Problem> {
        let whole = match *self {
            Self::Number(number) => {
                Some(number as i64).filter(|whole| number.fract() == 0.0 && range.contains(whole))
            }
            _ => self.word().and_then(|word| number::whole(word, &range)),
        };
        whole.ok_or_else(|| {
            let (least, most) = range.into_inner();
            self.must_be(&format!("a whole number from {least} to {most}"))
        })
    }

    /// A number counts as seconds.
    pub(super) fn duration(&self) -> Result<Duration, Problem> {
        let duration = match *self {
            Self::Number(seconds) => Duration::try_from_secs_f64(seconds).ok(),
            _ => self.word().and_then(number::duration),
        };
        duration
            .filter(|duration| *duration <= limits::DURATION)
            .ok_or_else(|| self.must_be("a time of up to ten years, such as 500ms, 5s or 2min"))
    }

    pub(super) fn text(&self) -> Result<Cow<'_, str>, Problem> {
        match self {
            Self::Text(text) => Ok(text.into()),
            // Matches minus zero too.
            Self::Number(0.0) => Ok("0".into()),
            Self::Number(number) if number.is_finite() => Ok(number.to_string().into()),
            Self::Bool(flag) => Ok(flag.to_string().into()),
            _ => Err(self.must_be("text")),
        }
    }

    /// In text, numbers are separated by commas or white space.
    pub(super) fn list(&self) -> Result<Vec<f64>, Problem> {
        let numbers = match self {
            Self::List(numbers) => Some(numbers.clone()),
            Self::Number(number) => Some(vec![*number]),
            Self::Bytes(bytes) => Some(bytes.iter().copied().map(f64::from).collect()),
            Self::Text(text) => text
                .split(|symbol: char| symbol == ',' || symbol.is_whitespace())
                .filter(|word| !word.is_empty())
                .map(|word| word.parse().ok().or_else(|| number::read(word)))
                .collect(),
            Self::Bool(_) | Self::Image(_) => None,
        };
        numbers
            .filter(|numbers| numbers.iter().all(|number| number.is_finite()))
            .ok_or_else(|| self.must_be("a list of numbers"))
    }

    /// In text, bytes are written in hexadecimal.
    pub(super) fn bytes(&self) -> Result<Vec<u8>, Problem> {
        let byte = |&number: &f64| (f64::from(number as u8) == number).then_some(number as u8);
        let bytes = match self {
            Self::Bytes(bytes) => Some(bytes.clone()),
            Self::List(numbers) => numbers.iter().map(byte).collect(),
            Self::Text(text) => from_hex(text.as_bytes()),
            _ => None,
        };
        bytes.ok_or_else(|| self.must_be("bytes, or pairs of hexadecimal digits"))
    }

    /// Bytes of memory, beyond the value itself.
    pub(super) fn memory(&self) -> usize {
        match self {
            Self::Bool(_) | Self::Number(_) => 0,
            Self::Text(text) => text.len(),
            Self::List(numbers) => size_of_val(&numbers[..]),
            Self::Bytes(bytes) => bytes.len(),
            Self::Image(greys) => greys.memory(),
        }
    }

    pub(super) fn word(&self) -> Option<&str> {
        match self {
            Self::Text(text) if text.len() <= MAX_WORD => Some(text.trim()),
            _ => None,
        }
    }

    pub(super) fn must_be(&self, expected: &str) -> Problem {
        let found = match self {
            Self::Bool(flag) => flag.to_string(),
            Self::Number(number) if number.abs() < 1e15 => number.to_string(),
            Self::Number(number) => format!("{number:e}"),
            Self::Text(text) => quote(text),
            Self::List(_) => "this list".to_owned(),
            Self::Bytes(_) => "bytes".to_owned(),
            Self::Image(_) => "a picture".to_owned(),
        };
        format!("must be {expected}, not {found}")
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

fn serialize_image<S: Serializer>(greys: &Arc<Greys>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&to_hex(&greys.to_bytes()))
}

/// Reads pairs of hexadecimal digits, ignoring white space.
pub fn from_hex(text: &[u8]) -> Option<Vec<u8>> {
    let mut digits = text
        .iter()
        .filter(|byte| !byte.is_ascii_whitespace())
        .map(|&byte| char::from(byte).to_digit(16));
    let mut bytes = Vec::with_capacity(text.len() / 2);
    while let Some(high) = digits.next() {
        bytes.push((high? << 4 | digits.next()??) as u8);
    }
    Some(bytes)
}

pub fn to_hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 0x0F])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}
