//! A frame being composed, layer by layer.

use std::time::Instant;

use super::buffer::{self, Buffer};
use super::context::RenderContext;
use super::effects::{Effects, Phases};
use super::geometry::Rect;
use super::raster::Ink;

pub struct Composite {
    pub picture: Phases,
    /// The cell of a character panel's own cursor.
    pub cursor: Option<Rect>,
    /// The earliest time at which a layer needs repainting.
    pub due: Option<Instant>,
}

impl Composite {
    pub fn over(mirror: Option<&Buffer>, context: &RenderContext) -> Self {
        let mut composite = Self {
            picture: Phases::new(context.blank(context.bounds)),
            cursor: None,
            due: None,
        };
        if let Some(mirror) = mirror {
            composite.add_layer(mirror, context.bounds, Ink::Opaque, None);
        }
        composite
    }

    pub fn add_layer(&mut self, layer: &Buffer, area: Rect, ink: Ink, due: Option<Instant>) {
        self.picture
            .draw(layer, area, area, ink, Effects::default());
        self.note_layer(area, ink, due);
    }

    /// Records a layer that has been put on `picture`.
    pub fn note_layer(&mut self, area: Rect, ink: Ink, due: Option<Instant>) {
        if ink == Ink::Opaque {
            (self.cursor).take_if(|cell| cell.overlaps(buffer::in_cells(area)));
        }
        self.due = earliest([self.due, due]);
    }

    /// Inverts `place`, or puts a character panel's own cursor there.
    pub fn add_cursor(&mut self, place: Rect) {
        match self.picture.first.lit {
            Buffer::Pixels(_) => self.picture.fill(place, Ink::Flip),
            Buffer::Cells(_) => {
                let (column, row) = (place.x / buffer::CELL_WIDTH, place.y / buffer::CELL_HEIGHT);
                self.cursor = Some(Rect::new(column, row, 1, 1));
            }
        }
    }
}

pub fn earliest(moments: impl IntoIterator<Item = Option<Instant>>) -> Option<Instant> {
    moments.into_iter().flatten().min()
}
