//! What depends on the wall clock, which on a Pi starts in the past and is stepped later.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::source::Source;
use super::surface::Owner;
use super::{Now, Scene};

/// What tells, after a restart, whether a saved date of expiry still holds once the clock is set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedClock {
    /// See [`Now::boot_second`].
    boot: i64,
    /// If the clock had not been set: the milliseconds that the surface had left.
    left: Option<i64>,
}

impl SavedClock {
    pub fn new(left: Duration, now: &Now) -> Self {
        Self {
            boot: now.boot_second(),
            left: now.unsynchronized.then_some(left.as_millis() as i64),
        }
    }

    pub fn is_unsynchronized(self) -> bool {
        self.left.is_some()
    }

    /// The time until `date`, if a later step of the clock can say nothing new about it.
    /// `None` if it has passed, or if the power may have been off for longer than the clock knows.
    pub fn time_left(self, date: i64, now: &Now) -> Option<Duration> {
        let by_date = date.saturating_sub(now.unix_milliseconds());
        let left = match self.left {
            // A real-time clock may have counted the time without power.
            Some(left) if now.unsynchronized => by_date.min(left),
            // The same clock has run on.
            _ if self.boot.abs_diff(now.boot_second()) <= 1 => by_date,
            // The clock has been set since, so the date means nothing.
            left => left?,
        };
        (left > 0).then(|| Duration::from_millis(left as u64))
    }
}

impl Scene {
    /// Whether the last frame had a clock on it, a page shows the time, or there is a schedule.
    pub fn uses_local_time(&self) -> bool {
        let visible = self.stack.iter().filter(|(_, surface)| surface.visible);
        let mut widgets = visible.flat_map(|(_, surface)| &surface.widgets);
        widgets.any(|placed| placed.widget.is_clock())
            || !self.panel.schedule.is_empty()
            || (self.stack.iter().flat_map(|(_, it)| it.sources(&it.layout)))
                .any(|source| matches!(source, Source::Time(_)))
    }

    /// Whether [`saved`](Self::saved) holds a wall-clock time.
    pub fn saves_time(&self) -> bool {
        (self.stack.iter())
            .any(|(_, it)| matches!(it.owner, Owner::User(_)) && it.expires.is_some())
    }

    /// Call this after a restore, a step of the clock or a change of zone. It repaints clocks, and
    /// removes the restored surfaces whose saved expiry has passed. Returns their names.
    pub fn follow_clock(&mut self, now: &Now) -> Vec<String> {
        let mut overdue = Vec::new();
        for surface in self.stack.surfaces_mut() {
            if let Some((saved, expires)) = surface.saved_expiry.zip(surface.expires) {
                let left = saved.saturating_sub(now.unix_milliseconds()).max(0);
                // Never later than before, since the clock may be behind.
                let left = Duration::from_millis(left as u64)
                    .min(expires.saturating_duration_since(now.instant));
                surface.expires = Some(now.instant + left);
                overdue.extend(surface.layout.name.clone().filter(|_| left.is_zero()));
            }
        }
        self.remove_expired(now);
        self.stack.arrange(&self.context);
        overdue
    }

    pub(super) fn remove_expired(&mut self, now: &Now) {
        self.remove_surfaces(|_, surface| surface.expires.is_some_and(|end| end <= now.instant));
    }
}
