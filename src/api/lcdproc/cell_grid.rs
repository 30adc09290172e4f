//! The character cells that LCDproc shows at one moment, and clipped windows to draw on them.

use std::slice::Chunks;

use super::priority::Priority;
use super::widget::Point;
use crate::scene::Rect;

/// The display size that is reported to clients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub columns: i64,
    pub rows: i64,
    /// Pixels per cell, the unit of bar lengths.
    pub cell_width: i64,
    pub cell_height: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellContent {
    Symbol(char),
    /// The icon's name in the scene.
    Icon(&'static str),
    /// One cell of a bar: filled steps, and steps per cell.
    HorizontalBar(i64, i64),
    VerticalBar(i64, i64),
    /// The solid part of a title.
    Filler,
}

impl CellContent {
    pub const BLANK: Self = Self::Symbol(' ');
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub content: CellContent,
    /// A character panel cannot show this.
    pub inverse: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cursor {
    Block,
    Underline,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellGrid {
    pub geometry: Geometry,
    cells: Vec<Cell>,
    /// Big digits and colons, which lie beneath the cells.
    pub digits: Vec<(Rect, char)>,
    pub cursor: Option<(Point, Cursor)>,
    pub priority: Priority,
    pub lit: bool,
    /// The character under the cursor is part of a password.
    pub secret: bool,
    /// Whether it depends on the time.
    pub animated: bool,
}

impl CellGrid {
    pub fn blank(geometry: Geometry, priority: Priority) -> Self {
        let cell = Cell {
            content: CellContent::BLANK,
            inverse: false,
        };
        Self {
            geometry,
            cells: vec![cell; (geometry.columns * geometry.rows) as usize],
            digits: Vec::new(),
            cursor: None,
            priority,
            lit: true,
            secret: false,
            animated: false,
        }
    }

    pub fn rows(&self) -> Chunks<'_, Cell> {
        self.cells.chunks(self.geometry.columns as usize)
    }

    pub fn window(&mut self, tick: i64) -> Window<'_> {
        let whole = Rect::new(0, 0, self.geometry.columns, self.geometry.rows);
        Window {
            grid: self,
            tick,
            area: whole,
            clip: whole,
        }
    }
}

/// A clipped part of a grid with its own origin. Drawing visits only the visible cells.
pub struct Window<'a> {
    grid: &'a mut CellGrid,
    tick: i64,
    area: Rect,
    clip: Rect,
}

impl Window<'_> {
    pub fn geometry(&self) -> Geometry {
        self.grid.geometry
    }

    pub fn width(&self) -> i64 {
        self.area.width
    }

    pub fn height(&self) -> i64 {
        self.area.height
    }

    pub fn inner(&mut self, area: Rect) -> Window<'_> {
        let area = self.on_grid(area);
        Window {
            grid: self.grid,
            tick: self.tick,
            area,
            clip: area.intersection(self.clip),
        }
    }

    /// Shifts later drawing up by `rows`.
    pub fn scroll(&mut self, rows: i64) {
        self.area.y -= rows;
    }

    /// Returns the current tick and marks the grid as animated.
    pub fn tick(&mut self) -> i64 {
        self.grid.animated = true;
        self.tick
    }

    /// Calls `content` for each visible cell of `area`, with coordinates relative to the area.
    pub fn fill(&mut self, area: Rect, content: impl Fn(i64, i64) -> Option<CellContent>) {
        self.edit(area, |cell, x, y| {
            cell.content = content(x, y).unwrap_or(cell.content)
        });
    }

    pub fn put(&mut self, (x, y): Point, content: CellContent) {
        self.fill(Rect::new(x, y, 1, 1), |_, _| Some(content));
    }

    pub fn write(&mut self, (x, y): Point, text: &[char]) {
        let line = Rect::new(x, y, text.len() as i64, 1);
        self.fill(line, |index, _| {
            Some(CellContent::Symbol(text[index as usize]))
        });
    }

    pub fn invert(&mut self, area: Rect) {
        self.edit(area, |cell, _, _| cell.inverse = true);
    }

    pub fn big_digit(&mut self, area: Rect, digit: char) {
        self.fill(area, |_, _| Some(CellContent::BLANK));
        let area = self.on_grid(area);
        if !area.intersection(self.clip).is_empty() {
            self.grid.digits.push((area, digit));
        }
    }

    pub fn place_cursor(&mut self, (x, y): Point, cursor: Cursor) {
        let place = self.on_grid(Rect::new(x, y, 1, 1)).intersection(self.clip);
        self.grid.cursor = (!place.is_empty()).then_some(((place.x, place.y), cursor));
    }

    fn on_grid(&self, area: Rect) -> Rect {
        area.moved(self.area.x, self.area.y)
    }

    fn edit(&mut self, area: Rect, change: impl Fn(&mut Cell, i64, i64)) {
        let area = self.on_grid(area);
        let shown = area.intersection(self.clip);
        for y in shown.y..shown.bottom() {
            for x in shown.x..shown.right() {
                let index = (y * self.grid.geometry.columns + x) as usize;
                change(&mut self.grid.cells[index], x - area.x, y - area.y);
            }
        }
    }
}
