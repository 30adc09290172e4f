//! The glyphs of a bitmap font file, packed into one block that is used where it lies.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::charset::Charset;
use super::file::Bytes;
use super::glyph::{Extent, Glyph, Metrics};
use crate::frame::Bitmap;
use crate::scene::geometry::Rect;
use crate::scene::limits;

pub struct Table {
    /// The entries, sorted by symbol, and then the rows of their bitmaps.
    bytes: Bytes,
    count: usize,
    pub metrics: Metrics,
    /// Comparing this leaves a mapped table on the disk.
    pub digest: u64,
}

#[derive(Clone, Copy)]
struct Entry {
    code: u32,
    /// Where its rows start.
    start: u32,
    /// The advance, and the x, y, width and height of the ink.
    measures: [i16; 5],
}

const ENTRY: usize = 18;

impl Entry {
    fn pack(self, bytes: &mut Vec<u8>) {
        bytes.extend([self.code, self.start].map(u32::to_ne_bytes).as_flattened());
        bytes.extend(self.measures.map(i16::to_ne_bytes).as_flattened());
    }

    fn unpack(bytes: &[u8; ENTRY]) -> Self {
        let (words, halves) = (bytes.as_chunks().0, bytes[8..].as_chunks().0);
        Self {
            code: u32::from_ne_bytes(words[0]),
            start: u32::from_ne_bytes(words[1]),
            measures: std::array::from_fn(|index| i16::from_ne_bytes(halves[index])),
        }
    }

    fn extent(&self) -> Extent {
        let [advance, x, y, width, height] = self.measures.map(i64::from);
        let ink = Rect::new(x, y, width, height);
        Extent { advance, ink }
    }
}

impl Table {
    pub fn extent(&self, symbol: char) -> Option<Extent> {
        Some(self.entry(symbol)?.extent())
    }

    pub fn glyph(&self, symbol: char) -> Option<Glyph> {
        let entry = self.entry(symbol)?;
        let extent = entry.extent();
        let (width, height) = (extent.ink.width as usize, extent.ink.height as usize);
        let rows = &(*self.bytes).as_ref()[self.count * ENTRY + entry.start as usize..];
        let rows = rows[..width.div_ceil(8) * height].to_vec();
        let bitmap = Bitmap::from_bytes(width, height, rows)?;
        Some(Glyph { bitmap, extent })
    }

    fn entry(&self, symbol: char) -> Option<Entry> {
        let entries = &(*self.bytes).as_ref().as_chunks().0[..self.count];
        let found = entries.binary_search_by_key(&symbol.into(), |it| Entry::unpack(it).code);
        Some(Entry::unpack(&entries[found.ok()?]))
    }
}

/// What a parser has found so far.
#[derive(Default)]
pub struct Glyphs {
    pub charset: Charset,
    /// The ascent and descent that the file states.
    pub stated: (i64, i64),
    entries: Vec<Entry>,
    rows: Vec<u8>,
    /// Bytes of bitmaps before they were cropped, which bounds the time that reading takes.
    read: usize,
}

/// Refuses a size or a distance beyond any glass.
pub fn check_pixels(measures: &[i64]) -> Result<(), String> {
    let largest = measures.iter().map(|it| it.unsigned_abs()).max();
    let largest = usize::try_from(largest.unwrap_or(0)).unwrap_or(usize::MAX);
    check(largest, limits::GLYPH_SIDE, "pixels across a glyph")
}

fn check(amount: usize, limit: usize, what: &str) -> Result<(), String> {
    limits::check(amount, limit, what).map_err(|error| error.to_string())
}

impl Glyphs {
    /// Adds a glyph whose top left corner is at `x`, `y` from its origin.
    pub fn add(
        &mut self,
        code: u32,
        bitmap: &Bitmap,
        (x, y): (i64, i64),
        advance: i64,
    ) -> Result<(), String> {
        check_pixels(&[bitmap.width() as i64, bitmap.height() as i64, x, y, advance])?;
        self.read += bitmap.bytes().len().max(bitmap.height());
        check(self.read, limits::FONT_MEMORY, "bytes of glyphs")?;
        check(self.entries.len() + 1, limits::FONT_GLYPHS, "glyphs")?;
        let Glyph { bitmap, extent } = Glyph::new(bitmap, (x, y), advance.max(0));
        let Extent { advance, ink } = extent;
        self.entries.push(Entry {
            code,
            start: self.rows.len() as u32,
            measures: [advance, ink.x, ink.y, ink.width, ink.height].map(|it| it as i16),
        });
        self.rows.extend(bitmap.bytes());
        Ok(())
    }

