//! Plans for the OLED controllers: rectangles of changed bytes, and a start line that scrolls.
//!
//! A column of RAM is 64 bits, so it is kept as one word, and the start line is a rotation of it.

mod cover;
mod pointer;
#[cfg(test)]
mod tests;

use cover::{Area, cover};
use pointer::{MESSAGE_BYTES, Pointer};

use super::Plan;
use crate::controller::oled::command::{Command, Sh1106, Ssd};
use crate::controller::{Cycle, Script};
use crate::frame::{Bitmap, Controls, Frame, Picture};
use crate::panel::{Oled, OledModel};

const PAGES: usize = Oled::ROWS / 8;
/// A change of fewer bytes is written in place.
const SMALL_CHANGE: u32 = 24;
/// How many start lines are priced in full, besides the present one.
const CANDIDATES: usize = 3;
/// About 6 ms at 400 kHz.
const BRIEF_WRITE: usize = 256;

pub struct Planner {
    chip: Oled,
    height: usize,
    scrolls: bool,
    ram: Ram,
    /// `None` before the first frame.
    light: Option<Light>,
    next_repair_page: usize,
}

/// What the chip holds, in the columns of the glass.
#[derive(Clone)]
struct Ram {
    /// Row n is bit n.
    columns: Vec<u64>,
    start_line: u32,
    pointer: Pointer,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Light {
    on: bool,
    contrast: u8,
}

impl Light {
    /// The lowest contrast still glows, so 0% turns the display off.
    fn of(controls: Controls) -> Self {
        Self {
            on: !controls.blanked && controls.backlight > 0,
            contrast: (u32::from(controls.backlight.min(100)) * 255 / 100) as u8,
        }
    }
}

impl Planner {
    pub fn new((width, height): (usize, usize), chip: Oled, plan: Plan) -> Self {
        Self {
            chip,
            height,
            scrolls: plan > Plan::Plain,
            ram: Ram {
                columns: vec![0; width],
                start_line: 0,
                pointer: Pointer::unknown(chip),
            },
            light: None,
            next_repair_page: 0,
        }
    }

    /// The pages that can come on to the glass.
    fn pages_in_use(&self) -> usize {
        match self.scrolls {
            true => PAGES,
            false => self.height.div_ceil(8),
        }
    }

    /// For each column, the bits to flip so that `start_line` shows `picture`.
    fn changes(&self, picture: &[u64], start_line: u32) -> impl Iterator<Item = u64> {
        let shown = (u64::MAX >> (Oled::ROWS - self.height)).rotate_left(start_line);
        (self.ram.columns.iter().zip(picture))
            .map(move |(held, wanted)| (held ^ wanted.rotate_left(start_line)) & shown)
    }

    /// The present start line, and then those under which the fewest bytes change.
    fn start_lines(&self, picture: &[u64]) -> Vec<u32> {
        let changed = |line| self.changes(picture, line).map(bytes_set).sum::<u32>();
        let present = self.ram.start_line;
        let mut others = Vec::new();
        if self.scrolls && changed(present) >= SMALL_CHANGE {
            others.extend((0..u64::BITS).filter(|&line| line != present));
            others.sort_by_cached_key(|&line| changed(line));
            others.truncate(CANDIDATES);
        }
        [vec![present], others].concat()
    }

    fn plan(&self, picture: &[u64], start_line: u32) -> (Script, Ram) {
        let changes = Vec::from_iter(self.changes(picture, start_line));
        let areas = cover(&changes, self.ram.pointer.overheads());
        let (mut script, mut ram) = (Script::default(), self.ram.clone());
        (ram.columns.iter_mut().zip(changes)).for_each(|(column, change)| *column ^= change);

        // With no hidden rows, a byte is in the wrong place from its write until the move, or from
        // the move until its write. Moving halfway through a long write halves the longest time.
        let bytes: usize = areas.iter().map(Area::bytes).sum();
        let is_seen = self.height == Oled::ROWS && bytes > BRIEF_WRITE;
        let move_after = if is_seen { bytes / 2 } else { usize::MAX };
        let mut written = 0;
        for area in areas {
            let area = ram.pointer.address(area, &mut script);
            for page in area.pages.clone() {
                if written >= move_after {
                    ram.move_to(start_line, &mut script);
                }
                ram.write_page(&area, page, &mut script);
                written += area.columns.len();
            }
        }
        ram.move_to(start_line, &mut script);
        (script, ram)
    }

