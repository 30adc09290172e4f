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
            Some(seen) if are_equal(seen, bytes) => return false,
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

/// The armhf package's C library compares byte by byte, which takes six times as long.
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    let by_words = cfg!(target_env = "musl").then(|| compare_words(a, b));
    by_words.flatten().unwrap_or_else(|| a == b)
}

/// `None` unless both rows are aligned and made of whole groups of words.
fn compare_words(a: &[u8], b: &[u8]) -> Option<bool> {
    let words = |row| bytemuck::try_cast_slice::<u8, [u32; 4]>(row).ok();
    let mut pairs = words(a)?.iter().zip(words(b)?);
    Some(pairs.all(|(a, b)| (0..4).fold(0, |bits, it| bits | a[it] ^ b[it]) == 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_in_any_byte_is_found_by_words() {
        let (old, mut new) = ([7_u32; 8], [7_u32; 8]);
        let old: &[u8] = bytemuck::cast_slice(&old);
        let new: &mut [u8] = bytemuck::cast_slice_mut(&mut new);
        for index in 0..new.len() {
            new[index] ^= 0x10;
            assert_eq!(compare_words(old, new), Some(false));
            new[index] ^= 0x10;
        }
        assert_eq!(compare_words(old, new), Some(true));
        assert_eq!(compare_words(&old[1..17], &new[1..17]), None);
    }
}
