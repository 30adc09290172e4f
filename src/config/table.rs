//! Reads one TOML table key by key, and records the value that each key ends up with.
//!
//! The record is what `lcdfb check --json` prints, so a default is written down only once.

use std::collections::HashSet;
use std::fmt::Display;

use serde_json::{Map, Value as Json};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::error::{Error, Result, quoted, unknown};
use super::value::{Kind, expected, is_name};

pub struct Table<'a> {
    /// The whole file, to turn offsets into lines.
    text: &'a str,
    /// Such as `display.main.wiring`.
    path: String,
    offset: usize,
    /// In the order of the file.
    entries: Vec<Entry<'a>>,
    record: Map<String, Json>,
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Table<'a> {
    pub fn root(text: &'a str, tree: &'a DeTable<'a>) -> Self {
        Self::new(text, String::new(), 0, tree)
    }

    fn new(text: &'a str, path: String, offset: usize, tree: &'a DeTable<'a>) -> Self {
        let mut entries: Vec<_> = tree
            .iter()
            .map(|(key, value)| Entry {
                key: key.get_ref(),
                value,
            })
            .collect();
        entries.sort_by_key(|entry| entry.value.span().start);
        Self {
            text,
            path,
            offset,
            entries,
            record: Map::new(),
        }
    }

    pub fn into_record(self) -> Json {
        self.record.into()
    }

    /// Refuses every key but `keys`. Comes first, so that a misspelt key is not called missing.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        let is_known = |entry: &&Entry| keys.iter().any(|key| key.eq_ignore_ascii_case(entry.key));
        match self.entries.iter().find(|entry| !is_known(entry)) {
            Some(entry) => Err(self.error_at(entry, unknown("key", entry.key, keys))),
            None => self.refuse_duplicates(),
        }
    }

    /// Up to `max` keys of the user's choosing, in the order of the file.
    pub fn keys(&self, max: usize) -> Result<Vec<&'a str>> {
        if let Some(entry) = self.entries.get(max) {
            return Err(self.error_at(entry, format!("at most {max} are allowed")));
        }
        self.refuse_duplicates()?;
        Ok(self.entries.iter().map(|entry| entry.key).collect())
    }

    /// TOML refuses a repeated key, but not one that is repeated in another letter case.
    fn refuse_duplicates(&self) -> Result<()> {
        let mut seen = HashSet::new();
        let mut entries = self.entries.iter();
        match entries.find(|entry| !seen.insert(entry.key.to_ascii_lowercase())) {
            Some(duplicate) => Err(self.error_at(
                duplicate,
                format!("{} is given twice", quoted(duplicate.key)),
            )),
            None => Ok(()),
        }
    }

    /// Refuses the keys that nothing has read, because they mean nothing for `subject`.
    pub fn refuse_rest(&self, subject: impl Display) -> Result<()> {
        let mut keys = self.entries.iter().map(|entry| entry.key.to_lowercase());
        match keys.find(|key| !self.record.contains_key(key)) {
            Some(key) => Err(self.error(&key, format!("does not apply to {subject}"))),
            None => Ok(()),
        }
    }

    pub fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    pub fn has_table(&self, key: &str) -> bool {
        self.find(key).is_some_and(|e| e.value.get_ref().is_table())
    }

    pub fn optional<K: Kind>(&mut self, key: &str, kind: K) -> Result<Option<K::Value>> {
        let value = self.parse(key, &kind)?;
        let shown = value.as_ref().map_or(Json::Null, |value| kind.show(value));
        self.record.insert(key.into(), shown);
        Ok(value)
    }

    pub fn or<K: Kind>(&mut self, key: &str, kind: K, default: K::Value) -> Result<K::Value> {
        let value = self.parse(key, &kind)?.unwrap_or(default);
        self.record.insert(key.into(), kind.show(&value));
        Ok(value)
    }

    pub fn required<K: Kind>(&mut self, key: &str, kind: K) -> Result<K::Value> {
        let wanted = kind.describe();
        self.optional(key, kind)?
            .ok_or_else(|| self.error(key, format!("missing; expected {wanted}")))
    }

    /// Reads the table under `key`, if there is one.
    pub fn table<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let (value, record) = match self.find(key) {
            Some(entry) => {
                let mut table = self.child(self.path_of(key), entry.value)?;
                (Some(read(&mut table)?), table.into_record())
            }
            None => (None, Json::Null),
        };
        self.record.insert(key.into(), record);
        Ok(value)
    }

    /// Reads a list of up to `max` tables. An absent list is an empty one.
    pub fn each_listed(
        &mut self,
        key: &str,
        max: usize,
        mut read: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let items: &[_] = match self.find(key).map(|entry| entry.value.get_ref()) {
            None => &[],
            Some(DeValue::Array(items)) => items,
            Some(other) => {
                let wanted = "a list of tables, [{ key = value, ... }, ...]";
                return Err(self.error(key, expected(wanted, other)));
            }
        };
        if items.len() > max {
            return Err(self.error(key, format!("at most {max} are allowed")));
        }
        let mut records = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let mut table = self.child(format!("{}[{index}]", self.path_of(key)), item)?;
            read(&mut table)?;
            records.push(table.into_record());
        }
        self.record.insert(key.into(), records.into());
        Ok(())
    }

    /// The full name of `key`, such as `display.main.wiring.a0`.
    pub fn path_of(&self, key: &str) -> String {
        let key = if is_name(key, 64) {
            key.into()
        } else {
            quoted(key)
        };
        match self.path.as_str() {
            "" => key,
            path => format!("{path}.{key}"),
        }
    }

    /// An error at the line of `key`, or at the start of this table if the key is absent.
    pub fn error(&self, key: &str, cause: impl Display) -> Error {
        let offset = self.find(key).map_or(self.offset, |e| e.value.span().start);
        Error::at(self.text, offset, format!("{}: {cause}", self.path_of(key)))
    }

    /// An error at the start of this table, for a mistake that belongs to no single key.
    pub fn error_at_start(&self, cause: impl Display) -> Error {
        Error::at(self.text, self.offset, format!("{}: {cause}", self.path))
    }

    fn error_at(&self, entry: &Entry, cause: String) -> Error {
        let cause = match self.path.as_str() {
            "" => cause,
            path => format!("{path}: {cause}"),
        };
        Error::at(self.text, entry.value.span().start, cause)
    }

    fn find(&self, key: &str) -> Option<Entry<'a>> {
        let mut entries = self.entries.iter().copied();
        entries.find(|entry| entry.key.eq_ignore_ascii_case(key))
    }

    fn parse<K: Kind>(&self, key: &str, kind: &K) -> Result<Option<K::Value>> {
        self.find(key)
            .map(|entry| kind.parse(entry.value.get_ref()))
            .transpose()
            .map_err(|cause| self.error(key, cause))
    }

    fn child(&self, path: String, value: &'a Spanned<DeValue<'a>>) -> Result<Self> {
        let offset = value.span().start;
        match value.get_ref() {
            DeValue::Table(tree) => Ok(Self::new(self.text, path, offset, tree)),
            other => {
                let cause = expected("a table, { key = value, ... }", other);
                Err(Error::at(self.text, offset, format!("{path}: {cause}")))
            }
        }
    }
}