    /// Every register but the contrast and the display's switch. The analogue ones get their values
    /// after a reset.
    fn set_scan(&mut self, script: &mut Script) {
        let chip = self.chip;
        let (clock, deselect_level) = match chip.model {
            OledModel::Ssd1306 | OledModel::Ssd1315 => (0x80, 0x20),
            OledModel::Ssd1309 => (0x70, 0x34),
            OledModel::Sh1106 => (0x50, 0x35),
        };
        script.push(&Script::of(&[
            Command::Clock(clock),
            Command::Precharge(0x22),
            Command::DeselectLevel(deselect_level),
            Command::Multiplex(self.height as u8),
            Command::RowOffset(0),
            Command::StartLine(self.ram.start_line as u8),
            Command::RowWiring {
                alternate: chip.alternate_rows,
            },
            Command::MirrorColumns(true),
            Command::MirrorRows(true),
            Command::AllOn(false),
            Command::Inverse(false),
        ]));
        match chip.model {
            // With the display on, this switches the pump only if a fault has left the glass dark.
            OledModel::Sh1106 => script.push(&Script::of(&[
                Sh1106::UsualPumpVoltage,
                Sh1106::ChargePump(chip.booster),
            ])),
            OledModel::Ssd1309 => {}
            OledModel::Ssd1306 | OledModel::Ssd1315 => script.push(&Script::of(&[
                Ssd::StopFading,
                Ssd::StopZooming,
                Ssd::ChargePump(chip.booster),
            ])),
        }
        if chip.model.has_windows() {
            script.push(Ssd::HorizontalAddressing);
        }
        if chip.internal_reference {
            script.push(Ssd::InternalReference);
        }
        self.ram.pointer = Pointer::unknown(chip);
    }
}

impl Ram {
    fn move_to(&mut self, start_line: u32, script: &mut Script) {
        if std::mem::replace(&mut self.start_line, start_line) != start_line {
            script.push(Command::StartLine(start_line as u8));
        }
    }

    fn write_page(&self, area: &Area, page: usize, script: &mut Script) {
        for column in &self.columns[area.columns.clone()] {
            script.push(Command::Write(&[column.to_le_bytes()[page]]));
        }
    }

    fn rewrite_page(&mut self, page: usize, script: &mut Script) {
        let (columns, pages) = (0..self.columns.len(), page..page + 1);
        let area = self.pointer.address(Area { columns, pages }, script);
        (area.pages.clone()).for_each(|page| self.write_page(&area, page, script));
    }
}

impl super::Planner for Planner {
    fn update(&mut self, frame: &Frame, script: &mut Script) {
        let Picture::Pixels(pixels) = &frame.picture else {
            return;
        };
        let (picture, light) = (columns_of(pixels), Light::of(frame.controls));
        let before = self.light.replace(light);
        if before.is_none() {
            self.ram.columns = picture;
            self.set_scan(script);
            (0..self.pages_in_use()).for_each(|page| self.ram.rewrite_page(page, script));
        } else {
            let plans = self.start_lines(&picture).into_iter();
            let plans = plans.map(|line| self.plan(&picture, line));
            if let Some((cheapest, ram)) = plans.min_by_key(|(script, _)| i2c_bytes(script)) {
                script.push(&cheapest);
                self.ram = ram;
            }
        }
        if before.is_none_or(|before| before.contrast != light.contrast) {
            script.push(Command::Contrast(light.contrast));
        }
        if before.is_none_or(|before| before.on != light.on) {
            script.push(Command::Display { on: light.on });
        }
    }

    fn set_registers(&mut self, script: &mut Script) {
        if let Some(Light { on, contrast }) = self.light {
            self.set_scan(script);
            script.push(Command::Contrast(contrast));
            script.push(Command::Display { on });
        }
    }

    fn begin_repair(&mut self) {
        self.next_repair_page = 0;
    }

    fn repair(&mut self, budget: usize, script: &mut Script) -> bool {
        let pages = (budget / self.ram.columns.len()).max(1);
        let end = (self.next_repair_page + pages).min(self.pages_in_use());
        (self.next_repair_page..end).for_each(|page| self.ram.rewrite_page(page, script));
        self.next_repair_page = end;
        end < self.pages_in_use()
    }

    fn relied_on(&self) -> usize {
        self.ram.columns.len() * self.pages_in_use()
    }
}

fn columns_of(pixels: &Bitmap) -> Vec<u64> {
    let column =
        |x| (0..pixels.height()).fold(0, |bits, y| bits | u64::from(pixels.get(x, y)) << y);
    (0..pixels.width()).map(column).collect()
}

/// How many of the word's bytes are not 0.
fn bytes_set(word: u64) -> u32 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7F; 8]);
    ((((word & LOW_BITS) + LOW_BITS) | word) & !LOW_BITS).count_ones()
}

/// Each run of commands or of data is one message.
fn i2c_bytes(script: &Script) -> usize {
    let is_data = |cycle: &Cycle| matches!(cycle, Cycle::Data(_));
    let runs = script.cycles().chunk_by(|a, b| is_data(a) == is_data(b));
    runs.map(|run| MESSAGE_BYTES + run.len()).sum()
}
