//! Reads fonts in the Glyph Bitmap Distribution Format.
//!
//! Font editors and converters keep to it loosely, so only what leaves a glyph in doubt is refused.

use super::charset::Charset;
use super::table::{Glyphs, check_pixels};
use crate::frame::Bitmap;

pub fn parse(file: &[u8]) -> Result<Glyphs, String> {
    let mut parser = Parser {
        rest: file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(file),
        line: 0,
    };
    if !matches!(parser.statement(), Some((b"STARTFONT", _))) {
        return Err("not a BDF, PCF, PSF, TrueType or OpenType font".into());
    }
    let parsed = parser.font();
    parsed.map_err(|problem| format!("line {}: {problem}", parser.line))
}

struct Parser<'a> {
    rest: &'a [u8],
    line: usize,
}

/// The width and height of a bitmap, and the offset of its bottom left corner from the origin.
type Frame = [i64; 4];

impl<'a> Parser<'a> {
    fn font(&mut self) -> Result<Glyphs, String> {
        let mut glyphs = Glyphs::default();
        let (mut frame, mut advance, mut ascent, mut descent) = (None, None, None, None);
        let [mut registry, mut encoding, mut name] = [&b""[..]; 3];
        let mut has_charset = false;
        while let Some(statement) = self.statement() {
            match statement {
                (b"FONTBOUNDINGBOX", words) => frame = numbers(words).ok(),
                (b"DWIDTH", words) => advance = number(words).ok(),
                (b"FONT_ASCENT", words) => ascent = number(words).ok(),
                (b"FONT_DESCENT", words) => descent = number(words).ok(),
                (b"FONT", words) if name.is_empty() => name = words,
                (b"CHARSET_REGISTRY", words) => registry = words,
                (b"CHARSET_ENCODING", words) => encoding = words,
                (b"STARTCHAR", _) => {
                    if !std::mem::replace(&mut has_charset, true) {
                        glyphs.charset = Charset::of_x11_font(registry, encoding, name)?;
                    }
                    self.glyph(&mut glyphs, frame, advance)?;
                }
                (b"ENDFONT", _) => break,
                _ => {}
            }
        }
        let [_, height, _, bottom] = frame.unwrap_or_default();
        glyphs.stated = (
            ascent.unwrap_or(height + bottom),
            descent.unwrap_or(-bottom),
        );
        Ok(glyphs)
    }

    fn glyph(
        &mut self,
        glyphs: &mut Glyphs,
        mut frame: Option<Frame>,
        mut advance: Option<i64>,
    ) -> Result<(), String> {
        let mut code = None;
        let mut has_bitmap = false;
        while !has_bitmap && let Some(statement) = self.within_glyph() {
            match statement {
                // A code of -1 marks a glyph that no character uses.
                (b"ENCODING", words) => code = u32::try_from(number(words)?).ok(),
                (b"DWIDTH", words) => advance = Some(number(words)?),
                (b"BBX", words) => {
                    let measures = numbers(words)?;
                    check_pixels(&measures)?;
                    frame = Some(measures);
                }
                (keyword, _) => has_bitmap = keyword == b"BITMAP",
            }
        }
        let Some(code) = code else { return Ok(()) };
        let [width, height, left, bottom] = frame.ok_or("the glyph has no BBX")?;
        check_pixels(&[width, height])?;
        let bitmap = self.bitmap(width.max(0) as usize)?;
        if self.rest.is_empty() && (bitmap.height() as i64) < height {
            return Err("the file ends within a glyph".into());
        }
        glyphs.add(
            code,
            &bitmap,
            (left, -bottom - height),
            advance.unwrap_or(width),
        )
    }

    /// Takes as many rows as there are. A short one is blank on the right.
    fn bitmap(&mut self, width: usize) -> Result<Bitmap, String> {
        let (stride, mut height) = (width.div_ceil(8), 0);
        let mut rows = Vec::new();
        while let Some((digits, _)) = self.within_glyph() {
            height += 1;
            check_pixels(&[height as i64])?;
            rows.resize(height * stride, 0);
            let row = &mut rows[(height - 1) * stride..];
            for (index, &digit) in digits.iter().take(2 * stride).enumerate() {
                let digit = char::from(digit).to_digit(16);
                let digit = digit.ok_or("expected ENDCHAR or hexadecimal digits")? as u8;
                row[index / 2] |= if index % 2 == 0 { digit << 4 } else { digit };
            }
        }
        Ok(Bitmap::from_bytes(width, height, rows).unwrap_or_else(|| Bitmap::blank(0, 0)))
    }

    /// The next statement, unless it ends the glyph.
    fn within_glyph(&mut self) -> Option<(&'a [u8], &'a [u8])> {
        let before = (self.rest, self.line);
        let statement = self.statement()?;
        if matches!(statement.0, b"ENDCHAR" | b"STARTCHAR" | b"ENDFONT") {
            (self.rest, self.line) = before;
            return None;
        }
        Some(statement)
    }

    /// The first word of the next line that is neither blank nor a comment, and the rest of it.
    fn statement(&mut self) -> Option<(&'a [u8], &'a [u8])> {
        while !self.rest.is_empty() {
            let end = self.rest.iter().position(|it| matches!(it, b'\n' | b'\r'));
            let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = (rest.strip_prefix(b"\r\n").or(rest.get(1..))).unwrap_or_default();
            self.line += 1;
            let line = line.trim_ascii();
            let end = line.iter().position(u8::is_ascii_whitespace);
            let (keyword, words) = line.split_at(end.unwrap_or(line.len()));
            if !keyword.is_empty() && keyword != b"COMMENT" {
                return Some((keyword, words));
            }
        }
        None
    }
}

fn number(words: &[u8]) -> Result<i64, String> {
    numbers(words).map(|[number]| number)
}

/// They may be in quotes, or have a fraction.
fn numbers<const N: usize>(words: &[u8]) -> Result<[i64; N], String> {
    let words = words.split(|byte| byte.is_ascii_whitespace() || matches!(byte, b'"' | b','));
    let mut words = words.filter(|word| !word.is_empty());
    let mut next = || str::from_utf8(words.next()?).ok()?.parse::<f64>().ok();
    let mut numbers = [0; N];
    for number in &mut numbers {
        let parsed = next().ok_or_else(|| format!("expected {N} number(s)"))?;
        *number = (parsed.round() as i32).into();
    }
    Ok(numbers)
}
