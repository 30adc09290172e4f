//! Command sets, and the handshake that each chip wants. A controller knows nothing of pins.

pub mod apu0594;
mod probe;
mod script;
pub mod sed1335;
pub mod t6963c;

use std::ops::Range;

pub use script::{Cycle, Encode, Script};

use crate::bus::Bus;
use crate::port;

pub trait Controller {
    /// Takes the chip from any state to one that a planner can start from, with the display
    /// off. Where reads are wired, this fails unless the chip answers.
    fn start(&mut self) -> Result<ProbeResult>;

    fn send(&mut self, script: &Script) -> Result<()>;

    /// Gets the chip out of any mode in which it would not hear commands.
    fn resynchronise(&mut self) -> Result<()> {
        Ok(())
    }

    /// Reads RAM, which moves the chip's address pointer.
    fn read(&mut self, address: u16, bytes: &mut [u8]) -> Result<()>;

    /// Appends the commands that put `bytes` where [`read`](Self::read) finds them.
    fn store(&self, address: u16, bytes: &[u8], script: &mut Script);

    /// The addresses that hold `ram` bytes of RAM.
    fn extents(&self, ram: usize) -> Vec<Range<usize>> {
        std::iter::once(0..ram).collect()
    }

    fn write_mode(&self) -> WriteMode;

    /// What D6 has shown of a SED1335's scan.
    fn scan(&self) -> Option<sed1335::Scan> {
        None
    }

    fn bus(&mut self) -> &mut dyn Bus;
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Port(#[from] port::Error),
    #[error(
        "the panel does not give back what is written to it; `lcdfb selftest` looks for the cause"
    )]
    NoAnswer,
    #[error("the panel stays busy; `lcdfb selftest` looks for the cause")]
    StaysBusy,
    #[error("the panel has {found} bytes of RAM, but one frame takes {needed}")]
    TooLittleRam { found: usize, needed: usize },
    #[error("the panel's RAM has changed, as it does after a loss of power")]
    RamChanged,
}

pub type Result<T> = std::result::Result<T, Error>;

/// How a driver times its writes, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteMode {
    Gated,
    Ungated(Ungated),
    Handshake,
    /// The wiring is write-only.
    Blind,
    /// The bus is slow enough for the chip without asking it.
    BusPaced,
}

/// Why a SED1335 is written without regard to its scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ungated {
    WriteOnly,
    SwitchedOff,
    FlagStuck,
    HostTooSlow,
    NoWindow,
}

impl WriteMode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gated => "gated",
            Self::Ungated(_) => "ungated",
            Self::Handshake => "handshake",
            Self::Blind | Self::BusPaced => "blind",
        }
    }

    pub fn reason(self) -> &'static str {
        match self {
            Self::Gated => "writes wait for D6 to show the idle part of a line",
            Self::Ungated(Ungated::WriteOnly) => "the wiring is write-only, so D6 cannot be read",
            Self::Ungated(Ungated::SwitchedOff) => "retrace timing is off in the configuration",
            Self::Ungated(Ungated::FlagStuck) => "D6 is stuck: it does not follow the scan",
            Self::Ungated(Ungated::HostTooSlow) => "the host is too slow for the safe window",
            Self::Ungated(Ungated::NoWindow) => "the scan leaves no safe window at 60 Hz",
            Self::Handshake => "each write waits for the chip's status",
            Self::Blind => "the wiring is write-only, so writes keep safe delays",
            Self::BusPaced => "the bus is slow enough for the chip to keep up",
        }
    }

    /// The user asked for retrace timing and does not get it.
    pub fn is_fallback(self) -> bool {
        use Ungated::{FlagStuck, HostTooSlow, NoWindow};
        matches!(self, Self::Ungated(FlagStuck | HostTooSlow | NoWindow))
    }
}

/// What a driver has learnt about its chip, for the planner to build on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProbeResult {
    /// Bytes of RAM that the profile vouches for or a probe found, both halves of a dual scan
    /// together.
    pub ram: usize,
    /// A probe saw the addresses from `ram` on lead back to the start of RAM.
    pub wraps: bool,
    /// SED1335 only: the line period to set, in byte slots (TC/R + 1).
    pub line_slots: usize,
}

impl ProbeResult {
    fn unprobed(ram: usize) -> Self {
        Self {
            ram,
            wraps: false,
            line_slots: 0,
        }
    }
}

/// A byte that the chip's RAM should hold. Reading it back shows whether the chip is still
/// there and has kept its power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Canary {
    pub address: u16,
    pub byte: u8,
}
