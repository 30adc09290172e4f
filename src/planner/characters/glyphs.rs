//! Chooses a character code for each cell: from the ROM where it can be trusted or has a
//! look-alike, else from the eight RAM glyphs, else a base letter, else a placeholder.

use unicode_normalization::UnicodeNormalization;

use crate::frame::{Cell, Dots};

const SLOTS: usize = 8;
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

/// Gives the code of each character that a chip's ROM is known to have.
#[derive(Clone, Copy)]
pub struct Rom<'a>(pub &'a dyn Fn(char) -> Option<u8>);

impl Rom<'_> {
    fn code(self, symbol: char) -> Option<u8> {
        self.0(symbol).or_else(|| self.0(look_up(&LOOK_ALIKES, symbol)?))
    }

    fn base_letter(self, symbol: char) -> Option<u8> {
        let decomposed = || symbol.nfkd().next().filter(|base| !base.is_whitespace());
        self.code(look_up(&NEAR_LETTERS, symbol).or_else(decomposed)?)
    }

    fn needs_glyph(self, cell: &Cell) -> Option<Dots> {
        cell.dots
            .filter(|dots| self.code(cell.symbol).is_none() && *dots != [0; 8])
    }
}

#[derive(Default)]
pub struct GlyphCache {
    slots: Slots,
    substitutes: Substitutes,
}

impl GlyphCache {
    /// The code for each cell, once the chip holds the new [`slots`](Self::slots).
    pub fn codes(&mut self, cells: &[Cell], rom: Rom) -> Vec<u8> {
        self.slots = allocate(cells, &self.slots, &mut self.substitutes, rom);
        cells
            .iter()
            .map(|cell| code(cell, &self.slots, rom))
            .collect()
    }

    pub fn slots(&self) -> Slots {
        self.slots
    }
}

/// The cells of the last frame that showed a base letter for want of a glyph.
#[derive(Default)]
struct Substitutes(Vec<Substitute>);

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
fn allocate(cells: &[Cell], loaded: &Slots, substitutes: &mut Substitutes, rom: Rom) -> Slots {
    let scrolling = substitutes.scrolling(cells);
    let mut wanted: Vec<_> = cells
        .iter()
        .filter(|cell| !scrolling.contains(&cell.symbol))
        .filter_map(|cell| Some((cell.symbol, rom.needs_glyph(cell)?)))
        .collect();
    // Characters with no base letter to fall back on get glyphs first.
    wanted.sort_by_key(|&(symbol, dots)| {
        (
            rom.base_letter(symbol).is_some(),
            !loaded.contains(&Some(dots)),
        )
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
        rom.needs_glyph(cell).is_some()
            && !slots.contains(&cell.dots)
            && rom.base_letter(cell.symbol).is_some()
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

fn code(cell: &Cell, slots: &Slots, rom: Rom) -> u8 {
    let glyph = || {
        slots
            .iter()
            .position(|slot| slot.is_some() && *slot == cell.dots)
    };
    rom.code(cell.symbol)
        .or_else(|| (cell.dots == Some([0; 8])).then_some(b' '))
        .or_else(|| glyph().map(|slot| slot as u8))
        .or_else(|| rom.base_letter(cell.symbol))
        .unwrap_or(PLACEHOLDER)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::{self, Apu0594};

    const ROM: Rom = Rom(&Apu0594::rom_code);

    fn cells(text: &str) -> Vec<Cell> {
        let dots = |symbol| u64::from(symbol).to_le_bytes();
        text.chars()
            .map(|symbol| Cell {
                symbol,
                dots: Some(dots(symbol)),
            })
            .collect()
    }

    fn codes(text: &str, cache: &mut GlyphCache) -> Vec<u8> {
        cache.codes(&cells(text), ROM)
    }

    #[test]
    fn only_trusted_codes_come_from_the_rom() {
        assert_eq!(
            codes("A}\\~°°", &mut GlyphCache::default()),
            [b'A', b'}', 0, 1, 2, 2]
        );
    }

    #[test]
    fn past_eight_glyphs_come_base_letters_and_then_the_placeholder() {
        assert_eq!(
            codes("éłαβγδεζηθι", &mut GlyphCache::default()),
            *b"el\0\x01\x02\x03\x04\x05\x06\x07?"
        );
    }

    #[test]
    fn glyphs_keep_their_slots_until_others_need_them() {
        let mut cache = GlyphCache::default();
        codes("αβγδεζηθ", &mut cache);
        assert_eq!(codes("θéα", &mut cache), [7, 1, 0]);
    }

    #[test]
    fn look_alikes_come_from_the_rom() {
        assert_eq!(
            codes("Привет мир, как дела", &mut GlyphCache::default()),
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
            let mut cache = GlyphCache::default();
            let mut has_glyph = vec![None; text.len()];
            // Each picture comes twice, as it does when something else on the panel changes.
            for start in starts.into_iter().flat_map(|start| [start; 2]) {
                let codes = cache.codes(&text[start..][..16], ROM);
                for index in start..start + 16 {
                    let now = usize::from(codes[index - start]) < SLOTS;
                    assert_eq!(*has_glyph[index].get_or_insert(now), now, "{index}");
                }
            }
        }
    }

    #[test]
    fn a_letter_that_stands_still_gets_a_glyph_once_one_is_free() {
        let mut cache = GlyphCache::default();
        for (text, has_glyph) in [("éαβγδεζηθ", false), ("é", true)] {
            assert_eq!(codes(text, &mut cache)[0] != b'e', has_glyph);
        }
    }

    #[test]
    fn each_hd44780_rom_saves_glyphs_for_what_it_lacks() {
        let codes = |rom: panel::Rom| {
            GlyphCache::default().codes(&cells("Соö°é\\"), Rom(&|symbol| rom.code(symbol)))
        };
        assert_eq!(codes(panel::Rom::A00), b"Co\xEF\xDF\x01\x00");
        assert_eq!(codes(panel::Rom::A02), b"Co\xF6\xB0\xE9\x5C");
    }
}
