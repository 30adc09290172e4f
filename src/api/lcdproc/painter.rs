//! Has the scene draw pages on one surface, with the operations that any client has.

use super::cell_grid::{Cell, CellContent, CellGrid, Cursor, Geometry};
use crate::scene::{self, Client, Error, Now, Options, Rect, Scene, SurfaceId, Value};

type Operation = (String, Options);

/// How cells lie on the glass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    pub geometry: Geometry,
    font: Option<String>,
    /// The top left cell. The pixels that are left over are shared among the margins.
    first: Rect,
    graphic: bool,
}

impl Grid {
    /// A font that the scene does not have counts as none.
    pub fn of(scene: &Scene, font: Option<&str>) -> Self {
        let font = font.filter(|&font| scene.cell_size(Some(font)).is_ok());
        let (width, height) = scene.cell_size(font).unwrap_or_default();
        let (width, height) = (width.max(1), height.max(1));
        let (across, down) = (scene.size().0 as i64, scene.size().1 as i64);
        let graphic = !scene.has_cells();
        let geometry = Geometry {
            columns: (across / width).max(1),
            rows: (down / height).max(1),
            cell_width: if graphic { width } else { 5 },
            cell_height: if graphic { height } else { 8 },
        };
        Self {
            geometry,
            font: font.map(str::to_owned),
            first: Rect::new(across % width / 2, down % height / 2, width, height),
            graphic,
        }
    }

    /// Draws the rows in which `page` differs from `old`.
    fn operations(&self, page: &CellGrid, old: Option<&CellGrid>) -> Vec<Operation> {
        let mut batch = Vec::new();
        // A big digit is drawn whole, so it takes every row with it.
        let old = old.filter(|old| old.digits.is_empty() && page.digits.is_empty());
        if old.is_none() {
            batch.push(("clear".to_owned(), Options::new()));
            batch.extend(page.digits.iter().map(|&it| self.big_digit(it)));
        }
        let mut old_rows = old.map(CellGrid::rows);
        for (y, row) in (0..).zip(page.rows()) {
            let band = self.pixels(Rect::new(-1, y, self.geometry.columns + 2, 1));
            match old_rows.as_mut().and_then(Iterator::next) {
                Some(old_row) if old_row == row => continue,
                Some(_) => batch.push(operation("clear", band, [])),
                None => {}
            }
            self.row(y, row, &mut batch);
        }
        batch.push(self.cursor(page));
        batch
    }

    fn row(&self, y: i64, row: &[Cell], batch: &mut Vec<Operation>) {
        let marks = (0..).zip(row);
        batch.extend(
            marks.filter_map(|(x, cell)| self.content(Rect::new(x, y, 1, 1), cell.content)),
        );
        let mut x = 0;
        for run in row.chunk_by(|left, right| left.inverse == right.inverse) {
            let area = Rect::new(x, y, run.len() as i64, 1);
            if run[0].inverse && self.graphic {
                batch.push(operation("invert", self.pixels(area), []));
            }
            x = area.right();
        }
    }

    fn content(&self, place: Rect, content: CellContent) -> Option<Operation> {
        let cell = self.pixels(place);
        let Rect { width, height, .. } = cell;
        // Bars that lie side by side would run together on a graphic panel.
        let gap = |size: i64| if self.graphic { (size + 2) / 6 } else { 0 };
        Some(match content {
            CellContent::BLANK => return None,
            CellContent::Filler if self.graphic => return None,
            CellContent::Filler | CellContent::Icon("block_filled") => bar(cell, "right", 1, 1),
            CellContent::Icon(name) => operation("icon", cell, [("value", text(name))]),
            CellContent::Symbol(symbol) => self.symbol(cell, symbol),
            CellContent::Rightwards(filled, steps) => {
                let gap = gap(height);
                let area = Rect::new(cell.x, cell.y + gap, width, height - 2 * gap);
                bar(area, "right", filled, steps)
            }
            CellContent::Upwards(filled, steps) => {
                let area = Rect::new(cell.x, cell.y, width - gap(width), height);
                bar(area, "up", filled, steps)
            }
        })
    }

