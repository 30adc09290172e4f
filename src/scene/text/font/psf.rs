//! Reads the fonts of the Linux console: versions 1 and 2 of the PC Screen Font format.

use super::charset::Charset;
use super::glyph::Glyph;
use super::table::{Glyphs, check_pixels};
use crate::frame::Bitmap;
use crate::scene::limits;

const DAMAGED: &str = "the PSF font is cut short or damaged";

pub fn parse(file: &[u8]) -> Result<Glyphs, String> {
    let header = Header::read(file).ok_or(DAMAGED)?;
    let Header { width, height, .. } = header;
    check_pixels(&[width as i64, height as i64])?;
    let size = width.div_ceil(8) * height;
    let parts = || {
        let length = header.count.checked_mul(header.glyph_size)?;
        file.get(header.size..)?.split_at_checked(length)
    };
    let fits = (1..=header.glyph_size).contains(&size);
    let (bitmaps, table) = parts().filter(|_| fits).ok_or(DAMAGED)?;
    let bitmap = |index: usize| {
        let rows = bitmaps.chunks(header.glyph_size).nth(index)?;
        Bitmap::from_bytes(width, height, rows[..size].to_vec())
    };

    let mut glyphs = Glyphs::default();
    // One too many is enough to have the font refused.
    let codes: Vec<_> = (header.codes(table).take(limits::FONT_GLYPHS + 1)).collect();
    if header.table.is_none() {
        glyphs.charset = Charset::Cp437;
    }
    // The format has no baseline, but a capital stands on it.
    let capital = codes.iter().find(|&&(code, _)| code == u32::from('H'));
    let capital = capital.and_then(|&(_, index)| bitmap(index));
    let foot = capital.map(|it| Glyph::new(&it, (0, 0), 0).extent.ink.bottom());
    let ascent = (foot.filter(|&foot| foot > 0)).unwrap_or((height - height / 5) as i64);
    glyphs.stated = (ascent, height as i64 - ascent);
    for (code, index) in codes {
        let bitmap = bitmap(index).ok_or(DAMAGED)?;
        glyphs.add(code, &bitmap, (0, -ascent), width as i64)?;
    }
    Ok(glyphs)
}

#[derive(Clone, Copy)]
struct Header {
    size: usize,
    count: usize,
    glyph_size: usize,
    width: usize,
    height: usize,
    /// How the characters of each glyph are listed after the bitmaps, if they are.
    table: Option<Encoding>,
}

#[derive(Clone, Copy)]
enum Encoding {
    Ucs2,
    Utf8,
}

impl Header {
    fn read(file: &[u8]) -> Option<Self> {
        if let [0x36, 0x04, mode, height, ..] = *file {
            return Some(Self {
                size: 4,
                count: if mode & 1 == 0 { 256 } else { 512 },
                glyph_size: height.into(),
                width: 8,
                height: height.into(),
                table: (mode & 6 != 0).then_some(Encoding::Ucs2),
            });
        }
        let words = file.as_chunks().0.first_chunk::<8>()?;
        let [_, _, size, flags, count, glyph_size, height, width] =
            words.map(|word| u32::from_le_bytes(word) as usize);
        Some(Self {
            size,
            count,
            glyph_size,
            width,
            height,
            table: (flags & 1 != 0).then_some(Encoding::Utf8),
        })
    }

    /// Each code, and the index of its glyph. Sequences of characters are left out.
    fn codes(self, table: &[u8]) -> Box<dyn Iterator<Item = (u32, usize)> + '_> {
        match self.table {
            None => Box::new((0..).zip(0..self.count)),
            Some(Encoding::Ucs2) => {
                let lists = table.as_chunks().0.split(|&unit| unit == [0xFF; 2]);
                Box::new(lists.zip(0..self.count).flat_map(|(list, index)| {
                    let codes = list.iter().map(|&unit| u16::from_le_bytes(unit));
                    let codes = codes.take_while(|&code| code != 0xFFFE);
                    codes.map(move |code| (code.into(), index))
                }))
            }
            Some(Encoding::Utf8) => {
                let lists = table.split(|&byte| byte == 0xFF);
                Box::new(lists.zip(0..self.count).flat_map(|(list, index)| {
                    // Sequences start with 0xFE, which is not UTF-8.
                    let text = list.utf8_chunks().next().map_or("", |it| it.valid());
                    text.chars().map(move |symbol| (symbol.into(), index))
                }))
            }
        }
    }
}
