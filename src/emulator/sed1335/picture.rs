//! From the SED1335's RAM and registers to pixels.

use super::Sed1335;
use super::registers::Registers;
use crate::emulator::font;
use crate::emulator::ram::locate;
use crate::emulator::raster::shift_out;
use crate::frame::{Bitmap, Dots};

/// Where an external font ROM answers.
const EXTERNAL_FONT: u16 = 0xF000;

/// The line of a screen block that a layer shows. Both count from 0.
#[derive(Clone, Copy)]
struct Source {
    block: usize,
    line: usize,
}

/// One line of one layer.
#[derive(Default)]
struct Layer {
    bytes: Vec<u8>,
    /// All ones, or 0 in the dark phase of flashing.
    lit: u8,
}

pub fn draw(chip: &Sed1335, frame: u64, glass: &mut Bitmap) {
    let registers = &chip.registers;
    // Moving right brings in the end of the byte before the line's first.
    let lead = usize::from(chip.spec.hdot_moves_right && registers.hdot != 0);
    let skip = match lead {
        0 => registers.hdot,
        _ => cell_width(registers, 1).saturating_sub(registers.hdot),
    };
    let columns = lead + usize::from(registers.cr) + 1;
    let mut layers: [Layer; 3] = Default::default();
    for y in 0..glass.height() {
        for (layer, source) in layers.iter_mut().zip(sources(chip, y, glass.height())) {
            layer.bytes.clear();
            layer.bytes.resize(columns, 0);
            if let Some(source) = source {
                layer.lit = fetch(chip, source, frame, lead as u16, &mut layer.bytes);
            }
        }
        let cells = (0..columns).map(|column| {
            let bits = combine(registers, &layers, column);
            (bits, cell_width(registers, column + lead))
        });
        glass.edit_row(y, |row| shift_out(row, skip, cells));
    }
}

/// Between frames 0 and 2, only the fastest flashing changes anything.
pub fn draw_half_tone(chip: &Sed1335, glass: &mut Bitmap) {
    if (0..3).any(|block| chip.registers.flash_mode(block) == 3) {
        let mut later = glass.clone();
        draw(chip, 0, glass);
        draw(chip, 2, &mut later);
        *glass = glass.xor(&later);
    }
}

/// Cells wider than a byte take two, and the second is the one cut short.
fn cell_width(registers: &Registers, column: usize) -> u8 {
    match registers.fx {
        0..8 => registers.fx + 1,
        _ if column.is_multiple_of(2) => 8,
        _ => registers.fx - 7,
    }
}

/// What each of the three layers shows in row `y` of the glass.
fn sources(chip: &Sed1335, y: usize, glass_height: usize) -> [Option<Source>; 3] {
    let registers = &chip.registers;
    // Under either reading, the largest SL spans the tallest glass.
    let height = |sl| usize::from(sl) + usize::from(!chip.spec.split_at_sl || sl == u8::MAX);
    let heights = registers.sl.map(height);
    let lower = chip.dual_glass && y >= glass_height / 2;
    let y = if lower { y - glass_height / 2 } else { y };
    // Glass with more rows than the scan has lines repeats them.
    let line = y % registers
        .lines()
        .div_ceil(1 + usize::from(registers.dual_panel()));
    let within = |block: usize| (line < heights[block % 2]).then_some(Source { block, line });
    match (registers.dual_panel(), lower) {
        (true, false) => [within(0), within(1), None],
        (true, true) => [within(2), within(3), None],
        (false, true) => [None; 3],
        _ if registers.three_layers() => [within(0), within(1), Some(Source { block: 2, line })],
        _ => {
            let mut layers = [within(0), within(1), None];
            let shorter = usize::from(heights[1] < heights[0]);
            if let Some(line) = line.checked_sub(heights[shorter]) {
                layers[shorter] = Some(Source { block: 2, line });
            }
            layers
        }
    }
}

