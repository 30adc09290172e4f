//! Plans for the SED1335.

mod compose;
mod flasher;
mod layers;
mod pan;
mod split;
mod sprite;
mod view;
mod writer;

use std::ops::Range;

use self::compose::Composer;
use self::view::{Flash, Registers};
use self::writer::Writer;
use super::cost_model::CostModel;
use super::graphic::{ChipPlanner, Graphic};
use super::history::History;
use super::mask::ByteMask;
use super::ram::{Ram, Window};
use super::raster::Raster;
use super::region::RamRegion;
use super::transition::Transition;
use super::{Costs, Plan, Planner};
use crate::controller::{Detail, ProbeResult, Script};
use crate::frame::{Bitmap, Effect};
use crate::panel;

pub fn planner(
    (width, rows): (usize, usize),
    chip: panel::Sed1335,
    plan: Plan,
    probe_result: ProbeResult,
    costs: Costs,
) -> impl Planner {
    let layout = chip.layout;
    let columns = width.div_ceil(layout.pixels_per_byte);
    // HDOT SCR needs one more byte in each line. Nothing says what would enter at the left edge
    // of a chip that moves the picture right, or how it treats narrow bytes.
    let pans = plan == Plan::Full
        && !chip.hdot_moves_right
        && layout.pixels_per_byte == 8
        && layout.pitch != Some(columns)
        && columns < Registers::MAX_COLUMNS
        && (columns + 1) * rows <= probe_result.ram;
    let fetched = columns + usize::from(pans);
    let raster = Raster {
        width,
        rows,
        pitch: layout.pitch.unwrap_or(fetched),
        pixels_per_byte: layout.pixels_per_byte,
        spare_bits: 8 - layout.pixels_per_byte,
    };
    let cost_model = CostModel {
        // CSRW, its two bytes, and MWRITE.
        overhead: CostModel::overhead(4, costs),
        single_byte_discount: false,
        column_step: (plan > Plan::Plain).then_some(raster.pitch),
    };
    let size = probe_result.ram.max(raster.len());
    let region = RamRegion {
        range: 0..if plan > Plan::Plain {
            size
        } else {
            raster.len()
        },
        is_ring: probe_result.wraps && plan > Plan::Plain,
    };
    let Detail::Sed1335(line) = probe_result.detail else {
        unreachable!("a SED1335's driver always reports its line period");
    };
    let registers = Registers::new(raster, chip, plan, fetched, line.slots);
    let overhang = if region.is_ring { raster.len() } else { 0 };
    let sed1335 = Sed1335 {
        composer: Composer::new(raster, region, plan, pans, registers.last_split()),
        registers,
        writer: Writer::new(cost_model, raster.pitch, size, plan),
    };
    let ram = Ram::new(size, overhang, cost_model);
    Graphic::new(sed1335, ram, raster, cost_model, costs)
}

struct Sed1335 {
    composer: Composer,
    registers: Registers,
    writer: Writer,
}

impl ChipPlanner for Sed1335 {
    fn compose(
        &mut self,
        history: &mut History,
        ram: &mut Ram,
        transition: &mut Transition,
        is_first: bool,
    ) {
        self.composer.compose(history, ram, transition, is_first);
    }

    fn take_effect(&mut self, picture: &Bitmap, effect: Option<&Effect>) -> Option<Bitmap> {
        self.composer.take_effect(picture, effect)
    }

    fn blinks(&self) -> bool {
        self.composer.view().flash == Some(Flash::Blink)
    }

    fn rearrange(&mut self, history: &History, ram: &mut Ram) -> bool {
        self.composer.merge_next_row(history, ram)
    }

    fn shown(&self) -> impl Iterator<Item = Window> {
        self.composer.shown().into_iter()
    }

    fn spare(&self) -> impl Iterator<Item = Range<usize>> {
        self.composer.spare().into_iter()
    }

    fn restart_scan(&self, script: &mut Script) {
        self.registers.restart_scan(script);
    }

    fn resume(&self, script: &mut Script) {
        script.push(self.registers.display());
    }

    fn reset(&mut self, on: bool, script: &mut Script) {
        self.registers.reset(self.composer.view(), on, script);
        self.writer.reset(script);
    }

    fn show(&mut self, on: bool, script: &mut Script) {
        self.registers.show(self.composer.view(), on, script);
    }

    fn write(&mut self, ram: &[u8], mask: &ByteMask, script: &mut Script) {
        self.writer.write(ram, mask, script);
    }

    fn forget_cursor(&mut self) {
        self.writer.forget_cursor();
    }
}
