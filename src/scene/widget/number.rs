//! Big digits: seven segments at any size on pixels, and three cells by two on a character panel.

use std::time::Duration;

use super::bar::{Direction, part_cell};
use crate::frame::{Bitmap, Cell};
use crate::number::{self, Quantity};
use crate::scene::buffer::{Buffer, Grid};
use crate::scene::context::RenderContext;
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::{self, Ink};
use crate::scene::text::{Align, Font, Overflow, Pen, Style, is_plain, shape};
use crate::scene::value::Value;

/// Below this height a font looks better than segments.
const MIN_DIGIT_HEIGHT: i64 = 20;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Number {
    decimals: Option<usize>,
    unit: String,
    digits: Digits,
}

impl Number {
    pub fn read(options: &mut Reader) -> Self {
        Self {
            decimals: (options.integer("decimals", 0..=9)).map(|decimals| decimals as usize),
            unit: options.short_text("unit").unwrap_or_default(),
            digits: Digits::read(options),
        }
    }

    pub fn paint(&self, buffer: &mut Buffer, value: &Value, context: &RenderContext) {
        self.digits.paint(buffer, &self.text(value), context);
    }

    /// Text stays as it is, apart from rounding and the sign of zero. It keeps a unit of its own.
    pub fn text(&self, value: &Value) -> String {
        let given = value.text().unwrap_or_default();
        let given = given.trim_end();
        let unit = self.unit.trim();
        let text = (given.strip_suffix(unit).map(str::trim_end))
            .filter(|rest| rest.ends_with(|it: char| it.is_ascii_digit()) && !unit.is_empty())
            .filter(|_| !unit.starts_with(|it: char| it.is_ascii_digit()))
            .unwrap_or(given);
        let Some(quantity) = Quantity::read(text) else {
            return format!("{text}{}", self.unit);
        };
        let digits = match self.decimals {
            Some(decimals) => {
                let mut marks = quantity.digits.matches(['.', ',']).rev();
                let comma = marks.next() == Some(",") && marks.all(|mark| mark == ".");
                number::fixed(quantity.number, decimals).replace('.', if comma { "," } else { "." })
            }
            None if quantity.number == 0.0 => quantity.digits.replacen(['-', '−'], "", 1),
            None => quantity.digits.to_owned(),
        };
        let text = self.decimals.map_or(text, |_| text.trim_start());
        let unit = if quantity.unit.is_empty() {
            &self.unit
        } else {
            ""
        };
        text.replacen(quantity.digits, &digits, 1) + unit
    }
}

/// Shows the leading digits of a text large and the rest small, or else all of it in a font.
#[derive(Clone, Debug, PartialEq)]
pub struct Digits {
    fallback: Style,
}

impl Default for Digits {
    fn default() -> Self {
        let fallback = Style::new(Align::Middle, Align::Middle, Overflow::Fit);
        Self { fallback }
    }
}

impl Digits {
    pub fn read(options: &mut Reader) -> Self {
        let Self { mut fallback } = Self::default();
        fallback.align = Align::read(options).unwrap_or(fallback.align);
        fallback.font = options.short_text("font");
        if fallback.font.is_some() {
            fallback.overflow = Overflow::Wrap;
        }
        Self { fallback }
    }

    pub fn paint(&self, buffer: &mut Buffer, text: &str, context: &RenderContext) {
        let symbols = shape(text);
        let big = |symbol: &&char| matches!(symbol, '0'..='9' | '-' | '−' | '.' | ',' | ':' | ' ');
        let (digits, unit) = symbols.split_at(symbols.iter().take_while(big).count());
        let align = self.fallback.align;
        let suits = self.fallback.font.is_none()
            && digits.iter().any(|&symbol| symbol != ' ')
            // The rest of a date such as 01/31/2027 is no unit.
            && unit.iter().filter(|&&symbol| symbol == '/').count() < 2
            // Other scripts need the fallback fonts, and may run the other way.
            && unit.iter().all(|&symbol| symbol != '\n' && is_plain(symbol));
        let painted = suits
            && match buffer {
                Buffer::Pixels(bitmap) => paint_segments(bitmap, digits, unit, align),
                Buffer::Cells(grid) => paint_blocks(grid, digits, unit, align),
            };
        if !painted {
            self.fallback
                .paint(buffer, &symbols, context, Duration::ZERO);
        }
    }
}

/// The dimensions of seven-segment digits of one height.
#[derive(Clone, Copy)]
struct Segments {
    height: i64,
    width: i64,
    /// Pixels on each side of a segment's middle line.
    half_thickness: i64,
}

