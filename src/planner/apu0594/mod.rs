//! Plans for the APU0594: changed cells, glyphs and settings only. Every script leaves RE at 0.

mod glyphs;

use std::ops::Range;

use glyphs::{Slots, Substitutes};

use crate::controller::apu0594::GLYPHS;
use crate::controller::apu0594::command::{Basic, Command, Extended, Function};
use crate::controller::{Canary, Script};
use crate::frame::{Cells, Frame, Picture};
use crate::panel::Apu0594;

const CELLS: usize = Apu0594::COLUMNS * Apu0594::ROWS;
const ICON_BYTES: usize = Cells::ICONS / 5;

pub struct Planner {
    chip: Apu0594,
    /// What the chip holds; `None` before the first frame.
    shadow: Option<Contents>,
    /// Where the address counter is, if that is known to be at a cell.
    address: Option<u8>,
    substitutes: Substitutes,
    canary_calls: usize,
}

#[derive(Clone, Copy)]
struct Contents {
    settings: Settings,
    codes: [u8; CELLS],
    glyphs: Slots,
    icons: [u8; ICON_BYTES],
    cursor: Option<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Settings {
    on: bool,
    /// HALT grounds the glass and stops the booster, which suits a panel that stays blank for long.
    halted: bool,
    contrast: u8,
    double_height: bool,
    icons: bool,
    annunciators: u16,
    cursor: bool,
}

impl Settings {
    fn function(self, extended: bool) -> Command<'static> {
        Command::Function(Function {
            extended,
            double_height: self.double_height,
            ..Function::default()
        })
    }
}

impl Planner {
    pub fn new(chip: Apu0594) -> Self {
        Self {
            chip,
            shadow: None,
            address: None,
            substitutes: Substitutes::default(),
            canary_calls: 0,
        }
    }

    fn contents_for(&mut self, frame: &Frame, cells: &Cells) -> Contents {
        let on = !frame.controls.blanked;
        let flat = &cells.rows.concat();
        let loaded = self
            .shadow
            .map_or_else(Slots::default, |shadow| shadow.glyphs);
        let glyphs = glyphs::allocate(flat, &loaded, &mut self.substitutes);
        // Each byte holds five segments, the first of them in bit 4.
        let icon_byte = |n: usize| ((cells.icons >> (5 * n)) as u8).reverse_bits() >> 3;
        Contents {
            settings: Settings {
                on,
                halted: !on,
                contrast: frame.controls.contrast.unwrap_or(self.chip.contrast),
                double_height: cells.double_height,
                icons: on && cells.icons != 0,
                annunciators: if on { cells.annunciators } else { 0 },
                cursor: cells.cursor.is_some(),
            },
            codes: std::array::from_fn(|index| glyphs::code(&flat[index], &glyphs)),
            glyphs,
            icons: std::array::from_fn(icon_byte),
            cursor: cells
                .cursor
                .map(|(column, row)| (row * Apu0594::COLUMNS + column) as u8),
        }
    }

    /// Starts with a function set, which is the one instruction that does not depend on RE.
    fn write_settings(&self, settings: Settings, script: &mut Script) {
        let Apu0594 {
            booster,
            quarter_bias,
            ..
        } = self.chip;
        script.push(settings.function(true));
        script.push(Extended::Lines { single: false });
        script.push(Extended::Display {
            icons: settings.icons,
            inverted: false,
            all_on: false,
        });
        script.push(Extended::Contrast(settings.contrast));
        script.push(Extended::Power {
            quarter_bias,
            halt: settings.halted,
            booster,
        });
        script.push(Extended::Annunciators {
            enabled: settings.annunciators != 0,
            upper: (settings.annunciators >> 6) as u8,
        });
        script.push(settings.function(false));
        script.push(Basic::Annunciators(settings.annunciators as u8));
        script.push(Basic::Entry {
            increment: true,
            shift: false,
        });
        script.push(Basic::Display {
            on: settings.on,
            cursor: settings.cursor,
            blink: settings.cursor,
        });
    }

