//! Divides a frame between the T6963C's graphics and its text, and stages both.

use super::View;
use super::map::Map;
use super::text::Text;
use crate::planner::history::History;
use crate::planner::motion::Area;
use crate::planner::ram::Ram;
use crate::planner::raster::{Raster, mask, xor};
use crate::planner::transition::Block;

/// How a frame is split between the layers. The glass shows graphics XOR text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layering {
    /// Graphics take the change, and text stays as it is.
    TextStays,
    /// Text takes the change, and graphics stay as they are.
    GraphicsStay,
    /// Text takes all of the rows that change, so that its tiles can recur as they slide.
    BandInText,
    /// Graphics hold an area that scrolls, and text all the rest.
    RestInText(Area),
    OnlyText,
    OnlyGraphics,
}

pub struct Layers {
    pub raster: Raster,
    pub map: Map,
    /// Where graphics were when they were last on.
    pub start: usize,
    pub text: Option<Text>,
    /// The two layers of the frame, as last divided.
    pub graphics: Vec<u8>,
    pub tiled: Vec<u8>,
}

impl Layers {
    pub fn new(raster: Raster, map: Map) -> Self {
        Self {
            raster,
            start: map.graphics.range.start,
            text: map.text.clone().map(|region| Text::new(raster, region)),
            map,
            graphics: raster.blank(),
            tiled: raster.blank(),
        }
    }

    /// Both halves of graphics, and text. Those not in use are empty.
    pub fn blocks(&self, view: View) -> [Block; 3] {
        let half = |(start, bytes): (usize, std::ops::Range<usize>)| Block {
            window: start..start + bytes.len(),
            offset: bytes.start,
            ..Block::default()
        };
        let halves = view.graphics.map(|start| self.map.halves(start).map(half));
        let [upper, lower] = halves.unwrap_or_default();
        let text = self.text.as_ref().zip(view.text);
        let text = text.map(|(text, start)| text.block(start));
        [upper, lower, text.unwrap_or_default()]
    }

    /// Stages the frame, in place of anything that was staged before.
    pub fn stage(&mut self, view: View, layering: Layering, history: &History, ram: &mut Ram) {
        ram.discard_staged();
        self.divide(layering, history, ram);
        for (address, bytes) in view.graphics.into_iter().flat_map(|it| self.map.halves(it)) {
            ram.stage(address, history.target_for(&self.graphics).part(bytes));
        }
        if let (Some(text), Some(start)) = (&mut self.text, view.text)
            && layering != Layering::TextStays
        {
            text.draft(&self.tiled, ram);
            text.stage(start, ram);
        }
    }

    /// Records that what was staged last takes the place of the `old` view.
    pub fn commit(&mut self, old: View, view: View, layering: Layering) {
        self.start = view.graphics.unwrap_or(self.start);
        match (&mut self.text, view.text) {
            (Some(text), Some(start)) if layering != Layering::TextStays => text.commit(start),
            (Some(text), None) if old.text.is_some() => text.turn_off(),
            _ => {}
        }
    }

    /// Splits the frame, and returns the cost of its graphics layer.
    pub fn graphics_cost(&mut self, layering: Layering, history: &History, ram: &mut Ram) -> usize {
        self.divide(layering, history, ram);
        if layering == Layering::OnlyText {
            return 0;
        }
        let target = history.target_for(&self.graphics);
        let cost = |(address, bytes)| ram.cost(address, target.part(bytes));
        self.map.halves(self.start).map(cost).iter().sum()
    }

    /// Fills `graphics` and `tiled`, which together make the frame.
    pub fn divide(&mut self, layering: Layering, history: &History, ram: &Ram) {
        match layering {
            Layering::OnlyGraphics => self.graphics.copy_from_slice(&history.frame),
            Layering::OnlyText => self.graphics.fill(0),
            Layering::RestInText(area) => {
                let pitch = self.raster.pitch;
                return area.separate(&history.frame, pitch, &mut self.graphics, &mut self.tiled);
            }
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
}
