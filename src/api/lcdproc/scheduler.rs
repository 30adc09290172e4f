//! Chooses the screen to show, and sends `listen` and `ignore` to clients.

use super::client::{self, Client, ClientId};
use super::priority::Priority;
use super::screen::Screen;

#[derive(Default)]
pub struct Scheduler {
    /// The serial of the current screen, which may have been deleted.
    turn: u64,
    /// Ticks for which that screen has been visible.
    elapsed: i64,
    /// The screen that was last sent `listen`, and not `ignore` since.
    listener: Option<Listener>,
}

#[derive(PartialEq)]
struct Listener {
    client: ClientId,
    screen: String,
    serial: u64,
}

#[derive(Clone, Copy)]
pub enum Step {
    Forward,
    Back,
}

impl Scheduler {
    pub fn current<'a>(&self, clients: &'a [Client]) -> Option<(&'a Client, &'a Screen)> {
        candidates(clients).find(|(_, screen)| screen.serial == self.turn)
    }

    /// The client whose screen is visible.
    pub fn listener(&self) -> Option<ClientId> {
        self.listener.as_ref().map(|listener| listener.client)
    }

    /// Counts ticks against the duration and the timeout of the visible screen.
    pub fn count_ticks(&mut self, clients: &mut [Client], ticks: i64) {
        let Some(client) = self.listener().and_then(|id| client::find_mut(clients, id)) else {
            return;
        };
        self.elapsed += ticks;
        client.screens.retain_mut(|screen| {
            if screen.serial == self.turn {
                screen.timeout = screen.timeout.map(|left| left - ticks);
            }
            screen.timeout.is_none_or(|left| left > 0)
        });
    }

    /// Moves to the next screen if the current one's duration is over.
    pub fn rotate(&mut self, clients: &[Client], default_duration: i64) {
        if let Some((_, screen)) = self.current(clients)
            && screen.priority.rotates()
            && self.elapsed >= screen.duration.unwrap_or(default_duration)
        {
            self.step(clients, Step::Forward);
        }
    }

    /// Moves to another screen if the current one was deleted or has too low a priority.
    pub fn preempt(&mut self, clients: &[Client]) {
        if !top_priority(clients).any(|serial| serial == self.turn) {
            self.step(clients, Step::Forward);
        }
    }

    pub fn step(&mut self, clients: &[Client], step: Step) {
        // Wrapping makes the oldest screen follow the newest.
        let distance = |&serial: &u64| match step {
            Step::Forward => serial.wrapping_sub(self.turn).wrapping_sub(1),
            Step::Back => self.turn.wrapping_sub(serial).wrapping_sub(1),
        };
        if let Some(next) = top_priority(clients).min_by_key(distance)
            && next != self.turn
        {
            (self.turn, self.elapsed) = (next, 0);
        }
    }

    /// Whether a timeout or the rotation is running.
    pub fn is_counting(&self, clients: &[Client]) -> bool {
        let seen = self.current(clients).filter(|_| self.listener.is_some());
        seen.is_some_and(|(_, screen)| {
            screen.timeout.is_some() || top_priority(clients).count() > 1
        })
    }

    /// Sends `ignore` and `listen` if the visible screen has changed.
    pub fn announce(&mut self, clients: &mut [Client], visible: bool) {
        let seen = self.current(clients).filter(|_| visible);
        let listener = seen.map(|(client, screen)| Listener {
            client: client.id,
            screen: screen.id.clone(),
            serial: screen.serial,
        });
        if listener == self.listener {
            return;
        }
        for (event, listener) in [("ignore", &self.listener), ("listen", &listener)] {
            if let Some(Listener { client, screen, .. }) = listener
                && let Some(client) = client::find_mut(clients, *client)
            {
                client.outbox.send(format_args!("{event} {screen}"));
            }
        }
        self.listener = listener;
    }
}

fn candidates(clients: &[Client]) -> impl Iterator<Item = (&Client, &Screen)> {
    (clients.iter())
        .flat_map(|client| client.screens.iter().map(move |screen| (client, screen)))
        .filter(|(_, screen)| screen.priority != Priority::Hidden)
}

/// The serials of the screens of the highest priority.
fn top_priority(clients: &[Client]) -> impl Iterator<Item = u64> {
    let screens = || candidates(clients).map(|(_, screen)| screen);
    let top = screens().map(|screen| screen.priority).max();
    screens()
        .filter(move |screen| Some(screen.priority) == top)
        .map(|screen| screen.serial)
}
