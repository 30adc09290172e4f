//! What the `image` crate does not do for each format.

pub mod animation;
mod fax;
pub mod ico;
pub mod svg;
pub mod tiff;
pub mod unsupported;
pub mod xbm;

fn contains(bytes: &[u8], mark: &[u8]) -> bool {
    bytes.windows(mark.len()).any(|it| it == mark)
}

/// Enough of a text file to hold what it starts with, after any comments.
fn start(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(64 << 10)]
}

/// The little-endian number of 32 bits at `offset`.
fn number_at(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}
