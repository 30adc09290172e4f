//! Which RAM the glass shows, and the register writes that select it.

use std::ops::Range;

use crate::controller::Script;
use crate::controller::sed1335::command::{
    Blocks, Command, Flashing, Mix, Overlay, SystemSet, Visibility,
};
use crate::panel;
use crate::planner::Plan;
use crate::planner::motion::Area;
use crate::planner::ram::Window;
use crate::planner::raster::Raster;
use crate::planner::transition::{Block, Content};

/// A split, a second layer and dots are never used together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct View {
    /// The address of the top row.
    pub start: usize,
    pub split: Option<Split>,
    /// The address of a second layer, which flips the pixels of the first.
    pub layer: Option<usize>,
    /// If set, the first layer holds only this area, and the second all the rest.
    pub area: Option<Area>,
    /// If set, the second layer holds the pixels that flash.
    pub flash: Option<Flash>,
    /// Pixels of each row that HDOT SCR has moved off the left edge.
    pub dots: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flash {
    /// Every 32 frames.
    Blink,
    /// Every 4 frames, which looks grey.
    HalfTone,
}

/// The rows from `row` down come from `start`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Split {
    pub row: usize,
    pub start: usize,
}

impl View {
    /// One window that fills the glass.
    pub fn at(start: usize) -> Self {
        Self {
            start,
            ..Self::default()
        }
    }

    /// The upper block, the lower block and the second layer. Those not in use are empty.
    pub fn windows(&self, raster: Raster) -> [Window; 3] {
        let window = |start: usize, rows: usize| start..start + rows * raster.pitch;
        let upper_rows = self.split.map_or(raster.rows, |split| split.row);
        [
            window(self.start, upper_rows),
            self.split
                .map_or(0..0, |split| window(split.start, raster.rows - split.row)),
            self.layer.map_or(0..0, |start| window(start, raster.rows)),
        ]
    }

    pub fn blocks(&self, raster: Raster) -> [Block; 3] {
        let [upper, lower, layer] = self.windows(raster);
        let content = match self.dots {
            0 => Content::Pixels,
            dots => Content::Panned(dots),
        };
        [(upper.len(), lower), (0, upper), (0, layer)].map(|(offset, window)| Block {
            window,
            offset,
            content,
        })
    }

    /// Where a block of `rows` starts if it goes on showing most of what those rows show now.
    pub fn start_of(&self, rows: &Range<usize>, raster: Raster) -> isize {
        let (first_row, start) = match self.split {
            Some(split) if rows.start + rows.end > 2 * split.row => (split.row, split.start),
            _ => (0, self.start),
        };
        start as isize + (rows.start as isize - first_row as isize) * raster.pitch as isize
    }

    /// The writes that it takes to change the registers from this view to `next`.
    pub fn switch_cost(&self, next: &Self) -> usize {
        let scroll = if next.split.is_some() && next.split != self.split {
            9
        } else if next.layer.is_some() && next.layer != self.layer {
            6
        } else if next.split != self.split {
            4
        } else {
            3 * usize::from(next.start != self.start)
        };
        let layers = 4 * usize::from(next.layer.is_some() != self.layer.is_some());
        scroll + layers + 2 * usize::from(next.dots != self.dots)
    }
}

pub struct Registers {
    system: SystemSet,
    splits: bool,
    split_at_sl: bool,
    blocks: Blocks,
    view: View,
    on: bool,
}

impl Registers {
    /// The most bytes that the chip can fetch for a line.
    pub const MAX_COLUMNS: usize = 240;

    pub fn new(
        raster: Raster,
        chip: panel::Sed1335,
        plan: Plan,
        fetched: usize,
        line_slots: usize,
    ) -> Self {
        Self {
            system: SystemSet {
                external_font: false,
                more_glyphs: false,
                tall_glyphs: false,
                dual_panel: chip.layout.dual_scan,
                line_ac_drive: chip.line_ac_drive,
                cell_width: raster.pixels_per_byte as u8,
                cell_height: 1,
                bytes_per_line: fetched as u16,
                slots_per_line: line_slots as u16,
                lines: raster.rows as u16,
                pitch: raster.pitch as u16,
            },
            splits: plan == Plan::Full,
            split_at_sl: chip.split_at_sl,
            blocks: Blocks::default(),
            view: View::default(),
            on: false,
        }
    }

