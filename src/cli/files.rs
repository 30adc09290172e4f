//! The files that commands read and write.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flate2::bufread::MultiGzDecoder;

const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// Opens a file that may be gzipped, whatever its extension.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    let open = || -> io::Result<Box<dyn BufRead>> {
        let mut file = BufReader::new(File::open(path)?);
        Ok(if file.fill_buf()?.starts_with(&GZIP_MAGIC) {
            Box::new(BufReader::new(MultiGzDecoder::new(file)))
        } else {
            Box::new(file)
        })
    };
    open().with_context(|| format!("cannot read {}", path.display()))
}

/// A file that replaces the old one only when it is complete, so that bad input destroys nothing.
pub struct Output {
    path: PathBuf,
    /// `None` for a pipe, device or link, which has to be written in place.
    temporary: Option<PathBuf>,
    writer: BufWriter<File>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        let in_place = fs::symlink_metadata(path).is_ok_and(|found| !found.is_file());
        let temporary =
            (!in_place).then(|| path.with_added_extension(format!("{}.part", std::process::id())));
        let file = File::create(temporary.as_deref().unwrap_or(path))
            .with_context(|| cannot_write(path))?;
        Ok(Self {
            path: path.into(),
            temporary,
            writer: BufWriter::new(file),
        })
    }

    pub fn append(
        &mut self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<()> {
        write(&mut self.writer).with_context(|| cannot_write(&self.path))
    }

    pub fn complete(mut self) -> Result<()> {
        self.append(BufWriter::flush)?;
        if let Some(temporary) = &self.temporary {
            fs::rename(temporary, &self.path).with_context(|| cannot_write(&self.path))?;
        }
        self.temporary = None;
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            drop(fs::remove_file(temporary));
        }
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
