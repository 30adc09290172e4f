//! Reads fonts in X11's Portable Compiled Format.

use super::charset::Charset;
use super::table::{Glyphs, check_pixels};
use crate::frame::Bitmap;

const PROPERTIES: u32 = 1 << 0;
const ACCELERATORS: u32 = 1 << 1;
const METRICS: u32 = 1 << 2;
const BITMAPS: u32 = 1 << 3;
const ENCODINGS: u32 = 1 << 5;
const BDF_ACCELERATORS: u32 = 1 << 8;

/// Bits in the format of a table.
const HIGH_BYTE_FIRST: u32 = 1 << 2;
const HIGH_BIT_FIRST: u32 = 1 << 3;
const COMPRESSED_METRICS: u32 = 1 << 8;

const NO_GLYPH: usize = 0xFFFF;

pub fn parse(file: &[u8]) -> Result<Glyphs, String> {
    let damaged = |part| format!("the PCF font is cut short or damaged in its {part}");
    let table = |kind| Table::find(file, kind);
    let mut glyphs = Glyphs::default();
    let property = |name| table(PROPERTIES)?.property(name);
    let [registry, encoding, name] =
        ["CHARSET_REGISTRY", "CHARSET_ENCODING", "FONT"].map(|it| property(it).unwrap_or_default());
    glyphs.charset = Charset::of_x11_font(registry, encoding, name)?;
    let accelerators = table(BDF_ACCELERATORS).or_else(|| table(ACCELERATORS));
    let stated = accelerators.and_then(|it| Some((it.signed(8, 4)?, it.signed(12, 4)?)));
    glyphs.stated = stated.unwrap_or_default();

    let metrics = table(METRICS).ok_or_else(|| damaged("metrics"))?;
    let bitmaps = table(BITMAPS).ok_or_else(|| damaged("bitmaps"))?;
    let codes = table(ENCODINGS).and_then(Table::codes);
    for (code, index) in codes.ok_or_else(|| damaged("encodings"))? {
        let measures = metrics.measures(index).ok_or_else(|| damaged("metrics"))?;
        check_pixels(&measures)?;
        let [left, right, advance, ascent, descent] = measures;
        let [width, height] = [right - left, ascent + descent].map(|it| it.max(0) as usize);
        let bitmap = (bitmaps.bitmap(index, width, height)).ok_or_else(|| damaged("bitmaps"))?;
        glyphs.add(code, &bitmap, (left, -ascent), advance)?;
    }
    Ok(glyphs)
}

#[derive(Clone, Copy)]
struct Table<'a> {
    format: u32,
    /// From after the format to the end of the file, since stated sizes are often too large.
    bytes: &'a [u8],
}

impl<'a> Table<'a> {
    fn find(file: &'a [u8], kind: u32) -> Option<Self> {
        let (words, _) = file.get(4..)?.as_chunks();
        let (count, contents) = words.split_first()?;
        let contents = contents.as_chunks::<4>().0.iter();
        let [.., offset] = (contents.take(u32::from_le_bytes(*count) as usize))
            .map(|entry| entry.map(u32::from_le_bytes))
            .find(|entry| entry[0] == kind)?;
        let (format, bytes) = file.get(offset as usize..)?.split_first_chunk()?;
        let format = u32::from_le_bytes(*format);
        Some(Self { format, bytes })
    }

    fn has(self, bit: u32) -> bool {
        self.format & bit != 0
    }

    fn unsigned(self, offset: usize, size: usize) -> Option<usize> {
        let bytes = self.bytes.get(offset..)?.get(..size)?.iter();
        let append = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        Some(match self.has(HIGH_BYTE_FIRST) {
            true => bytes.fold(0, append),
            false => bytes.rfold(0, append),
        })
    }

    fn signed(self, offset: usize, size: usize) -> Option<i64> {
        let spare = 64 - 8 * size;
        Some((self.unsigned(offset, size)? as i64) << spare >> spare)
    }

    /// A count at the start of the table, which cannot be more than its bytes.
    fn count(self) -> Option<usize> {
        self.unsigned(0, 4).filter(|&it| it <= self.bytes.len())
    }

    fn property(self, name: &str) -> Option<&'a [u8]> {
        let count = self.count()?;
        let strings = (self.bytes).get((4 + 9 * count).next_multiple_of(4) + 4..)?;
        let string = |offset| strings.get(self.unsigned(offset, 4)?..);
        let is_named = |&entry: &usize| {
            let rest = string(entry).and_then(|it| it.strip_prefix(name.as_bytes()));
            rest.is_some_and(|rest| rest.starts_with(&[0]))
        };
        let entry = (0..count).map(|index| 4 + 9 * index).find(is_named)?;
        string(entry + 5)?.split(|&byte| byte == 0).next()
    }

    /// Each code that has a glyph, and the index of that.
    fn codes(self) -> Option<Vec<(u32, usize)>> {
        let byte = |offset| self.unsigned(offset, 2).filter(|&it| it <= 0xFF);
        let (columns, rows) = (byte(0)?..=byte(2)?, byte(4)?..=byte(6)?);
        let codes = rows.flat_map(|row| columns.clone().map(move |column| row << 8 | column));
        let mut found = Vec::new();
        for (place, code) in codes.enumerate() {
            let index = self.unsigned(10 + 2 * place, 2)?;
            found.extend((index != NO_GLYPH).then_some((code as u32, index)));
        }
        Some(found)
    }

    /// The left and right edge, advance, ascent and descent.
    fn measures(self, index: usize) -> Option<[i64; 5]> {
        let mut measures = [0; 5];
        for (field, measure) in measures.iter_mut().enumerate() {
            *measure = match self.has(COMPRESSED_METRICS) {
                true => self.unsigned(2 + 5 * index + field, 1)? as i64 - 0x80,
                false => self.signed(4 + 12 * index + 2 * field, 2)?,
            };
        }
        Some(measures)
    }

    fn bitmap(self, index: usize, width: usize, height: usize) -> Option<Bitmap> {
        let count = self.count().filter(|&count| index < count)?;
        let rows = self.bytes.get(4 + 4 * count + 16..)?;
        let rows = rows.get(self.unsigned(4 + 4 * index, 4)?..)?;
        let stride = width.div_ceil(8);
        let padded = stride.next_multiple_of(1 << (self.format & 3));
        // Where bytes and bits go in opposite orders, the bytes of each unit are reversed.
        let swap = match self.has(HIGH_BYTE_FIRST) == self.has(HIGH_BIT_FIRST) {
            true => 0,
            false => (1 << (self.format >> 4 & 3)) - 1,
        };
        let places = (0..height).flat_map(|y| y * padded..y * padded + stride);
        let bytes = places.map(|place| match self.has(HIGH_BIT_FIRST) {
            true => rows.get(place ^ swap).copied(),
            false => rows.get(place ^ swap).map(|byte| byte.reverse_bits()),
        });
        Bitmap::from_bytes(width, height, bytes.collect::<Option<_>>()?)
    }
}
