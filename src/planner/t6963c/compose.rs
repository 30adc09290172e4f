//! Lists the views in which a T6963C could show a frame, and prepares RAM for the best.

use std::ops::Range;

use super::View;
use super::glyphs::CODES;
use super::layers::{Layering, Layers};
use super::map::Map;
use super::text::Text;
use crate::planner::Plan;
use crate::planner::candidate::{Candidate, Candidates, Technique};
use crate::planner::history::History;
use crate::planner::motion::Area;
use crate::planner::ram::{Ram, Window};
use crate::planner::raster::Raster;
use crate::planner::region::Request;
use crate::planner::transition::Transition;

type Choice = (View, Layering);

fn technique((_, layering): Choice) -> Technique {
    match layering {
        Layering::OnlyGraphics => Technique::Window,
        Layering::RestInText(_) => Technique::StillLayer,
        _ => Technique::Tiles,
    }
}

pub struct Composer {
    view: View,
    /// The area that last scrolled in graphics, with the rest in text.
    area: Option<Area>,
    plan: Plan,
    candidates: Candidates<Choice>,
    layers: Layers,
}

impl Composer {
    pub fn new(raster: Raster, map: Map, plan: Plan) -> Self {
        let layers = Layers::new(raster, map);
        Self {
            view: Self::only_graphics(layers.start),
            area: None,
            plan,
            candidates: Candidates::new(technique),
            layers,
        }
    }

    pub fn view(&self) -> View {
        self.view
    }

    pub fn uses_text(&self) -> bool {
        self.layers.text.is_some()
    }

    pub fn shown(&self) -> impl Iterator<Item = Window> {
        let halves = self
            .view
            .graphics
            .map(|start| self.layers.map.halves(start));
        let graphics = halves
            .into_iter()
            .flatten()
            .map(|(at, bytes)| at..at + bytes.len());
        let text = self.layers.text.iter().filter(|_| self.view.text.is_some());
        graphics.chain(text.flat_map(Text::windows))
    }

    pub fn spare(&self) -> impl Iterator<Item = Range<usize>> {
        self.layers
            .map
            .windowed()
            .filter(|_| self.plan > Plan::Plain)
    }

    pub fn compose(
        &mut self,
        history: &mut History,
        ram: &mut Ram,
        transition: &mut Transition,
        is_first: bool,
    ) {
        // Neither of these can show a wrong pixel.
        let in_graphics = match self.view {
            View {
                graphics: Some(_),
                text: Some(_),
            } => (self.view, Layering::TextStays),
            _ => (
                Self::only_graphics(self.layers.start),
                Layering::OnlyGraphics,
            ),
        };
        let chosen = match self.plan {
            Plan::Plain => None,
            _ => self.choose(in_graphics, history, ram, transition, is_first),
        };
        let (view, layering) = chosen.unwrap_or(in_graphics);
        if chosen.is_none() {
            transition.reset();
            self.layers.stage(view, layering, history, ram);
        }
        self.layers.commit(self.view, view, layering);
        self.area = match layering {
            Layering::RestInText(area) => Some(area),
            Layering::TextStays | Layering::GraphicsStay => self.area,
            _ => None,
        };
        self.view = view;
    }

