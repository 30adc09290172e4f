//! Walks the blocks of a GIF or a WebP, so that its frames are counted before any is decoded.
//!
//! Each function gives `None` if the file is cut short.

use super::number_at;

/// The file without the extensions that the decoder would refuse, and its number of frames.
pub fn gif(bytes: &[u8]) -> Option<(Vec<u8>, usize)> {
    const EXTENSION: u8 = 0x21;
    const GRAPHIC_CONTROL: u8 = 0xF9;
    const IMAGE: u8 = 0x2C;
    let palette = |flags: u8| usize::from(flags >> 7) * (6 << (flags & 7));
    let (header, mut rest) = bytes.split_at_checked(13 + palette(*bytes.get(10)?))?;
    let (mut kept, mut frames) = (header.to_vec(), 0);
    loop {
        let (mut length, needed) = match *rest {
            [EXTENSION, label, ..] => (2, label == GRAPHIC_CONTROL),
            [IMAGE, ..] => (11 + palette(*rest.get(9)?), true),
            // The trailer, or else something for the decoder to judge.
            _ => return Some(([&kept, rest].concat(), frames)),
        };
        frames += usize::from(rest[0] == IMAGE);
        while let size @ 1.. = *rest.get(length)? {
            length += 1 + usize::from(size);
        }
        let block = rest.split_off(..=length)?;
        if needed {
            kept.extend(block);
        }
    }
}

/// The number of frames, which is 0 for a still.
pub fn webp(bytes: &[u8]) -> Option<usize> {
    let mut chunks = bytes.get(12..number_at(bytes, 4)?.checked_add(8)?)?;
    let mut frames = 0;
    while let Some(size) = number_at(chunks, 4) {
        frames += usize::from(chunks.starts_with(b"ANMF"));
        let next = size.saturating_add(8 + size % 2);
        chunks = chunks.get(next..).unwrap_or_default();
    }
    Some(frames)
}
