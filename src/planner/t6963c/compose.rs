//! Lists the views in which a T6963C could show a frame, and prepares RAM for the best.

use std::ops::Range;

use super::View;
use super::glyphs::CODES;
use super::map::Map;
use super::text::Text;
use crate::planner::Plan;
use crate::planner::candidate::{Candidate, Candidates};
use crate::planner::history::History;
use crate::planner::ram::{Ram, Window};
use crate::planner::raster::{Raster, mask, xor};
use crate::planner::region::Request;
use crate::planner::search::Search;

/// How a frame is split between the layers. The glass shows graphics XOR text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layering {
    /// Graphics take the change, and text stays as it is.
    TextStays,
    /// Text takes the change, and graphics stay as they are.
    GraphicsStay,
    /// Text takes all of the rows that change, so that its tiles can recur as they slide.
    BandInText,
    OnlyText,
    OnlyGraphics,
}

pub struct Composer {
    view: View,
    /// Where graphics were when they were last on.
    start: usize,
    raster: Raster,
    map: Map,
    plan: Plan,
    candidates: Candidates<(View, Layering)>,
    search: Search,
    text: Option<Text>,
    /// The two layers of the frame, as last divided.
    graphics: Vec<u8>,
    tiled: Vec<u8>,
}

impl Composer {
    pub fn new(raster: Raster, map: Map, plan: Plan) -> Self {
        let start = map.graphics.range.start;
        Self {
            view: Self::only_graphics(start),
            start,
            raster,
            plan,
            candidates: Candidates::new(),
            search: Search::new(raster.len(), raster.pitch),
            text: map.text.clone().map(|region| Text::new(raster, region)),
            map,
            graphics: raster.blank(),
            tiled: raster.blank(),
        }
    }

    pub fn view(&self) -> View {
        self.view
    }

    pub fn uses_text(&self) -> bool {
        self.text.is_some()
    }

    pub fn shown(&self) -> impl Iterator<Item = Window> {
        let halves = self.view.graphics.map(|start| self.map.halves(start));
        let graphics = halves
            .into_iter()
            .flatten()
            .map(|(at, bytes)| at..at + bytes.len());
        let text = self.text.iter().filter(|_| self.view.text.is_some());
        graphics.chain(text.flat_map(Text::windows))
    }

    pub fn spare(&self) -> impl Iterator<Item = Range<usize>> {
        self.map.windowed().filter(|_| self.plan > Plan::Plain)
    }

    pub fn compose(&mut self, history: &mut History, ram: &mut Ram, is_first: bool) {
        let (view, layering) = self.choose(history, ram, is_first);
        self.divide(layering, history, ram);
        if let Some(start) = view.graphics {
            self.start = start;
            for (address, bytes) in self.map.halves(start) {
                ram.store(address, history.target_for(&self.graphics).part(bytes));
            }
        }
        match (&mut self.text, view.text) {
            (Some(text), Some(start)) if layering != Layering::TextStays => {
                text.draft(&self.tiled, ram);
                text.store(start, ram);
            }
            (Some(text), None) if self.view.text.is_some() => text.turn_off(),
            _ => {}
        }
        self.view = view;
    }

    fn choose(&mut self, history: &mut History, ram: &mut Ram, is_first: bool) -> (View, Layering) {
        let in_graphics = match self.view {
            View {
                graphics: Some(_),
                text: Some(_),
            } => (self.view, Layering::TextStays),
            _ => (Self::only_graphics(self.start), Layering::OnlyGraphics),
        };
        if self.plan == Plan::Plain {
            return in_graphics;
        }
        let cost = self.graphics_cost(in_graphics.1, history, ram);
        let baseline = Candidate::new(in_graphics, cost + self.view.switch_cost(&in_graphics.0));
        if is_first {
            // Text alone is a good start for a picture that has few different tiles.
            let candidate = self.text_in_place(Layering::OnlyText, history, ram);
            return candidate
                .filter(|it| it.cost < cost / 2)
                .unwrap_or(baseline)
                .choice;
        }
        let in_text = match self.view.graphics {
            Some(_) => Layering::GraphicsStay,
            None => Layering::OnlyText,
        };
        if history.change.is_large {
            self.add_graphics(history, ram);
            self.add_text(in_text, history, ram);
            if in_text != Layering::OnlyText {
                self.add_text(Layering::OnlyText, history, ram);
                if history.change.slide.is_some() {
                    self.add_text(Layering::BandInText, history, ram);
                }
            }
        } else if let Some(candidate) = self.text_in_place(in_text, history, ram) {
            self.candidates.add(candidate);
        }
        self.candidates.choose(baseline, history.change.cost)
    }

