//! The kinds of value that keys take, each in the spellings that people use for it.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde_json::Value as Json;
use toml::de::DeValue;

use super::error::{one_of, quoted, unknown};
use crate::{number, words};

/// A value, or why the text is not one.
pub type Parsed<T> = Result<T, String>;

pub trait Kind {
    type Value;

    /// Completes "expected ...".
    fn describe(&self) -> String;

    fn parse(&self, value: &DeValue) -> Parsed<Self::Value>;

    /// The one spelling that `lcdfb check --json` uses. It parses back to `value`.
    fn show(&self, value: &Self::Value) -> Json;

    fn refuse(&self, found: &DeValue) -> String {
        expected(&self.describe(), found)
    }
}

pub fn expected(wanted: &str, found: &DeValue) -> String {
    let found = match found {
        DeValue::String(text) => quoted(text),
        DeValue::Array(items) => format!("a list of {}", items.len()),
        DeValue::Table(_) => "a table".into(),
        DeValue::Datetime(_) => "a date or time".into(),
        _ => quoted(&word(found).unwrap_or_default()).replace('"', ""),
    };
    format!("expected {wanted}, found {found}")
}

/// A single value as lower-case text, so that neither quotes nor letter case matter.
pub fn word(value: &DeValue) -> Option<String> {
    let text = match value {
        DeValue::String(text) => text.trim().into(),
        DeValue::Integer(number) => number.to_string(),
        DeValue::Float(number) => number.to_string(),
        DeValue::Boolean(flag) => flag.to_string(),
        _ => return None,
    };
    Some(text.to_lowercase())
}

