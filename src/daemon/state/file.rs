//! Reads the state file, and replaces it atomically.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::scene::Saved;

const VERSION: u32 = 1;

/// Larger than any file that the scene's limits allow.
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Serialize, Deserialize)]
struct Contents<Scene> {
    version: u32,
    scene: Scene,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Clone)]
pub struct StateFile {
    pub path: PathBuf,
}

impl StateFile {
    pub fn new(folder: &Path, display: &str) -> Self {
        let path = folder.join(format!("{display}.json"));
        Self { path }
    }

    /// Blocks. A file whose content cannot be used is renamed, so that the next save does not
    /// destroy it. After an error the file may be good, and must not be overwritten.
    pub fn load(&self) -> io::Result<Option<Saved>> {
        let bytes = match self.read().or_else(|_| self.read()) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes?,
        };
        let cause = match decode(&bytes) {
            Ok(saved) => return Ok(Some(saved)),
            Err(cause) => cause.to_string(),
        };
        let aside = self.path.with_added_extension("damaged");
        fs::rename(&self.path, &aside)?;
        tracing::warn!(
            "the state file {} is damaged or unknown ({}); it is set aside as {}",
            self.path.display(),
            cause.escape_debug(),
            aside.display()
        );
        Ok(None)
    }

    fn read(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let file = File::open(&self.path)?;
        file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn encode(scene: &Saved) -> io::Result<Vec<u8>> {
        let version = VERSION;
        Ok(serde_json::to_vec(&Contents { version, scene })?)
    }

    /// Blocks until the bytes would survive a power cut.
    pub fn store(&self, bytes: &[u8]) -> io::Result<()> {
        let folder = self.path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let temporary = self.path.with_added_extension("new");
        let mut options = File::options();
        options.write(true).create(true).truncate(true).mode(0o600);
        let mut file = options.open(&temporary)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&temporary, &self.path)?;
        File::open(folder)?.sync_all()
    }
}

fn decode(bytes: &[u8]) -> Result<Saved> {
    let Header { version } = serde_json::from_slice(bytes)?;
    ensure!(
        version == VERSION,
        "its format is version {version}, and this lcdfb reads version {VERSION}"
    );
    Ok(serde_json::from_slice::<Contents<Saved>>(bytes)?.scene)
}
