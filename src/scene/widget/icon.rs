//! A named drawing, as large as its area allows.

use crate::scene::buffer::Buffer;
use crate::scene::error::unknown;
use crate::scene::geometry::Rect;
use crate::scene::icons::{ICONS, Icon};
use crate::scene::outline::Outline;
use crate::scene::raster::{self, Ink};
use crate::scene::value::Problem;

/// Pixels. Below this, the drawings that were made dot by dot look better.
const MIN_OUTLINE: usize = 22;

/// The empty name shows nothing.
pub fn check(name: &str) -> Result<(), Problem> {
    if name.is_empty() || find(name).is_some() {
        return Ok(());
    }
    let known = ICONS.iter().map(|icon| icon.name);
    Err(format!("names the {}", unknown("icon", name, known)))
}

pub fn paint(buffer: &mut Buffer, name: &str) {
    let Some(icon) = find(name) else { return };
    match buffer {
        Buffer::Cells(grid) => {
            let place = Rect::new(0, 0, 1, 1).centred_in(grid.bounds());
            grid.set(place.x, place.y, icon.cell());
        }
        Buffer::Pixels(bitmap) => {
            let area = Rect::of(bitmap);
            let side = bitmap.width().min(bitmap.height());
            if side >= MIN_OUTLINE
                && let Some(outline) = Outline::named(icon.name)
            {
                let drawing = outline.draw(side);
                let place = Rect::of(&drawing).centred_in(area);
                return raster::blit(bitmap, &drawing, (place.x, place.y), area, Ink::On);
            }
            let scale_of = |size: Rect| (area.width / size.width).min(area.height / size.height);
            let (drawing, scale) = match scale_of(Rect::of(&icon.large)) {
                0 => (&icon.small, scale_of(Rect::of(&icon.small)).max(1)),
                scale => (&icon.large, scale),
            };
            let size = Rect::of(drawing);
            let place = Rect::new(0, 0, size.width * scale, size.height * scale).centred_in(area);
            raster::enlarge(bitmap, drawing, (place.x, place.y), scale, Ink::On);
        }
    }
}

fn find(name: &str) -> Option<&'static Icon> {
    let name = name.trim_end().replace('_', "-");
    (ICONS.iter()).find(|icon| icon.name.eq_ignore_ascii_case(&name))
}
