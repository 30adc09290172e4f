//! Lists the views in which a SED1335 could show a frame, and prepares RAM for the best.

use std::ops::Range;

use super::flasher::Flasher;
use super::layers::{Placer, Scroll};
use super::pan::Pan;
use super::split::{Splitter, divisions};
use super::sprite::{Background, Sprite};
use super::view::View;
use crate::frame::{Bitmap, Effect};
use crate::planner::Plan;
use crate::planner::candidate::{Candidate, Candidates, Technique};
use crate::planner::history::History;
use crate::planner::ram::{Ram, Window};
use crate::planner::raster::{Raster, Target, xor};
use crate::planner::region::{RamRegion, Request};
use crate::planner::transition::Transition;

/// What is drawn on a second layer that is not just the outside of an area.
#[derive(Clone, Copy, Debug)]
enum Redraw {
    Sprite(Background),
    /// What differs between two pictures that take turns. Switching the layer then swaps them.
    Difference,
}

/// A view, and how its second layer is to be redrawn, if at all.
type Choice = (View, Option<Redraw>);

fn technique(choice: Choice) -> Technique {
    match choice {
        (_, Some(Redraw::Sprite(_))) => Technique::Sprite,
        (_, Some(Redraw::Difference)) => Technique::Difference,
        (View { area: Some(_), .. }, None) => Technique::StillLayer,
        (View { area: None, .. }, None) => Technique::Window,
    }
}

pub struct Composer {
    view: View,
    raster: Raster,
    region: RamRegion,
    plan: Plan,
    /// The lowest row at which the screen can be split, if it can.
    last_split: Option<usize>,
    candidates: Candidates<Choice>,
    pictures: Pictures,
    flasher: Flasher,
    /// The address of the last difference that was drawn on the second layer.
    difference: Option<usize>,
    /// While the second layer is being merged into the first, the next row to do.
    merging: Option<usize>,
}

/// Works out what each block of a view must hold.
struct Pictures {
    raster: Raster,
    sprite: Sprite,
    pan: Option<Pan>,
    layers: [Vec<u8>; 2],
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
            flasher: Flasher::new(raster, region.clone()),
            raster,
            region,
            plan,
            last_split,
            candidates: Candidates::new(technique),
            pictures: Pictures {
                raster,
                sprite: Sprite::new(raster),
                pan: pans.then(|| Pan::new(raster)),
                layers: [raster.blank(), raster.blank()],
            },
            difference: None,
            merging: None,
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

    /// Gives up a second layer that the next frame cannot use as it is.
    pub fn take_effect(&mut self, picture: &Bitmap, effect: Option<&Effect>) -> Option<Bitmap> {
        let steady = self.flasher.take(picture, effect);
        match (self.view.flash, self.flasher.flash()) {
            (Some(old), new) if Some(old) != new => self.view = View::at(self.view.start),
            (None, Some(_)) => {
                self.flasher.prefer(self.view.layer);
                (self.merging, self.difference) = (self.view.layer.map(|_| 0), None);
            }
            _ => {}
        }
        steady
    }

