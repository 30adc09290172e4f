//! A mirrored console, which keeps its own size whatever the glass's is.

use super::paint::{paint, place_of};
use super::size;
use crate::frame::Screen;
use crate::scene::buffer::Buffer;
use crate::scene::composite::Composite;
use crate::scene::context::RenderContext;
use crate::scene::geometry::Rect;
use crate::scene::raster::Ink;
use crate::scene::text::{Font, Pen};

pub struct Console {
    pub screen: Screen,
    /// As last painted, with the cursor's place.
    painted: Option<(Buffer, Option<Rect>)>,
}

impl Console {
    pub fn new(screen: Screen) -> Self {
        Self {
            screen,
            painted: None,
        }
    }

    pub fn invalidate(&mut self) {
        self.painted = None;
    }

    pub fn show(&mut self, composite: &mut Composite, context: &RenderContext) {
        let (buffer, cursor) = (self.painted.take()).unwrap_or_else(|| self.paint(context));
        composite.add_layer(&buffer, context.bounds, Ink::Opaque, None);
        if let Some(place) = cursor {
            composite.add_cursor(place);
        }
        self.painted = Some((buffer, cursor));
    }

    fn paint(&self, context: &RenderContext) -> (Buffer, Option<Rect>) {
        let pen = Pen::from(self.font(context).in_grid());
        let window = self.window(context.bounds, &pen.font);
        let mut buffer = context.blank(context.bounds);
        paint(&self.screen, window, &pen, &mut buffer);
        let cursor = (self.screen.cursor).and_then(|cursor| place_of(cursor, window, &pen));
        (buffer, cursor)
    }

    /// The display's font if it shows everything, or else the largest that does, or a terminal's.
    fn font(&self, context: &RenderContext) -> Font {
        let shows_everything = |font: &Font| {
            let (columns, rows) = size(context.bounds, font);
            usize::from(columns) >= self.screen.columns && usize::from(rows) >= self.screen.rows()
        };
        let regular = Font::built_in_names().filter(|name| !name.ends_with("bold"));
        let fonts = (regular.map(|name| context.font(Some(name)))).chain(context.chosen_font(None));
        (fonts.filter(shows_everything).last()).unwrap_or_else(|| context.terminal_font(None))
    }

    /// The cells to show: the top left corner, moved far enough to include the cursor.
    fn window(&self, glass: Rect, font: &Font) -> Rect {
        let (columns, rows) = size(glass, font);
        let (columns, rows) = (usize::from(columns), usize::from(rows));
        let (column, row) = self.screen.cursor.unwrap_or_default();
        // Steps of half a window, so that the text does not move at every key.
        let left = (column + 1).saturating_sub(columns);
        let left = left.next_multiple_of(columns / 2);
        let left = left.min(self.screen.columns.saturating_sub(columns));
        let top = (row + 1).saturating_sub(rows);
        Rect::new(left as i64, top as i64, columns as i64, rows as i64)
    }
}
