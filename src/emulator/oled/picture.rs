//! From an OLED controller's RAM and registers, through its SEG and COM pins, to the glass.

use super::{Oled, Variant};
use crate::clock::Nanos;
use crate::frame::Bitmap;

const ROWS: usize = 64;

/// How the glass is wired to the chip. It is upright after `A1 C8`.
#[derive(Clone, Copy)]
pub struct Glass {
    /// The column address of the left edge.
    pub first_column: usize,
    /// Even and odd rows are on opposite sides of the chip.
    pub alternate_rows: bool,
    /// The module has no supply for the glass but the chip's pump.
    pub needs_pump: bool,
    /// The module has no resistor that sets the segment current.
    pub needs_internal_reference: bool,
}

/// The pin that carries a common signal under a parameter of `DA`.
fn pin(common: usize, com_pins: u8) -> usize {
    let pin = match com_pins & 0x10 {
        0 => common,
        _ => common / 2 + common % 2 * 32,
    };
    pin ^ usize::from(com_pins & 0x20)
}

/// The RAM row on each COM pin that is scanned.
fn rows_on_pins(chip: &Oled, steps: u64) -> [Option<usize>; ROWS] {
    let settings = &chip.settings;
    let mut rows = [None; ROWS];
    for common in 0..ROWS {
        let place = match settings.rows_mirrored {
            false => common,
            true => settings.rows + ROWS - 1 - common,
        };
        let row = (place + settings.row_offset) % ROWS;
        if row < settings.rows && !settings.fading {
            let row = if settings.zoomed { row / 2 } else { row };
            let row = scrolled(chip, row, steps) + settings.start_line;
            rows[pin(common, settings.com_pins)] = Some(row % ROWS);
        }
    }
    rows
}

fn scrolled(chip: &Oled, row: usize, steps: u64) -> usize {
    let (top, height) = chip.settings.scroll_area;
    match chip.settings.scroll {
        Some(scroll) if (top..top + height).contains(&row) => {
            let distance = steps * u64::from(scroll.rows_per_step) % height as u64;
            top + (row - top + distance as usize) % height
        }
        _ => row,
    }
}

pub fn draw(chip: &Oled, at: Nanos, glass: &mut Bitmap) {
    let (settings, columns) = (&chip.settings, chip.variant.columns());
    let (ram, rows) = (chip.ram_at(at), rows_on_pins(chip, chip.scroll_steps(at)));
    let wiring = u8::from(chip.glass.alternate_rows) << 4;
    // An SSD mirrors as it stores, and an SH1106 as it scans.
    let mirrors_now = chip.variant == Variant::Sh1106 && settings.columns_mirrored;
    for (common, y) in (0..glass.height()).rev().enumerate().take(ROWS) {
        let Some(row) = rows[pin(common, wiring)] else {
            continue;
        };
        for (x, column) in (0..glass.width()).zip(chip.glass.first_column..columns) {
            let segment = columns - 1 - column;
            let byte = ram[row / 8][if mirrors_now { column } else { segment }];
            let set = (byte >> (row % 8)) & 1 != 0;
            glass.set(x, y, settings.all_lit || set != settings.inverse);
        }
    }
}
