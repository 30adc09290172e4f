//! Command sets, and the handshake that each chip needs. A controller knows nothing of pins.

pub mod apu0594;
mod cpu_budget;
mod factory;
mod finding;
pub mod hd44780;
pub mod oled;
mod pace;
mod probe;
mod script;
pub mod sed1335;
pub mod t6963c;
mod write_mode;

pub use cpu_budget::CpuBudget;
pub use factory::{extra_checks, for_panel, i2c_bus, timing};
pub use finding::{Finding, Outcome};
pub use pace::Pace;
pub use script::{Cycle, Encode, Script};
pub use write_mode::WriteMode;

use crate::bus::Bus;
use crate::port;

pub trait Controller {
    /// Takes the chip from any state to one that a planner can start from, with the display
    /// off. Where reads are wired, this fails unless the chip answers.
    fn start(&mut self) -> Result<ProbeResult>;

    fn send(&mut self, script: &Script) -> Result<()>;

    /// Sleeps if the driver has been spinning at real-time priority for long.
    fn rest(&mut self) {}

    /// `Some` while writes disturb the picture.
    fn pace(&self) -> Option<Pace> {
        None
    }

    /// Sends `script`, but stops after one burst of writes that disturb the picture. Returns how
    /// many cycles it has sent. The rest must follow before any other write.
    fn send_burst(&mut self, script: &Script) -> Result<usize> {
        self.send(script)?;
        Ok(script.cycles().len())
    }

    /// Whether the chip's status shows the scan that was set, if it can tell. This writes nothing.
    fn scan_is_intact(&mut self) -> Result<Option<bool>> {
        Ok(None)
    }

    /// Gets the chip out of any mode in which it would ignore commands, and tries again a write
    /// mode that has failed.
    fn resynchronise(&mut self) -> Result<()> {
        Ok(())
    }

    /// Reads RAM, which moves the chip's address pointer. A chip that cannot be read needs neither
    /// this, nor `store` and `findings`.
    fn read(&mut self, _address: u16, _bytes: &mut [u8]) -> Result<()> {
        Err(port::Error("this controller cannot be read".into()).into())
    }

    /// Appends the commands that put `bytes` where [`read`](Self::read) finds them.
    fn store(&self, _address: u16, _bytes: &[u8], _script: &mut Script) {}

    fn write_mode(&self) -> WriteMode;

    /// The self-test's results for the RAM, and for the chip's [`extra_checks`].
    fn findings(&self, _probe_result: ProbeResult) -> Vec<Finding> {
        Vec::new()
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
    #[error("the panel's scan has changed, as it does when its registers are damaged")]
    ScanChanged,
}

pub type Result<T> = std::result::Result<T, Error>;

/// What a driver has learnt about its chip, for the planner to build on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProbeResult {
    /// Bytes of RAM that the profile states or a probe found, both halves of a dual scan together.
    pub ram: usize,
    /// A probe saw the addresses from `ram` on lead back to the start of RAM.
    pub wraps: bool,
    pub detail: Detail,
}

/// What a driver passes on to its own chip's planner alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    None,
    Sed1335(sed1335::LinePeriod),
}

impl ProbeResult {
    fn unprobed(ram: usize) -> Self {
        Self {
            ram,
            wraps: false,
            detail: Detail::None,
        }
    }
}

/// A byte that the chip's RAM should hold. Reading it back shows whether the chip is still
/// connected and has not lost power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Canary {
    pub address: u16,
    pub byte: u8,
}
