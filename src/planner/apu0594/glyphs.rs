//! Chooses a character code for each cell: from the ROM where it can be trusted, else from the
//! eight RAM glyphs, else a base letter, else a placeholder.

use unicode_normalization::UnicodeNormalization;

use crate::frame::{Cell, Dots};
use crate::panel::Apu0594;

pub const SLOTS: usize = Apu0594::USER_GLYPHS;
const PLACEHOLDER: u8 = b'?';

/// What each RAM glyph holds; `None` where that is unknown.
pub type Slots = [Option<Dots>; SLOTS];

fn base_letter(symbol: char) -> Option<u8> {
    Apu0594::rom_code(match symbol {
        // Unicode does not decompose these.
        'ı' => 'i',
        'ł' => 'l',
        'Ł' => 'L',
        'ø' => 'o',
        'Ø' => 'O',
        'đ' => 'd',
        'Đ' => 'D',
        _ => symbol.nfkd().next().filter(|base| !base.is_whitespace())?,
    })
}

fn needs_glyph(cell: &Cell) -> Option<Dots> {
    cell.dots
        .filter(|dots| Apu0594::rom_code(cell.symbol).is_none() && *dots != [0; 8])
}

/// The RAM glyphs that `cells` should have, changing as few of the `loaded` ones as it can.
pub fn allocate(cells: &[Cell], loaded: &Slots) -> Slots {
    let mut wanted: Vec<_> = cells
        .iter()
        .filter_map(|cell| Some((cell.symbol, needs_glyph(cell)?)))
        .collect();
    // Characters with no base letter to fall back on get glyphs first.
    wanted.sort_by_key(|&(symbol, _)| base_letter(symbol).is_some());
    let mut chosen = Vec::new();
    for (_, dots) in wanted {
        if chosen.len() < SLOTS && !chosen.contains(&Some(dots)) {
            chosen.push(Some(dots));
        }
    }

    let mut free: Vec<_> = (0..SLOTS)
        .filter(|&slot| !chosen.contains(&loaded[slot]))
        .collect();
    // Empty slots go first, which keeps glyphs that may come back.
    free.sort_by_key(|&slot| loaded[slot].is_some());
    let mut slots = *loaded;
    for (dots, slot) in chosen
        .iter()
        .filter(|dots| !loaded.contains(dots))
        .zip(free)
    {
        slots[slot] = *dots;
    }
    slots
}

pub fn code(cell: &Cell, slots: &Slots) -> u8 {
    let glyph = || {
        slots
            .iter()
            .position(|slot| slot.is_some() && *slot == cell.dots)
    };
    Apu0594::rom_code(cell.symbol)
        .or_else(|| (cell.dots == Some([0; 8])).then_some(b' '))
        .or_else(|| glyph().map(|slot| slot as u8))
        .or_else(|| base_letter(cell.symbol))
        .unwrap_or(PLACEHOLDER)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(text: &str) -> Vec<Cell> {
        let dots = |symbol| u64::from(symbol).to_le_bytes();
        text.chars()
            .map(|symbol| Cell {
                symbol,
                dots: Some(dots(symbol)),
            })
            .collect()
    }

    fn codes(text: &str, slots: &mut Slots) -> Vec<u8> {
        *slots = allocate(&cells(text), slots);
        cells(text).iter().map(|cell| code(cell, slots)).collect()
    }

    #[test]
    fn only_trusted_codes_come_from_the_rom() {
        assert_eq!(
            codes("A}\\~°°", &mut Slots::default()),
            [b'A', b'}', 0, 1, 2, 2]
        );
    }

    #[test]
    fn past_eight_glyphs_come_base_letters_and_then_the_placeholder() {
        assert_eq!(
            codes("éłαβγδεζηθι", &mut Slots::default()),
            *b"el\0\x01\x02\x03\x04\x05\x06\x07?"
        );
    }

    #[test]
    fn glyphs_keep_their_slots_until_others_need_them() {
        let mut slots = Slots::default();
        codes("αβγδεζηθ", &mut slots);
        assert_eq!(codes("θéα", &mut slots), [7, 1, 0]);
    }
}
