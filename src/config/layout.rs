//! How a graphic module arranges its pixels, and whether its controller and RAM can.

use super::error::Result;
use super::table::Table;
use super::units::Quantity;
use super::value::{Flag, OrWord, Whole};
use crate::panel::Layout;

const RAM: Quantity = Quantity {
    range: 1024..=65536,
    units: &[("kib", 1024), ("kb", 1024), ("k", 1024)],
    description: "a size from \"1 KiB\" to \"64 KiB\"",
};

/// The most that a graphic controller can scan.
pub struct Limits {
    chip: &'static str,
    bytes_per_line: usize,
    pitch: usize,
    single_scan_lines: usize,
}

/// Both controllers count at most this many lines, with dual scan or without.
const MAX_LINES: usize = 256;

pub const SED1335: Limits = Limits {
    chip: "SED1335",
    bytes_per_line: 239,
    pitch: 65535,
    single_scan_lines: MAX_LINES,
};

pub const T6963C: Limits = Limits {
    chip: "T6963C",
    bytes_per_line: 80,
    pitch: 255,
    single_scan_lines: 128,
};

pub fn read(
    table: &mut Table,
    (width, height): (usize, usize),
    known: Option<Layout>,
    limits: &Limits,
) -> Result<Layout> {
    let chip = limits.chip;
    let dual_scan = table.or("dual_scan", Flag, known.is_some_and(|k| k.dual_scan))?;
    if height > MAX_LINES {
        let cause = format!("a {chip} scans at most {MAX_LINES} lines, not {height}");
        return Err(table.error("height", cause));
    }
    if height > limits.single_scan_lines && !dual_scan {
        let most = limits.single_scan_lines;
        let cause = format!("a {chip} scans over {most} lines only with dual_scan = true");
        return Err(table.error("height", cause));
    }
    if dual_scan && height % 2 == 1 {
        let cause = format!("{height} lines do not make the two equal halves of a dual scan");
        return Err(table.error("height", cause));
    }

    let usual = known.map_or(8, |known| known.pixels_per_byte);
    let pixels_per_byte = table.or("pixels_per_byte", Whole(5..=8), usual)?;
    let row = width.div_ceil(pixels_per_byte);
    if row > limits.bytes_per_line {
        let cause = format!(
            "{width} pixels at {pixels_per_byte} a byte are {row} bytes a line; a {chip} shows at most {}",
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
    let least = frame.next_power_of_two().clamp(8192, 65536);
    let ram = table.or("ram", RAM, known.map_or(least, |k| k.ram) as u32)? as usize;
    if !ram.is_power_of_two() {
        let cause = format!("{ram} bytes is not a power of two, such as \"8 KiB\" or \"32 KiB\"");
        return Err(table.error("ram", cause));
    }
    if frame > ram {
        let blamed = ["ram", "pitch", "height", "width"];
        let key = blamed.into_iter().find(|key| table.has(key));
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
