//! Windows icons, which hold a picture in several sizes.

use image::ImageFormat;

use super::number_at;

const HEADER: usize = 6;
const ENTRY: usize = 16;

/// The largest picture as a file of its own, or `None` if the icon is cut short.
///
/// The `image` crate would prefer more colours to more pixels, and refuse a PNG without alpha.
pub fn largest(bytes: &[u8]) -> Option<(Vec<u8>, ImageFormat)> {
    let count = usize::from(u16::from_le_bytes(*bytes.get(4..)?.first_chunk()?));
    let entries = bytes.get(HEADER..HEADER + count * ENTRY)?.chunks(ENTRY);
    // 0 stands for 256.
    let side = |byte: u8| usize::from(byte.wrapping_sub(1)) + 1;
    let entry = entries.max_by_key(|entry| (side(entry[0]) * side(entry[1]), entry[6]))?;
    let picture = (bytes.get(number_at(entry, 12)?..)?).get(..number_at(entry, 8)?)?;
    if picture.starts_with(b"\x89PNG") {
        return Some((picture.into(), ImageFormat::Png));
    }
    let offset = ((HEADER + ENTRY) as u32).to_le_bytes();
    let icon = [&[0, 0, 1, 0, 1, 0], &entry[..12], &offset, picture].concat();
    Some((icon, ImageFormat::Ico))
}
