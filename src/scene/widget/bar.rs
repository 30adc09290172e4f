//! A bar that grows by single pixels, on a character panel too.

use super::range;
use crate::frame::Cell;
use crate::scene::buffer::{Buffer, GLYPH_HEIGHT, GLYPH_WIDTH};
use crate::scene::geometry::Rect;
use crate::scene::options::Reader;
use crate::scene::raster::{self, Ink};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Right,
    Left,
    Up,
    Down,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bar {
    min: f64,
    max: f64,
    direction: Direction,
}

impl Bar {
    pub fn new(min: f64, max: f64, direction: Direction) -> Self {
        Self {
            min,
            max,
            direction,
        }
    }

    pub fn read(options: &mut Reader) -> Self {
        let directions = [
            ("right", Direction::Right),
            ("left", Direction::Left),
            ("up", Direction::Up),
            ("down", Direction::Down),
        ];
        let range = range::read(options, [Some(0.0), Some(100.0)]);
        let [min, max] = range.map(Option::unwrap_or_default);
        let direction = (options.word("direction", &directions)).unwrap_or(Direction::Right);
        Self::new(min, max, direction)
    }

    pub fn paint(&self, buffer: &mut Buffer, level: f64) {
        let filled = |steps| range::filled(level, self.min, self.max, steps);
        match buffer {
            Buffer::Pixels(bitmap) => {
                let Rect { width, height, .. } = Rect::of(bitmap);
                let area = match self.direction {
                    Direction::Right => Rect::new(0, 0, filled(width), height),
                    Direction::Left => Rect::between(width - filled(width), 0, width, height),
                    Direction::Up => Rect::between(0, height - filled(height), width, height),
                    Direction::Down => Rect::new(0, 0, width, filled(height)),
                };
                raster::fill(bitmap, area, Ink::On);
            }
            Buffer::Cells(grid) => {
                let Rect { width, height, .. } = grid.bounds();
                grid.edit(grid.bounds(), |column, row| {
                    let dots = match self.direction {
                        Direction::Right => filled(width * GLYPH_WIDTH) - column * GLYPH_WIDTH,
                        Direction::Left => {
                            filled(width * GLYPH_WIDTH) - (width - 1 - column) * GLYPH_WIDTH
                        }
                        Direction::Up => {
                            filled(height * GLYPH_HEIGHT) - (height - 1 - row) * GLYPH_HEIGHT
                        }
                        Direction::Down => filled(height * GLYPH_HEIGHT) - row * GLYPH_HEIGHT,
                    };
                    Some(part_cell(self.direction, dots))
                });
            }
        }
    }
}

/// A cell of a bar, filled to a depth of `dots`.
pub fn part_cell(direction: Direction, dots: i64) -> Cell {
    let symbols = match direction {
        Direction::Right => "▎▍▋▊",
        Direction::Left => "▕🮈▐🮊",
        Direction::Up => "▁▂▃▄▅▆▇",
        Direction::Down => "▔🮂🮃▀🮄🮅🮆",
    };
    if dots <= 0 {
        return Cell::BLANK;
    }
    let Some(symbol) = symbols.chars().nth(dots as usize - 1) else {
        return Cell::FULL;
    };
    let dots = std::array::from_fn(|row| match direction {
        Direction::Right => 0x1F & !(0x1F >> dots),
        Direction::Left => (1 << dots) - 1,
        Direction::Up if row as i64 >= GLYPH_HEIGHT - dots => 0x1F,
        Direction::Down if (row as i64) < dots => 0x1F,
        Direction::Up | Direction::Down => 0,
    });
    Cell {
        symbol,
        dots: Some(dots),
    }
}
