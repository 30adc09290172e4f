//! How long the glass has had bias while nothing scanned it.

use crate::clock::{MILLISECOND, Nanos};

/// The bias outlasts its switch by this much. No datasheet gives it.
const DECAY: Nanos = 10 * MILLISECOND;

#[derive(Default)]
pub struct BiasMeter {
    /// The bias lasts until then.
    biased_until: Nanos,
    unscanned: bool,
    /// The latest change, and the total up to it.
    changed_at: Nanos,
    total: Nanos,
}

impl BiasMeter {
    pub fn note(&mut self, switched_on: bool, unscanned: bool, at: Nanos) {
        (self.total, self.changed_at) = (self.total(at), at.max(self.changed_at));
        self.unscanned = unscanned;
        self.biased_until = match switched_on {
            true => Nanos::MAX,
            false => self.biased_until.min(at + DECAY),
        };
    }

    pub fn total(&self, at: Nanos) -> Nanos {
        let biased = at.min(self.biased_until).saturating_sub(self.changed_at);
        self.total + if self.unscanned { biased } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_time_with_bias_and_no_scan_counts_and_the_bias_drains_for_10_ms() {
        let mut meter = BiasMeter::default();
        let changes = [
            (0, false, true),
            (20, true, true),
            (23, true, false),
            (50, false, false),
            (56, false, true),
        ];
        for (ms, switched_on, unscanned) in changes {
            meter.note(switched_on, unscanned, ms * MILLISECOND);
        }
        assert_eq!(meter.total(1000 * MILLISECOND), (3 + 4) * MILLISECOND);
    }
}