    pub fn compose(
        &mut self,
        history: &mut History,
        ram: &mut Ram,
        transition: &mut Transition,
        is_first: bool,
    ) {
        let (current, raster) = (self.view, self.raster);
        if self.flasher.flash().is_some() {
            let start = self.unsplit_start();
            self.view = (self.flasher).compose(current, start, history, ram, transition);
            return;
        }
        let mut in_place = 0;
        if self.plan > Plan::Plain && history.change.is_large && !is_first {
            in_place = match current.dots {
                0 => history.change.cost,
                _ => self.pictures.cost((current, None), history, ram),
            };
            self.add_windows(history, ram);
            self.add_pan(history, ram);
            self.add_difference(history, ram);
            self.add_still_layer(history, ram, transition, in_place);
            self.add_sprite(
                history,
                ram,
                self.candidates.best_so_far(in_place, transition),
            );
        }
        let mut is_held_back = false;
        let baseline = history.change.cost;
        let accept = |choice: Choice| {
            ram.discard_staged();
            (self.pictures).for_each_block(choice, history, ram, Ram::stage);
            let (from, to) = (current.blocks(raster), choice.0.blocks(raster));
            let is_clean = transition.order(ram, history, &from, &to);
            let keeps_layer = choice.0.layer.is_some() && choice.0.area == current.area;
            is_held_back |= !is_clean && !keeps_layer;
            is_clean
        };
        if let Some((view, redrawn)) = self.candidates.choose(in_place, baseline, accept) {
            if let Some(Redraw::Difference) = redrawn {
                self.difference = view.layer;
            } else if redrawn.is_some() || view.start != current.start {
                self.difference = None;
            }
            self.view = view;
            return;
        }
        ram.discard_staged();
        transition.reset();
        (self.pictures).for_each_block((current, None), history, ram, Ram::stage);
        self.merging = (is_held_back && current.layer.is_some()).then_some(0);
    }

    /// On a slow bus, a second layer cannot be given up or redivided in one step without being seen. So
    /// its rows move to the first layer one at a time. Returns `false` when none is left.
    pub fn merge_next_row(&mut self, history: &History, ram: &mut Ram) -> bool {
        let (Some(first_row), Some(layer)) = (self.merging.take(), self.view.layer) else {
            return false;
        };
        let row = |y: usize| self.raster.bytes_of(y..y + 1);
        let is_used = |&y: &usize| ram.bytes()[layer..][row(y)].iter().any(|&byte| byte != 0);
        let Some(y) = (first_row..self.raster.rows).find(is_used) else {
            self.view = View::at(self.view.start);
            return false;
        };
        let blank = &mut self.pictures.layers[1];
        blank[row(y)].fill(0);
        for (start, picture) in [(self.view.start, &history.frame), (layer, blank)] {
            let target = history.target_for(picture).part(row(y));
            ram.stage((start + row(y).start) % ram.size(), target);
        }
        self.merging = Some(y + 1);
        true
    }

