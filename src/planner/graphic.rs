//! What the planners of both graphic chips share: start-up, the order of an update, and repair.

use std::ops::Range;

use super::cost_model::CostModel;
use super::history::History;
use super::mask::ByteMask;
use super::ram::{Ram, Window};
use super::raster::Raster;
use super::transition::{Phase, Transition};
use super::{Costs, Planner};
use crate::clock::Nanos;
use crate::controller::{Canary, Script};
use crate::frame::{Bitmap, Effect, Frame, Picture};

/// The chip-specific half of a graphic planner.
pub trait ChipPlanner {
    /// Picks a view (the register settings that say which RAM is displayed) for the newest frame
    /// in `history`, stages in `ram` what the view needs, and has `transition` order it.
    fn compose(
        &mut self,
        history: &mut History,
        ram: &mut Ram,
        transition: &mut Transition,
        is_first: bool,
    );

    /// Takes on the next frame's effect if the chip can show it, and then returns the part of
    /// `picture` that is steady. It may ask to [`rearrange`](Self::rearrange) RAM first.
    fn take_effect(&mut self, _picture: &Bitmap, _effect: Option<&Effect>) -> Option<Bitmap> {
        None
    }

    /// As [`Planner::blinks`].
    fn blinks(&self) -> bool {
        false
    }

    /// Once the frame is on the glass, stages a small rearrangement of RAM that leaves the picture
    /// as it is. Returns `false` if there is no more to do.
    fn rearrange(&mut self, _history: &History, _ram: &mut Ram) -> bool {
        false
    }

    /// The RAM that the view shows.
    fn shown(&self) -> impl Iterator<Item = Window>;

    /// RAM that later views may show, in the order in which it is worth clearing.
    fn spare(&self) -> impl Iterator<Item = Range<usize>>;

    /// As [`Planner::restart_scan`], but leaves the display off.
    fn restart_scan(&self, _script: &mut Script) {}

    /// Turns the display on again after that, if it was on.
    fn resume(&self, _script: &mut Script) {}

    /// Sets every other register for the view, whatever it held.
    fn reset(&mut self, on: bool, script: &mut Script);

    /// Sets the registers in which the view differs from the last.
    fn show(&mut self, on: bool, script: &mut Script);

    /// Writes the marked bytes of `ram`.
    fn write(&mut self, ram: &[u8], mask: &ByteMask, script: &mut Script);

    /// Forgets where the last write left the cursor.
    fn forget_cursor(&mut self);
}

pub struct Graphic<C> {
    chip: C,
    ram: Ram,
    history: History,
    transition: Transition,
    /// Whether the display is on; `None` before the first update.
    on: Option<bool>,
    /// Whether the chip shows an effect of the last frame.
    has_effect: bool,
    /// How many hidden bytes to clear at the start, so that later only non-zero bytes need writing.
    clearing: usize,
    canary_calls: usize,
}

impl<C: ChipPlanner> Graphic<C> {
    pub fn new(chip: C, ram: Ram, raster: Raster, cost_model: CostModel, costs: Costs) -> Self {
        Self {
            chip,
            transition: Transition::new(raster, ram.size(), cost_model.overhead),
            ram,
            history: History::new(raster, cost_model),
            on: None,
            has_effect: false,
            clearing: costs.clear_budget,
            canary_calls: 0,
        }
    }

    fn flush(&mut self, script: &mut Script) {
        self.ram
            .flush(|bytes, mask| self.chip.write(bytes, mask, script));
    }

    fn write_phase(&mut self, phase: Phase, script: &mut Script) {
        for addresses in self.transition.addresses(phase) {
            self.ram.store_staged(addresses);
        }
        self.flush(script);
    }

    fn write_staged(&mut self, script: &mut Script) {
        self.ram.store_staged(0..self.ram.size());
        self.ram.discard_staged();
        self.flush(script);
    }

    fn rearrange(&mut self, on: bool, script: &mut Script) {
        while self.chip.rearrange(&self.history, &mut self.ram) {
            self.write_staged(script);
        }
        self.chip.show(on, script);
    }