impl Segments {
    fn new(height: i64) -> Self {
        Self {
            height,
            width: height * 11 / 20,
            half_thickness: (height + 2) / 18,
        }
    }

    fn thickness(self) -> i64 {
        2 * self.half_thickness + 1
    }

    fn advance(self, symbol: char) -> i64 {
        self.thickness()
            + match symbol {
                '.' | ',' | ':' | ' ' => self.thickness(),
                _ => self.width,
            }
    }

    /// The largest pen of up to half the height.
    fn unit_pen(self) -> Pen {
        let (name, scale) = match self.height / 2 {
            ..13 => ("6x10", 1),
            13..20 => ("7x13", 1),
            half => ("10x20", half / 20),
        };
        let font = Font::built_in(name).unwrap_or_else(Font::of_cells);
        Pen { font, scale }
    }

    fn draw(self, bitmap: &mut Bitmap, symbol: char, x: i64, y: i64) {
        let thickness = self.thickness();
        let mut dot =
            |top| raster::fill(bitmap, Rect::new(x, y + top, thickness, thickness), Ink::On);
        let lit: &[u8] = match symbol {
            '.' => return dot(self.height - thickness),
            ',' => {
                // Raised, since its tail cannot hang below the digits.
                let (top, tail) = (y + self.height - 2 * thickness, self.half_thickness + 1);
                raster::fill(bitmap, Rect::new(x, top, thickness, thickness), Ink::On);
                for row in 0..thickness {
                    let left = x + thickness - tail - row * 3 / 4;
                    raster::fill(
                        bitmap,
                        Rect::new(left, top + thickness + row, tail, 1),
                        Ink::On,
                    );
                }
                return;
            }
            ':' => {
                return [3, 7]
                    .map(|tenths| self.height * tenths / 10 - self.half_thickness)
                    .into_iter()
                    .for_each(dot);
            }
            '0' => b"abcdef",
            '1' => b"bc",
            '2' => b"abdeg",
            '3' => b"abcdg",
            '4' => b"bcfg",
            '5' => b"acdfg",
            '6' => b"acdefg",
            '7' => b"abc",
            '8' => b"abcdefg",
            '9' => b"abcdfg",
            '-' | '−' => b"g",
            _ => b"",
        };
        let (left, right) = (self.half_thickness, self.width - 1 - self.half_thickness);
        let (top, middle, bottom) = (
            self.half_thickness,
            (self.height - 1) / 2,
            self.height - 1 - self.half_thickness,
        );
        for segment in lit {
            for offset in -self.half_thickness..=self.half_thickness {
                // Each end is pointed, and stops short of its corner.
                let short = offset.abs() + 1 + self.half_thickness / 5;
                let across =
                    |y| Rect::between(left + short, y + offset, right + 1 - short, y + offset + 1);
                let down = |x, from, to| {
                    Rect::between(x + offset, from + short, x + offset + 1, to + 1 - short)
                };
                let line = match segment {
                    b'a' => across(top),
                    b'b' => down(right, top, middle),
                    b'c' => down(right, middle, bottom),
                    b'd' => across(bottom),
                    b'e' => down(left, middle, bottom),
                    b'f' => down(left, top, middle),
                    _ => across(middle),
                };
                raster::fill(bitmap, line.moved(x, y), Ink::On);
            }
        }
    }
}

/// False if there is no room.
fn paint_segments(bitmap: &mut Bitmap, digits: &[char], unit: &[char], align: Align) -> bool {
    let area = Rect::of(bitmap);
    let width_of = |size: Segments| {
        let digits: i64 = digits.iter().map(|&symbol| size.advance(symbol)).sum();
        match unit {
            [] => digits - size.thickness(),
            _ => digits + size.unit_pen().width(unit),
        }
    };
    // Every symbol takes a few pixels, so a longer text need not be measured.
    let may_fit = (digits.len() + unit.len()) as i64 <= area.width / 3;
    let mut sizes = (MIN_DIGIT_HEIGHT..=area.height).rev().map(Segments::new);
    let Some(size) = sizes.find(|&size| may_fit && width_of(size) <= area.width) else {
        return false;
    };
    // A leading 1 fills only the right of its place, which would look off centre.
    let unlit = match (digits, align) {
        (['1', ..], Align::Middle) => size.width - size.thickness(),
        _ => 0,
    };
    let mut x = align.offset(area.width - width_of(size) - unlit);
    let y = (area.height - size.height) / 2;
    for &symbol in digits {
        size.draw(bitmap, symbol, x, y);
        x += size.advance(symbol);
    }
    let pen = size.unit_pen();
    let descent = pen.line_height() / 5;
    pen.write(
        bitmap,
        unit,
        (x, y + size.height - pen.line_height() + descent),
        Ink::On,
    );
    true
}

