//! Converts a source's bytes to a bitmap. An unchanged row costs only a comparison.

use super::encoding::{Decoder, Encoding};
use super::fault::Fault;
use super::layout::Layout;
use super::legible::{self, Legible};
use super::settings::{Settings, Shading};
use super::shade::Binarizer;
use crate::frame::Bitmap;

pub struct Converter {
    size: (usize, usize),
    skip: usize,
    encoding: Encoding,
    decoder: Decoder,
    /// Makes the source black and white before the binarizer scales it.
    legible: Option<Legible>,
    binarizer: Binarizer,
    /// The bytes last seen, row after row. It fills up during the first frame.
    shadow: Vec<u8>,
    greys: Vec<u8>,
    picture: Bitmap,
}

impl Converter {
    pub fn new(layout: &Layout, settings: &Settings, glass: (usize, usize)) -> Result<Self, Fault> {
        let size = (layout.visible.width, layout.visible.height);
        let legible = match settings.shading {
            Shading::Threshold(level) if settings.legible => {
                if size.0 * size.1 > legible::MAX_PIXELS {
                    let reason = "with legible = true it may have as many pixels as 3840x2160";
                    return Err(Fault::Unusable(reason));
                }
                Some(Legible::new(size, level))
            }
            _ => None,
        };
        Ok(Self {
            legible,
            size,
            skip: layout.skip(),
            encoding: layout.encoding.clone(),
            decoder: Decoder::new(&layout.encoding),
            binarizer: Binarizer::new(
                size,
                glass,
                settings.shading,
                settings.rotation,
                settings.invert,
            ),
            shadow: Vec::with_capacity(layout.columns().len() * size.1),
            greys: vec![0; size.0],
            picture: Bitmap::blank(glass.0, glass.1),
        })
    }

    /// Whether `layout` has the same size and encoding, as it does after a page flip.
    pub fn is_compatible(&self, layout: &Layout) -> bool {
        self.size == (layout.visible.width, layout.visible.height)
            && self.skip == layout.skip()
            && self.encoding == layout.encoding
    }

    /// Takes the rows of a frame from the top down, and says whether this one changed.
    pub fn take_row(&mut self, y: usize, bytes: &[u8]) -> bool {
        match self.shadow.get_mut(y * bytes.len()..(y + 1) * bytes.len()) {
            Some(seen) if seen == bytes => return false,
            Some(seen) => seen.copy_from_slice(bytes),
            None => self.shadow.extend_from_slice(bytes),
        }
        if let Some(legible) = &mut self.legible {
            legible.set_row(y, |row| self.decoder.colours(bytes, self.skip, row));
        } else {
            self.decoder.greys(bytes, self.skip, &mut self.greys);
            self.binarizer.set_row(y, &mut self.greys);
        }
        true
    }

    pub fn picture(&mut self) -> &Bitmap {
        if let Some(legible) = &mut self.legible {
            legible.update(|y, greys| self.binarizer.set_row(y, greys));
        }
        self.binarizer.draw(&mut self.picture);
        &self.picture
    }
}
