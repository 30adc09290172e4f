//! Whose turn it is on the glass, and telling clients so.

use super::client::{self, Client, ClientId};
use super::priority::Priority;
use super::screen::Screen;

#[derive(Default)]
pub struct Scheduler {
    /// The serial of the screen whose turn it is, or was if it has gone.
    turn: u64,
    /// Ticks for which that screen has been seen.
    spent: i64,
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

    /// The client whose screen can be seen.
    pub fn listener(&self) -> Option<ClientId> {
        self.listener.as_ref().map(|listener| listener.client)
    }

    /// Counts ticks against the turn and the timeout of the screen that can be seen.
    pub fn spend(&mut self, clients: &mut [Client], ticks: i64) {
        let Some(client) = self.listener().and_then(|id| client::find_mut(clients, id)) else {
            return;
        };
        self.spent += ticks;
        client.screens.retain_mut(|screen| {
            if screen.serial == self.turn {
                screen.timeout = screen.timeout.map(|left| left - ticks);
            }
            screen.timeout.is_none_or(|left| left > 0)
        });
    }

    /// Passes the glass on if the turn is over.
    pub fn rotate(&mut self, clients: &[Client], usual_turn: i64) {
        if let Some((_, screen)) = self.current(clients)
            && screen.priority.rotates()
            && self.spent >= screen.duration.unwrap_or(usual_turn)
        {
            self.step(clients, Step::Forward);
        }
    }

    /// Passes the glass on if its screen has gone or is outranked.
    pub fn give_way(&mut self, clients: &[Client]) {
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
            (self.turn, self.spent) = (next, 0);
        }
    }

    /// Whether time alone can change whose turn it is.
    pub fn is_counting(&self, clients: &[Client]) -> bool {
        let seen = self.current(clients).filter(|_| self.listener.is_some());
        seen.is_some_and(|(_, screen)| {
            screen.timeout.is_some() || top_priority(clients).count() > 1
        })
    }

    /// Sends `ignore` and `listen` if another screen can now be seen, or none.
    pub fn announce(&mut self, clients: &mut [Client], in_sight: bool) {
        let seen = self.current(clients).filter(|_| in_sight);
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
                client.outbox.say(format_args!("{event} {screen}"));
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
