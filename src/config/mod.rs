//! The configuration file. Each layer has its own plain settings type, which is filled in here.

mod buttons;
mod context;
mod contrast;
mod devices;
mod display;
mod error;
mod fonts;
mod layout;
mod lcdproc;
mod locale;
mod mirror;
mod module;
mod panel;
mod picture;
mod pins;
mod scene;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod units;
mod value;
mod wiring;

use std::collections::BTreeMap;
use std::path::Path;

pub use context::{HEADER_I2C, Warning, header_spi_select};
pub use devices::load_devices;
pub use display::DisplayConfig;
pub use error::{Error, printable, unknown};
pub use lcdproc::Lcdproc;
#[cfg(any(test, feature = "fuzz"))]
pub use locale::parse as parse_locale;
pub use panel::{KEYS as PANEL_KEYS, oscillator_hz, panel_by_name};
pub use picture::OnStop;
pub use pins::Bank;
#[cfg(any(test, feature = "fuzz"))]
pub use source::decode;
pub use value::is_name;
pub use wiring::wiring_kind;

use context::Context;
use error::Result;
use table::Table;

pub const DEFAULT_PATH: &str = "/etc/lcdfb/lcdfb.toml";

#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    /// Never empty. Each name is valid in a D-Bus path.
    pub displays: BTreeMap<String, DisplayConfig>,
    pub lcdproc: Option<Lcdproc>,
    pub warnings: Vec<Warning>,
    /// The file in its own shape, with every default filled in.
    pub filled_in: serde_json::Value,
}

pub fn load(path: &Path) -> Result<Config> {
    read_file(path, parse_in)
}

/// `parse` gets the file's folder and its text.
fn read_file<T>(path: &Path, parse: impl FnOnce(&Path, &str) -> Result<T>) -> Result<T> {
    let folder = path.parent().unwrap_or(Path::new(""));
    source::read(path)
        .and_then(|text| parse(folder, &text))
        .map_err(|error| Error {
            file: Some(path.into()),
            ..error
        })
}

pub fn parse(text: &str) -> Result<Config> {
    parse_in(Path::new(""), text)
}

/// The text of a file in whatever encoding, with LF at the end of each line.
pub fn read_text(path: &Path) -> Result<String> {
    source::read(path)
}

/// Relative paths start at `folder`.
pub fn parse_in(folder: &Path, text: &str) -> Result<Config> {
    let text = crate::encoding::normalise(text);
    let tree = source::tree(&text)?;
    let mut root = Table::root(&text, &tree);
    let mut context = Context::new(folder);
    root.allow(&["display", "lcdproc"])?;

    let displays = root.table("display", |table| display::read_all(table, &mut context))?;
    let displays = displays.unwrap_or_default();
    if displays.is_empty() {
        let cause = "no display is configured; add a table such as [display.main]";
        return Err(Error::new(cause));
    }
    let lcdproc = root.table("lcdproc", |table| {
        lcdproc::read(table, &displays, &mut context)
    })?;
    Ok(Config {
        displays: displays.into_iter().collect(),
        lcdproc,
        warnings: context.warnings,
        filled_in: root.into_record(),
    })
}
