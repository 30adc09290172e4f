//! How a graphic module arranges its pixels, and whether its controller and RAM can.

use super::error::Result;
use super::table::Table;
use super::units::Quantity;
use super::value::{Flag, OrWord, Whole};
use crate::panel::{Facts, Layout, ScanLimits};

pub const RAM: Quantity = Quantity {
    range: 1024..=65536,
    units: &[("kib", 1024), ("kb", 1024), ("k", 1024)],
    description: "a size from \"1 KiB\" to \"64 KiB\"",
};

pub fn read(
    table: &mut Table,
    (width, height): (usize, usize),
    known: Option<Layout>,
    facts: &Facts,
    limits: &ScanLimits,
) -> Result<Layout> {
    let (chip, max_lines) = (facts.title, limits.lines);
    let dual_scan = table.or("dual_scan", Flag, known.is_some_and(|k| k.dual_scan))?;
    if height > max_lines {
        let cause = format!("{chip} scans at most {max_lines} lines, not {height}");
        return Err(table.error("height", cause));
    }
    if height > limits.single_scan_lines && !dual_scan {
        let max = limits.single_scan_lines;
        let cause = format!("{chip} scans over {max} lines only with dual_scan = true");
        return Err(table.error("height", cause));
    }
    if dual_scan && height % 2 == 1 {
        let cause = format!("{height} lines do not make the two equal halves of a dual scan");
        return Err(table.error("height", cause));
    }

    let default = known.map_or(8, |known| known.pixels_per_byte);
    let pixels_per_byte = table.or("pixels_per_byte", Whole(5..=8), default)?;
    let row = width.div_ceil(pixels_per_byte);
    if row > limits.bytes_per_line {
        let cause = format!(
            "{width} pixels at {pixels_per_byte} a byte are {row} bytes a line; {chip} shows at most {}",
            limits.bytes_per_line
        );
        return Err(table.error("width", cause));
    }
    let pitches = OrWord(Whole(1..=limits.pitch), "auto");
    let pitch = table.or("pitch", pitches, known.and_then(|known| known.pitch))?;
    if let Some(pitch) = pitch.filter(|&pitch| pitch < row) {
        let cause = format!("{pitch} is less than the {row} bytes that one line shows");
        return Err(table.error("pitch", cause));
    }

    // No module has less than 8 KiB, or too little for its own glass.
    let frame = pitch.unwrap_or(row) * height;
    let smallest = frame.next_power_of_two().clamp(8192, 65536);
    let ram = table.or("ram", RAM, known.map_or(smallest, |k| k.ram) as u32)? as usize;
    if !ram.is_power_of_two() {
        let cause = format!("{ram} bytes is not a power of two, such as \"8 KiB\" or \"32 KiB\"");
        return Err(table.error("ram", cause));
    }
    if frame > ram {
        let candidates = ["ram", "pitch", "height", "width"];
        let key = candidates.into_iter().find(|key| table.has(key));
        let cause = format!("a frame of {frame} bytes does not fit in {ram} bytes of RAM");
        return Err(table.error(key.unwrap_or("ram"), cause));
    }
    Ok(Layout {
        ram,
        pixels_per_byte,
        pitch,
        dual_scan,
    })
}
