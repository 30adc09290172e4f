//! Addresses areas of an OLED's RAM, leaving out what the chip already holds.

use std::ops::Range;

use super::PAGES;
use super::cover::{Area, Overheads};
use crate::controller::Script;
use crate::controller::oled::command::{Sh1106, Ssd};
use crate::panel::Oled;

/// A command that sets one side of a window.
const SIDE_BYTES: usize = 3;
/// An I2C message's address and control byte.
pub const MESSAGE_BYTES: usize = 2;

#[derive(Clone)]
pub struct Pointer {
    chip: Oled,
    /// The area that was written last, if nothing has moved the pointer since.
    last: Option<Area>,
}

impl Pointer {
    /// A pointer that may be anywhere.
    pub fn unknown(chip: Oled) -> Self {
        Self { chip, last: None }
    }

    pub fn overheads(&self) -> Overheads {
        let (max_pages, new_pages, same_pages) = match self.chip.model.has_windows() {
            true => (PAGES, 2 * SIDE_BYTES, SIDE_BYTES),
            false => (1, 3, 2),
        };
        Overheads {
            max_pages,
            new_pages: new_pages + 2 * MESSAGE_BYTES,
            same_pages: same_pages + 2 * MESSAGE_BYTES,
        }
    }

    /// Returns the area that must now be written whole, which may be larger than `area`.
    pub fn address(&mut self, area: Area, script: &mut Script) -> Area {
        let area = match self.chip.model.has_windows() {
            true => self.set_window(area, script),
            false => self.set_position(area, script),
        };
        self.last = Some(area.clone());
        area
    }

    /// Filling a window brings the pointer back to its start, so the last one can serve again.
    fn set_window(&self, mut area: Area, script: &mut Script) -> Area {
        let last = self.last.as_ref();
        if let Some(last) = last {
            area = widened(&area, last);
        }
        if last.is_none_or(|last| last.columns != area.columns) {
            let (start, end) = (area.columns.start, area.columns.end);
            script.push(Ssd::Columns(self.in_ram(start)..self.in_ram(end)));
        }
        if last.is_none_or(|last| last.pages != area.pages) {
            script.push(Ssd::Pages(area.pages.start as u8..area.pages.end as u8));
        }
        area
    }

    fn set_position(&self, area: Area, script: &mut Script) -> Area {
        let (last, column) = (self.last.as_ref(), self.in_ram(area.columns.start));
        if last.is_none_or(|last| last.pages != area.pages) {
            script.push(Sh1106::Page(area.pages.start as u8));
        }
        script.push(Sh1106::LowColumn(column));
        // A clone may keep the nibble that was set last, and not the pointer's, so both must fit.
        let fits = |other| self.in_ram(other) >> 4 == column >> 4;
        if last.is_none_or(|last| !fits(last.columns.start) || !fits(last.columns.end)) {
            script.push(Sh1106::HighColumn(column));
        }
        area
    }

    fn in_ram(&self, column: usize) -> u8 {
        (self.chip.first_column + column) as u8
    }
}

/// `area` with the columns or the pages of `window`, where that is cheaper than setting its own.
fn widened(area: &Area, window: &Area) -> Area {
    let sides = |own: &Range<usize>, set: &Range<usize>| {
        let is_inside = set.start <= own.start && own.end <= set.end;
        [own.clone(), if is_inside { set } else { own }.clone()]
    };
    let cost = |area: &Area| {
        let sides =
            usize::from(area.columns != window.columns) + usize::from(area.pages != window.pages);
        area.bytes() + sides * SIDE_BYTES + sides.min(1) * MESSAGE_BYTES
    };
    let mut best = area.clone();
    for columns in sides(&area.columns, &window.columns) {
        for pages in sides(&area.pages, &window.pages) {
            let columns = columns.clone();
            best = std::cmp::min_by_key(best, Area { columns, pages }, cost);
        }
    }
    best
}
