mod dialogue;
mod modules;
mod reading;
mod user;

use std::path::PathBuf;

use tempfile::TempDir;

/// A configuration file that holds `text`, alone in its folder.
fn saved(text: &str) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("lcdfb.toml");
    std::fs::write(&file, text).unwrap();
    (folder, file)
}
