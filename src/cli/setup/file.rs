//! Reads the configuration that setup starts from, and replaces it.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::cli::files::Output;
use crate::config;

/// Empty if there is no file. Fails now, before any question, if it could not be replaced.
pub fn read(file: &Path) -> Result<String> {
    let mut text = String::new();
    if file.exists() {
        text = config::read_text(file).with_context(|| file.display().to_string())?;
        if !text.trim().is_empty() {
            config::load(file).context("correct this mistake first, or move the file away")?;
        }
    }
    Output::create(&resolved(file)).context("run setup with sudo, or name another file")?;
    Ok(text)
}

/// Returns the backup, if there was a file.
pub fn replace(file: &Path, text: &str) -> Result<Option<PathBuf>> {
    let file = resolved(file);
    let old = fs::metadata(&file).ok();
    let mut new = Output::create(&file)?;
    new.append(|writer| {
        // Whatever the umask is, the service's user must be able to read it.
        let mode = old.as_ref().map_or(0o644, MetadataExt::mode);
        writer
            .get_ref()
            .set_permissions(Permissions::from_mode(mode))?;
        if let Some(old) = &old {
            // Only root may give a file away, and anyone else keeps it.
            drop(fchown(writer.get_ref(), Some(old.uid()), Some(old.gid())));
        }
        writer.write_all(text.as_bytes())?;
        writer.flush()?;
        writer.get_ref().sync_all()
    })?;
    let backup = old.map(|_| back_up(&file)).transpose();
    let backup = backup.with_context(|| format!("cannot back up {}", file.display()))?;
    new.complete()?;
    Ok(backup)
}

/// A link stays, and the file that it names is replaced.
fn resolved(file: &Path) -> PathBuf {
    fs::canonicalize(file).unwrap_or_else(|_| file.into())
}

/// Never overwrites an earlier backup.
fn back_up(file: &Path) -> io::Result<PathBuf> {
    let mut backup = file.with_added_extension("bak");
    let mut number = 1;
    while fs::symlink_metadata(&backup).is_ok() {
        number += 1;
        backup = file.with_added_extension(format!("bak{number}"));
    }
    fs::copy(file, &backup)?;
    fs::File::open(&backup)?.sync_all()?;
    Ok(backup)
}
