//! What LCDproc shows at one moment, cell by cell, and the windows through which it is filled.

use std::slice::Chunks;

use super::priority::Priority;
use super::widget::Point;
use crate::scene::Rect;

/// The display as clients are told of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub columns: i64,
    pub rows: i64,
    /// Steps that a bar takes to cross a cell.
    pub cell_width: i64,
    pub cell_height: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellContent {
    Symbol(char),
    /// By the scene's name for it.
    Icon(&'static str),
    /// Part of a bar that has come so many of so many steps.
    Rightwards(i64, i64),
    Upwards(i64, i64),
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
    /// Whether it depends on the time.
    pub moves: bool,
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
            moves: false,
        }
    }

    pub fn rows(&self) -> Chunks<'_, Cell> {
        self.cells.chunks(self.geometry.columns as usize)
    }

    pub fn window(&mut self, tick: i64) -> Window<'_> {
        let whole = Rect::new(0, 0, self.geometry.columns, self.geometry.rows);
        Window {
            page: self,
            tick,
            area: whole,
            clip: whole,
        }
    }
}

/// A part of a page with coordinates of its own. The work of drawing is bounded by what shows.
pub struct Window<'a> {
    page: &'a mut CellGrid,
    tick: i64,
    area: Rect,
    clip: Rect,
}

impl Window<'_> {
    pub fn geometry(&self) -> Geometry {
        self.page.geometry
    }

    pub fn width(&self) -> i64 {
        self.area.width
    }

    pub fn height(&self) -> i64 {
        self.area.height
    }

    pub fn inner(&mut self, area: Rect) -> Window<'_> {
        let area = self.on_page(area);
        Window {
            page: self.page,
            tick: self.tick,
            area,
            clip: area.intersection(self.clip),
        }
    }

    /// Moves up what is drawn from now on.
    pub fn scroll(&mut self, rows: i64) {
        self.area.y -= rows;
    }

    /// The time, on which the page now depends.
    pub fn tick(&mut self) -> i64 {
        self.page.moves = true;
        self.tick
    }

    /// Asks `content` about each cell of `area` that shows, by its place within the area.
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
        let area = self.on_page(area);
        if !area.intersection(self.clip).is_empty() {
            self.page.digits.push((area, digit));
        }
    }

    pub fn place_cursor(&mut self, (x, y): Point, cursor: Cursor) {
        let place = self.on_page(Rect::new(x, y, 1, 1)).intersection(self.clip);
        self.page.cursor = (!place.is_empty()).then_some(((place.x, place.y), cursor));
    }

    fn on_page(&self, area: Rect) -> Rect {
        area.moved(self.area.x, self.area.y)
    }

    fn edit(&mut self, area: Rect, change: impl Fn(&mut Cell, i64, i64)) {
        let area = self.on_page(area);
        let shown = area.intersection(self.clip);
        for y in shown.y..shown.bottom() {
            for x in shown.x..shown.right() {
                let index = (y * self.page.geometry.columns + x) as usize;
                change(&mut self.page.cells[index], x - area.x, y - area.y);
            }
        }
    }
}