    /// One window, or two blocks, wherever in RAM they might be cheap.
    fn add_windows(&mut self, history: &mut History, ram: &mut Ram) {
        let (view, raster) = (self.view, self.raster);
        let matches = self.region.search(&mut history.search, ram);
        // Panned or in two layers, RAM holds no plain copy of the last frame for a window to follow.
        let scrolling = (view.dots > 0 || view.layer.is_some()).then(|| history.cost_of_scroll());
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
        let (Some(pan), Some(left)) = (&mut self.pictures.pan, history.change.slide) else {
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

    /// The area that scrolls on the first layer, and the rest on the second.
    fn add_still_layer(
        &mut self,
        history: &mut History,
        ram: &mut Ram,
        transition: &Transition,
        in_place: usize,
    ) {
        let Some(by) = history.change.scroll else {
            return;
        };
        let (view, len) = (self.view, self.raster.len());
        if self.region.range.len() < 2 * len + by.unsigned_abs() {
            return;
        }
        let best = self.candidates.best_so_far(in_place, transition);
        for (area, future_cost) in history.areas(view.area, best).into_iter().flatten() {
            let placer = Placer {
                view,
                start: self.unsplit_start(),
                raster: self.raster,
                region: &self.region,
            };
            let scroll = Scroll {
                area,
                by,
                is_seen: !transition.is_brief(in_place),
            };
            for next in placer.views(scroll, ram).into_iter().flatten() {
                let cost = self.pictures.cost((next, None), history, ram);
                let candidate = Candidate::new(next, cost).with_future_cost(Some(future_cost));
                (self.candidates).add(Self::with_register_cost(view, candidate, None));
            }
        }
    }

    /// The difference from an earlier picture on the second layer: the one that RAM still holds, or
    /// a new one.
    fn add_difference(&mut self, history: &mut History, ram: &mut Ram) {
        let (view, len) = (self.view, self.raster.len());
        if view.split.is_some() || view.dots > 0 || view.area.is_some() {
            return;
        }
        let with_layer = |layer| View {
            layer: Some(layer),
            ..View::at(view.start)
        };
        let kept = self
            .difference
            .filter(|&layer| view.layer.is_none() && ram.knows(layer..layer + len));
        let kept = kept.map(|layer| ((with_layer(layer), None), None));
        let recurs = history
            .change
            .recurs
            .filter(|it| it.period == 2 && view.layer.is_none());
        let new = recurs.and_then(|forecast| {
            let first = view.start..view.start + len;
            let layer = self.region.free(ram, len, &[first], true)?;
            Some((
                (with_layer(layer), Some(Redraw::Difference)),
                Some(forecast.cost),
            ))
        });
        for ((next, redrawn), future_cost) in kept.into_iter().chain(new) {
            let cost = self.pictures.cost((next, redrawn), history, ram);
            let candidate = Candidate::new(next, cost).with_future_cost(future_cost);
            (self.candidates).add(Self::with_register_cost(view, candidate, redrawn));
        }
    }

    fn add_sprite(&mut self, history: &mut History, ram: &mut Ram, mut best: usize) {
        let start = self.unsplit_start();
        let has_sprite = self.view.layer.is_some() && self.view.area.is_none();
        let existing = has_sprite.then_some(Background::FirstLayer);
        for background in existing.into_iter().chain([Background::Majority]) {
            let sprite = &mut self.pictures.sprite;
            if let Some(candidate) =
                sprite.candidate(background, start, &self.region, history, ram, best)
            {
                best = best.min(candidate.cost);
                let candidate = Self::with_register_cost(
                    self.view,
                    candidate,
                    Some(Redraw::Sprite(background)),
                );
                self.candidates.add(candidate);
            }
        }
    }

    /// Adds the cost of changing the registers, to this frame and to future ones.
    fn with_register_cost(
        from: View,
        candidate: Candidate<View>,
        redrawn: Option<Redraw>,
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
}

impl Pictures {
    fn cost(&mut self, choice: Choice, history: &History, ram: &mut Ram) -> usize {
        let mut cost = 0;
        self.for_each_block(choice, history, ram, |ram, start, target| {
            cost += ram.cost(start, target);
        });
        cost
    }

    /// Calls `visit` with the address of each block that may change, and what it must hold.
    fn for_each_block(
        &mut self,
        (view, redrawn): Choice,
        history: &History,
        ram: &mut Ram,
        mut visit: impl FnMut(&mut Ram, usize, Target),
    ) {
        let [first, second] = &mut self.layers;
        let target = match (view.layer, view.area, redrawn) {
            (Some(layer), Some(area), _) => {
                area.separate(&history.frame, self.raster.pitch, first, second);
                visit(ram, layer, history.target_for(second));
                history.target_for(first)
            }
            (Some(layer), None, Some(Redraw::Sprite(background))) => {
                let [rest, sprite] = self.sprite.layers(background, view.start, history, ram);
                visit(ram, layer, history.target_for(sprite));
                history.target_for(rest)
            }
            (Some(layer), None, Some(Redraw::Difference)) => {
                history.reverted(second);
                visit(ram, layer, history.target_for(second));
                first.copy_from_slice(&history.frame);
                xor(first, second);
                history.target_for(first)
            }
            (Some(layer), None, None) => {
                first.copy_from_slice(&history.frame);
                xor(first, &ram.bytes()[layer..]);
                history.target_for(first)
            }
            (None, ..) => match &mut self.pan {
                Some(pan) => pan.target(history, view.dots),
                None => history.target(),
            },
        };
        let [upper, lower, _] = view.windows(self.raster);
        visit(ram, upper.start, target.part(0..upper.len()));
        visit(ram, lower.start, target.part(upper.len()..target.len()));
    }
}