/// False if there is no room.
fn paint_blocks(grid: &mut Grid, digits: &[char], unit: &[char], align: Align) -> bool {
    let area = grid.bounds();
    let mut columns: Vec<[Cell; 2]> = Vec::new();
    for (index, &symbol) in digits.iter().enumerate() {
        if index > 0 && symbol.is_ascii_digit() && digits[index - 1].is_ascii_digit() {
            columns.push([Cell::BLANK; 2]);
        }
        let [upper, lower] = blocks(symbol).map(|row| row.chars().map(block_cell));
        columns.extend(upper.zip(lower).map(<[Cell; 2]>::from));
    }
    let spare = area.width - (columns.len() + unit.len()) as i64;
    if spare < 0 || area.height < 2 {
        return false;
    }
    columns.extend(
        unit.iter()
            .map(|&symbol| [Cell::BLANK, Font::of_cells().cell(symbol)]),
    );
    let left = align.offset(spare);
    let place = Rect::new(left, (area.height - 2) / 2, columns.len() as i64, 2);
    grid.edit(place, |column, row| {
        Some(columns[(column - left) as usize][(row - place.y) as usize])
    });
    true
}

fn blocks(symbol: char) -> [&'static str; 2] {
    match symbol {
        '0' => ["█▔█", "█▂█"],
        '1' => ["▔█ ", "▂█▂"],
        '2' => ["⚌⚌█", "█▂▂"],
        '3' => ["▔⚌█", "▂▂█"],
        '4' => ["█▂█", "  █"],
        '5' => ["█⚌⚌", "▂▂█"],
        '6' => ["█⚌⚌", "█▂█"],
        '7' => ["▔▔█", "  █"],
        '8' => ["█⚌█", "█▂█"],
        '9' => ["█⚌█", "▂▂█"],
        '-' | '−' => ["▂ ", "  "],
        '.' => [" ", "."],
        ',' => [" ", ","],
        ':' => ["•", "•"],
        _ => [" ", " "],
    }
}

/// Uses five custom glyphs, which leaves three of the panel's eight for other things.
fn block_cell(symbol: char) -> Cell {
    let dots = match symbol {
        '█' => return Cell::FULL,
        '▂' => return part_cell(Direction::Up, 2),
        '▔' => [0x1F, 0x1F, 0, 0, 0, 0, 0, 0],
        '⚌' => [0x1F, 0x1F, 0, 0, 0, 0, 0x1F, 0x1F],
        '•' => [0, 0, 0, 0x0E, 0x0E, 0, 0, 0],
        _ => return Font::of_cells().cell(symbol),
    };
    let dots = Some(dots);
    Cell { symbol, dots }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_changed_only_by_rounding_and_the_sign_of_zero() {
        for (decimals, unit, value, shown) in [
            (None, "", "1,234", "1,234"),
            (Some(1), "", "1,234", "1,234"),
            (None, "", " 007", " 007"),
            (None, "°C", "21.5 °C", "21.5°C"),
            (None, " jobs", "3 jobs", "3 jobs"),
            (None, "°C", "70 °F", "70 °F"),
            (None, "%", "?", "?%"),
            (Some(1), "", "21,46 °C", "21,5 °C"),
            (Some(0), "%", "71.4%", "71%"),
            (Some(1), "", "1,234,567", "1234567.0"),
            (Some(1), "", "-0.04", "0.0"),
            (None, "", "-0.0", "0.0"),
        ] {
            let number = Number {
                decimals,
                unit: unit.into(),
                ..Number::default()
            };
            assert_eq!(number.text(&value.into()), shown);
        }
    }

    #[test]
    fn a_comma_does_not_look_like_a_point() {
        let [comma, point] = [',', '.'].map(|symbol| {
            let mut bitmap = Bitmap::blank(8, 20);
            Segments::new(MIN_DIGIT_HEIGHT).draw(&mut bitmap, symbol, 2, 0);
            bitmap.to_art()[14..].join(" ")
        });
        assert_eq!(
            point,
            "........ ........ ........ ..###... ..###... ..###..."
        );
        assert_eq!(
            comma,
            "..###... ..###... ..###... ...##... ...##... ..##...."
        );
    }
}