    /// Adds the frame to the history, without what the chip flashes by itself. Returns whether
    /// there is anything to plan.
    fn push(&mut self, picture: &Bitmap, effect: Option<&Effect>, script: &mut Script) -> bool {
        if effect.is_none() && !self.has_effect {
            return self.history.push(picture);
        }
        let steady = self.chip.take_effect(picture, effect);
        self.has_effect = steady.is_some();
        if let Some(on) = self.on {
            self.rearrange(on, script);
        }
        let has_changed = self.history.push(steady.as_ref().unwrap_or(picture));
        if !has_changed && self.has_effect {
            self.history.note_no_change();
        }
        has_changed || self.has_effect
    }

    fn clear_spare_ram(&mut self, script: &mut Script) {
        for range in self.chip.spare() {
            self.clearing -= self.ram.clear_unknown(range, self.clearing);
        }
        self.write_staged(script);
    }
}

impl<C: ChipPlanner> Planner for Graphic<C> {
    fn update(&mut self, frame: &Frame, script: &mut Script) {
        let Picture::Pixels(bitmap) = &frame.picture else {
            return;
        };
        let on = !frame.controls.blanked;
        let has_changed = self.push(bitmap, frame.effect.as_ref(), script);
        let is_first = self.on.replace(on).is_none();
        if !has_changed && !is_first {
            return self.chip.show(on, script);
        }
        self.transition.reset();
        let (history, transition) = (&mut self.history, &mut self.transition);
        (self.chip).compose(history, &mut self.ram, transition, is_first);
        if self.history.change.is_large {
            self.ram.note_shown(self.chip.shown());
        }
        if is_first {
            self.chip.restart_scan(script);
            self.chip.reset(false, script);
        }
        self.write_phase(Phase::Early, script);
        self.write_phase(Phase::Last, script);
        self.chip.show(on, script);
        self.write_phase(Phase::Late, script);
        self.ram.discard_staged();
        self.rearrange(on, script);
        if is_first {
            self.clear_spare_ram(script);
        }
    }

    fn blinks(&self) -> bool {
        self.chip.blinks()
    }

    fn set_write_time(&mut self, time: Nanos) {
        self.transition.set_write_time(time);
    }

    fn restart_scan(&self, script: &mut Script) {
        self.chip.restart_scan(script);
        self.chip.resume(script);
    }

    fn set_registers(&mut self, script: &mut Script) {
        if let Some(on) = self.on {
            self.chip.reset(on, script);
        }
    }

    fn begin_repair(&mut self) {
        self.ram.begin_repair();
    }

    fn repair(&mut self, budget: usize, script: &mut Script) -> bool {
        self.ram.resend(budget.max(1), self.chip.shown());
        // Set the address again, so that a stray strobe cannot shift all later slices.
        self.chip.forget_cursor();
        self.flush(script);
        self.ram.needs_repair()
    }

    fn relied_on(&self) -> usize {
        self.ram.known()
    }

    fn forget_hidden(&mut self) {
        self.ram.forget_all_but(self.chip.shown());
    }

    fn shown(&self) -> Vec<Range<usize>> {
        let windows = self.chip.shown();
        windows.flat_map(|window| self.ram.pieces(window)).collect()
    }

    fn expected(&self, address: usize) -> u8 {
        self.ram.bytes()[address]
    }

    fn after_read(&mut self, _: &mut Script) {
        self.chip.forget_cursor();
    }

    fn canaries(&mut self) -> [Canary; 4] {
        /// How far to search for a byte other than 00 or FF, which a dead bus also reads.
        const SEARCH_LIMIT: usize = 256;
        /// How far the canaries move at each call: a prime, so that they visit every column.
        const STRIDE: usize = 61;
        self.canary_calls = self.canary_calls.wrapping_add(1);
        let shown = || self.chip.shown().flatten();
        let len: usize = self.chip.shown().map(|window| window.len()).sum();
        let bytes = self.ram.bytes();
        [0, 1, 2, 3].map(|quarter| {
            let skipped = (quarter * len / 4 + self.canary_calls % len * STRIDE) % len;
            let addresses = shown().skip(skipped).chain(shown());
            let mut known = addresses.filter(|&at| self.ram.is_known(at));
            let first = known.next().unwrap_or(0);
            let distinctive = known
                .take(SEARCH_LIMIT)
                .find(|&at| !matches!(bytes[at], 0 | 0xFF));
            let index = distinctive.unwrap_or(first);
            Canary {
                address: index as u16,
                byte: bytes[index],
            }
        })
    }
}
