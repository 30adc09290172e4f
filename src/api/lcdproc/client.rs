//! The state of one connection: its screens, reserved keys and menu.

use super::cell_grid::Geometry;
use super::limits;
use super::menu::Menu;
use super::outbox::Outbox;
use super::screen::{Backlight, Screen};
use super::wire::Lines;

/// Never used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientId(pub u64);

pub struct Client {
    pub id: ClientId,
    pub lines: Lines,
    pub outbox: Outbox,
    /// The geometry sent in reply to `hello`. Its bar lengths use this, even after a font change.
    pub greeted: Option<Geometry>,
    /// The connection is closing, so further input is ignored.
    pub closing: bool,
    pub name: Option<String>,
    pub backlight: Backlight,
    pub screens: Vec<Screen>,
    pub keys: Vec<Reservation>,
    pub menu: Menu,
}

pub struct Reservation {
    pub key: String,
    pub exclusive: bool,
}

impl Client {
    pub fn new(id: ClientId) -> Self {
        Self {
            id,
            lines: Lines::default(),
            outbox: Outbox::default(),
            greeted: None,
            closing: false,
            name: None,
            backlight: Backlight::default(),
            screens: Vec::new(),
            keys: Vec::new(),
            menu: Menu::default(),
        }
    }

    pub fn screen(&mut self, id: &str) -> Option<&mut Screen> {
        self.screens.iter_mut().find(|screen| screen.id == id)
    }

    pub fn reservations<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a Reservation> {
        self.keys.iter().filter(move |held| held.key == key)
    }

    /// Fails if `growth` more bytes would exceed the client's memory limit.
    pub fn admit(&self, growth: usize) -> Result<(), String> {
        if growth == 0 {
            return Ok(());
        }
        limits::check(self.memory() + growth, limits::MEMORY, "bytes in use")
    }

    /// Bytes used by its screens, keys and menu. Everything else has a small fixed limit.
    pub fn memory(&self) -> usize {
        let screens: usize = self.screens.iter().map(Screen::memory).sum();
        let keys: usize = self.keys.iter().map(|held| held.key.len()).sum();
        screens + keys + self.menu.memory()
    }
}

pub fn find(clients: &[Client], id: ClientId) -> Option<&Client> {
    clients.iter().find(|client| client.id == id)
}

pub fn find_mut(clients: &mut [Client], id: ClientId) -> Option<&mut Client> {
    clients.iter_mut().find(|client| client.id == id)
}
