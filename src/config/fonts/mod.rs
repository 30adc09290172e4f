//! The keys `fonts` and `fallback_fonts`, and the reading of font files.

mod store;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use flate2::bufread::MultiGzDecoder;
use serde_json::Value as Json;
use toml::de::DeValue;

use super::context::Context;
use super::error::Result;
use super::table::Table;
use super::value::{FilePath, Kind, Parsed, Text, Whole};
use crate::panel::Profile;
use crate::scene::{Font, Selection, Settings, limits};

/// Of a font that is given as a table.
pub const KEYS: &[&str] = &["file", "size", "index"];

const MAX_FONTS: usize = 16;

pub fn read(table: &mut Table, context: &Context) -> Result<BTreeMap<String, Font>> {
    let font = |table: &mut Table, key, selection| {
        let path = context.resolve(&table.required(key, FilePath)?);
        load(&path, selection)
            .map_err(|error| table.error(key, format!("{}: {error}", path.display())))
    };
    let mut fonts = BTreeMap::new();
    for name in table.keys(MAX_FONTS)? {
        let font = match table.has_table(name) {
            false => Some(font(table, name, Selection::default())?),
            true => table.table(name, |table| {
                table.allow(KEYS)?;
                let size = table.optional("size", Whole(4..=400))?;
                let index = table.or("index", Whole(0..=255), 0)?;
                font(table, "file", Selection { size, index })
            })?,
        };
        fonts.extend(font.map(|font| (name.into(), font)));
    }
    Ok(fonts)
}

/// The key `font`.
pub fn named(table: &mut Table, settings: &Settings, profile: &Profile) -> Result<Option<String>> {
    let given = table.optional("font", Text)?;
    let name = given
        .map(|name| known(&name, settings, profile))
        .transpose();
    name.map_err(|error| table.error("font", error))
}

pub fn fallbacks(table: &mut Table, settings: &Settings, profile: &Profile) -> Result<Vec<String>> {
    let given = table.or("fallback_fonts", Names, Vec::new())?;
    let names = given.iter().map(|name| known(name, settings, profile));
    (names.collect::<Parsed<_>>()).map_err(|error| table.error("fallback_fonts", error))
}

/// The name of a font, spelt as the scene knows it.
fn known(given: &str, settings: &Settings, profile: &Profile) -> Parsed<String> {
    let given = given.trim();
    let mut own = settings.fonts.keys();
    let own = own.find(|name| name.eq_ignore_ascii_case(given));
    let name = own.cloned().unwrap_or_else(|| given.to_lowercase());
    (settings.check_font(Some(&name), profile)).map_err(|error| error.to_string())?;
    Ok(name)
}

fn load(path: &Path, selection: Selection) -> io::Result<Font> {
    // Opening a pipe would block a reload.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("not a regular file"));
    }
    let mut bytes = Vec::new();
    open(path)?
        .take(store::SMALL as u64)
        .read_to_end(&mut bytes)?;
    let copy = match Font::keeps_its_file(&bytes) && bytes.len() == store::SMALL {
        true => store::on_disk(open(path)?).ok(),
        false => None,
    };
    let file = match copy {
        Some(copy) => copy,
        None => {
            bytes.clear();
            open(path)?.read_to_end(&mut bytes)?;
            Arc::new(bytes)
        }
    };
    Font::read(file, selection, store::keep).map_err(io::Error::other)
}

/// Unpacks gzip, and ends one byte beyond the limit so that an oversized font is refused.
fn open(path: &Path) -> io::Result<impl Read + use<>> {
    let mut file = BufReader::new(File::open(path)?);
    let content: Box<dyn Read> = match file.fill_buf()? {
        [0x1F, 0x8B, ..] => Box::new(MultiGzDecoder::new(file)),
        _ => Box::new(file),
    };
    Ok(content.take(limits::FONT_FILE as u64 + 1))
}

struct Names;

impl Kind for Names {
    type Value = Vec<String>;

    fn describe(&self) -> String {
        format!("a list of up to {MAX_FONTS} names of fonts")
    }

    fn parse(&self, value: &DeValue) -> Parsed<Vec<String>> {
        match value {
            DeValue::String(_) => Ok(vec![Text.parse(value)?]),
            DeValue::Array(names) if names.len() <= MAX_FONTS => {
                names.iter().map(|it| Text.parse(it.get_ref())).collect()
            }
            _ => Err(self.refuse(value)),
        }
    }

    fn show(&self, names: &Vec<String>) -> Json {
        names.as_slice().into()
    }
}
