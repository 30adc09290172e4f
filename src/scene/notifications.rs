//! The queue of notifications, of which the first shows above everything.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::composite::earliest;
use super::error::{Error, Result, quote, unknown};
use super::geometry::Rect;
use super::options::{self, Options};
use super::overlay::{Content, Overlay, Text};
use super::splash::Splash;
use super::surface::{NAME_RULE, is_name};
use super::text::Align;
use super::{Now, Scene, limits};
use crate::frame::Bitmap;

/// The handle of the one notification that does not queue, but replaces the last of its kind.
pub const PLAIN: &str = ":plain";
const START_SCREEN: &str = "start";
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Notifications {
    /// By falling priority, and then in the order of arrival.
    queue: Vec<Notification>,
    last_number: u64,
}

struct Notification {
    /// Its name, or `:NUMBER` if it has none.
    handle: String,
    priority: i32,
    timer: Timer,
    overlay: Overlay,
}

#[derive(Clone, Copy, PartialEq)]
enum Timer {
    UntilDismissed,
    /// The time that is left, while it waits.
    Paused(Duration),
    Running(Instant),
    /// Ends then, whether it has been seen or not.
    Fixed(Instant),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotificationInfo<'a> {
    pub handle: &'a str,
    pub priority: i32,
    /// Empty for a picture.
    pub text: &'a str,
}

/// One that stays until it is dismissed, and so across a restart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedNotification {
    name: Option<String>,
    priority: i32,
    text: String,
}

impl Notifications {
    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn shown(&mut self) -> Option<&mut Overlay> {
        self.queue.first_mut().map(|first| &mut first.overlay)
    }

    /// The area that the first covered in the last frame, and the words for it.
    pub fn cover(&self) -> Option<(Rect, String)> {
        let first = self.queue.first()?;
        let words = match first.overlay.content {
            Content::Splash(_) => "the start screen".to_owned(),
            _ if is_name(&first.handle) => format!("notification {}", quote(&first.handle)),
            _ => "a notification".to_owned(),
        };
        Some((first.overlay.area()?, words))
    }

    pub fn next_end(&self) -> Option<Instant> {
        earliest(self.queue.iter().map(Notification::end))
    }

    /// Removes those that have ended, and lets only the first one's time run.
    pub fn advance(&mut self, now: Instant) {
        self.queue.retain(|it| it.end().is_none_or(|end| now < end));
        for (index, notification) in self.queue.iter_mut().enumerate() {
            notification.timer = match (index, notification.timer) {
                (0, Timer::Paused(left)) => Timer::Running(now + left),
                (1.., Timer::Running(end)) => Timer::Paused(end - now),
                (_, timer) => timer,
            };
            if index > 0 {
                notification.overlay.invalidate();
            }
        }
    }

    pub fn saved(&self) -> Vec<SavedNotification> {
        let lasting = self.queue.iter().filter(|it| it.is_saved());
        let save = |it: &Notification| SavedNotification {
            name: Some(it.handle.clone()).filter(|handle| is_name(handle)),
            priority: it.priority,
            text: it.text().to_owned(),
        };
        lasting.map(save).collect()
    }

    fn position(&self, handle: &str) -> Option<usize> {
        self.queue.iter().position(|it| it.handle == handle)
    }

    /// Replaces the one with the same handle, in its place if the priority is the same too.
    fn insert(&mut self, new: Notification) {
        let old = self.position(&new.handle);
        let old = old.filter(|&index| self.queue.remove(index).priority == new.priority);
        let place = match old {
            _ if new.handle == PLAIN => self.queue.partition_point(|it| it.priority > new.priority),
            Some(index) => index,
            None => self.queue.partition_point(|it| it.priority >= new.priority),
        };
        self.queue.insert(place, new);
    }

    /// In a full queue the last gives way to a higher priority, so that chatter cannot keep an
    /// alarm out.
    fn make_room(&mut self, handle: &str, priority: i32) -> Result<()> {
        let posted = || (self.queue.iter().enumerate()).filter(|(_, it)| it.handle != PLAIN);
        let count = posted().filter(|(_, it)| it.handle != handle).count() + 1;
        let last = posted()
            .next_back()
            .filter(|(_, it)| it.priority < priority);
        let room = limits::check(count, limits::NOTIFICATIONS, "notifications");
        match last.map(|(index, _)| index) {
            Some(index) if room.is_err() => drop(self.queue.remove(index)),
            _ => room?,
        }
        Ok(())
    }
}

impl Notification {
    fn end(&self) -> Option<Instant> {
        match self.timer {
            Timer::Running(end) | Timer::Fixed(end) => Some(end),
            Timer::UntilDismissed | Timer::Paused(_) => None,
        }
    }

    fn text(&self) -> &str {
        match &self.overlay.content {
            Content::Text(text) => &text.text,
            Content::Splash(splash) => &splash.message,
            Content::Picture(_) | Content::Terminal(..) => "",
        }
    }

    fn is_saved(&self) -> bool {
        self.timer == Timer::UntilDismissed && matches!(self.overlay.content, Content::Text(_))
    }
}

