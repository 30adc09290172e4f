//! Plans for every character panel: changed cells, glyphs and settings only.

mod apu0594;
mod glyphs;
mod hd44780;

use std::ops::Range;

use glyphs::{GlyphCache, Rom, Slots};

use super::Planner;
use crate::controller::{Canary, Encode, Script};
use crate::frame::{Cell, Cells, Controls, Effect, Frame, Picture};

/// How one kind of character controller differs from the others.
pub trait CharacterChip: Copy {
    /// All that it shows apart from its cells and glyphs.
    type Settings: Copy + PartialEq;

    /// Where the driver reads the RAM glyphs.
    const GLYPHS: Range<usize>;
    /// So many unchanged cells cost no more to write again than a new address does.
    const LONGEST_BRIDGE: u8;
    /// Bytes that [`write_other_ram`](Self::write_other_ram) may write.
    const OTHER_RAM: usize = 0;

    /// Columns and rows.
    fn size(self) -> (usize, usize);

    fn address(self, column: usize, row: usize) -> u8;

    fn rom_code(self, symbol: char) -> Option<u8>;

    fn settings(self, cells: &Cells, controls: Controls) -> Self::Settings;

    /// `settings`, with nothing on the glass.
    fn hidden(settings: Self::Settings) -> Self::Settings;

    /// `settings`, with the cell at the cursor's address taking turns with its inverse, if the chip
    /// can do that.
    fn blinking(_settings: Self::Settings) -> Option<Self::Settings> {
        None
    }

    /// `settings`, with all cells inverted, if the chip can do that.
    fn inverted(_settings: Self::Settings) -> Option<Self::Settings> {
        None
    }

    /// Sets the registers in which `next` may differ from `known`, and leaves the address alone.
    fn write_settings(
        self,
        known: Option<Self::Settings>,
        next: Self::Settings,
        script: &mut Script,
    );

    /// Writes the settings that are kept in RAM, if they differ from `known`.
    fn write_other_ram(
        _known: Option<Self::Settings>,
        _next: Self::Settings,
        _script: &mut Script,
    ) {
    }

    fn home() -> impl Encode;

    fn cell_address(address: u8) -> impl Encode;

    fn glyph_address(address: u8) -> impl Encode;

    fn write(bytes: &[u8]) -> impl Encode;
}

pub struct Characters<C: CharacterChip> {
    chip: C,
    /// The address of each cell, with its column and row, in the order of the addresses.
    places: Vec<(u8, (usize, usize))>,
    cache: GlyphCache,
    /// What the chip holds; `None` before the first frame.
    shadow: Option<Contents<C::Settings>>,
    /// Where the address counter is, if that is known to be in the cells' RAM.
    address: Option<u8>,
    /// Whether the chip blinks the last frame by itself.
    blinks: bool,
    canary_calls: usize,
}

#[derive(Clone, Copy)]
struct Contents<S> {
    settings: S,
    /// By address.
    codes: [u8; 128],
    glyphs: Slots,
    cursor: Option<u8>,
}