    /// Writes the RAM in which `next` differs from `known`.
    fn write_ram(&mut self, known: Option<&Contents>, next: &Contents, script: &mut Script) {
        for (slot, dots) in next.glyphs.iter().enumerate() {
            if let Some(rows) = dots
                && known.is_none_or(|known| known.glyphs[slot] != *dots)
            {
                script.push(Basic::GlyphAddress(8 * slot as u8));
                script.push(Command::Write(rows));
                self.address = None;
            }
        }
        if known.is_none_or(|known| known.icons != next.icons) {
            script.push(next.settings.function(true));
            script.push(Extended::IconAddress(0));
            script.push(Command::Write(&next.icons));
            script.push(next.settings.function(false));
            self.address = None;
        }

        let mut run_end = None;
        for cell in (0..CELLS)
            .filter(|&cell| known.is_none_or(|known| known.codes[cell] != next.codes[cell]))
        {
            // A new address costs a new I2C message, which is more than two cells do.
            let start = run_end.filter(|end| cell - end <= 2).unwrap_or_else(|| {
                script.push(Basic::CellAddress(cell as u8));
                cell
            });
            script.push(Command::Write(&next.codes[start..=cell]));
            run_end = Some(cell + 1);
            self.address = None;
        }
    }

    /// The cursor shows wherever the address counter is left.
    fn place_cursor(&mut self, cursor: Option<u8>, script: &mut Script) {
        if let Some(cell) = cursor
            && self.address != cursor
        {
            script.push(Basic::CellAddress(cell));
            self.address = cursor;
        }
    }
}

impl super::Planner for Planner {
    fn update(&mut self, frame: &Frame, script: &mut Script) {
        let Picture::Cells(cells) = &frame.picture else {
            return;
        };
        let next = self.contents_for(frame, cells);
        let known = self.shadow.replace(next);
        if known.is_none() {
            self.write_settings(
                Settings {
                    on: false,
                    icons: false,
                    ..next.settings
                },
                script,
            );
            script.push(Command::Home);
        }
        self.write_ram(known.as_ref(), &next, script);
        if known.is_none_or(|known| known.settings != next.settings) {
            self.write_settings(next.settings, script);
        }
        self.place_cursor(next.cursor, script);
    }

    fn set_registers(&mut self, script: &mut Script) {
        if let Some(shadow) = self.shadow {
            self.write_settings(shadow.settings, script);
            script.push(Command::Home);
            self.address = None;
            self.place_cursor(shadow.cursor, script);
        }
    }

    /// The RAM is smaller than one repair slice of a graphic panel, so it is rewritten in one call.
    fn repair(&mut self, _budget: usize, script: &mut Script) -> bool {
        if let Some(shadow) = self.shadow {
            self.write_ram(None, &shadow, script);
            self.place_cursor(shadow.cursor, script);
        }
        false
    }

    fn relied_on(&self) -> usize {
        let glyphs = self
            .shadow
            .map_or(0, |shadow| shadow.glyphs.iter().flatten().count());
        CELLS + ICON_BYTES + 8 * glyphs
    }

    fn forget_hidden(&mut self) {}

    fn shown(&self) -> Vec<Range<usize>> {
        vec![0..CELLS, GLYPHS]
    }

    fn expected(&self, address: usize) -> u8 {
        let held = |shadow: Contents| match address.checked_sub(GLYPHS.start) {
            Some(row) => shadow.glyphs[row / 8].map(|rows| rows[row % 8]),
            None => Some(shadow.codes[address]),
        };
        self.shadow.and_then(held).unwrap_or(0)
    }

    fn after_read(&mut self, script: &mut Script) {
        self.address = None;
        self.place_cursor(self.shadow.and_then(|shadow| shadow.cursor), script);
    }

    fn canaries(&mut self) -> [Canary; 4] {
        self.canary_calls = self.canary_calls.wrapping_add(1);
        std::array::from_fn(|quarter| {
            let cell = quarter * CELLS / 4 + self.canary_calls % (CELLS / 4);
            Canary {
                address: cell as u16,
                byte: self.expected(cell),
            }
        })
    }
}