impl Scene {
    /// Shows text at once, in place of the last such text. It counts as priority 0.
    pub fn notify(&mut self, text: &str, timeout: Duration, now: &Now) -> Result<()> {
        limits::check(text.len(), limits::TEXT, "bytes of text")?;
        self.show_plain(self.band(text), 0, timeout, now);
        Ok(())
    }

    /// As [`notify`](Self::notify), but above every priority.
    pub fn notify_picture(&mut self, picture: Bitmap, timeout: Duration, now: &Now) -> Result<()> {
        let picture = self.read_picture(vec![(Arc::new(picture), Duration::ZERO)])?;
        self.show_plain(picture, i32::MAX, timeout, now);
        Ok(())
    }

    /// Queues text, and returns its handle. The options are `name`, `priority` and `timeout`.
    pub fn post_notification(&mut self, text: &str, given: &Options, now: &Now) -> Result<String> {
        let (name, priority, timeout) = options::read(given, |options| {
            let name = options.short_text("name");
            let priority = options.coordinate("priority").unwrap_or(0) as i32;
            (name, priority, options.duration("timeout"))
        })?;
        let timer = match timeout.unwrap_or(DEFAULT_TIMEOUT) {
            Duration::ZERO => Timer::UntilDismissed,
            timeout => Timer::Paused(timeout),
        };
        self.post(text, name, priority, timer, now)
    }

    /// With an empty handle, dismisses the one that shows, if any does.
    pub fn dismiss_notification(&mut self, handle: &str, now: &Now) -> Result<()> {
        self.edit_notifications(now, |all| {
            match all.position(handle) {
                Some(index) => drop(all.queue.remove(index)),
                None if handle.is_empty() => drop(all.queue.drain(..all.queue.len().min(1))),
                None => {
                    let known = all.queue.iter().map(|it| it.handle.as_str());
                    return Err(Error::NotFound(unknown("notification", handle, known)));
                }
            }
            Ok(())
        })
    }

    /// In the order in which they will show.
    pub fn notifications(&self) -> impl Iterator<Item = NotificationInfo<'_>> {
        self.notifications.queue.iter().map(|it| NotificationInfo {
            handle: &it.handle,
            priority: it.priority,
            text: it.text(),
        })
    }

    /// Covers everything but notifications, until [`end_splash`](Self::end_splash).
    pub fn show_splash(&mut self, splash: Splash, now: &Now) {
        if self.notifications.position(START_SCREEN).is_none() {
            let content = Content::Splash(splash);
            self.enqueue(START_SCREEN, content, i32::MIN, Timer::UntilDismissed, now);
        }
    }

    /// Only the first call has an effect.
    pub fn end_splash(&mut self, after: Duration, now: &Now) {
        let mut queue = self.notifications.queue.iter_mut();
        let screen = queue.find(|it| matches!(it.overlay.content, Content::Splash(_)));
        if let Some(screen) = screen.filter(|it| it.timer == Timer::UntilDismissed) {
            screen.timer = Timer::Fixed(now.instant + after);
        }
    }

    /// One of the same name that a client has posted meanwhile stays.
    pub(super) fn restore_notification(&mut self, it: SavedNotification, now: &Now) -> Result<()> {
        if (it.name.as_deref()).is_some_and(|name| self.notifications.position(name).is_some()) {
            return Ok(());
        }
        (self.post(&it.text, it.name, it.priority, Timer::UntilDismissed, now)).map(drop)
    }

    fn post(
        &mut self,
        text: &str,
        name: Option<String>,
        priority: i32,
        timer: Timer,
        now: &Now,
    ) -> Result<String> {
        limits::check(text.len(), limits::NOTIFICATION, "bytes in a notification")?;
        if name.as_deref().is_some_and(|name| !is_name(name)) {
            return Err(Error::invalid("name", NAME_RULE));
        }
        self.notifications.last_number += 1;
        let handle = name.unwrap_or_else(|| format!(":{}", self.notifications.last_number));
        self.edit_notifications(now, |all| all.make_room(&handle, priority))?;
        self.enqueue(&handle, self.band(text), priority, timer, now);
        Ok(handle)
    }

    fn show_plain(&mut self, content: Content, priority: i32, timeout: Duration, now: &Now) {
        let timer = Timer::Fixed(now.instant + timeout.min(limits::DURATION));
        self.enqueue(PLAIN, content, priority, timer, now);
    }

    fn enqueue(&mut self, handle: &str, content: Content, priority: i32, timer: Timer, now: &Now) {
        let new = Notification {
            handle: handle.to_owned(),
            priority,
            timer,
            overlay: Overlay::new(content, now),
        };
        self.edit_notifications(now, |all| all.insert(new));
        self.wake(now);
    }

    fn edit_notifications<T>(
        &mut self,
        now: &Now,
        change: impl FnOnce(&mut Notifications) -> T,
    ) -> T {
        let saved = self.notifications.saved();
        self.notifications.advance(now.instant);
        let outcome = change(&mut self.notifications);
        self.notifications.advance(now.instant);
        self.revision += u64::from(saved != self.notifications.saved());
        outcome
    }

    fn band(&self, text: &str) -> Content {
        let mut text = Text::plain(text);
        (text.border, text.band) = (true, true);
        if !self.context.cells {
            (text.style.align, text.style.valign) = (Align::Middle, Align::Middle);
        }
        Content::Text(text)
    }
}
