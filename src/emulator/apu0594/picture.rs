//! From the APU0594's RAM and registers to characters and dots.

use super::{Apu0594, Memory};
use crate::emulator::characters::Characters;
use crate::emulator::chip::ChipModel;
use crate::emulator::font;
use crate::frame::{Bitmap, Cells, Dots};

const COLUMNS: usize = 16;
/// This many steps from the contrast that the glass needs, nothing can be read.
const CONTRAST_TOLERANCE: u8 = 8;
const SOLID: Dots = [0x1F; 8];

#[derive(PartialEq)]
enum Look {
    Blank,
    Legible,
    Black,
}

fn look(chip: &Apu0594) -> Look {
    let (registers, needs) = (&chip.registers, &chip.glass);
    let too_faint = needs.contrast.saturating_sub(registers.contrast) >= CONTRAST_TOLERANCE;
    let too_dark = registers.contrast.saturating_sub(needs.contrast) >= CONTRAST_TOLERANCE;
    if !chip.display_on() || too_faint || registers.quarter_bias != needs.quarter_bias {
        Look::Blank
    } else if too_dark || registers.all_on {
        Look::Black
    } else {
        Look::Legible
    }
}

/// The column, row and DDRAM address of each cell that is scanned.
fn cells(chip: &Apu0594) -> impl Iterator<Item = (usize, usize, usize)> {
    let registers = &chip.registers;
    let rows = if registers.one_line || registers.double_height {
        1
    } else {
        2
    };
    let shift = usize::from(registers.shift);
    (0..rows * COLUMNS).map(move |n| (n % COLUMNS, n / COLUMNS, (n + shift) % (2 * COLUMNS)))
}

fn has_cursor(chip: &Apu0594, address: usize) -> bool {
    let registers = &chip.registers;
    (registers.cursor || registers.blink)
        && registers.memory == Memory::Display
        && usize::from(registers.address) == address
}

fn is_stretched(chip: &Apu0594) -> bool {
    chip.registers.double_height && !chip.registers.one_line
}

fn rom_symbol(code: u8) -> Option<char> {
    match code {
        0x10 => Some('▶'),
        0x20..=0x5B | 0x5D..=0x7D => Some(code.into()),
        _ => None,
    }
}

fn dots(chip: &Apu0594, code: u8) -> Dots {
    match rom_symbol(code) {
        _ if code < 0x10 => {
            std::array::from_fn(|row| chip.cgram[usize::from(code & 7) * 8 + row] & 0x1F)
        }
        Some(' '..='~') => font::ascii(code),
        Some(symbol) => font::glyph(symbol),
        None => font::MARKER,
    }
}

pub fn characters(chip: &Apu0594) -> Characters {
    let registers = &chip.registers;
    let mut shown = Characters {
        contrast: registers.contrast,
        ..Characters::blank(COLUMNS, 2)
    };
    // Annunciators are static outputs, which need neither the scan nor the booster.
    let [low, high] = registers.annunciators.map(u16::from);
    if high & 0x20 != 0 && !registers.halted {
        shown.annunciators = ((high & 0x0F) << 6) | low;
    }
    let look = look(chip);
    if look == Look::Blank {
        return shown;
    }
    shown.double_height = is_stretched(chip);
    for (column, row, address) in cells(chip) {
        let symbol = match chip.ddram[address] {
            _ if look == Look::Black => Some('█'),
            code @ ..0x10 => font::recognise(dots(chip, code)),
            code => rom_symbol(code),
        };
        shown.rows[row][column] = symbol.unwrap_or(char::REPLACEMENT_CHARACTER);
        if has_cursor(chip, address) {
            shown.cursor = Some((column, row));
        }
    }
    if registers.icon_row {
        // Bit 4 of each byte is its first segment.
        let segments = |byte: &u8| u128::from(byte.reverse_bits() >> 3);
        shown.icons = chip
            .segram
            .iter()
            .rfold(0, |icons, byte| (icons << 5) | segments(byte));
    }
    shown
}

pub fn draw(chip: &Apu0594, blink_at_rest: bool, glass: &mut Bitmap) {
    let registers = &chip.registers;
    let look = look(chip);
    let inverted = |dots: Dots| dots.map(|row| !row);
    let scale = 1 + usize::from(is_stretched(chip));
    for (column, row, address) in cells(chip).filter(|_| look != Look::Blank) {
        let mut dots = dots(chip, chip.ddram[address]);
        if has_cursor(chip, address) && registers.cursor {
            dots[7] = 0x1F;
        }
        if has_cursor(chip, address) && registers.blink && !blink_at_rest {
            dots = if registers.blink_solid {
                SOLID
            } else {
                inverted(dots)
            };
        }
        if look == Look::Black {
            dots = SOLID;
        } else if registers.reverse {
            dots = inverted(dots);
        }
        let (left, top) = (column * Cells::CELL_WIDTH, row * Cells::CELL_HEIGHT);
        for y in 0..8 * scale {
            for x in 0..5 {
                glass.set(left + x, top + y, dots[y / scale] & (0x10 >> x) != 0);
            }
        }
    }
}