    /// Each is placed by itself, which keeps the columns of a proportional font in line.
    fn symbol(&self, cell: Rect, symbol: char) -> Operation {
        let font = self.font.as_deref().map(|font| ("font", text(font)));
        let options = [
            ("x", number(cell.x)),
            ("y", number(cell.y)),
            ("text", Value::Text(symbol.into())),
        ];
        ("text".to_owned(), named(options.into_iter().chain(font)))
    }

    fn big_digit(&self, (place, digit): (Rect, char)) -> Operation {
        let mut area = self.pixels(place);
        if self.graphic {
            // As tall as leaves a gap between neighbours, for a colon too.
            let height = area.height.min(self.first.width * 24 / 5);
            area = Rect::new(
                area.x,
                area.y + (area.height - height) / 2,
                area.width,
                height,
            );
        }
        operation("number", area, [("value", Value::Text(digit.into()))])
    }

    fn cursor(&self, page: &CellGrid) -> Operation {
        let Some(((x, y), cursor)) = page.cursor else {
            return operation("cursor", Rect::default(), []);
        };
        let mut area = self.pixels(Rect::new(x, y, 1, 1));
        if cursor == Cursor::Underline && self.graphic {
            let height = (area.height + 4) / 8;
            area = Rect::new(area.x, area.bottom() - height, area.width, height);
        }
        operation("cursor", area, [])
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
    grid: Grid,
    page: CellGrid,
}

impl Painter {
    /// Whether the scene holds this page already.
    pub fn has_painted(&self, scene: &Scene, grid: &Grid, page: Option<&CellGrid>) -> bool {
        let painted = self.painted.as_ref();
        painted.map(|it| (&it.grid, &it.page)) == page.map(|page| (grid, page))
            && painted.is_none_or(|it| scene.check_owner(&owner(), it.surface).is_ok())
    }

    /// Whether the page was part of the last frame.
    pub fn is_visible(&self, scene: &Scene) -> bool {
        let painted = self.painted.as_ref();
        painted.is_some_and(|it| scene.visible_surfaces().any(|id| id == it.surface))
    }

    pub fn erase(&mut self, scene: &mut Scene) {
        self.painted = None;
        scene.drop_client(&owner().connection);
    }

    /// Gives true if the page has taken a new place among the surfaces.
    pub fn paint(
        &mut self,
        scene: &mut Scene,
        grid: &Grid,
        page: CellGrid,
        now: &Now,
    ) -> Result<bool, Error> {
        let owner = owner();
        let old = (self.painted.take())
            .filter(|old| old.grid == *grid && scene.check_owner(&owner, old.surface).is_ok());
        let restacked = old.as_ref().map(|old| old.page.priority) != Some(page.priority);
        let priority = named([("priority", number(page.priority.in_scene()))]);
        let surface = match &old {
            Some(old) if restacked => {
                scene.configure_surface(&owner, old.surface, priority, now)?;
                old.surface
            }
            Some(old) => old.surface,
            None => {
                self.erase(scene);
                scene.create_surface(&owner, priority, now)?
            }
        };
        let operations = grid.operations(&page, old.as_ref().map(|old| &old.page));
        for batch in operations.chunks(scene::limits::BATCH) {
            scene.animate(|scene| scene.draw(&owner, surface, batch, now))?;
        }
        scene.darken(surface, !page.lit);
        self.painted = Some(Painted {
            surface,
            grid: grid.clone(),
            page,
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

fn bar(area: Rect, direction: &str, filled: i64, steps: i64) -> Operation {
    let options = [
        ("direction", text(direction)),
        ("value", number(filled)),
        ("max", number(steps)),
        ("border", Value::Bool(false)),
    ];
    operation("bar", area, options)
}

fn operation<const N: usize>(name: &str, area: Rect, options: [(&str, Value); N]) -> Operation {
    let place = [
        ("x", number(area.x)),
        ("y", number(area.y)),
        ("width", number(area.width)),
        ("height", number(area.height)),
    ];
    (name.to_owned(), named(place.into_iter().chain(options)))
}

fn named<'a>(options: impl IntoIterator<Item = (&'a str, Value)>) -> Options {
    let owned = |(name, value): (&str, Value)| (name.to_owned(), value);
    options.into_iter().map(owned).collect()
}

fn number(number: i64) -> Value {
    Value::Number(number as f64)
}

fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}