/// Fills `bytes` with a block's line, from `lead` bytes before its start. Returns [`Layer::lit`].
fn fetch(chip: &Sed1335, source: Source, frame: u64, lead: u16, bytes: &mut [u8]) -> u8 {
    let registers = &chip.registers;
    let Source { block, line } = source;
    let lit = match registers.flash_mode(block) {
        0 => return 0,
        1 => true,
        2 => frame % 32 < 16,
        _ => frame % 4 < 2,
    };
    let home = registers.sad[block].wrapping_sub(lead);
    let has_cursor = cursor_lit(registers, frame)
        && if registers.three_layers() {
            block == 2
        } else {
            block.is_multiple_of(2)
        };
    if registers.is_text(block) {
        let drop = usize::from(block == 0 && registers.text_dropped_a_line());
        let Some(line) = line.checked_sub(drop) else {
            return 0;
        };
        let height = usize::from(registers.fy) + 1;
        let start = locate(home, line / height, registers.ap, 0);
        for (column, byte) in (0..).zip(&mut *bytes) {
            *byte = glyph_row(chip, chip.ram[start.wrapping_add(column)], line % height);
        }
        if has_cursor {
            add_cursor(registers, start, line % height, bytes);
        }
    } else {
        let start = locate(home, line, registers.ap, 0);
        for (column, byte) in (0..).zip(&mut *bytes) {
            *byte = chip.ram[start.wrapping_add(column)];
        }
        // In graphics the cursor hangs down from its byte.
        for row in (0..=line.min(15)).filter(|_| has_cursor) {
            add_cursor(
                registers,
                locate(home, line - row, registers.ap, 0),
                row,
                bytes,
            );
        }
    }
    if lit { 0xFF } else { 0 }
}

/// A flashing cursor is on for 70 % of its period.
fn cursor_lit(registers: &Registers, frame: u64) -> bool {
    match registers.flashing & 3 {
        0 => false,
        1 => true,
        2 => frame % 32 < 22,
        _ => frame % 64 < 45,
    }
}

/// Draws `row` of the cursor, if its address is among the `bytes` that follow `start`.
fn add_cursor(registers: &Registers, start: u16, row: usize, bytes: &mut [u8]) {
    let [crx, cm_cry] = registers.cursor_form;
    let (is_block, cry) = (cm_cry & 0x80 != 0, usize::from(cm_cry & 0x0F));
    if row == cry || (is_block && row < cry) {
        let column = usize::from(registers.cursor.wrapping_sub(start));
        let dots = (u16::MAX << (15 - (crx & 0x0F).min(registers.fx))).to_be_bytes();
        for (byte, dots) in bytes.iter_mut().skip(column).zip(dots) {
            *byte |= dots;
        }
    }
}

fn glyph_row(chip: &Sed1335, code: u8, row: usize) -> u8 {
    let registers = &chip.registers;
    let rows = registers.glyph_rows();
    let stored = |table, slot: u8| chip.ram[locate(table, slot.into(), rows.into(), row)];
    let built_in = |dots: Dots| dots.get(row).map_or(0, |dots| dots << 3);
    match code {
        _ if row >= rows.into() => 0,
        0x80..=0x9F => stored(registers.sag, code),
        0xE0..=0xFF if registers.second_glyph_bank() => stored(registers.sag, code & !0x40),
        _ if !registers.external_font() => built_in(rom_glyph(code)),
        _ if chip.ram.fills_address_space() => stored(EXTERNAL_FONT, code),
        _ => built_in(font::MARKER),
    }
}

fn rom_glyph(code: u8) -> Dots {
    match code {
        0x5C => font::glyph('¥'),
        0x7E => font::glyph('→'),
        0x7F => font::glyph('←'),
        _ => font::ascii(code),
    }
}

fn combine(registers: &Registers, layers: &[Layer; 3], column: usize) -> u8 {
    let [one, two, three] = layers
        .each_ref()
        .map(|layer| layer.bytes[column] & layer.lit);
    match registers.overlay & 3 {
        0 => one | two | three,
        1 => (one ^ two) | three,
        2 => (one & two) | three,
        // A pixel of an upper layer hides those below it even while it flashes off.
        _ => one | (!layers[0].bytes[column] & (two | (!layers[1].bytes[column] & three))),
    }
}
