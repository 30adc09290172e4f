//! Blinking and half-tone, from a second layer that the chip flashes by itself.
//!
//! The first layer holds the steady part of the frame. It can still scroll and flip, and the second
//! layer moves out of its way.

use super::view::{Flash, View};
use crate::frame::{Bitmap, Effect, Picture};
use crate::planner::candidate::{Candidate, Candidates, Technique};
use crate::planner::history::History;
use crate::planner::ram::Ram;
use crate::planner::raster::Raster;
use crate::planner::region::{RamRegion, Request};
use crate::planner::transition::Transition;

pub struct Flasher {
    raster: Raster,
    region: RamRegion,
    /// How the newest frame flashes, and which of its pixels do.
    flash: Option<Flash>,
    pixels: Vec<u8>,
    /// Where a second layer was last, which is likely to be almost blank.
    last_layer: Option<usize>,
    candidates: Candidates<View>,
}

impl Flasher {
    pub fn new(raster: Raster, region: RamRegion) -> Self {
        Self {
            raster,
            region,
            flash: None,
            pixels: Vec::new(),
            last_layer: None,
            candidates: Candidates::new(|_| Technique::Window),
        }
    }

    pub fn flash(&self) -> Option<Flash> {
        self.flash
    }

    /// Suggests an address for the layer.
    pub fn prefer(&mut self, layer: Option<usize>) {
        self.last_layer = layer.or(self.last_layer);
    }

    /// Keeps the pixels that flash and returns the steady ones, unless there is no room for both.
    pub fn take(&mut self, picture: &Bitmap, effect: Option<&Effect>) -> Option<Bitmap> {
        self.flash = None;
        let has_room = self.region.range.len() >= 2 * self.raster.len();
        let (flash, steady, flashing) = match effect.filter(|_| has_room)? {
            Effect::Blink(Picture::Pixels(other)) => {
                (Flash::Blink, other.clone(), picture.xor(other))
            }
            Effect::Blink(Picture::Cells(_)) => return None,
            Effect::HalfTone(grey) => (Flash::HalfTone, picture.without(grey), grey.clone()),
        };
        self.flash = Some(flash);
        self.pixels.resize(self.raster.len(), 0);
        self.raster.pack(&flashing, &mut self.pixels);
        Some(steady)
    }

    /// Stages both layers, and returns their view. `start` is where the first layer is now.
    pub fn compose(
        &mut self,
        current: View,
        start: usize,
        history: &mut History,
        ram: &mut Ram,
        transition: &mut Transition,
    ) -> View {
        // A window in the middle of a small RAM may leave no room on either side.
        let in_place = match current.flash {
            Some(_) => Some(current),
            None => [start, 0]
                .into_iter()
                .find_map(|start| self.with_layer(start, current, history, ram))
                .map(|(view, _)| view),
        };
        let in_place = in_place.expect("RAM has room for a layer after a window at its start");
        let stays = current.flash.is_some() || current == View::at(in_place.start);
        // Giving up a split or a pan in place may show, so that competes like any other view.
        let mut limit = usize::MAX / 2;
        if history.change.is_large || !stays {
            let cost = ram.cost(in_place.start, history.target())
                + self.layer_cost(in_place.windows(self.raster)[2].start, history, ram)
                + current.switch_cost(&in_place);
            match stays {
                true => limit = cost,
                false => self.candidates.add(Candidate::new(in_place, cost)),
            }
            self.add_windows(current, in_place, history, ram);
        }
        let (raster, pixels) = (self.raster, &self.pixels);
        let mut stage = |view: View| {
            ram.discard_staged();
            let [first, _, second] = view.windows(raster);
            ram.stage(first.start, history.target());
            ram.stage(second.start, history.target_for(pixels));
            transition.reset();
            (stays && view == in_place)
                || transition.order(ram, history, &current.blocks(raster), &view.blocks(raster))
        };
        let chosen = (self.candidates).choose(limit, history.change.cost, &mut stage);
        let view = chosen.unwrap_or_else(|| {
            stage(in_place);
            in_place
        });
        self.last_layer = view.layer;
        view
    }

    /// Other addresses for the first layer.
    fn add_windows(&mut self, current: View, in_place: View, history: &mut History, ram: &mut Ram) {
        let matches = match history.change.is_large {
            true => self.region.search(&mut history.search, ram),
            false => Default::default(),
        };
        let forecast = history.forecast(0..self.raster.rows);
        let request = Request {
            target: history.target(),
            start: in_place.start,
            matches,
            forecast,
            shown: &current.windows(self.raster),
        };
        for first in self.region.candidates(ram, &request) {
            if first.choice != in_place.start
                && let Some((view, cost)) = self.with_layer(first.choice, current, history, ram)
            {
                // Moving the layer is a cost that does not recur.
                let once = (view.layer != current.layer).then_some(first.cost);
                let candidate = first.within(view, cost + current.switch_cost(&view));
                (self.candidates).add(candidate.with_future_cost(first.future_cost.or(once)));
            }
        }
    }

    /// A view with its first layer at `start`, and the cost of its second at the cheapest address.
    fn with_layer(
        &self,
        start: usize,
        current: View,
        history: &History,
        ram: &mut Ram,
    ) -> Option<(View, usize)> {
        let len = self.raster.len();
        let first = start..start + len;
        let [upper, lower, _] = current.windows(self.raster);
        let last = (self.last_layer).filter(|&it| !ram.overlap(&first, &(it..it + len)));
        let places = if last.is_some() && last == current.layer {
            [last, None, None]
        } else {
            // Behind a scrolling window, the layer stays out of its way for longest.
            let ahead = history.change.scroll.is_some_and(|by| by < 0);
            let taken = [first, upper, lower];
            let free = |taken, ahead| self.region.free(ram, len, taken, ahead);
            let [behind, before] = [ahead, !ahead]
                .map(|side| free(&taken[..], side).or_else(|| free(&taken[..1], side)));
            [last, behind, before]
        };
        let costs =
            (places.into_iter().flatten()).map(|it| (it, self.layer_cost(it, history, ram)));
        let (layer, cost) = costs.min_by_key(|&(_, cost)| cost)?;
        let view = View {
            layer: Some(layer),
            flash: self.flash,
            ..View::at(start)
        };
        Some((view, cost))
    }

    fn layer_cost(&self, layer: usize, history: &History, ram: &mut Ram) -> usize {
        ram.cost(layer, history.target_for(&self.pixels))
    }
}