    pub fn finish(mut self, store: fn(Vec<u8>) -> Bytes) -> Result<Table, String> {
        self.entries.retain_mut(|entry| {
            let symbol = self.charset.symbol(entry.code);
            entry.code = symbol.map_or(0, u32::from);
            symbol.is_some()
        });
        if self.entries.is_empty() {
            return Err("the font has no glyph for any character".into());
        }
        if self.entries.iter().all(|entry| entry.measures[0] == 0) {
            for entry in &mut self.entries {
                entry.measures[0] = entry.extent().ink.right().max(0) as i16 + 1;
            }
        }
        // East Asian character sets have ASCII only in its full-width form.
        let full_width = |entry: &&Entry| (0xFF01..=0xFF5E).contains(&entry.code);
        let narrow = |entry: &Entry| Entry {
            code: entry.code - 0xFEE0,
            ..*entry
        };
        let aliases: Vec<_> = self.entries.iter().filter(full_width).map(narrow).collect();
        self.entries.extend(aliases);

        let metrics = self.metrics();
        self.entries.push(Entry {
            code: ' '.into(),
            start: 0,
            measures: [self.space(), 0, 0, 0, 0],
        });
        // Of two entries for one symbol, the earlier stays.
        self.entries.sort_by_key(|entry| entry.code);
        self.entries.dedup_by_key(|entry| entry.code);

        let mut bytes = Vec::with_capacity(self.entries.len() * ENTRY + self.rows.len());
        self.entries.iter().for_each(|entry| entry.pack(&mut bytes));
        bytes.extend(self.rows);
        let mut hasher = DefaultHasher::new();
        bytes.hash(&mut hasher);
        Ok(Table {
            bytes: store(bytes),
            count: self.entries.len(),
            metrics,
            digest: hasher.finish(),
        })
    }

    /// The advance of a space, in case the font has none: that of a digit, or else the median.
    fn space(&self) -> i16 {
        let digit = self.entries.iter().find(|it| it.code == u32::from('0'));
        let median = || {
            let mut advances = Vec::from_iter(self.entries.iter().map(|it| it.measures[0]));
            let middle = advances.len() / 2;
            *advances.select_nth_unstable(middle).1
        };
        digit.map_or_else(median, |it| it.measures[0]).max(1)
    }

    /// The stated line, corrected where the letters and digits show it to be wrong.
    fn metrics(&self) -> Metrics {
        let ink_of = |wanted: fn(u32) -> bool| {
            let entries = self.entries.iter().filter(|entry| wanted(entry.code));
            let inks = entries.map(|entry| entry.extent().ink);
            inks.filter(|ink| !ink.is_empty()).reduce(Rect::union)
        };
        let all = ink_of(|_| true).unwrap_or_default();
        let is_letter = |code| u8::try_from(code).is_ok_and(|it| it.is_ascii_alphanumeric());
        let (ascent, descent) = self.stated;
        let stated = Rect::between(0, -ascent, 1, descent);
        let line = match ink_of(is_letter) {
            _ if stated.is_empty() || stated.height > 3 * all.height + 16 => all,
            Some(letters) => stated.union(letters),
            None => stated,
        };
        let advances = || self.entries.iter().map(|it| (it.code, it.measures[0]));
        let digit = advances().find(|&(code, _)| code == u32::from('0'));
        let cell = digit.or_else(|| advances().max_by_key(|&(_, advance)| advance));
        Metrics {
            ascent: -line.y,
            descent: line.y + line.height.max(1),
            cell_width: cell.map_or(1, |(_, advance)| advance.max(1).into()),
        }
    }
}