    /// Graphics alone, wherever in RAM they might be cheap.
    fn add_graphics(&mut self, history: &mut History, ram: &mut Ram) {
        // What is in the text layer can follow a scroll only once it is in graphics.
        let scrolling = self
            .view
            .text
            .and_then(|_| history.cost_of_scroll(&mut self.search));
        let forecast = history.forecast(0..self.raster.rows);
        let [(_, upper), _] = self.map.halves(0);
        let target = history.target();
        let region = &self.map.graphics;
        let matches = region.search(
            &mut self.search,
            ram,
            target.part(upper.clone()),
            &history.previous,
        );
        let shown = self.view.graphics.map(|start| start..start + upper.len());
        let request = Request {
            target: target.part(upper.clone()),
            start: self.start,
            matches,
            forecast,
            shown: shown.as_slice(),
        };
        for candidate in region.candidates(ram, &request) {
            let view = Self::only_graphics(candidate.choice);
            let [_, (lower, bytes)] = self.map.halves(candidate.choice);
            let extra = ram.cost(lower, target.part(bytes)) + self.view.switch_cost(&view);
            let future_cost = candidate.future_cost.or(scrolling);
            let candidate = candidate.within((view, Layering::OnlyGraphics), extra);
            self.candidates.add(candidate.with_future_cost(future_cost));
        }
    }

    /// The text layer takes the change, with its codes wherever they might be cheap.
    fn add_text(&mut self, layering: Layering, history: &mut History, ram: &mut Ram) {
        let graphics = self.graphics_cost(layering, history, ram);
        let Some(text) = &mut self.text else { return };
        let Some(glyphs) = text.draft(&self.tiled, ram) else {
            return;
        };
        let pixels = graphics + glyphs;
        // Tiles that slide over graphics are different each time.
        let may_recur = layering != Layering::GraphicsStay || history.change.slide.is_none();
        // A cycle of pictures saves writes only if all its glyphs are cached, and some pictures
        // need more than others. So leave a margin when moving one out of graphics.
        let room = if graphics > 0 { CODES * 3 / 4 } else { CODES };
        let band = history.change.band.clone();
        let forecast = history
            .forecast(band.clone())
            .filter(|it| may_recur && text.glyphs_in_cycle(band, it.period) <= room);
        for candidate in text.candidates(forecast, ram) {
            let view = Self::with_text(layering, self.start, candidate.choice);
            let future_cost = match forecast {
                Some(forecast) => {
                    Some(candidate.future_cost.unwrap_or(candidate.cost) + forecast.cost)
                }
                None => candidate.future_cost.map(|codes| codes + pixels),
            };
            let candidate =
                candidate.within((view, layering), pixels + self.view.switch_cost(&view));
            self.candidates.add(candidate.with_future_cost(future_cost));
        }
    }

    fn text_in_place(
        &mut self,
        layering: Layering,
        history: &History,
        ram: &mut Ram,
    ) -> Option<Candidate<(View, Layering)>> {
        let graphics = self.graphics_cost(layering, history, ram);
        let text = self.text.as_mut()?;
        let pixels = graphics + text.draft(&self.tiled, ram)?;
        let candidate = text.in_place(ram);
        let view = Self::with_text(layering, self.start, candidate.choice);
        Some(candidate.within((view, layering), pixels + self.view.switch_cost(&view)))
    }

    /// Splits the frame, and returns the cost of its graphics layer.
    fn graphics_cost(&mut self, layering: Layering, history: &History, ram: &mut Ram) -> usize {
        self.divide(layering, history, ram);
        if layering == Layering::OnlyText {
            return 0;
        }
        let target = history.target_for(&self.graphics);
        let cost = |(address, bytes)| ram.cost(address, target.part(bytes));
        self.map.halves(self.start).map(cost).iter().sum()
    }

    /// Fills `graphics` and `tiled`, which together make the frame.
    fn divide(&mut self, layering: Layering, history: &History, ram: &Ram) {
        match layering {
            Layering::OnlyGraphics => self.graphics.copy_from_slice(&history.frame),
            Layering::OnlyText => self.graphics.fill(0),
            _ => {
                let held = &ram.bytes()[self.start..][..self.raster.len()];
                self.graphics.copy_from_slice(held);
                mask(&mut self.graphics, history.target().shown);
            }
        }
        if layering == Layering::TextStays {
            xor(&mut self.graphics, &history.previous);
            xor(&mut self.graphics, &history.frame);
        } else if layering == Layering::BandInText {
            self.graphics[self.raster.bytes_of(history.change.band.clone())].fill(0);
        }
        self.tiled.copy_from_slice(&history.frame);
        xor(&mut self.tiled, &self.graphics);
    }

    fn only_graphics(start: usize) -> View {
        View {
            graphics: Some(start),
            text: None,
        }
    }

    fn with_text(layering: Layering, graphics: usize, text: usize) -> View {
        View {
            graphics: (layering != Layering::OnlyText).then_some(graphics),
            text: Some(text),
        }
    }
}
