//! Draws the cell grid on one surface of the scene.

use super::cell_grid::{Cell, CellContent, CellGrid, Cursor, Geometry};
use super::settings::Settings;
use crate::frame::Cells;
use crate::scene::{
    Client, Direction, Error, Now, Options, Primitive, Rect, Scene, SurfaceId, Value,
};

/// Maps cells to pixels on the glass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Metrics {
    pub geometry: Geometry,
    font: Option<String>,
    /// The top left cell. The pixels that are left over are shared among the margins.
    first: Rect,
    glass: Rect,
    graphic: bool,
}

impl Metrics {
    /// An unknown font is ignored. A size that no longer fits, after a rotation, is reduced.
    pub fn of(scene: &Scene, settings: &Settings) -> Self {
        let font = (settings.font.as_deref())
            .filter(|&font| scene.cell_size(Some(font)).is_ok())
            .or_else(|| scene.largest_font(settings.size?));
        let (width, height) = scene.cell_size(font).unwrap_or_default();
        let (width, height) = (width.max(1), height.max(1));
        let (across, down) = (scene.size().0 as i64, scene.size().1 as i64);
        let graphic = !scene.has_cells();
        let (columns, rows) = settings.size.unwrap_or((across, down));
        let (columns, rows) = (columns.min(across / width), rows.min(down / height));
        let (left, top) = match graphic {
            true => ((across - columns * width) / 2, (down - rows * height) / 2),
            false => (0, 0),
        };
        let geometry = Geometry {
            columns: columns.max(1),
            rows: rows.max(1),
            cell_width: if graphic {
                width
            } else {
                Cells::GLYPH_WIDTH as i64
            },
            cell_height: if graphic {
                height
            } else {
                Cells::GLYPH_HEIGHT as i64
            },
        };
        Self {
            geometry,
            font: font.map(str::to_owned),
            first: Rect::new(left, top, width, height),
            glass: Rect::new(0, 0, across, down),
            graphic,
        }
    }

    /// Draws the rows in which `grid` differs from `old`.
    fn primitives(&self, grid: &CellGrid, old: Option<&CellGrid>) -> Vec<Primitive<'_>> {
        let mut batch = Vec::new();
        // A big digit spans several rows, so it forces a full redraw.
        let old = old.filter(|old| old.digits.is_empty() && grid.digits.is_empty());
        if old.is_none() {
            batch.push(Primitive::Clear(self.glass));
            batch.extend(grid.digits.iter().map(|&it| self.big_digit(it)));
        }
        let mut old_rows = old.map(CellGrid::rows);
        for (y, row) in (0..).zip(grid.rows()) {
            let band = self.pixels(Rect::new(-1, y, self.geometry.columns + 2, 1));
            match old_rows.as_mut().and_then(Iterator::next) {
                Some(old_row) if old_row == row => continue,
                Some(_) => batch.push(Primitive::Clear(band)),
                None => {}
            }
            self.row(y, row, &mut batch);
        }
        batch.push(self.cursor(grid));
        batch
    }

    fn row<'a>(&'a self, y: i64, row: &[Cell], batch: &mut Vec<Primitive<'a>>) {
        let cells = (0..).zip(row);
        batch.extend(
            cells.filter_map(|(x, cell)| self.content(Rect::new(x, y, 1, 1), cell.content)),
        );
        let mut x = 0;
        for run in row.chunk_by(|left, right| left.inverse == right.inverse) {
            let area = Rect::new(x, y, run.len() as i64, 1);
            if run[0].inverse && self.graphic {
                batch.push(Primitive::Invert(self.pixels(area)));
            }
            x = area.right();
        }
    }

    fn content(&self, place: Rect, content: CellContent) -> Option<Primitive<'_>> {
        let cell = self.pixels(place);
        let Rect { width, height, .. } = cell;
        // Bars that lie side by side would run together on a graphic panel.
        let gap = |size: i64| if self.graphic { (size + 2) / 6 } else { 0 };
        Some(match content {
            CellContent::BLANK => return None,
            CellContent::Filler if self.graphic => return None,
            CellContent::Filler | CellContent::Icon("block_filled") => {
                bar(cell, Direction::Right, 1, 1)
            }
            CellContent::Icon(name) => Primitive::Icon(cell, name),
            CellContent::Symbol(symbol) => self.symbol(cell, symbol),
            CellContent::HorizontalBar(filled, steps) => {
                let gap = gap(height);
                let area = Rect::new(cell.x, cell.y + gap, width, height - 2 * gap);
                bar(area, Direction::Right, filled, steps)
            }
            CellContent::VerticalBar(filled, steps) => {
                let area = Rect::new(cell.x, cell.y, width - gap(width), height);
                bar(area, Direction::Up, filled, steps)
            }
        })
    }

    /// Characters are placed one by one, so that columns line up in a proportional font.
    fn symbol(&self, cell: Rect, symbol: char) -> Primitive<'_> {
        Primitive::Symbol {
            corner: (cell.x, cell.y),
            symbol,
            font: self.font.as_deref(),
        }
    }

    fn big_digit(&self, (place, digit): (Rect, char)) -> Primitive<'_> {
        let mut area = self.pixels(place);
        if self.graphic {
            // Limit the height so that neighbouring digits and colons do not touch.
            let height = area.height.min(self.first.width * 24 / 5);
            area = Rect::new(
                area.x,
                area.y + (area.height - height) / 2,
                area.width,
                height,
            );
        }
        Primitive::BigDigit(area, digit)
    }

    fn cursor(&self, grid: &CellGrid) -> Primitive<'_> {
        let Some(((x, y), cursor)) = grid.cursor else {
            return Primitive::Cursor(Rect::default());
        };
        let mut area = self.pixels(Rect::new(x, y, 1, 1));
        if cursor == Cursor::Underline && self.graphic {
            let height = (area.height + 4) / 8;
            area = Rect::new(area.x, area.bottom() - height, area.width, height);
        }
        Primitive::Cursor(area)
    }

    fn pixels(&self, cells: Rect) -> Rect {
        let Rect { width, height, .. } = self.first;
        let (x, y) = (cells.x * width, cells.y * height);
        Rect::new(x, y, cells.width * width, cells.height * height)
            .moved(self.first.x, self.first.y)
    }
}

