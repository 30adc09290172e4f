//! Big digits: seven segments at any size on pixels, and three cells by two on a character panel.

use std::time::Duration;

use super::bar::{Direction, part_cell};
use crate::frame::{Bitmap, Cell};
use crate::scene::buffer::{Buffer, FULL_CELL, Grid};
use crate::scene::context::RenderContext;
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::{self, Ink};
use crate::scene::text::{Align, Font, Overflow, Pen, Style, shape};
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
        let mut text = match (self.decimals, value.number()) {
            (Some(decimals), Ok(number)) => format!("{number:.decimals$}"),
            _ => value.text().unwrap_or_default().trim_end().to_owned(),
        };
        // A small negative number rounds to zero, not to minus zero.
        if self.decimals.is_some() && text.starts_with('-') && text.parse() == Ok(0.0) {
            text.remove(0);
        }
        self.digits.paint(buffer, &(text + &self.unit), context);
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
        let big = |symbol: &&char| matches!(symbol, '0'..='9' | '-' | '.' | ',' | ':' | ' ');
        let (digits, unit) = symbols.split_at(symbols.iter().take_while(big).count());
        let align = self.fallback.align;
        let suits = self.fallback.font.is_none()
            && digits.iter().any(|&symbol| symbol != ' ')
            && !unit.contains(&'\n');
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
            '.' | ',' => return dot(self.height - thickness),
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
            '-' => b"g",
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
    let place = Rect::new(left, 0, columns.len() as i64, 2);
    grid.edit(place, |column, row| {
        Some(columns[(column - left) as usize][row as usize])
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
        '-' => ["▂ ", "  "],
        '.' => [" ", "."],
        ',' => [" ", ","],
        ':' => ["•", "•"],
        _ => [" ", " "],
    }
}

/// Uses five custom glyphs, which leaves three of the panel's eight for other things.
fn block_cell(symbol: char) -> Cell {
    let dots = match symbol {
        '█' => return FULL_CELL,
        '▂' => return part_cell(Direction::Up, 2),
        '▔' => [0x1F, 0x1F, 0, 0, 0, 0, 0, 0],
        '⚌' => [0x1F, 0x1F, 0, 0, 0, 0, 0x1F, 0x1F],
        '•' => [0, 0, 0, 0x0E, 0x0E, 0, 0, 0],
        _ => return Font::of_cells().cell(symbol),
    };
    let dots = Some(dots);
    Cell { symbol, dots }
}
