//! Tells font files apart by their content.

use std::sync::Arc;

use super::face::{Face, Source};
use super::outline::Outline;
use super::{Font, bdf, pcf, psf};
use crate::scene::limits;

/// Bytes that never change, on the heap or mapped.
pub type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// Which font of a TrueType or OpenType file to use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    /// Pixels to the em.
    pub size: Option<u16>,
    /// Its place in a collection.
    pub index: u32,
}

impl Font {
    /// Whether a file that starts like this stays in use after [`read`](Self::read).
    pub fn keeps_its_file(start: &[u8]) -> bool {
        let signatures = [b"\0\x01\0\0", b"OTTO", b"true", b"ttcf"];
        signatures.iter().any(|it| start.starts_with(*it))
    }

    /// Reads an uncompressed font file. `store` decides where the glyphs of a bitmap font stay.
    pub fn read(
        file: Bytes,
        selection: Selection,
        store: fn(Vec<u8>) -> Bytes,
    ) -> Result<Self, String> {
        let bytes = (*file).as_ref();
        if bytes.len() > limits::FONT_FILE {
            return Err(format!("the font is over {} bytes long", limits::FONT_FILE));
        }
        let convert = |format| Err(format!("{format} fonts are not read; use the .ttf or .otf"));
        let glyphs = match bytes {
            _ if Self::keeps_its_file(bytes) => {
                let outline = Outline::new(Arc::clone(&file), selection.index)?;
                match outline.bitmaps_only(selection.size)? {
                    Some(glyphs) => glyphs,
                    None => return Ok(Face::of_outline(outline, selection.size).into()),
                }
            }
            [b'w', b'O', b'F', ..] => return convert("WOFF"),
            [0x80, 1, ..] | [b'%', b'!', ..] => return convert("Type 1"),
            _ if selection.size.is_some() || selection.index > 0 => {
                return Err("only a TrueType or OpenType font takes a size or an index".into());
            }
            [1, b'f', b'c', b'p', ..] => pcf::parse(bytes)?,
            [0x36, 0x04, ..] | [0x72, 0xB5, 0x4A, 0x86, ..] => psf::parse(bytes)?,
            _ => bdf::parse(bytes)?,
        };
        Ok(Face::of_bitmaps(Source::Table(glyphs.finish(store)?)).into())
    }

    /// As [`read`](Self::read), all on the heap.
    #[cfg(any(test, feature = "fuzz"))]
    pub fn from_bytes(file: &[u8], size: Option<u16>) -> Result<Self, String> {
        let selection = Selection { size, index: 0 };
        Self::read(Arc::new(file.to_vec()), selection, |bytes| Arc::new(bytes))
    }
}
