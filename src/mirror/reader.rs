//! Fetches a source's rows and feeds them to a converter.

use std::fs::File;
use std::io::ErrorKind;
use std::mem::replace;
use std::os::unix::fs::FileExt;

use super::converter::Converter;
use super::fault::Fault;
use super::layout::Layout;
use super::progress::Progress;
use super::settings::Settings;
use crate::frame::Bitmap;

/// Large enough to make system calls few, and small enough to be compared while still in cache.
const BAND_BYTES: usize = 64 * 1024;

pub struct Reader {
    settings: Settings,
    glass: (usize, usize),
    /// The width, height and bits a pixel that were last logged.
    geometry: (usize, usize, usize),
    pub progress: Progress,
    band: Vec<u8>,
    converter: Option<Converter>,
}

impl Reader {
    pub fn new(settings: Settings, glass: (usize, usize)) -> Self {
        Self {
            settings,
            glass,
            geometry: (0, 0, 0),
            progress: Progress::default(),
            band: Vec::new(),
            converter: None,
        }
    }

    /// Reads one frame, and says whether any byte of it changed.
    pub fn read(&mut self, file: &File, mut layout: Layout) -> Result<bool, Fault> {
        layout.check()?;
        let (width, height, bits) = (
            layout.visible.width,
            layout.visible.height,
            layout.encoding.bits,
        );
        if replace(&mut self.geometry, (width, height, bits)) != (width, height, bits) {
            tracing::info!("the mirror's source is {width}x{height} with {bits}-bit pixels");
        }
        if let Some(region) = self.settings.region {
            layout.crop(region)?;
        }
        self.converter.take_if(|old| !old.is_compatible(&layout));
        let converter = match &mut self.converter {
            Some(converter) => converter,
            none => none.insert(Converter::new(&layout, &self.settings, self.glass)?),
        };

        let (stride, height, columns) = (layout.stride, layout.visible.height, layout.columns());
        let band_rows = (BAND_BYTES / stride).clamp(1, height);
        self.band.resize(band_rows * stride, 0);
        let (mut y, mut changed) = (0, false);
        while y < height {
            let first = layout.stored_row(y);
            let rows = band_rows.min(height - y).min(layout.rows - first);
            let band = &mut self.band[..rows * stride];
            read_at(file, band, layout.offset(first), layout.offset(layout.rows))?;
            self.progress.convert(|| {
                for row in band.chunks_exact(stride) {
                    changed |= converter.take_row(y, &row[columns.clone()]);
                    y += 1;
                }
            });
        }
        Ok(changed)
    }

    /// The frame just read. After a fault it may be a mixture of two.
    pub fn picture(&mut self) -> Option<&Bitmap> {
        let converter = self.converter.as_mut();
        self.progress
            .convert(move || converter.map(Converter::picture))
    }
}

/// Sources are read and never mapped: a map dies of SIGBUS when its file is truncated.
pub fn read_at(file: &File, bytes: &mut [u8], offset: u64, needed: u64) -> Result<(), Fault> {
    file.read_exact_at(bytes, offset)
        .map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Fault::CutShort { needed },
            _ => error.into(),
        })
}
