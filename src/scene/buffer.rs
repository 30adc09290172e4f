//! Something to draw on: pixels, or the cells of a character panel.
//!
//! Both are measured in pixels, so that layout is written once. A cell counts as 6 by 9.

use super::geometry::Rect;
use super::raster::{self, Ink};
use super::text::{Line, Pen};
use crate::frame::{Bitmap, Cell, Cells};

pub const GLYPH_WIDTH: i64 = Cells::GLYPH_WIDTH as i64;
pub const GLYPH_HEIGHT: i64 = Cells::GLYPH_HEIGHT as i64;
pub const CELL_WIDTH: i64 = Cells::CELL_WIDTH as i64;
pub const CELL_HEIGHT: i64 = Cells::CELL_HEIGHT as i64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Buffer {
    Pixels(Bitmap),
    Cells(Grid),
}

impl Buffer {
    /// A blank buffer of the same kind, with the size of `area`.
    pub fn blank_like(&self, area: Rect) -> Self {
        Self::blank(matches!(self, Self::Cells(_)), area)
    }

    pub fn blank(cells: bool, area: Rect) -> Self {
        if cells {
            let (columns, rows) = cell_at(area.width, area.height);
            let cells = vec![Cell::BLANK; (columns * rows) as usize];
            Self::Cells(Grid {
                columns,
                rows,
                cells,
            })
        } else {
            Self::Pixels(Bitmap::blank(area.width as usize, area.height as usize))
        }
    }

    pub fn bounds(&self) -> Rect {
        match self {
            Self::Pixels(bitmap) => Rect::of(bitmap),
            Self::Cells(grid) => in_pixels(grid.bounds()),
        }
    }

    /// Cells cannot be flipped, and stay as they are.
    pub fn fill(&mut self, area: Rect, ink: Ink) {
        match (self, ink) {
            (Self::Pixels(bitmap), _) => raster::fill(bitmap, area, ink),
            (Self::Cells(_), Ink::Flip) => {}
            (Self::Cells(grid), Ink::Off) => grid.edit(in_cells(area), |_, _| Some(Cell::BLANK)),
            (Self::Cells(grid), _) => grid.edit(in_cells(area), |_, _| Some(Cell::FULL)),
        }
    }

    /// Draws `source` with its corner at `x`, `y`, changing nothing outside `clip`.
    pub fn paste(&mut self, source: &Self, (x, y): (i64, i64), clip: Rect, ink: Ink) {
        match (self, source) {
            (Self::Pixels(target), Self::Pixels(source)) => {
                raster::blit(target, source, (x, y), clip, ink);
            }
            (Self::Cells(target), Self::Cells(source)) => {
                let (left, top) = cell_at(x, y);
                target.edit(in_cells(clip), |column, row| {
                    let cell = source.get(column - left, row - top)?;
                    (ink == Ink::Opaque || cell != Cell::BLANK).then_some(cell)
                });
            }
            // All buffers of a scene are of one kind.
            _ => {}
        }
    }

    /// Writes one line from `corner` on.
    pub fn write(&mut self, symbols: &[char], corner: (i64, i64), pen: &Pen, ink: Ink) {
        pen.with_line(symbols, |line| {
            self.write_line(line, line.corner(corner, pen), pen, ink);
        });
    }

    /// Writes a line that `pen` has set, with its top left corner at `x`, `y`.
    pub fn write_line(&mut self, line: &Line, (x, y): (i64, i64), pen: &Pen, ink: Ink) {
        match self {
            Self::Pixels(bitmap) => line.draw(bitmap, (x, y), pen, ink),
            Self::Cells(grid) => {
                let symbols = line.cells();
                let (left, top) = cell_at(x, y);
                let line = Rect::new(left, top, symbols.len() as i64, 1);
                grid.edit(line, |column, _| match ink {
                    Ink::Off => Some(Cell::BLANK),
                    _ => Some(pen.font.cell(symbols[(column - left) as usize])),
                });
            }
        }
    }
}

/// Cells, measured in columns and rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    columns: i64,
    rows: i64,
    cells: Vec<Cell>,
}

impl Grid {
    pub fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.columns, self.rows)
    }

    pub fn get(&self, column: i64, row: i64) -> Option<Cell> {
        let inside = (0..self.columns).contains(&column) && (0..self.rows).contains(&row);
        inside.then(|| self.cells[(row * self.columns + column) as usize])
    }

    pub fn rows(&self) -> Vec<Vec<Cell>> {
        let rows = self.cells.chunks(self.columns.max(1) as usize);
        rows.map(Vec::from).collect()
    }

    pub fn set(&mut self, column: i64, row: i64, cell: Cell) {
        self.edit(Rect::new(column, row, 1, 1), |_, _| Some(cell));
    }

    /// Replaces each cell of `area` for which `new` gives one.
    pub fn edit(&mut self, area: Rect, mut new: impl FnMut(i64, i64) -> Option<Cell>) {
        let area = area.intersection(self.bounds());
        for row in area.y..area.bottom() {
            for column in area.x..area.right() {
                if let Some(cell) = new(column, row) {
                    self.cells[(row * self.columns + column) as usize] = cell;
                }
            }
        }
    }
}

/// The column and row whose corner is nearest to a point. Ties round down.
pub fn cell_at(x: i64, y: i64) -> (i64, i64) {
    let nearest = |position: i64, size: i64| (position + (size - 1) / 2).div_euclid(size);
    (nearest(x, CELL_WIDTH), nearest(y, CELL_HEIGHT))
}

pub fn in_cells(area: Rect) -> Rect {
    let (left, top) = cell_at(area.x, area.y);
    let (right, bottom) = cell_at(area.right(), area.bottom());
    Rect::between(left, top, right, bottom)
}

pub fn in_pixels(cells: Rect) -> Rect {
    Rect::new(
        cells.x * CELL_WIDTH,
        cells.y * CELL_HEIGHT,
        cells.width * CELL_WIDTH,
        cells.height * CELL_HEIGHT,
    )
}
