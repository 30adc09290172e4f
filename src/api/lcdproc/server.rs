//! The state machine: bytes, keys and ticks in; replies and a page out.

use super::cell_grid::{CellGrid, Geometry};
use super::client::{self, Client, ClientId};
use super::navigator::Navigator;
use super::outbox::Outbox;
use super::priority::Priority;
use super::scheduler::{Scheduler, Step};
use super::{Settings, layout, limits, wire};
use crate::scene::Rect;

/// How long "Hold" or "Rotate" shows.
const REMARK_TICKS: i64 = 8;

pub struct Server {
    pub settings: Settings,
    pub geometry: Geometry,
    pub(super) clients: Vec<Client>,
    pub(super) navigator: Navigator,
    scheduler: Scheduler,
    last_serial: u64,
    tick: i64,
    /// A command may have changed whose turn it is. That waits for the next tick, by when a new
    /// screen has usually been given its priority and its widgets.
    pub(super) unsettled: bool,
    /// Something that is not LCDproc's fills the glass.
    covered: bool,
    /// A key has stopped the rotation, or started one that is configured off.
    toggled: bool,
    remark_until: i64,
}

impl Server {
    pub fn new(settings: Settings, geometry: Geometry) -> Self {
        Self {
            settings,
            geometry,
            clients: Vec::new(),
            navigator: Navigator::default(),
            scheduler: Scheduler::default(),
            last_serial: 0,
            tick: 0,
            unsettled: false,
            covered: false,
            toggled: false,
            remark_until: 0,
        }
    }

    pub fn connect(&mut self) -> Result<ClientId, String> {
        limits::check(self.clients.len() + 1, limits::CONNECTIONS, "clients")?;
        let id = ClientId(self.next_serial());
        self.clients.push(Client::new(id));
        Ok(id)
    }

    pub fn disconnect(&mut self, id: ClientId) {
        self.clients.retain(|client| client.id != id);
        self.navigator.retreat(&mut self.clients, None);
        self.settle();
    }

    pub fn outbox(&mut self, id: ClientId) -> Option<&mut Outbox> {
        client::find_mut(&mut self.clients, id).map(|client| &mut client.outbox)
    }

    pub fn press(&mut self, key: &str) {
        let listener = self.scheduler.listener();
        let holder = self.clients.iter_mut().find(|client| {
            (client.reservations(key)).any(|held| held.exclusive || Some(client.id) == listener)
        });
        match (holder, key) {
            (Some(holder), _) => holder.outbox.say(format_args!("key {key}")),
            // Nobody should work a menu that they cannot see.
            _ if self.covered => {}
            _ if self.navigator.is_open() => self.navigator.press(&mut self.clients, key),
            (_, "Escape") => self.navigator.open(&mut self.clients),
            (_, "Left") => self.scheduler.step(&self.clients, Step::Back),
            (_, "Right") => self.scheduler.step(&self.clients, Step::Forward),
            (_, "Enter") if listener.is_some() => {
                self.toggled = !self.toggled;
                self.remark_until = self.tick + REMARK_TICKS;
            }
            _ => {}
        }
        self.settle();
    }

    /// Takes the number of ticks since the start. Those that change nothing may be left out.
    pub fn advance(&mut self, tick: i64) {
        if tick <= self.tick {
            return;
        }
        self.scheduler.spend(&mut self.clients, tick - self.tick);
        self.tick = tick;
        if self.rotates() {
            (self.scheduler).rotate(&self.clients, self.settings.turn_in_ticks());
        }
        self.settle();
    }

    /// Whether the next tick matters, even to a page that does not move.
    pub fn awaits_tick(&self) -> bool {
        self.unsettled || self.scheduler.is_counting(&self.clients)
    }

    /// Says whether the page is out of sight.
    pub fn set_covered(&mut self, covered: bool) {
        self.covered = covered;
        self.announce();
    }

    /// `None` leaves the glass to others.
    pub fn page(&self) -> Option<CellGrid> {
        if self.navigator.is_open() {
            let mut page = CellGrid::blank(self.geometry, Priority::Input);
            (self.navigator).lay_out(&mut page.window(self.tick), &self.clients);
            page.lit = self.settings.backlight.is_on();
            return Some(page);
        }
        let (client, screen) = self.scheduler.current(&self.clients)?;
        let mut page = CellGrid::blank(self.geometry, screen.priority);
        layout::screen(&mut page, self.tick, screen, client, &self.settings);
        if self.tick < self.remark_until {
            self.remark(&mut page);
        }
        Some(page)
    }

    pub(super) fn next_serial(&mut self) -> u64 {
        self.last_serial += 1;
        self.last_serial
    }

    /// Gives the glass to the screen that should have it.
    pub(super) fn settle(&mut self) {
        self.unsettled = false;
        self.scheduler.give_way(&self.clients);
        self.announce();
    }

    pub(super) fn announce(&mut self) {
        let in_sight = !self.covered && !self.navigator.is_open();
        self.scheduler.announce(&mut self.clients, in_sight);
    }

    fn rotates(&self) -> bool {
        self.settings.turn.is_some() != self.toggled
    }

    fn remark(&self, page: &mut CellGrid) {
        let text = wire::symbols(if self.rotates() { " Rotate" } else { " Hold" });
        let (width, Geometry { columns, rows, .. }) = (text.len() as i64, self.geometry);
        let corner = Rect::new(columns - width, rows - 1, width, 1);
        let mut window = page.window(self.tick);
        window.write((corner.x, corner.y), &text);
        window.invert(corner);
        page.moves = true;
    }
}
