//! How much may be written to a chip on which each write spoils a line for one scan.

use crate::clock::Nanos;

/// Short bursts, one in each scan at most, which disturb too little for the eye to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    /// How long a burst may last.
    pub(super) burst: Nanos,
    /// The time from one burst to the next.
    pub rest: Nanos,
}

impl Pace {
    /// The lines that a burst may disturb. So it can have this many writes, however slow they are.
    pub(super) const LINES: usize = 4;

    /// For a scan of `lines`, each of which takes from `shortest` to `longest`.
    pub(super) fn new(shortest: Nanos, longest: Nanos, lines: usize) -> Self {
        Self {
            // A burst starts anywhere in its first line, and its last write may be a slow one.
            burst: (Self::LINES as Nanos - 1) * shortest - shortest / 8,
            rest: (lines as Nanos + 1) * longest,
        }
    }

    /// About how many writes a burst has.
    pub fn writes(self, write_cost: Nanos) -> usize {
        ((self.burst / write_cost) as usize).max(Self::LINES)
    }
}
