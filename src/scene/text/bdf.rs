//! Reads fonts in the Glyph Bitmap Distribution Format.

use super::glyph::Glyph;
use crate::frame::Bitmap;
use crate::scene::limits;
use crate::scene::value::from_hex;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct Error {
    pub line: usize,
    pub problem: String,
}

#[derive(Default, PartialEq)]
pub struct Font {
    ascent: i64,
    descent: i64,
    /// Sorted by symbol.
    entries: Vec<Entry>,
    rows: Vec<u8>,
}

/// Small, since a font may have tens of thousands.
#[derive(PartialEq)]
struct Entry {
    symbol: char,
    frame: Frame,
    advance: u8,
    /// Where its rows start.
    start: u32,
}

/// The size of a bitmap, and the offset of its bottom left corner from the origin on the baseline.
#[derive(Clone, Copy, Default, PartialEq)]
struct Frame {
    width: u8,
    height: u8,
    left: i16,
    bottom: i16,
}

impl Frame {
    fn stride(self) -> usize {
        usize::from(self.width).div_ceil(8)
    }

    fn top(self) -> i64 {
        i64::from(self.height) + i64::from(self.bottom)
    }
}

impl Font {
    pub fn line_height(&self) -> i64 {
        (self.ascent + self.descent).max(1)
    }

    pub fn cell_width(&self) -> i64 {
        let widest = || self.entries.iter().map(|entry| entry.advance).max();
        let digit = self.entry('0').map(|entry| entry.advance);
        digit.or_else(widest).unwrap_or(1).max(1).into()
    }

    pub fn glyph(&self, symbol: char) -> Option<Glyph> {
        let &Entry {
            frame,
            advance,
            start,
            ..
        } = self.entry(symbol)?;
        let rows = &self.rows[start as usize..][..frame.stride() * usize::from(frame.height)];
        Some(Glyph {
            bitmap: Bitmap::from_bytes(frame.width.into(), frame.height.into(), rows.to_vec())?,
            offset: (frame.left.into(), self.ascent - frame.top()),
            advance: advance.into(),
        })
    }

    fn entry(&self, symbol: char) -> Option<&Entry> {
        let found = (self.entries).binary_search_by_key(&symbol, |entry| entry.symbol);
        Some(&self.entries[found.ok()?])
    }
}

pub fn parse(file: &[u8]) -> Result<Font, Error> {
    let mut parser = Parser {
        rest: file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(file),
        line: 0,
    };
    let parsed = if file.len() > limits::FONT_FILE {
        Err(format!("the font is over {} bytes long", limits::FONT_FILE))
    } else {
        parser.font()
    };
    parsed.map_err(|problem| Error {
        line: parser.line.max(1),
        problem,
    })
}

struct Parser<'a> {
    rest: &'a [u8],
    line: usize,
}

const SIDE: i64 = limits::GLYPH_SIDE as i64;

impl<'a> Parser<'a> {
    fn font(&mut self) -> Result<Font, String> {
        if !matches!(self.statement(), Ok((b"STARTFONT", _))) {
            return Err("a BDF font starts with STARTFONT; convert a PCF font with pcf2bdf".into());
        }
        let mut font = Font::default();
        let (mut frame, mut advance) = (None, None);
        let (mut ascent, mut descent) = (None, None);
        let (mut registry, mut encoding) = (b"ISO10646".to_vec(), b"1".to_vec());
        loop {
            match self.statement()? {
                (b"FONTBOUNDINGBOX", words) => frame = Some(read_frame(words)?),
                (b"DWIDTH", words) => advance = Some(read_advance(words)?),
                (b"FONT_ASCENT", words) => ascent = Some(numbers::<1>(words, SIDE)?[0]),
                (b"FONT_DESCENT", words) => descent = Some(numbers::<1>(words, SIDE)?[0]),
                (b"CHARSET_REGISTRY", words) => registry = unquoted(words),
                (b"CHARSET_ENCODING", words) => encoding = unquoted(words),
                (b"STARTCHAR", _) => {
                    let frame = frame.ok_or("FONTBOUNDINGBOX must come before the first glyph")?;
                    self.glyph(&mut font, frame, advance)?;
                }
                (b"ENDFONT", _) => break,
                _ => {}
            }
        }
        // Other character sets agree with Unicode only as far as ASCII goes.
        let legacy = [&b"KOI8"[..], b"JISX", b"IBM", b"MICROSOFT"];
        if registry == b"ISO8859" && encoding != b"1"
            || legacy.iter().any(|name| registry.starts_with(name))
        {
            font.entries.retain(|entry| entry.symbol.is_ascii());
        }
        let Some(frame) = frame.filter(|_| !font.entries.is_empty()) else {
            return Err("the font has no glyph with a Unicode ENCODING".into());
        };
        font.ascent = ascent.unwrap_or(frame.top());
        font.descent = descent.unwrap_or(-i64::from(frame.bottom));
        font.entries.sort_by_key(|entry| entry.symbol);
        font.entries.shrink_to_fit();
        font.rows.shrink_to_fit();
        Ok(font)
    }

