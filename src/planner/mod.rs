//! Finds the cheapest command list that puts a frame on the glass. Pure: no I/O, no clock.
//!
//! The glass of a graphic panel shows a window into the controller's RAM. Moving the window costs a
//! few writes, and often saves redrawing. Each frame goes through five steps, which [`graphic`]
//! runs in order:
//!
//! 1. [`history`] compares the frame with earlier ones, and detects scrolls, slides and returning
//!    pictures. [`motion`] finds the area that scrolls.
//! 2. The chip's `compose` lists the views (window addresses and layers) that could show it.
//!    [`search`] finds where RAM already holds most of it, and [`region`] adds spare addresses.
//! 3. [`cost_model`] estimates the writes for each view, and [`candidate`] picks one.
//! 4. [`ram`], a shadow of the chip's RAM, marks the bytes that differ in a [`mask`]. [`transition`]
//!    orders them so that no wrong picture shows, or else refuses the view.
//! 5. [`runs`] groups them into runs, and the chip's `writer` turns those into commands.
//!
//! An [`oled`] has a few pages of RAM and no layers, and a planner of its own.
//! Character panels share [`characters`], which only sends the cells and glyphs that changed.

mod band;
mod candidate;
mod characters;
mod cost_model;
mod graphic;
mod history;
mod mask;
mod motion;
mod oled;
mod ram;
mod raster;
mod region;
mod runs;
mod search;
mod sed1335;
mod t6963c;
#[cfg(test)]
pub mod tests;
mod transition;

use std::ops::Range;

use self::characters::Characters;
use crate::clock::Nanos;
use crate::controller::{Canary, ProbeResult, Script};
use crate::frame::Frame;
use crate::panel::{Chip, Profile};

/// The planner for a panel. A character panel needs only the profile.
pub fn for_panel(
    profile: &Profile,
    plan: Plan,
    probe_result: ProbeResult,
    costs: Costs,
) -> Box<dyn Planner> {
    let size = (profile.width, profile.height);
    match profile.chip {
        Chip::Sed1335(chip) => Box::new(sed1335::planner(size, chip, plan, probe_result, costs)),
        Chip::T6963c(chip) => Box::new(t6963c::planner(size, chip, plan, probe_result, costs)),
        Chip::Apu0594(chip) => Box::new(Characters::new(chip)),
        Chip::Hd44780(chip) => Box::new(Characters::new(chip)),
        Chip::Oled(chip) => Box::new(oled::Planner::new(size, chip, plan)),
    }
}

/// What a planner may rely on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Plan {
    /// Runs of changed bytes along rows, at one fixed address
    Plain,
    /// Also what other drivers use, or the datasheet states unambiguously
    #[default]
    Safe,
    /// Also what rests on one reading of the datasheet
    Full,
}

/// The cost of bus cycles on one wiring, in any unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Costs {
    /// One write cycle.
    pub write: u32,
    /// Extra for each change between command and data cycles.
    pub switch: u32,
    /// How many bytes of hidden RAM may be cleared at start-up.
    pub clear_budget: usize,
}

impl Costs {
    /// GPIO pins, or the chip's own serial interface.
    pub const DIRECT: Self = Self {
        write: 1,
        switch: 0,
        clear_budget: 64 << 10,
    };

    /// In pairs of I2C bytes: two for a cycle, and one to change the address pin. An expander
    /// needs a second to clear 11 KiB.
    pub const EXPANDER: Self = Self {
        write: 2,
        switch: 1,
        clear_budget: 8 << 10,
    };
}

/// Keeps a shadow of one controller's RAM and registers.
///
/// Each method appends to `script` and assumes that all of it is sent. After a failure the planner
/// is dropped and a new one is made.
pub trait Planner {
    /// Puts `frame` on the glass. The first call assumes nothing about the chip; after it, an
    /// unchanged frame adds nothing.
    fn update(&mut self, frame: &Frame, script: &mut Script);

    /// How long a write takes on this bus, which decides what may show between two frames. Until
    /// it is told, the planner takes every write to be slow enough to see.
    fn set_write_time(&mut self, _time: Nanos) {}

    /// Whether the chip blinks the last frame by itself.
    fn blinks(&self) -> bool {
        false
    }

    /// Sets the registers that cannot be set without restarting the scan, if the chip has any.
    /// The display is off for a few cycles.
    fn restart_scan(&self, _script: &mut Script) {}

    /// Sets every other register again, which leaves a healthy picture as it is.
    fn set_registers(&mut self, script: &mut Script);

    /// Starts a pass of [`repair`](Self::repair).
    fn begin_repair(&mut self) {}

    /// Rewrites about `budget` bytes of the RAM that the planner relies on, what is on the
    /// glass first. Returns `false` once the pass is complete. Updates may come in between.
    fn repair(&mut self, budget: usize, script: &mut Script) -> bool;

    /// Bytes that a whole pass of repair would write.
    fn relied_on(&self) -> usize;

    /// Stops relying on RAM that is not on the glass, which shortens repair.
    fn forget_hidden(&mut self) {}

    /// The addresses of the RAM that is on the glass. A chip that cannot be read needs neither this
    /// nor the methods below.
    fn shown(&self) -> Vec<Range<usize>> {
        Vec::new()
    }

    /// What the chip should hold at an address that is or was shown.
    fn expected(&self, _address: usize) -> u8 {
        0
    }

    /// Four bytes of visible RAM to read back and compare, different ones at each call.
    fn canaries(&mut self) -> [Canary; 4] {
        Default::default()
    }

    /// A read has moved the chip's cursor. Puts it back if it can be seen.
    fn after_read(&mut self, _script: &mut Script) {}
}
