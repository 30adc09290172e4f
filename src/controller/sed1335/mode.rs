//! Whether writes are timed against the scan, and why not.

use crate::controller::WriteMode;

pub const GATED: WriteMode = WriteMode::new(
    "gated",
    "writes wait for D6 to show the idle part of a line",
);

/// Why the chip is written without regard to its scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ungated {
    WriteOnly,
    SwitchedOff,
    FlagStuck,
    HostTooSlow,
    NoWindow,
}

impl From<Ungated> for WriteMode {
    fn from(why: Ungated) -> Self {
        let (is_fallback, reason) = match why {
            Ungated::WriteOnly => (false, "the wiring is write-only, so D6 cannot be read"),
            Ungated::SwitchedOff => (false, "retrace timing is off in the configuration"),
            Ungated::FlagStuck => (true, "D6 is stuck: it does not follow the scan"),
            Ungated::HostTooSlow => (true, "the host is too slow for the safe window"),
            Ungated::NoWindow => (true, "the scan leaves no safe window at 60 Hz"),
        };
        Self {
            is_fallback,
            ..Self::new("ungated", reason)
        }
    }
}