    /// The lowest row at which the screen can be split, if it can. The largest SL has to mean "no
    /// split" on the tallest glass, so it cannot stand for a row as well.
    pub fn last_split(&self) -> Option<usize> {
        let row = usize::from(u8::MAX - 1) + usize::from(!self.split_at_sl);
        (self.splits && !self.system.dual_panel).then_some(row)
    }

    pub fn restart_scan(&self, script: &mut Script) {
        script.push(Command::SystemSet(self.system));
    }

    pub fn reset(&mut self, view: View, on: bool, script: &mut Script) {
        (self.view, self.on, self.blocks) = (view, on, self.blocks_for(view));
        script.push(self.display());
        script.push(Command::Scroll {
            blocks: self.blocks,
            parameters: 10,
        });
        script.push(Command::ScrollDots(view.dots as u8));
        script.push(self.overlay());
    }

    /// Hides layers before the windows move, and shows new ones afterwards. A layer flashes in one
    /// way for as long as it is shown.
    pub fn show(&mut self, view: View, on: bool, script: &mut Script) {
        let (old, was_on) = (self.view, self.on);
        (self.view, self.on) = (view, on);
        let layers = view.layer.is_some().cmp(&old.layer.is_some());
        let hides = (was_on && !on) || layers.is_lt();
        if hides {
            script.push(self.display());
        }
        if view.dots < old.dots {
            script.push(Command::ScrollDots(view.dots as u8));
        }
        self.scroll(self.blocks_for(view), script);
        if view.dots > old.dots {
            script.push(Command::ScrollDots(view.dots as u8));
        }
        if layers.is_ne() {
            script.push(self.overlay());
        }
        if !hides && (on != was_on || layers.is_gt()) {
            script.push(self.display());
        }
    }

    /// Sends SCROLL as far as its last parameter that changes.
    fn scroll(&mut self, blocks: Blocks, script: &mut Script) {
        let old = std::mem::replace(&mut self.blocks, blocks);
        let changes = [
            (10, blocks.start[3] != old.start[3]),
            (8, blocks.start[2] != old.start[2]),
            (5, blocks.start[1] != old.start[1]),
            (3, blocks.split[0] != old.split[0]),
            (2, blocks.start[0] != old.start[0]),
        ];
        if let Some(&(parameters, _)) = changes.iter().find(|(_, changed)| *changed) {
            script.push(Command::Scroll { blocks, parameters });
        }
    }

    /// Blocks that are not in use keep their addresses, which keeps SCROLL short.
    fn blocks_for(&self, view: View) -> Blocks {
        // As many lines as a block has is "no split" under either reading of SL.
        let lines = self.system.lines >> u8::from(self.system.dual_panel);
        let mut blocks = Blocks {
            start: self.blocks.start,
            split: [lines.min(255) as u8; 2],
        };
        blocks.start[0] = view.start as u16;
        blocks.start[1] = view.layer.map_or(blocks.start[1], |start| start as u16);
        if self.system.dual_panel {
            let half = lines.wrapping_mul(self.system.pitch);
            blocks.start[2] = blocks.start[0].wrapping_add(half);
            blocks.start[3] = blocks.start[1].wrapping_add(half);
        } else if let Some(split) = view.split {
            blocks.start[2] = split.start as u16;
            blocks.split[0] = (split.row - usize::from(!self.split_at_sl)) as u8;
        }
        blocks
    }

    pub fn display(&self) -> Command<'static> {
        let steady_if = |shown| {
            if shown {
                Flashing::Steady
            } else {
                Flashing::Off
            }
        };
        let shown = Visibility {
            cursor: Flashing::Off,
            block_1: Flashing::Steady,
            blocks_2_and_4: match self.view.flash {
                Some(Flash::Blink) => Flashing::Flash,
                Some(Flash::HalfTone) => Flashing::OtherRate,
                None => steady_if(self.view.layer.is_some()),
            },
            block_3: steady_if(self.splits || self.system.dual_panel),
        };
        match self.on {
            true => Command::DisplayOn(shown),
            false => Command::DisplayOff(shown),
        }
    }

    fn overlay(&self) -> Command<'static> {
        Command::Overlay(Overlay {
            mix: match (self.view.layer, self.view.flash) {
                (None, _) | (_, Some(Flash::HalfTone)) => Mix::Or,
                _ => Mix::Xor,
            },
            graphics: true,
            three_layers: false,
        })
    }
}
