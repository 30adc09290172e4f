//! Screens of text: terminals that clients write to, and a mirrored console.

mod backgrounds;
mod charsets;
mod console;
mod emulation;
mod paint;
#[cfg(test)]
mod tests;
mod utf8;

pub use self::console::Console;
pub use self::emulation::{Dump, Emulation, Origin, Size};
use super::buffer::Buffer;
use super::error::Result;
use super::geometry::Rect;
use super::limits;
use super::text::{Font, Pen};

/// Cells along one side.
const MAX_SIDE: i64 = 1024;

pub struct Terminal {
    pub emulation: Emulation,
    pen: Pen,
}

impl Terminal {
    pub fn new(area: Rect, font: Font) -> Self {
        Self {
            emulation: Emulation::new(size(area, &font)),
            pen: font.into(),
        }
    }

    pub fn restore(dump: &Dump, area: Rect, font: Font) -> Result<Self> {
        let bytes = Emulation::memory(dump.size).max(dump.sequences.len());
        limits::check(bytes, limits::CLIENT_MEMORY, "bytes in a terminal")?;
        let mut emulation = Emulation::restore(dump);
        emulation.resize(size(area, &font));
        let pen = font.into();
        Ok(Self { emulation, pen })
    }

    /// Bytes of memory.
    pub fn memory(area: Rect, font: &Font) -> usize {
        Emulation::memory(size(area, font))
    }

    /// Keeps the text, wrapped anew, if the number of cells changes.
    pub fn fit(&mut self, area: Rect, font: Font) {
        self.emulation.resize(size(area, &font));
        self.pen = font.into();
    }

    pub fn paint(&self, buffer: &mut Buffer) {
        paint::paint(&self.emulation.screen(), self.window(), &self.pen, buffer);
    }

    /// The pixels under the cursor, unless the program has hidden it.
    pub fn cursor(&self) -> Option<Rect> {
        paint::place_of(self.emulation.visible_cursor()?, self.window(), &self.pen)
    }

    fn window(&self) -> Rect {
        let (columns, rows) = self.emulation.size();
        Rect::new(0, 0, columns.into(), rows.into())
    }
}

/// The cells that fit into `area`. A wide character needs two columns.
fn size(area: Rect, font: &Font) -> Size {
    (
        (area.width / font.cell_width()).clamp(2, MAX_SIDE) as u16,
        (area.height / font.line_height()).clamp(1, MAX_SIDE) as u16,
    )
}
