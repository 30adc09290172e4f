//! A Linux virtual console: `vcsa` has its size, cursor and colours, and `vcsu` its characters.

use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use crate::frame::{Screen, ScreenCell};
use crate::mirror::fault::Fault;

/// Rows, columns, and the cursor's column and row: a byte each, which stops at 255.
const HEADER: usize = 4;
/// A 4K monitor has 64,800 cells of 8x16.
const MAX_CELLS: u64 = 1 << 18;

/// The `vcsu` that belongs to a `vcsa`.
pub fn unicode_path(vcsa: &Path) -> Option<PathBuf> {
    let number = vcsa.file_name()?.to_str()?.strip_prefix("vcsa")?;
    Some(vcsa.with_file_name(format!("vcsu{number}")))
}

/// Takes one call, because each read cancels the kernel's notice of a change.
pub fn read(mut file: &File) -> Result<Vec<u8>, Fault> {
    let length = file.seek(SeekFrom::End(0))?;
    if length > MAX_CELLS * 4 {
        return Err(Fault::Unusable("the console is too large"));
    }
    let mut bytes = vec![0; length as usize];
    let length = file.read_at(&mut bytes, 0)?;
    bytes.truncate(length);
    Ok(bytes)
}

/// Without a `vcsu` of the same size, as on a console that is not in UTF-8 mode, only ASCII is known.
pub fn parse(vcsa: &[u8], vcsu: &[u8]) -> Result<Screen, Fault> {
    let malformed = Fault::Unusable("its length does not match the console's size in its header");
    let (header, cells) = vcsa.split_first_chunk::<HEADER>().ok_or(malformed)?;
    let [rows, columns, column, row] = header.map(usize::from);
    let (cells, _) = cells.as_chunks();
    let columns = match (columns, rows) {
        (255, 1..255) => cells.len() / rows,
        _ => columns,
    };
    if cells.is_empty() || cells.len() != columns * rows {
        return Err(malformed);
    }
    let unicode = Some(vcsu.as_chunks().0).filter(|all| all.len() == cells.len());
    let cell = |(index, &cell)| {
        let [glyph, attributes] = u16::from_ne_bytes(cell).to_le_bytes();
        let character = match unicode {
            Some(all) => char::from_u32(u32::from_ne_bytes(all[index])),
            None => glyph.is_ascii().then_some(glyph.into()),
        };
        ScreenCell {
            character: match character {
                Some('\0') => ' ',
                other => other.unwrap_or(char::REPLACEMENT_CHARACTER),
            },
            // The kernel has turned inverse and underline into colours. The top bit is blink.
            background: (attributes >> 4 & 7).into(),
            inverse: false,
            underline: false,
        }
    };
    Ok(Screen {
        columns,
        cells: cells.iter().enumerate().map(cell).collect(),
        cursor: (column < columns && row < rows).then_some((column, row)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vcsa(header: [u8; 4], cells: &[u16]) -> Vec<u8> {
        let cells = cells.iter().flat_map(|cell| cell.to_ne_bytes());
        header.into_iter().chain(cells).collect()
    }

    #[test]
    fn characters_come_from_vcsu_if_it_matches_and_colours_from_vcsa() {
        let vcsa = vcsa([2, 2, 1, 0], &[0x0741, 0x70C4, 0x9F3F, 0x8700]);
        let vcsu = [0x41, 0x2500, 0xD800, 0].map(u32::to_ne_bytes).concat();
        let text = |vcsu| {
            let cells = parse(&vcsa, vcsu).unwrap().cells;
            String::from_iter(cells.iter().map(|cell| cell.character))
        };
        assert_eq!(text(&vcsu), "A─\u{FFFD} ");
        assert_eq!(text(&vcsu[4..]), "A\u{FFFD}? ");
        let screen = parse(&vcsa, &vcsu).unwrap();
        let backgrounds = Vec::from_iter(screen.cells.iter().map(|cell| cell.background));
        assert_eq!(backgrounds, [0, 7, 1, 0]);
        assert_eq!((screen.columns, screen.cursor), (2, Some((1, 0))));
    }

    #[test]
    fn the_length_gives_a_width_beyond_255_and_must_match_any_other() {
        let wide = parse(&vcsa([2, 255, 0, 9], &[0x0720; 960]), &[]).unwrap();
        assert_eq!((wide.columns, wide.cursor), (480, None));
        for (header, cells) in [([2, 2, 0, 0], 3), ([0; 4], 0), ([0, 255, 0, 0], 1)] {
            assert!(parse(&vcsa(header, &vec![0x0720; cells]), &[]).is_err());
        }
        assert!(parse(&[1, 1], &[]).is_err());
    }
}
