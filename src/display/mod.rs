//! One thread for each display: takes the newest frame and keeps it on the glass.

mod background;
mod blinker;
mod contrast;
mod emulation;
mod handle;
mod hardware;
mod heartbeat;
mod log;
mod mailbox;
mod pattern;
mod playback;
mod priority;
mod readback;
mod repair;
mod selftest;
mod session;
mod status;
mod supervisor;
#[cfg(test)]
mod tests;
mod thread;

pub use handle::Display;
pub use pattern::{test_pattern, test_text};
pub use playback::{Figures, IdleFigures, PlayOptions, Playback};
pub use repair::{RepairBounds, RepairPeriod};
pub use status::{Counters, Diagnosis, Readback, State, Status};

pub use crate::controller::{Finding, Outcome};
pub use crate::emulator::Fault;
use crate::panel::Profile;
use crate::planner::Plan;
use crate::port::wiring::Wiring;

/// Everything about a display's hardware.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub profile: Profile,
    pub wiring: Wiring,
    pub plan: Plan,
    pub repair_period: RepairPeriod,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("faults can only be injected into an emulated display")]
    NotEmulated,
    #[error("the wiring is write-only, so the glass cannot be read back")]
    WriteOnly,
    #[error("the panel is offline: {0}")]
    Offline(String),
    #[error("the display has too many requests waiting")]
    Busy,
    #[error("the display has stopped")]
    Stopped,
}