    fn glyph(
        &mut self,
        font: &mut Font,
        mut frame: Frame,
        mut advance: Option<u8>,
    ) -> Result<(), String> {
        let mut code = None;
        loop {
            match self.statement()? {
                (b"ENCODING", words) => code = Some(numbers::<1>(words, i32::MAX.into())?[0]),
                (b"DWIDTH", words) => advance = Some(read_advance(words)?),
                (b"BBX", words) => frame = read_frame(words)?,
                (b"BITMAP", _) => break,
                (b"STARTCHAR" | b"ENDCHAR", _) => return Err("the glyph has no BITMAP".into()),
                _ => {}
            }
        }
        let code = code.ok_or("the glyph has no ENCODING")?;
        let start = font.rows.len() as u32;
        let mut rows = 0;
        while let (digits, _) = self.statement()?
            && digits != b"ENDCHAR"
        {
            let row = from_hex(digits).filter(|row| row.len() >= frame.stride());
            let expected = || {
                format!(
                    "expected ENDCHAR or {} hexadecimal digits",
                    2 * frame.stride()
                )
            };
            font.rows
                .extend(&row.ok_or_else(expected)?[..frame.stride()]);
            rows += 1;
        }
        if frame.width > 0 && rows != usize::from(frame.height) {
            return Err(format!(
                "the glyph has {rows} rows, but its BBX says {}",
                frame.height
            ));
        }
        // A code of -1 marks a glyph that no character uses.
        if let Some(symbol) = u32::try_from(code).ok().and_then(char::from_u32) {
            font.entries.push(Entry {
                symbol,
                frame,
                advance: advance.unwrap_or(frame.width),
                start,
            });
        }
        limits::check(font.entries.len(), limits::FONT_GLYPHS, "glyphs")
            .and(limits::check(
                font.rows.len(),
                limits::FONT_MEMORY,
                "bytes of glyphs",
            ))
            .map_err(|error| error.to_string())
    }

    /// The first word of the next line that is neither blank nor a comment, and the rest of it.
    fn statement(&mut self) -> Result<(&'a [u8], &'a [u8]), String> {
        while !self.rest.is_empty() {
            let line;
            (line, self.rest) = split_at_first(self.rest, |&byte| byte == b'\n');
            self.line += 1;
            let (keyword, words) = split_at_first(line.trim_ascii(), u8::is_ascii_whitespace);
            if !keyword.is_empty() && keyword != b"COMMENT" {
                return Ok((keyword, words));
            }
        }
        Err("the file ends before ENDFONT".into())
    }
}

fn split_at_first(bytes: &[u8], separator: impl Fn(&u8) -> bool) -> (&[u8], &[u8]) {
    let mut parts = bytes.splitn(2, separator);
    (parts.next().unwrap_or(&[]), parts.next().unwrap_or(&[]))
}

fn unquoted(words: &[u8]) -> Vec<u8> {
    let letters = words.trim_ascii().iter().filter(|&&byte| byte != b'"');
    letters.map(u8::to_ascii_uppercase).collect()
}

fn numbers<const N: usize>(words: &[u8], largest: i64) -> Result<[i64; N], String> {
    let mut words = str::from_utf8(words).unwrap_or("").split_whitespace();
    let mut numbers = [0; N];
    for number in &mut numbers {
        *number = (words.next().and_then(|word| word.parse().ok()))
            .filter(|number| (-largest..=largest).contains(number))
            .ok_or_else(|| format!("expected {N} whole number(s) of at most {largest}"))?;
    }
    Ok(numbers)
}

fn read_advance(words: &[u8]) -> Result<u8, String> {
    Ok(numbers::<1>(words, SIDE)?[0].max(0) as u8)
}

fn read_frame(words: &[u8]) -> Result<Frame, String> {
    let [width, height, left, bottom] = numbers(words, SIDE)?;
    let side = |pixels| u8::try_from(pixels).map_err(|_| "a size cannot be negative");
    Ok(Frame {
        width: side(width)?,
        height: side(height)?,
        left: left as i16,
        bottom: bottom as i16,
    })
}