impl<C: CharacterChip> Characters<C> {
    pub fn new(chip: C) -> Self {
        let (columns, rows) = chip.size();
        let cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)));
        let mut places = Vec::from_iter(cells.map(|at| (chip.address(at.0, at.1), at)));
        places.sort_unstable();
        Self {
            chip,
            places,
            cache: GlyphCache::default(),
            shadow: None,
            address: None,
            blinks: false,
            canary_calls: 0,
        }
    }

    /// The contents for `cells`, which take turns with `other`.
    fn blinking_contents(
        &mut self,
        cells: &Cells,
        other: &Cells,
        controls: Controls,
    ) -> Contents<C::Settings> {
        let settings = self.chip.settings(cells, controls);
        let (shown, hidden) = (cells.rows.concat(), other.rows.concat());
        let pairs = || shown.iter().zip(&hidden);
        if shown.iter().any(|cell| cell.is_inverted())
            && pairs().all(|(cell, other)| *cell == other.inverted())
            && let Some(settings) = C::inverted(settings)
        {
            return self.contents_for(&hidden, cells.cursor, settings);
        }
        let mut changing = pairs()
            .enumerate()
            .filter(|(_, (cell, other))| cell != other);
        if let (Some((index, (cell, other))), None) = (changing.next(), changing.next())
            && cell.inverted() == *other
            && cells.cursor.is_none()
            && let Some(settings) = C::blinking(settings)
        {
            let columns = self.chip.size().0;
            self.blinks = true;
            return self.contents_for(&shown, Some((index % columns, index / columns)), settings);
        }
        // Eight glyphs are too few for inverted text.
        let solid = |cell: &Cell| {
            if cell.is_inverted() {
                Cell::FULL
            } else {
                *cell
            }
        };
        let shown = Vec::from_iter(shown.iter().map(solid));
        self.contents_for(&shown, cells.cursor, settings)
    }

    /// `cells` are in reading order.
    fn contents_for(
        &mut self,
        cells: &[Cell],
        cursor: Option<(usize, usize)>,
        settings: C::Settings,
    ) -> Contents<C::Settings> {
        let chip = self.chip;
        let rom = Rom(&|symbol| chip.rom_code(symbol));
        let in_reading_order = self.cache.codes(cells, rom);
        let mut codes = [b' '; _];
        for &(address, (column, row)) in &self.places {
            codes[usize::from(address)] = in_reading_order[row * chip.size().0 + column];
        }
        Contents {
            settings,
            codes,
            glyphs: self.cache.slots(),
            cursor: cursor.map(|(column, row)| chip.address(column, row)),
        }
    }

    /// Writes the RAM in which `next` differs from `known`.
    fn write_ram(
        &mut self,
        known: Option<&Contents<C::Settings>>,
        next: &Contents<C::Settings>,
        script: &mut Script,
    ) {
        let length = script.cycles().len();
        for (slot, dots) in next.glyphs.iter().enumerate() {
            if let Some(rows) = dots
                && known.is_none_or(|known| known.glyphs[slot] != *dots)
            {
                script.push(C::glyph_address(8 * slot as u8));
                script.push(C::write(rows));
            }
        }
        C::write_other_ram(known.map(|known| known.settings), next.settings, script);
        if script.cycles().len() > length {
            self.address = None;
        }

        let mut bridge = 0;
        for &(address, _) in &self.places {
            let at = usize::from(address);
            if known.is_some_and(|known| known.codes[at] == next.codes[at]) {
                continue;
            }
            let near = address.saturating_sub(bridge)..=address;
            let start = (self.address.filter(|start| near.contains(start))).unwrap_or_else(|| {
                script.push(C::cell_address(address));
                address
            });
            script.push(C::write(&next.codes[start.into()..=at]));
            (self.address, bridge) = (Some(address + 1), C::LONGEST_BRIDGE);
        }
    }

    fn write_registers(&mut self, settings: C::Settings, script: &mut Script) {
        self.chip.write_settings(None, settings, script);
        script.push(C::home());
        self.address = None;
    }

    /// The cursor shows wherever the address counter is left.
    fn place_cursor(&mut self, script: &mut Script) {
        if let Some(cursor) = self.shadow.and_then(|shadow| shadow.cursor)
            && self.address.replace(cursor) != Some(cursor)
        {
            script.push(C::cell_address(cursor));
        }
    }
}

impl<C: CharacterChip> Planner for Characters<C> {
    fn update(&mut self, frame: &Frame, script: &mut Script) {
        let cells = match &frame.picture {
            Picture::Cells(cells) if cells.size() == self.chip.size() => cells,
            _ => return,
        };
        self.blinks = false;
        let next = match &frame.effect {
            Some(Effect::Blink(Picture::Cells(other))) if other.size() == cells.size() => {
                self.blinking_contents(cells, other, frame.controls)
            }
            _ => {
                let settings = self.chip.settings(cells, frame.controls);
                self.contents_for(&cells.rows.concat(), cells.cursor, settings)
            }
        };
        let known = self.shadow.replace(next);
        let settings = known.map_or_else(|| C::hidden(next.settings), |known| known.settings);
        if known.is_none() {
            self.write_registers(settings, script);
        }
        self.write_ram(known.as_ref(), &next, script);
        (self.chip).write_settings(Some(settings), next.settings, script);
        self.place_cursor(script);
    }

    fn blinks(&self) -> bool {
        self.blinks
    }

    fn set_registers(&mut self, script: &mut Script) {
        if let Some(shadow) = self.shadow {
            self.write_registers(shadow.settings, script);
            self.place_cursor(script);
        }
    }

    /// The RAM is about one repair slice of a graphic panel, so it is rewritten in one call.
    fn repair(&mut self, _budget: usize, script: &mut Script) -> bool {
        if let Some(shadow) = self.shadow {
            self.address = None;
            self.write_ram(None, &shadow, script);
            self.place_cursor(script);
        }
        false
    }

    fn relied_on(&self) -> usize {
        let glyphs = self.cache.slots().iter().flatten().count();
        self.places.len() + C::OTHER_RAM + 8 * glyphs
    }

    fn forget_hidden(&mut self) {}

    fn shown(&self) -> Vec<Range<usize>> {
        let runs = self.places.chunk_by(|a, b| a.0 + 1 == b.0);
        let cells = runs.map(|run| usize::from(run[0].0)..usize::from(run[0].0) + run.len());
        cells.chain([C::GLYPHS]).collect()
    }

    fn expected(&self, address: usize) -> u8 {
        let held = |shadow: Contents<_>| match address.checked_sub(C::GLYPHS.start) {
            Some(row) => shadow.glyphs[row / 8].map(|rows| rows[row % 8]),
            None => Some(shadow.codes[address]),
        };
        self.shadow.and_then(held).unwrap_or(0)
    }

    fn after_read(&mut self, script: &mut Script) {
        self.address = None;
        self.place_cursor(script);
    }

    fn canaries(&mut self) -> [Canary; 4] {
        self.canary_calls = self.canary_calls.wrapping_add(1);
        let cells = self.places.len();
        std::array::from_fn(|quarter| {
            let (address, _) = self.places[quarter * cells / 4 + self.canary_calls % (cells / 4)];
            Canary {
                address: address.into(),
                byte: self.expected(address.into()),
            }
        })
    }
}
