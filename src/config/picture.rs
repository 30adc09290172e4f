//! Picture files: those of pages' image widgets, and the screens at start and at stop.
//!
//! They are decoded once, as fonts are, and only greys of at most the glass's size are kept.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::context::Context;
use super::error::Result;
use super::table::Table;
use super::units::Time;
use super::value::{FilePath, Flag, Text, Words};
use crate::panel::Profile;
use crate::picture::{Greys, Import};
use crate::scene::{Settings, Splash};

/// Beside the key that names the file.
pub const KEYS: &[&str] = &["enlarge", "dither"];

/// Far below a command's limit, because the daemon's own memory is at stake.
const MAX_FILE_MIB: usize = 4;

const DEFAULT_DURATION: Duration = Duration::from_secs(3);

#[derive(Clone, Debug, PartialEq)]
pub struct OnStart {
    pub splash: Splash,
    /// How long it stays once the daemon serves calls.
    pub duration: Duration,
}

/// What the daemon leaves on the glass.
#[derive(Clone, Debug, PartialEq)]
pub enum OnStop {
    Keep,
    Clear,
    Show(Splash),
}

/// Reads pictures for one display.
pub struct Pictures<'a> {
    profile: &'a Profile,
    glass: (usize, usize),
    context: &'a Context<'a>,
}

impl<'a> Pictures<'a> {
    pub fn new(profile: &'a Profile, settings: &Settings, context: &'a Context) -> Self {
        let size = (profile.width, profile.height);
        Self {
            profile,
            glass: settings.panel.rotation.turn(size),
            context,
        }
    }

    /// The picture in the file that `key` names.
    pub fn read(&self, table: &mut Table, key: &str) -> Result<Option<Arc<Greys>>> {
        let Some(path) = table.optional(key, FilePath)? else {
            return Ok(None);
        };
        let import = Import {
            glass: self.glass,
            negative: self.profile.negative,
            enlarge: table.or("enlarge", Flag, false)?,
            dither: table.optional("dither", Flag)?,
        };
        let path = self.context.resolve(&path);
        let greys = load(&path, &import)
            .map_err(|error| table.error(key, format!("{}: {error}", path.display())))?;
        Ok(Some(Arc::new(greys)))
    }

    pub fn on_start(&self, table: &mut Table) -> Result<Option<OnStart>> {
        table.table("on_start", |table| {
            let splash = self.splash(table, &["duration"])?;
            let durations = Time::up_to_a_day(Duration::ZERO);
            let duration = table.or("duration", durations, DEFAULT_DURATION)?;
            table.refuse_rest("a screen without an image")?;
            Ok(OnStart { splash, duration })
        })
    }

    /// `"keep"`, `"clear"` or a table.
    pub fn on_stop(&self, table: &mut Table) -> Result<OnStop> {
        let show = |table: &mut Table| {
            let splash = self.splash(table, &[])?;
            table.refuse_rest("a screen without an image")?;
            Ok(OnStop::Show(splash))
        };
        if table.has_table("on_stop")
            && let Some(show) = table.table("on_stop", show)?
        {
            return Ok(show);
        }
        let words = Words(&[("keep", OnStop::Keep), ("clear", OnStop::Clear)]);
        table.or("on_stop", words, OnStop::Clear).map_err(|_| {
            let cause = "expected \"keep\", \"clear\" or { message = \"TEXT\" }, \
                         which may also have an image = \"FILE\"";
            table.error("on_stop", cause)
        })
    }

    fn splash(&self, table: &mut Table, other_keys: &[&str]) -> Result<Splash> {
        table.allow(&[&["message", "image"], KEYS, other_keys].concat())?;
        if !table.has("image") {
            let message = table.required("message", Text)?;
            return Ok(Splash {
                image: None,
                message,
            });
        }
        if self.profile.facts().has_cells {
            return Err(table.error("image", "a character panel cannot show a picture"));
        }
        let image = self.read(table, "image")?;
        let message = table.or("message", Text, String::new())?;
        Ok(Splash { image, message })
    }
}

fn load(path: &Path, import: &Import) -> anyhow::Result<Greys> {
    // Opening a pipe would block a reload.
    anyhow::ensure!(path.metadata()?.is_file(), "not a regular file");
    let mut bytes = Vec::new();
    (File::open(path)?.take((MAX_FILE_MIB << 20) as u64 + 1)).read_to_end(&mut bytes)?;
    anyhow::ensure!(
        bytes.len() <= MAX_FILE_MIB << 20,
        "it is larger than the limit of {MAX_FILE_MIB} MiB; save a smaller copy"
    );
    import.greys_in_daemon(&bytes)
}
