//! Lists the views in which a SED1335 could show a frame, and prepares RAM for the best.

use std::ops::Range;

use super::pan::Pan;
use super::split::{Splitter, divisions};
use super::sprite::{Background, Sprite};
use super::view::View;
use crate::planner::Plan;
use crate::planner::candidate::{Candidate, Candidates};
use crate::planner::history::History;
use crate::planner::ram::{Ram, Window};
use crate::planner::raster::{Raster, Target, xor};
use crate::planner::region::{RamRegion, Request};
use crate::planner::search::Search;

/// A view, and how its second layer is to be redrawn, if at all.
type Choice = (View, Option<Background>);

pub struct Composer {
    view: View,
    raster: Raster,
    region: RamRegion,
    plan: Plan,
    /// The lowest row at which the screen can be split, if it can.
    last_split: Option<usize>,
    candidates: Candidates<Choice>,
    search: Search,
    sprite: Sprite,
    pan: Option<Pan>,
    first_layer: Vec<u8>,
}

impl Composer {
    pub fn new(
        raster: Raster,
        region: RamRegion,
        plan: Plan,
        pans: bool,
        last_split: Option<usize>,
    ) -> Self {
        Self {
            view: View::default(),
            raster,
            region,
            plan,
            last_split,
            candidates: Candidates::new(),
            search: Search::new(raster.len(), raster.pitch),
            sprite: Sprite::new(raster),
            pan: pans.then(|| Pan::new(raster)),
            first_layer: raster.blank(),
        }
    }

    pub fn view(&self) -> View {
        self.view
    }

    pub fn shown(&self) -> [Window; 3] {
        self.view.windows(self.raster)
    }

    pub fn spare(&self) -> Option<Range<usize>> {
        (self.plan > Plan::Plain).then(|| self.region.range.clone())
    }

    pub fn compose(&mut self, history: &mut History, ram: &mut Ram, is_first: bool) {
        if self.plan > Plan::Plain && history.change.is_large && !is_first {
            let (view, redrawn) = self.choose(history, ram);
            if let (Some(layer), Some(background)) = (view.layer, redrawn) {
                let sprite = self.sprite.layer(background, view.start, history, ram);
                ram.store(layer, history.target_for(sprite));
            }
            self.view = view;
        }
        self.for_each_block(self.view, history, ram, Ram::store);
    }

    fn choose(&mut self, history: &mut History, ram: &mut Ram) -> Choice {
        let mut in_place = 0;
        self.for_each_block(self.view, history, ram, |ram, start, target| {
            in_place += ram.cost(start, target);
        });
        self.add_windows(history, ram);
        self.add_pan(history, ram);
        self.add_layers(history, ram);
        let in_place = Candidate::new((self.view, None), in_place);
        self.candidates.choose(in_place, history.change.cost)
    }

    /// One window, or two blocks, wherever in RAM they might be cheap.
    fn add_windows(&mut self, history: &mut History, ram: &mut Ram) {
        let (view, raster) = (self.view, self.raster);
        let matches =
            self.region
                .search(&mut self.search, ram, history.target(), &history.previous);
        // While panned, RAM holds a shifted copy of the last frame, so the search cannot see a
        // scroll.
        let scrolling = (view.dots > 0).then(|| history.cost_of_scroll(&mut self.search));
        let start = self.unsplit_start();
        let mut add = |candidate| {
            self.candidates
                .add(Self::with_register_cost(view, candidate, None))
        };
        let forecast = history.forecast(0..raster.rows);
        let request = Request {
            target: history.target(),
            start,
            matches,
            forecast,
            shown: &view.windows(raster),
        };
        for candidate in self.region.candidates(ram, &request) {
            let future_cost = candidate.future_cost.or(scrolling.flatten());
            add(candidate
                .within(View::at(candidate.choice), 0)
                .with_future_cost(future_cost));
        }
        if let Some(last_row) = self.last_split {
            let splitter = Splitter {
                view,
                raster,
                region: &self.region,
                matches,
            };
            for division in divisions(history.change.band.clone(), view, raster.rows, last_row) {
                splitter.add_candidates(division, history, ram, &mut add);
            }
        }
    }

    fn add_pan(&mut self, history: &mut History, ram: &mut Ram) {
        let (Some(pan), Some(left)) = (&mut self.pan, history.change.slide) else {
            return;
        };
        let pixel = (self.view.start * 8 + self.view.dots) as isize + left;
        let dots = pixel.rem_euclid(8) as usize;
        let target = pan.target(history, dots);
        if let Some(candidate) = self.region.candidate_at(ram, pixel.div_euclid(8), target) {
            let view = View {
                dots,
                ..View::at(candidate.choice)
            };
            // A split or a second layer has to be given up first, and that cost does not recur.
            let is_plain = self.view.split.is_none() && self.view.layer.is_none();
            let sliding = (!is_plain).then(|| history.forecast(0..self.raster.rows));
            let future_cost = candidate
                .future_cost
                .or(sliding.flatten().map(|it| it.cost));
            let candidate = candidate.within(view, 0).with_future_cost(future_cost);
            self.candidates
                .add(Self::with_register_cost(self.view, candidate, None));
        }
    }

    fn add_layers(&mut self, history: &mut History, ram: &mut Ram) {
        let start = self.unsplit_start();
        let existing = self.view.layer.map(|_| Background::FirstLayer);
        for background in existing.into_iter().chain([Background::Majority]) {
            if let Some(candidate) =
                self.sprite
                    .candidate(background, start, &self.region, history, ram)
            {
                let candidate = Self::with_register_cost(self.view, candidate, Some(background));
                self.candidates.add(candidate);
            }
        }
    }

    /// Adds the cost of changing the registers, to this frame and to future ones.
    fn with_register_cost(
        from: View,
        candidate: Candidate<View>,
        redrawn: Option<Background>,
    ) -> Candidate<Choice> {
        let registers = from.switch_cost(&candidate.choice);
        let future_cost = candidate
            .future_cost
            .map(|future_cost| future_cost + registers);
        candidate
            .within((candidate.choice, redrawn), registers)
            .with_future_cost(future_cost)
    }

    /// Where one window that fills the glass would show the most of what is there now.
    fn unsplit_start(&self) -> usize {
        let start = self.view.start_of(&(0..self.raster.rows), self.raster);
        let len = self.raster.len();
        let nearest = || start.clamp(0, (self.region.range.end - len) as isize) as usize;
        self.region.fit(start, len).unwrap_or_else(nearest)
    }

    /// Calls `visit` with the address of each block of the first layer, and what it must hold.
    fn for_each_block(
        &mut self,
        view: View,
        history: &History,
        ram: &mut Ram,
        mut visit: impl FnMut(&mut Ram, usize, Target),
    ) {
        let target = if let Some(layer) = view.layer {
            self.first_layer.copy_from_slice(&history.frame);
            xor(&mut self.first_layer, &ram.bytes()[layer..]);
            history.target_for(&self.first_layer)
        } else if let Some(pan) = &mut self.pan {
            pan.target(history, view.dots)
        } else {
            history.target()
        };
        let [upper, lower, _] = view.windows(self.raster);
        visit(ram, upper.start, target.part(0..upper.len()));
        visit(ram, lower.start, target.part(upper.len()..target.len()));
    }
}
