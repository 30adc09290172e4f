//! What a display reports.

use super::RepairBounds;
use crate::controller::Finding;
use crate::frame::Bitmap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub state: State,
    /// Why the display is waiting; empty while it is ready.
    pub reason: String,
    /// What drives the pins, such as `registers (BCM2711)`; empty while waiting.
    pub port: String,
    /// How writes are timed: `gated`, `ungated`, `handshake` or `blind`; empty while waiting.
    pub write_mode: &'static str,
    pub write_mode_reason: String,
    /// `confirmed` if the panel has answered a read, else `unconfirmed`; empty while waiting.
    pub presence: &'static str,
    /// `None` while repair is off or the display is waiting.
    pub repair_bounds: Option<RepairBounds>,
    pub counters: Counters,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    Ready,
    /// The hardware is absent or does not answer.
    #[default]
    Waiting,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ready => "ready",
            Self::Waiting => "waiting",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Frames that changed the glass.
    pub frames: u64,
    /// Write cycles spent on those frames, start-up included.
    pub writes: u64,
    /// Write cycles spent on background repair.
    pub repair_writes: u64,
    /// Times that the panel was found damaged or gone.
    pub faults: u64,
    /// Snow, which only an emulated panel can count.
    pub writes_outside_window: Option<u64>,
    /// Also counted only by an emulated panel.
    pub timing_violations: Option<u64>,
    /// Microseconds for which an emulated glass has had bias and no scan.
    pub unscanned_bias_us: Option<u64>,
}

/// What the controller really shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Readback {
    /// With a chequer in place of `grey`.
    pub pixels: Bitmap,
    /// The pixels that flash too fast to be seen flashing.
    pub grey: Bitmap,
    /// The rows of a character panel.
    pub text: Option<Vec<String>>,
}

/// The result of a self-test, in the order of its checks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnosis {
    pub findings: Vec<Finding>,
}