#[derive(Default)]
pub struct Painter {
    painted: Option<Painted>,
}

struct Painted {
    surface: SurfaceId,
    metrics: Metrics,
    grid: CellGrid,
}

impl Painter {
    /// Whether the scene holds this grid already.
    pub fn has_painted(&self, scene: &Scene, metrics: &Metrics, grid: Option<&CellGrid>) -> bool {
        let painted = self.painted.as_ref();
        painted.map(|it| (&it.metrics, &it.grid)) == grid.map(|grid| (metrics, grid))
            && painted.is_none_or(|it| scene.check_owner(&owner(), it.surface).is_ok())
    }

    /// Whether the grid was part of the last frame.
    pub fn is_visible(&self, scene: &Scene) -> bool {
        let painted = self.painted.as_ref();
        painted.is_some_and(|it| scene.visible_surfaces().any(|id| id == it.surface))
    }

    pub fn erase(&mut self, scene: &mut Scene) {
        self.painted = None;
        scene.drop_client(&owner().connection);
    }

    /// Returns true if the surface is new or its priority has changed.
    pub fn paint(
        &mut self,
        scene: &mut Scene,
        metrics: &Metrics,
        grid: CellGrid,
        now: &Now,
    ) -> Result<bool, Error> {
        let owner = owner();
        let old = (self.painted.take()).filter(|old| {
            old.metrics == *metrics && scene.check_owner(&owner, old.surface).is_ok()
        });
        let restacked = old.as_ref().map(|old| old.grid.priority) != Some(grid.priority);
        let priority = Value::Number(grid.priority.in_scene() as f64);
        let options = Options::from([("priority".to_owned(), priority)]);
        let surface = match &old {
            Some(old) if restacked => {
                scene.configure_surface(&owner, old.surface, options, now)?;
                old.surface
            }
            Some(old) => old.surface,
            None => {
                self.erase(scene);
                scene.create_surface(&owner, options, now)?
            }
        };
        let batch = metrics.primitives(&grid, old.as_ref().map(|old| &old.grid));
        scene.animate(|scene| scene.draw_primitives(&owner, surface, &batch, now))?;
        scene.darken(surface, !grid.lit);
        let secret = grid.cursor.filter(|_| grid.secret);
        let secret = secret.map(|((x, y), _)| metrics.pixels(Rect::new(x, y, 1, 1)));
        scene.mark_secret(surface, secret);
        self.painted = Some(Painted {
            surface,
            metrics: metrics.clone(),
            grid,
        });
        Ok(restacked)
    }
}

/// The daemon itself, under a name that no D-Bus connection can have.
fn owner() -> Client {
    Client {
        connection: "LCDproc".to_owned(),
        uid: rustix::process::getuid().as_raw(),
    }
}

fn bar(area: Rect, direction: Direction, filled: i64, steps: i64) -> Primitive<'static> {
    Primitive::Bar {
        area,
        direction,
        filled,
        steps,
    }
}
