//! Pictures of what a display should show, and of what it really shows.

use super::shared::Compositor;
use crate::display::{self, Readback};
use crate::frame::{Bitmap, Cells, Dots, Effect, Picture};
use crate::scene::Scene;

/// Drawn for a character that no font has.
const EMPTY_BOX: Dots = [0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F, 0x00];

pub struct Snapshot {
    /// With a chequer in place of `grey`.
    pub pixels: Bitmap,
    pub grey: Bitmap,
    /// The text of a character panel. Empty for a graphic panel.
    pub lines: Vec<String>,
}

impl Compositor {
    /// The current frame without the pixel shift, and with every character of a secret masked.
    /// What blinks is showing.
    pub async fn snapshot(&self) -> Snapshot {
        let mut frame = self.flush().await;
        if self.read(Scene::shows_secret) {
            frame = self.edit(Scene::compose_concealed);
        }
        let frame = self.read(|scene| scene.unshifted(frame));
        let (pixels, lines) = match frame.picture {
            Picture::Pixels(pixels) => (pixels, Vec::new()),
            Picture::Cells(cells) => (render_cells(&cells), cells.lines()),
        };
        let grey = match frame.effect {
            Some(Effect::HalfTone(grey)) => grey,
            _ => Bitmap::blank(pixels.width(), pixels.height()),
        };
        Snapshot {
            pixels,
            grey,
            lines,
        }
    }

    /// Waits until the current frame is on the glass, then reads it back from the controller.
    /// If the glass may have shown part of a secret meanwhile, gives the masked frame instead.
    pub async fn read_glass(&self) -> Result<Snapshot, display::Error> {
        let before = self.read(|scene| (!scene.shows_secret()).then(|| scene.secrets_shown()));
        self.sync().await;
        let Readback { pixels, grey, text } = self.display().glass().await?;
        if before != Some(self.read(Scene::secrets_shown)) {
            return Ok(self.snapshot().await);
        }
        let lines = text.into_iter().flatten().collect();
        Ok(Snapshot {
            pixels,
            grey,
            lines,
        })
    }
}

fn render_cells(cells: &Cells) -> Bitmap {
    const WIDTH: usize = Cells::CELL_WIDTH;
    const HEIGHT: usize = Cells::CELL_HEIGHT;
    let (columns, rows) = cells.size();
    Bitmap::from_fn(columns * WIDTH, rows * HEIGHT, |x, y| {
        let y = if cells.double_height { y / 2 } else { y };
        let dots = cells.rows[y / HEIGHT][x / WIDTH].dots.unwrap_or(EMPTY_BOX);
        let row = dots.get(y % HEIGHT);
        row.is_some_and(|row| row & (0x10 >> (x % WIDTH)) != 0)
    })
}
