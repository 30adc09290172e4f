//! A surface's keys: the widget that they work, and the connection that hears them.

use super::{Placed, Surface};
use crate::scene::context::RenderContext;
use crate::scene::geometry::Rect;
use crate::scene::now::Now;
use crate::scene::widget::Outcome;

impl Surface {
    /// The last connection to ask for its focus, of those that are still open.
    pub fn listener(&self) -> Option<&str> {
        self.listeners.last().map(String::as_str)
    }

    /// What was typed for one connection is never handed to another.
    pub fn set_listening(&mut self, connection: &str, listening: bool) {
        let was_listener = self.listener() == Some(connection);
        self.listeners.retain(|other| other != connection);
        self.listeners
            .extend(listening.then(|| connection.to_owned()));
        if was_listener != listening {
            for placed in &mut self.widgets {
                placed.widget.forget_keys();
                self.stale = self.stale.union(placed.area);
            }
        }
    }

    /// Gives the key to the first menu or entry, if there is one, and also returns its name.
    pub fn press(&mut self, key: &str, now: &Now) -> Option<(String, Outcome)> {
        let placed = self.widgets.iter_mut().find(|it| takes_keys(it))?;
        (placed.since, placed.due) = (now.instant, None);
        self.stale = self.stale.union(placed.area);
        Some((placed.name.clone(), placed.widget.press(key)))
    }

    pub fn keys_work_an_entry(&self) -> bool {
        self.control().is_some_and(|it| it.widget.is_entry())
    }

    /// The part of the glass that one must see to use its keys.
    pub fn input_area(&self) -> Rect {
        let control = self.control().and_then(|it| self.on_glass(it.area));
        control.unwrap_or(self.area)
    }

    pub fn shows_secret(&self) -> bool {
        self.secret.is_some() || self.widgets.iter().any(|it| it.widget.shows_secret())
    }

    pub fn conceal(&mut self, concealed: bool) {
        self.secret = self.secret.map(|(place, _)| (place, concealed));
        for placed in self
            .widgets
            .iter_mut()
            .filter(|it| it.widget.shows_secret())
        {
            placed.widget.conceal(concealed);
            self.stale = self.stale.union(placed.area);
        }
    }

    pub(super) fn entry_cursor(&self, context: &RenderContext) -> Option<Rect> {
        let placed = self.control().filter(|_| self.layout.focus)?;
        self.on_glass(placed.widget.cursor(placed.area, context)?)
    }

    fn control(&self) -> Option<&Placed> {
        self.widgets.iter().find(|it| takes_keys(it))
    }
}

/// A widget whose condition fails has no area.
fn takes_keys(placed: &Placed) -> bool {
    placed.widget.is_control() && !placed.area.is_empty()
}
