//! Decides how bright the panel is: the darkest of everything that may dim or blank it.

use std::time::Instant;

use super::composite::earliest;
use super::schedule::Period;
use super::{Now, Scene};
use crate::frame::Controls;

/// The percent that stands for "backlight off" on an OLED. An LCD can still be read then, so an
/// OLED must not go dark.
const FAINT: u8 = 5;

/// From dark to bright.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Blank,
    Percent(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Blanked,
    Backlight,
    Schedule(Period),
    Mirror,
    Idle,
    Lcdproc,
}

/// How bright the panel is, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Light {
    level: Level,
    cause: Cause,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            level: Level::Percent(100),
            cause: Cause::Backlight,
        }
    }
}

impl Light {
    pub fn state(self) -> &'static str {
        match (self.level, self.cause) {
            (Level::Blank, _) => "blanked",
            (Level::Percent(0), _) => "off",
            (_, Cause::Backlight) => "on",
            _ => "dimmed",
        }
    }

    /// Empty while the state is `on`.
    pub fn reason(self) -> String {
        match self.cause {
            Cause::Blanked => "the setting blanked is on".into(),
            Cause::Backlight if self.level > Level::Percent(0) => String::new(),
            Cause::Backlight => "the setting backlight is 0".into(),
            Cause::Schedule(period) => format!("the schedule says {period}"),
            Cause::Mirror => "the mirrored program asks for it".into(),
            Cause::Idle => "idle_timeout has passed".into(),
            Cause::Lcdproc => "LCDproc has turned the backlight off".into(),
        }
    }

    pub(super) fn is_blank(self) -> bool {
        self.level == Level::Blank
    }

    pub(super) fn controls(self, contrast: Option<u8>) -> Controls {
        Controls {
            blanked: self.is_blank(),
            backlight: match self.level {
                Level::Blank => 0,
                Level::Percent(percent) => percent,
            },
            contrast,
        }
    }
}

impl Scene {
    /// As in the last frame.
    pub fn light(&self) -> Light {
        self.light
    }

    pub(super) fn light_at(&self, now: &Now) -> Light {
        let (panel, mirror) = (&self.panel, self.mirror_controls);
        let emits_light = self.profile.facts().emits_light;
        let unlit = Level::Percent(if emits_light { FAINT } else { 0 });
        let undisturbed = self.notifications.is_empty();

        let mirrored = if mirror.blanked && undisturbed {
            Level::Blank
        } else {
            let share = (u16::from(panel.backlight) * u16::from(mirror.backlight)).div_ceil(100);
            Level::Percent(share as u8).max(unlit)
        };
        let idle = (self.idle_from().filter(|&from| from <= now.instant)).map(|_| {
            if panel.idle_blanks {
                Level::Blank
            } else {
                unlit
            }
        });
        let darkened = undisturbed && self.stack.iter().any(|(_, it)| it.visible && it.dark);

        // Of equal levels the first is given as the cause, so the most lasting come first.
        let limits = [
            (panel.blanked).then_some((Level::Blank, Cause::Blanked)),
            Some((Level::Percent(panel.backlight), Cause::Backlight)),
            (self.scheduled(now)).map(|period| (period.level, Cause::Schedule(period))),
            Some((mirrored, Cause::Mirror)),
            idle.map(|level| (level, Cause::Idle)),
            darkened.then_some((unlit, Cause::Lcdproc)),
        ];
        let lights = limits.into_iter().flatten().map(|(level, cause)| Light {
            level: match level {
                Level::Percent(0) if emits_light => Level::Blank,
                level => level,
            },
            cause,
        });
        lights.min_by_key(|light| light.level).unwrap_or_default()
    }

    /// When the light may next change by itself.
    pub(super) fn next_light_change(&self, now: &Now) -> Option<Instant> {
        let scheduled = (self.panel.schedule.next_change(&now.wall))
            .map(|time| self.woken_until(now).unwrap_or(now.instant + time));
        earliest([
            self.idle_from().filter(|&from| from > now.instant),
            scheduled,
        ])
    }

    fn idle_from(&self) -> Option<Instant> {
        let timeout = (self.panel.idle_timeout).filter(|_| self.notifications.is_empty());
        self.last_activity.checked_add(timeout?)
    }

    /// The period in force. A key suspends it, and so does a notification of priority 0 or more.
    fn scheduled(&self, now: &Now) -> Option<Period> {
        let notified = (self.notifications().next()).is_some_and(|first| first.priority >= 0);
        (self.panel.schedule.period_at(&now.wall))
            .filter(|_| !notified && self.woken_until(now).is_none())
    }

    fn woken_until(&self, now: &Now) -> Option<Instant> {
        let end = self.last_key?.checked_add(self.panel.wake_time);
        end.filter(|&end| end > now.instant)
    }
}
