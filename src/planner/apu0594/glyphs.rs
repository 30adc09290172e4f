//! Chooses a character code for each cell: from the ROM where it can be trusted or has a
//! look-alike, else from the eight RAM glyphs, else a base letter, else a placeholder.

use unicode_normalization::UnicodeNormalization;

use crate::frame::{Cell, Dots};
use crate::panel::Apu0594;

pub const SLOTS: usize = Apu0594::USER_GLYPHS;
const PLACEHOLDER: u8 = b'?';

/// What each RAM glyph holds; `None` where that is unknown.
pub type Slots = [Option<Dots>; SLOTS];

/// Characters that look the same as ASCII ones, and those.
const LOOK_ALIKES: [(&str, &str); 3] = [
    ("АВЕКМНОРСТХЅІЈаеорсухѕіј", "ABEKMHOPCTXSIJaeopcyxsij"),
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo"),
    ("‐‑‒–−‘’“”", "-----''\"\""),
];

/// Letters that can still be read as ASCII ones, though Unicode does not decompose them.
const NEAR_LETTERS: [(&str, &str); 2] = [("ıłŁøØđĐ", "ilLoOdD"), ("вкмнтьУЗ", "BKMHTbY3")];

fn look_up(table: &[(&str, &str)], symbol: char) -> Option<char> {
    let mut pairs = (table.iter()).flat_map(|(from, to)| from.chars().zip(to.chars()));
    pairs.find_map(|(from, to)| (from == symbol).then_some(to))
}

fn rom_code(symbol: char) -> Option<u8> {
    Apu0594::rom_code(symbol).or_else(|| Apu0594::rom_code(look_up(&LOOK_ALIKES, symbol)?))
}

fn base_letter(symbol: char) -> Option<u8> {
    let decomposed = || symbol.nfkd().next().filter(|base| !base.is_whitespace());
    rom_code(look_up(&NEAR_LETTERS, symbol).or_else(decomposed)?)
}

fn needs_glyph(cell: &Cell) -> Option<Dots> {
    cell.dots
        .filter(|dots| rom_code(cell.symbol).is_none() && *dots != [0; 8])
}

/// The cells of the last frame that showed a base letter for want of a glyph.
#[derive(Default)]
pub struct Substitutes(Vec<Substitute>);

struct Substitute {
    index: usize,
    symbol: char,
    scrolls: bool,
}

impl Substitutes {
    /// The symbols among them that are scrolling: they have moved by one cell, now or earlier.
    fn scrolling(&self, cells: &[Cell]) -> Vec<char> {
        let scrolls = |it: &&Substitute| {
            let is_at = |index| {
                cells
                    .get(index)
                    .is_some_and(|c: &Cell| c.symbol == it.symbol)
            };
            let stays = is_at(it.index);
            let has_neighbour = is_at(it.index.wrapping_sub(1)) || is_at(it.index + 1);
            if stays { it.scrolls } else { has_neighbour }
        };
        self.0.iter().filter(scrolls).map(|it| it.symbol).collect()
    }
}

/// The RAM glyphs that `cells` should have, changing as few of the `loaded` ones as it can.
///
/// A letter keeps its look while it scrolls: one with a glyph does not lose it to another accent,
/// and one that came in as its base letter does not gain an accent half way.
pub fn allocate(cells: &[Cell], loaded: &Slots, substitutes: &mut Substitutes) -> Slots {
    let scrolling = substitutes.scrolling(cells);
    let mut wanted: Vec<_> = cells
        .iter()
        .filter(|cell| !scrolling.contains(&cell.symbol))
        .filter_map(|cell| Some((cell.symbol, needs_glyph(cell)?)))
        .collect();
    // Characters with no base letter to fall back on get glyphs first.
    wanted.sort_by_key(|&(symbol, dots)| {
        (base_letter(symbol).is_some(), !loaded.contains(&Some(dots)))
    });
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

    let substituted = cells.iter().enumerate().filter(|(_, cell)| {
        needs_glyph(cell).is_some()
            && !slots.contains(&cell.dots)
            && base_letter(cell.symbol).is_some()
    });
    substitutes.0 = substituted
        .map(|(index, &Cell { symbol, .. })| Substitute {
            index,
            symbol,
            scrolls: scrolling.contains(&symbol),
        })
        .collect();
    slots
}

pub fn code(cell: &Cell, slots: &Slots) -> u8 {
    let glyph = || {
        slots
            .iter()
            .position(|slot| slot.is_some() && *slot == cell.dots)
    };
    rom_code(cell.symbol)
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
        *slots = allocate(&cells(text), slots, &mut Substitutes::default());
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

    #[test]
    fn look_alikes_come_from_the_rom() {
        assert_eq!(
            codes("Привет мир, как дела", &mut Slots::default()),
            *b"\0p\x01\x04e\x05 \x06\x01p, \x07a\x07 \x02e\x03a"
        );
        for (from, to) in LOOK_ALIKES.iter().chain(&NEAR_LETTERS) {
            assert_eq!(from.chars().count(), to.len(), "{from}");
        }
    }

    #[test]
    fn a_letter_keeps_its_look_while_it_scrolls() {
        let text = cells("Příliš žluťoučký kůň úpěl ďábelské ódy, áéíóúàèìòùâêîôû end of the text");
        let forwards: Vec<_> = (0..=text.len() - 16).collect();
        for starts in [forwards.iter().rev().copied().collect(), forwards] {
            let (mut slots, mut substitutes) = Default::default();
            let mut has_glyph = vec![None; text.len()];
            // Each picture comes twice, as it does when something else on the panel changes.
            for start in starts.into_iter().flat_map(|start| [start; 2]) {
                slots = allocate(&text[start..][..16], &slots, &mut substitutes);
                for index in start..start + 16 {
                    let now = usize::from(code(&text[index], &slots)) < SLOTS;
                    assert_eq!(*has_glyph[index].get_or_insert(now), now, "{index}");
                }
            }
        }
    }

    #[test]
    fn a_letter_that_stands_still_gets_a_glyph_once_one_is_free() {
        let (mut slots, mut substitutes) = Default::default();
        for (text, has_glyph) in [("éαβγδεζηθ", false), ("é", true)] {
            slots = allocate(&cells(text), &slots, &mut substitutes);
            assert_eq!(code(&cells(text)[0], &slots) != b'e', has_glyph);
        }
    }
}
