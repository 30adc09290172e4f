//! Parses named options, whether they come from D-Bus, a shell, a page or a saved state.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::error::{Error, Result, unknown};
use super::limits;
use super::value::{Problem, Value};

pub type Options = BTreeMap<String, Value>;

/// Runs `parse`, then refuses any option that it did not ask for or could not use.
///
/// A misspelt name is reported first, since it explains why another option is missing.
pub fn read<T>(options: &Options, parse: impl FnOnce(&mut Reader) -> T) -> Result<T> {
    let mut reader = Reader {
        options,
        known: Vec::new(),
        error: None,
    };
    let parsed = parse(&mut reader);
    let Reader { known, error, .. } = reader;
    if let Some(stray) = options.keys().find(|name| !known.contains(&name.as_str())) {
        return Err(Error::InvalidOption {
            option: stray.clone(),
            message: unknown("option", stray, known),
        });
    }
    error.map_or(Ok(parsed), Err)
}

/// Finds `name` in a table, such as the kinds of widget.
pub fn look_up<T: Copy>(what: &str, name: &str, table: &[(&str, T)]) -> Result<T, String> {
    table
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|&(_, meaning)| meaning)
        .ok_or_else(|| unknown(what, name, table.iter().map(|&(known, _)| known)))
}

/// Looks up options by name. An invalid one reads as absent, and [`read`] reports it afterwards.
pub struct Reader<'a> {
    options: &'a Options,
    known: Vec<&'static str>,
    error: Option<Error>,
}

impl Reader<'_> {
    pub fn get<T>(
        &mut self,
        name: &'static str,
        convert: impl FnOnce(&Value) -> Result<T, Problem>,
    ) -> Option<T> {
        if !self.known.contains(&name) {
            self.known.push(name);
        }
        convert(self.options.get(name)?)
            .map_err(|problem| self.refuse(name, &problem))
            .ok()
    }

    pub fn refuse(&mut self, name: &str, problem: &str) {
        self.error
            .get_or_insert_with(|| Error::invalid(name, problem));
    }

    pub fn has(&self, name: &str) -> bool {
        self.options.contains_key(name)
    }

    pub fn require(&mut self, names: &[&str]) {
        if let Some(name) = names.iter().find(|name| !self.has(name)) {
            self.refuse(name, "is missing");
        }
    }

    pub fn flag(&mut self, name: &'static str) -> Option<bool> {
        self.get(name, Value::flag)
    }

    pub fn number(&mut self, name: &'static str) -> Option<f64> {
        self.get(name, Value::number)
    }

    pub fn integer(&mut self, name: &'static str, range: RangeInclusive<i64>) -> Option<i64> {
        self.get(name, |value| value.integer(range))
    }

    /// Any 32-bit number, so that sums of a few never overflow.
    pub fn coordinate(&mut self, name: &'static str) -> Option<i64> {
        self.integer(name, i32::MIN.into()..=i32::MAX.into())
    }

    pub fn extent(&mut self, name: &'static str) -> Option<i64> {
        self.integer(name, 0..=u32::MAX.into())
    }

    pub fn duration(&mut self, name: &'static str) -> Option<Duration> {
        self.get(name, Value::duration)
    }

    pub fn short_text(&mut self, name: &'static str) -> Option<String> {
        self.get(name, |value| match value.text()? {
            text if text.len() <= limits::NAME => Ok(text.into_owned()),
            _ => Err(format!("must be at most {} bytes long", limits::NAME)),
        })
    }

    pub fn word<T: Copy>(&mut self, name: &'static str, words: &[(&str, T)]) -> Option<T> {
        self.get(name, |value| {
            look_up("value", &value.text()?, words).map_err(|unknown| format!("has the {unknown}"))
        })
    }
}
