//! Decides who gets a key, and keeps secrets out of snapshots.

use super::control::counting;
use super::geometry::Rect;
use super::stack::SurfaceId;
use super::surface::Surface;
use super::widget::Outcome;
use super::{Now, Scene};
use crate::frame::Frame;

pub enum Delivery {
    /// No surface asks for focus.
    Everyone,
    Nobody,
    Owner(Input),
}

/// For the one connection that listens to the surface with focus.
// Not `Debug`, since it may hold a password.
#[derive(Clone)]
pub struct Input {
    pub connection: String,
    pub event: Event,
}

#[derive(Clone)]
pub enum Event {
    Key(String),
    Submitted {
        surface: SurfaceId,
        surface_name: Option<String>,
        widget: String,
        text: String,
        index: usize,
    },
}

impl Scene {
    /// Wakes the panel, and lets the surface with focus use the key. What is covered is judged by
    /// the last frame, so compose first.
    pub fn press(&mut self, key: &str, now: &Now) -> Delivery {
        let blanked = self.light_at(now).is_blank();
        self.wake(now);
        self.last_key = Some(now.instant);
        if self.stack.focus().is_none() {
            if !blanked {
                self.switch_page(key, now);
            }
            return Delivery::Everyone;
        }
        // Nobody else gets it either, since it may be a digit of a PIN that was interrupted.
        let Some(id) = self.focused().filter(|_| !blanked) else {
            return Delivery::Nobody;
        };
        self.touch(id, now);
        let Some(surface) = self.stack.get_mut(id) else {
            return Delivery::Nobody;
        };
        let event = match surface.press(key, now) {
            None | Some((_, Outcome::Ignored)) => Some(Event::Key(key.to_owned())),
            Some((_, Outcome::Used)) => None,
            Some((widget, Outcome::Submitted(text, index))) => Some(Event::Submitted {
                surface: id,
                surface_name: surface.layout.name.clone(),
                widget,
                text,
                index,
            }),
        };
        self.secrets_shown += u64::from(surface.shows_secret());
        match (surface.listener().map(str::to_owned), event) {
            (Some(connection), Some(event)) => Delivery::Owner(Input { connection, event }),
            _ => Delivery::Nobody,
        }
    }

    /// Like [`press`](Self::press), for a step of a rotary encoder.
    pub fn turn(&mut self, step: &str, now: &Now) -> Delivery {
        let counts = (self.stack.focus()).is_some_and(|(_, it)| it.keys_work_an_entry());
        self.press(if counts { counting(step) } else { step }, now)
    }

    /// The topmost surface that asks for focus, unless it is covered.
    pub(super) fn focused(&self) -> Option<SurfaceId> {
        let (id, surface) = self.stack.focus()?;
        let under_status = surface.layout.priority < 0 && self.status.is_some();
        if !surface.visible || under_status || !self.notifications.is_empty() {
            return None;
        }
        // A clock in a corner must not make a menu useless.
        let pixels = |area: Rect| area.width * area.height;
        let target = surface.input_area();
        let hidden: i64 = (self.stack.above(id))
            .filter(|other| other.visible && !other.layout.transparent)
            .map(|other| pixels(other.area.intersection(target)))
            .sum();
        (4 * hidden < pixels(target)).then_some(id)
    }

    /// Says where a surface's drawing shows a character of a secret, if it does.
    pub fn mark_secret(&mut self, id: SurfaceId, place: Option<Rect>) {
        if let Some(surface) = self.stack.get_mut(id) {
            surface.secret = place.map(|place| (place, false));
            self.secrets_shown += u64::from(place.is_some());
        }
    }

    /// Increases with each change that leaves a character of a secret on the glass.
    pub fn secrets_shown(&self) -> u64 {
        self.secrets_shown
    }

    /// Whether a character of a secret is being chosen with the arrows, and so must show.
    pub fn shows_secret(&self) -> bool {
        self.stack.iter().any(|(_, it)| it.shows_secret())
    }

    /// Like [`compose`](Self::compose), with that character masked too.
    pub fn compose_concealed(&mut self, now: &Now) -> Frame {
        let conceal = |scene: &mut Self, concealed| {
            (scene.stack.surfaces_mut()).for_each(|it| Surface::conceal(it, concealed));
        };
        conceal(self, true);
        let frame = self.compose(now);
        conceal(self, false);
        frame
    }
}
