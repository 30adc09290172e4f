//! The configuration as the answers so far have changed it, with its comments.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value as Json;
use toml_edit::{DocumentMut, InlineTable, Item, Table, TableLike, Value};

use crate::config::{self, Config};
use crate::display::Setup;
use crate::panel::ChipKind;
use crate::port::wiring::{Transport, Wiring};

/// Keys of a display's table, with values as `lcdfb check --json` prints them.
pub type Keys = Vec<(&'static str, Json)>;

/// The one key of the wiring that cards may change. A wrong one cannot reach the Pi's pins.
pub const PIN_MAP: &str = "pin_map";

#[derive(Clone)]
pub struct Draft {
    pub file: PathBuf,
    /// The display that is being set up.
    pub name: String,
    /// Its chip, once the panel is chosen.
    pub chip: Option<ChipKind>,
    /// What the user has seen, by topic.
    pub answers: Vec<(&'static str, String)>,
    document: DocumentMut,
    /// Only wiring that the user has confirmed is ever driven.
    confirmed: Option<Wiring>,
    /// The display's keys, with the defaults that held when the wiring was confirmed.
    values: Json,
}

impl Draft {
    pub fn new(file: &Path, text: &str) -> Result<Self> {
        Ok(Self {
            file: file.into(),
            name: "main".into(),
            chip: None,
            answers: Vec::new(),
            document: text.parse()?,
            confirmed: None,
            values: Json::Null,
        })
    }

    pub fn text(&self) -> String {
        self.document.to_string()
    }

    pub fn config(&self) -> Result<Config> {
        let folder = self.file.parent().unwrap_or(Path::new(""));
        // The line number would be that of a file which nobody has seen.
        config::parse_in(folder, &self.text()).map_err(|error| error.without_line().into())
    }

    pub fn setup(&self) -> Result<Setup> {
        let display = self.config()?.displays.remove(&self.name);
        Ok(display.context("the display is not configured")?.hardware)
    }

    pub fn get(&self, key: &str) -> &Json {
        match key {
            PIN_MAP => &self.values["wiring"][key],
            _ => &self.values[key],
        }
    }

    /// 0 if the key has no number.
    pub fn number(&self, key: &str) -> usize {
        self.get(key).as_u64().unwrap_or(0) as usize
    }

    pub fn set(&mut self, keys: &Keys) {
        for (key, value) in keys {
            let written = match (value, value.as_i64()) {
                (_, Some(bytes)) if *key == "ram" => format!("{} KiB", bytes / 1024).into(),
                (_, Some(number)) => number.into(),
                (&Json::Bool(flag), _) => flag.into(),
                _ => value.as_str().unwrap_or_default().into(),
            };
            if *key == PIN_MAP {
                put(child(self.display(), "wiring"), key, written);
                self.values["wiring"][key] = value.clone();
            } else {
                put(self.display(), key, written);
                self.values[key] = value.clone();
            }
        }
    }

    /// Comments above the key move to the top of the display's table.
    pub fn remove(&mut self, key: &str) {
        let table = self.display();
        let Some(comments) = take(table, key).filter(|comments| comments.contains('#')) else {
            return;
        };
        if let Some((mut first, _)) = table.iter_mut().find(|(_, item)| item.is_value()) {
            let decor = first.leaf_decor_mut();
            let own = decor
                .prefix()
                .and_then(|it| it.as_str())
                .unwrap_or_default();
            decor.set_prefix(format!("{own}{comments}"));
        }
    }

    pub fn replace_wiring(&mut self, wiring: InlineTable) {
        let display = self.display();
        let key = spelling(display, "wiring");
        match display.get_mut(&key).and_then(Item::as_table_mut) {
            Some(table) => {
                table.clear();
                table.extend(wiring.into_table());
            }
            None => put(display, &key, wiring.into()),
        }
    }

    /// Takes `KEY = VALUE`, or `KEY =` to remove the key.
    pub fn change_wiring(&mut self, line: &str) {
        let (key, value) = line.split_once('=').unwrap_or((line, ""));
        let (key, value) = (key.trim(), value.trim());
        let wiring = child(self.display(), "wiring");
        if !value.is_empty() {
            put(wiring, key, value.parse().unwrap_or_else(|_| value.into()));
        } else {
            take(wiring, key);
        }
    }

    /// The wiring's keys, on one line.
    pub fn wiring_keys(&mut self) -> String {
        let wiring = child(self.display(), "wiring").iter();
        let values = wiring.filter_map(|(key, item)| Some((key, item.clone().into_value().ok()?)));
        let mut line: InlineTable = values.collect();
        line.fmt();
        line.to_string()
    }

    /// From now on the wiring may be driven.
    pub fn confirm_wiring(&mut self) -> Result<()> {
        let mut confirmed = self.clone();
        if matches!(self.setup()?.wiring.transport, Transport::Emulated(_)) {
            // An emulated module must not follow the keys that the cards try.
            child(child(confirmed.display(), "wiring"), "module");
        }
        self.confirmed = Some(confirmed.setup()?.wiring);
        self.values = self.config()?.filled_in["display"][&self.name].take();
        if self.number("pitch") > 0 {
            self.set(&vec![("pitch", "auto".into())]);
        }
        Ok(())
    }

    /// The display with `keys` changed, on the confirmed wiring.
    pub fn trial(&self, keys: &Keys) -> Result<Setup> {
        let wiring = self.confirmed.clone();
        let mut wiring = wiring.context("the wiring has not been confirmed")?;
        let mut trial = self.clone();
        trial.set(keys);
        let mut setup = trial.setup()?;
        if let (Some(confirmed), Some(tried)) = (
            wiring.transport.backpack_mut(),
            setup.wiring.transport.backpack_mut(),
        ) {
            confirmed.pin_map = tried.pin_map;
        }
        Ok(Setup { wiring, ..setup })
    }

    fn display(&mut self) -> &mut dyn TableLike {
        let displays = child(self.document.as_table_mut(), "display");
        child(displays, &self.name)
    }
}

/// `key` in the letter case that the file uses.
fn spelling(table: &dyn TableLike, key: &str) -> String {
    let mut keys = table.iter().map(|(key, _)| key);
    let found = keys.find(|found| found.eq_ignore_ascii_case(key));
    found.unwrap_or(key).into()
}

/// The table under `key`, which is made if there is none.
fn child<'a>(table: &'a mut dyn TableLike, key: &str) -> &'a mut dyn TableLike {
    let key = spelling(table, key);
    if !table.get(&key).is_some_and(Item::is_table_like) {
        let mut new = Table::new();
        new.set_implicit(true);
        table.insert(&key, Item::Table(new));
    }
    let child = table.get_mut(&key).and_then(Item::as_table_like_mut);
    child.expect("the table was just inserted")
}

/// Keeps the comments around a value that is replaced.
fn put(table: &mut dyn TableLike, key: &str, mut value: Value) {
    let key = spelling(table, key);
    match table.get_mut(&key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => drop(table.insert(&key, Item::Value(value))),
    }
}

/// Removes `key`, and returns the comments and white space before it.
fn take(table: &mut dyn TableLike, key: &str) -> Option<String> {
    let key = spelling(table, key);
    let before = table.key(&key)?.leaf_decor().prefix();
    let before = before.and_then(|it| it.as_str()).unwrap_or_default().into();
    table.remove(&key);
    Some(before)
}
