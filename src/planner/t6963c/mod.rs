//! Plans for the T6963C.

mod compose;
mod glyphs;
mod layers;
mod map;
mod text;
mod writer;

use std::ops::Range;

use self::compose::Composer;
use self::map::Map;
use self::writer::Writer;
use super::cost_model::CostModel;
use super::graphic::{ChipPlanner, Graphic};
use super::history::History;
use super::mask::ByteMask;
use super::ram::{Ram, Window};
use super::raster::Raster;
use super::transition::Transition;
use super::{Costs, Plan, Planner};
use crate::controller::t6963c::command::{Command, Mix, Visibility};
use crate::controller::{ProbeResult, Script};
use crate::panel;

pub fn planner(
    (width, rows): (usize, usize),
    chip: panel::T6963c,
    plan: Plan,
    probe_result: ProbeResult,
    costs: Costs,
) -> impl Planner {
    let layout = chip.layout;
    let raster = Raster {
        width,
        rows,
        pitch: layout
            .pitch
            .unwrap_or(width.div_ceil(layout.pixels_per_byte)),
        pixels_per_byte: layout.pixels_per_byte,
        spare_bits: 0,
    };
    let cost_model = CostModel {
        // Two address bytes, their opcode, and the commands that enter and leave auto mode.
        overhead: CostModel::overhead(5, costs),
        single_byte_discount: true,
        column_step: None,
    };
    // This chip is too slow for more to be cleared at start-up.
    let clear_budget = costs.clear_budget.min(32 << 10);
    let costs = Costs {
        clear_budget,
        ..costs
    };
    let map = Map::new(raster, probe_result.ram, chip, plan);
    let ram = Ram::new(map.size, 0, cost_model);
    let t6963c = T6963c {
        composer: Composer::new(raster, map, plan),
        writer: Writer::new(cost_model),
        pitch: raster.pitch as u8,
        homes: [0; 2],
        layers: Visibility::default(),
    };
    Graphic::new(t6963c, ram, raster, cost_model, costs)
}

/// Where each layer starts, if it is on. Text flips the pixels of graphics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct View {
    graphics: Option<usize>,
    text: Option<usize>,
}

impl View {
    /// The writes that it takes to change the registers from this view to `next`.
    fn switch_cost(&self, next: &Self) -> usize {
        let layers = [(self.graphics, next.graphics), (self.text, next.text)];
        let moves = layers
            .iter()
            .filter(|(old, new)| new.is_some() && new != old);
        let switches = layers
            .iter()
            .any(|(old, new)| old.is_some() != new.is_some());
        3 * moves.count() + usize::from(switches)
    }
}

struct T6963c {
    composer: Composer,
    writer: Writer,
    pitch: u8,
    /// The graphic home and the text home, as the chip has them.
    homes: [u16; 2],
    layers: Visibility,
}

impl T6963c {
    fn layers_for(&self, on: bool) -> Visibility {
        let view = self.composer.view();
        Visibility {
            graphics: on && view.graphics.is_some(),
            text: on && view.text.is_some(),
            ..Visibility::default()
        }
    }

    fn homes_for_view(&self) -> [u16; 2] {
        let View { graphics, text } = self.composer.view();
        [(graphics, self.homes[0]), (text, self.homes[1])]
            .map(|(start, home)| start.map_or(home, |start| start as u16))
    }
}

impl ChipPlanner for T6963c {
    fn compose(
        &mut self,
        history: &mut History,
        ram: &mut Ram,
        transition: &mut Transition,
        is_first: bool,
    ) {
        self.composer.compose(history, ram, transition, is_first);
    }

    fn shown(&self) -> impl Iterator<Item = Window> {
        self.composer.shown()
    }

    fn spare(&self) -> impl Iterator<Item = Range<usize>> {
        self.composer.spare()
    }

    fn reset(&mut self, on: bool, script: &mut Script) {
        (self.homes, self.layers) = (self.homes_for_view(), self.layers_for(on));
        self.writer.forget_pointer();
        script.push(Command::Display(self.layers));
        script.push(Command::GraphicHome(self.homes[0]));
        script.push(Command::GraphicArea(self.pitch));
        let uses_text = self.composer.uses_text();
        script.push(Command::Mode {
            mix: if uses_text { Mix::Xor } else { Mix::Or },
            ram_glyphs: uses_text,
        });
        if uses_text {
            script.push(Command::TextHome(self.homes[1]));
            script.push(Command::TextArea(self.pitch));
            script.push(Command::GlyphOffset(0));
        }
    }

    fn show(&mut self, on: bool, script: &mut Script) {
        let (homes, layers) = (self.homes_for_view(), self.layers_for(on));
        if homes[0] != self.homes[0] {
            script.push(Command::GraphicHome(homes[0]));
        }
        if homes[1] != self.homes[1] {
            script.push(Command::TextHome(homes[1]));
        }
        if layers != self.layers {
            script.push(Command::Display(layers));
        }
        (self.homes, self.layers) = (homes, layers);
    }

    fn write(&mut self, ram: &[u8], mask: &ByteMask, script: &mut Script) {
        self.writer.write(ram, mask, script);
    }

    fn forget_cursor(&mut self) {
        self.writer.forget_pointer();
    }
}