/// Reads decimal, or another base after its prefix.
pub fn integer(word: &str) -> Option<i64> {
    let (digits, radix) = match word.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (word, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}

/// Whether `name` is 1 to `max_len` of ASCII's letters, digits and `_`.
pub fn is_name(name: &str, max_len: usize) -> bool {
    (1..=max_len).contains(&name.len())
        && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_')
}

pub struct Flag;

impl Kind for Flag {
    type Value = bool;

    fn describe(&self) -> String {
        "true or false".into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<bool> {
        word(value)
            .and_then(|word| words::flag(&word))
            .ok_or_else(|| self.refuse(value))
    }

    fn show(&self, &value: &bool) -> Json {
        value.into()
    }
}

pub struct Whole<T>(pub RangeInclusive<T>);

impl<T> Kind for Whole<T>
where
    T: TryFrom<i64> + TryInto<i64> + Into<Json> + PartialOrd + Display + Copy,
{
    type Value = T;

    fn describe(&self) -> String {
        match (self.0.start(), self.0.end()) {
            (only, end) if only == end => only.to_string(),
            (start, end) => format!("a whole number from {start} to {end}"),
        }
    }

    fn parse(&self, value: &DeValue) -> Parsed<T> {
        let limit = |limit: &T| (*limit).try_into().unwrap_or(i64::MAX);
        let range = limit(self.0.start())..=limit(self.0.end());
        word(value)
            .and_then(|word| integer(&word).or_else(|| number::whole(&word, &range)))
            .and_then(|number| number.try_into().ok())
            .filter(|number| self.0.contains(number))
            .ok_or_else(|| self.refuse(value))
    }

    fn show(&self, &value: &T) -> Json {
        value.into()
    }
}

pub struct Real(pub RangeInclusive<f64>);

impl Kind for Real {
    type Value = f64;

    fn describe(&self) -> String {
        format!("a number from {} to {}", self.0.start(), self.0.end())
    }

    fn parse(&self, value: &DeValue) -> Parsed<f64> {
        word(value)
            .and_then(|word| number::read(&word))
            .filter(|number| self.0.contains(number))
            .ok_or_else(|| self.refuse(value))
    }

    fn show(&self, &value: &f64) -> Json {
        value.into()
    }
}

/// One of a few words. Where two stand for one value, the first is its name.
#[derive(Clone, Copy)]
pub struct Words<'a, T>(pub &'a [(&'a str, T)]);

impl<'a, T: PartialEq> Words<'a, T> {
    pub fn name(&self, value: &T) -> &'a str {
        let found = self.0.iter().find(|(_, known)| known == value);
        found.map_or("", |&(name, _)| name)
    }

    fn names(&self) -> Vec<&'a str> {
        self.0.iter().map(|&(name, _)| name).collect()
    }
}

impl<T: Clone + PartialEq> Kind for Words<'_, T> {
    type Value = T;

    fn describe(&self) -> String {
        one_of(&self.names())
    }

    fn parse(&self, value: &DeValue) -> Parsed<T> {
        let word = word(value).ok_or_else(|| self.refuse(value))?;
        let found = self.0.iter().find(|(n, _)| n.eq_ignore_ascii_case(&word));
        found
            .map(|(_, value)| value.clone())
            .ok_or_else(|| unknown("value", value.as_str().unwrap_or(&word), &self.names()))
    }

    fn show(&self, value: &T) -> Json {
        self.name(value).into()
    }
}

/// A value of an enum that the command line takes too, by the same words.
pub struct Choice<T>(Vec<(PossibleValue, T)>);

impl<T: ValueEnum> Choice<T> {
    pub fn new() -> Self {
        let named = |value: &T| Some((value.to_possible_value()?, value.clone()));
        Self(T::value_variants().iter().filter_map(named).collect())
    }

    fn words(&self) -> Vec<(&str, T)> {
        (self
            .0
            .iter()
            .map(|(word, value)| (word.get_name(), value.clone())))
        .collect()
    }
}

impl<T: ValueEnum + PartialEq> Kind for Choice<T> {
    type Value = T;

    fn describe(&self) -> String {
        Words(&self.words()).describe()
    }

    fn parse(&self, value: &DeValue) -> Parsed<T> {
        Words(&self.words()).parse(value)
    }

    fn show(&self, value: &T) -> Json {
        Words(&self.words()).show(value)
    }
}

/// The user's own text, kept as it is.
pub struct Text;

impl Kind for Text {
    type Value = String;

    fn describe(&self) -> String {
        "text in quotes".into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<String> {
        let text = value.as_str().ok_or_else(|| self.refuse(value))?;
        if text.contains('\0') {
            return Err("text cannot hold a zero character".into());
        }
        Ok(text.into())
    }

    fn show(&self, value: &String) -> Json {
        value.as_str().into()
    }
}

pub struct FilePath;

impl Kind for FilePath {
    type Value = PathBuf;

    fn describe(&self) -> String {
        "a path in quotes".into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<PathBuf> {
        match value.as_str() {
            Some(path) if !path.is_empty() && !path.contains('\0') => Ok(path.into()),
            _ => Err(self.refuse(value)),
        }
    }

    fn show(&self, value: &PathBuf) -> Json {
        value.to_string_lossy().into()
    }
}

/// A value, or a word such as "off" or "auto" that stands for none.
pub struct OrWord<K>(pub K, pub &'static str);

impl<K: Kind> Kind for OrWord<K> {
    type Value = Option<K::Value>;

    fn describe(&self) -> String {
        format!("{}, or \"{}\"", self.0.describe(), self.1)
    }

    fn parse(&self, value: &DeValue) -> Parsed<Self::Value> {
        if word(value).is_some_and(|word| word == self.1) {
            return Ok(None);
        }
        let parsed = self.0.parse(value);
        parsed.map(Some).map_err(|_| self.refuse(value))
    }

    fn show(&self, value: &Self::Value) -> Json {
        value.as_ref().map_or(self.1.into(), |v| self.0.show(v))
    }
}

/// Exactly `N` values.
pub struct List<K, const N: usize>(pub K, pub &'static str);

impl<K: Kind, const N: usize> Kind for List<K, N> {
    type Value = [K::Value; N];

    fn describe(&self) -> String {
        self.1.into()
    }

    fn parse(&self, value: &DeValue) -> Parsed<Self::Value> {
        let items = value.as_array().ok_or_else(|| self.refuse(value))?;
        let values = items.iter().map(|item| self.0.parse(item.get_ref()));
        let values: Vec<_> = values.collect::<Parsed<_>>()?;
        values.try_into().map_err(|_| self.refuse(value))
    }

    fn show(&self, values: &Self::Value) -> Json {
        values.iter().map(|value| self.0.show(value)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_takes_the_same_words_as_the_command_line() {
        let parse = |text| Flag.parse(DeValue::parse(text).unwrap().get_ref());
        for text in ["true", "'true'", "'yes'", "'On'", "1"] {
            assert_eq!(parse(text), Ok(true), "{text}");
        }
        for text in ["false", "'false'", "'NO'", "'off'", "0"] {
            assert_eq!(parse(text), Ok(false), "{text}");
        }
        let refusal = r#"expected true or false, found "maybe""#;
        assert_eq!(parse("'maybe'"), Err(refusal.to_owned()));
    }
}