    /// Stages and returns a choice that is better than `in_graphics`, if there is one.
    fn choose(
        &mut self,
        in_graphics: Choice,
        history: &mut History,
        ram: &mut Ram,
        transition: &mut Transition,
        is_first: bool,
    ) -> Option<Choice> {
        let cost = self.layers.graphics_cost(in_graphics.1, history, ram);
        if is_first {
            // Text alone is a good start for a picture that has few different tiles.
            let candidate = self.text_in_place(Layering::OnlyText, history, ram);
            let (view, layering) = candidate.filter(|it| it.cost < cost / 2)?.choice;
            self.layers.stage(view, layering, history, ram);
            return Some((view, layering));
        }
        let cost = cost + self.view.switch_cost(&in_graphics.0);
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
            self.add_still_text(history, ram, self.candidates.best_so_far(cost, transition));
        } else if let Some(candidate) = self.text_in_place(in_text, history, ram) {
            self.candidates.add(candidate);
        }
        let from = self.layers.blocks(self.view);
        let accept = |(view, layering)| {
            self.layers.stage(view, layering, history, ram);
            transition.order(ram, history, &from, &self.layers.blocks(view))
        };
        self.candidates.choose(cost, history.change.cost, accept)
    }

    /// The area that scrolls in graphics, and the rest in text.
    fn add_still_text(&mut self, history: &mut History, ram: &mut Ram, best: usize) {
        let (Some(by), Some(_)) = (history.change.scroll, &self.layers.text) else {
            return;
        };
        for (area, future_cost) in history.areas(self.area, best).into_iter().flatten() {
            let layering = Layering::RestInText(area);
            self.layers.divide(layering, history, ram);
            let Layers {
                map,
                start,
                text: Some(text),
                graphics,
                tiled,
                ..
            } = &mut self.layers
            else {
                return;
            };
            let Some(glyphs) = text.draft(tiled, ram) else {
                continue;
            };
            let target = history.target_for(graphics);
            let scrolled = map.graphics.candidate_at(ram, *start as isize + by, target);
            // Drawn off the glass, the layers can be set up on a bus of any speed.
            let shown = self.view.graphics.map(|start| start..start + target.len());
            let hidden = map
                .graphics
                .free(ram, target.len(), shown.as_slice(), by > 0);
            let hidden = hidden.map(|start| Candidate::new(start, ram.cost(start, target)));
            let in_place = text.in_place(ram);
            let pairs = [
                (scrolled, in_place),
                (hidden, text.hidden(ram).unwrap_or(in_place)),
            ];
            for (graphics, codes) in pairs {
                let Some(graphics) = graphics else { continue };
                let view = Self::with_text(layering, graphics.choice, codes.choice);
                let extra = glyphs + codes.cost + self.view.switch_cost(&view);
                let candidate = graphics.within((view, layering), extra);
                self.candidates
                    .add(candidate.with_future_cost(Some(future_cost)));
            }
        }
    }

    /// Graphics alone, wherever in RAM they might be cheap.
    fn add_graphics(&mut self, history: &mut History, ram: &mut Ram) {
        // What is in the text layer can follow a scroll only once it is in graphics.
        let scrolling = self.view.text.and_then(|_| history.cost_of_scroll());
        let forecast = history.forecast(0..self.layers.raster.rows);
        let [(_, upper), _] = self.layers.map.halves(0);
        let region = &self.layers.map.graphics;
        let matches = region.search(&mut history.search, ram);
        let target = history.target();
        let shown = self.view.graphics.map(|start| start..start + upper.len());
        let request = Request {
            target: target.part(upper.clone()),
            start: self.layers.start,
            matches,
            forecast,
            shown: shown.as_slice(),
        };
        for candidate in region.candidates(ram, &request) {
            let view = Self::only_graphics(candidate.choice);
            let [_, (lower, bytes)] = self.layers.map.halves(candidate.choice);
            let extra = ram.cost(lower, target.part(bytes)) + self.view.switch_cost(&view);
            let future_cost = candidate.future_cost.or(scrolling);
            let candidate = candidate.within((view, Layering::OnlyGraphics), extra);
            self.candidates.add(candidate.with_future_cost(future_cost));
        }
    }

    /// The text layer takes the change, with its codes wherever they might be cheap.
    fn add_text(&mut self, layering: Layering, history: &mut History, ram: &mut Ram) {
        let graphics = self.layers.graphics_cost(layering, history, ram);
        let Some(text) = &mut self.layers.text else {
            return;
        };
        let Some(glyphs) = text.draft(&self.layers.tiled, ram) else {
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
        let scrolling = history
            .change
            .scroll
            .filter(|_| layering == Layering::OnlyText);
        let scrolling = scrolling.and_then(|by| text.cost_of_scroll(&history.previous, by));
        for candidate in text.candidates(forecast, ram) {
            let view = Self::with_text(layering, self.layers.start, candidate.choice);
            let future_cost = match forecast {
                Some(forecast) => {
                    Some(candidate.future_cost.unwrap_or(candidate.cost) + forecast.cost)
                }
                None => candidate
                    .future_cost
                    .map(|codes| codes + pixels)
                    .or(scrolling),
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
        let graphics = self.layers.graphics_cost(layering, history, ram);
        let text = self.layers.text.as_mut()?;
        let pixels = graphics + text.draft(&self.layers.tiled, ram)?;
        let candidate = text.in_place(ram);
        let view = Self::with_text(layering, self.layers.start, candidate.choice);
        Some(candidate.within((view, layering), pixels + self.view.switch_cost(&view)))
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
