//! The state machine: bytes, keys and ticks in; replies and a grid out.

use super::cell_grid::{CellGrid, Geometry};
use super::client::{self, Client, ClientId};
use super::navigator::Navigator;
use super::outbox::Outbox;
use super::priority::Priority;
use super::scheduler::{Scheduler, Step};
use super::{Settings, layout, limits, wire};
use crate::input::Press;
use crate::scene::Rect;

/// How long "Hold" or "Rotate" shows.
const NOTICE_TICKS: i64 = 8;

pub struct Server {
    pub settings: Settings,
    pub geometry: Geometry,
    pub(super) clients: Vec<Client>,
    pub(super) navigator: Navigator,
    scheduler: Scheduler,
    last_serial: u64,
    tick: i64,
    /// A command may have changed which screen should show. That is decided at the next tick, when
    /// a
    /// new screen usually has its priority and its widgets.
    pub(super) needs_scheduling: bool,
    /// Another full-screen surface hides LCDproc's.
    covered: bool,
    /// A key has stopped the rotation, or started one that is configured off.
    toggled: bool,
    notice_until: i64,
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
            needs_scheduling: false,
            covered: false,
            toggled: false,
            notice_until: 0,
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
        self.navigator.leave_deleted(&mut self.clients, None);
        self.reschedule();
    }

    pub fn outbox(&mut self, id: ClientId) -> Option<&mut Outbox> {
        client::find_mut(&mut self.clients, id).map(|client| &mut client.outbox)
    }

    pub fn press(&mut self, press: &Press) {
        let key = press.key.as_str();
        let listener = self.scheduler.listener();
        let holder = self.clients.iter_mut().find(|client| {
            (client.reservations(key)).any(|held| held.exclusive || Some(client.id) == listener)
        });
        match (holder, key) {
            (Some(holder), _) => holder.outbox.send(format_args!("key {key}")),
            // Ignore menu keys while the menu is hidden.
            _ if self.covered => {}
            _ if self.navigator.is_open() => self.navigator.press(&mut self.clients, press),
            (_, "Escape") => self.navigator.open(&mut self.clients),
            (_, "Left") => self.scheduler.step(&self.clients, Step::Back),
            (_, "Right") => self.scheduler.step(&self.clients, Step::Forward),
            (_, "Enter") if listener.is_some() => {
                self.toggled = !self.toggled;
                self.notice_until = self.tick + NOTICE_TICKS;
            }
            _ => {}
        }
        self.reschedule();
    }

    /// `tick` counts from the start. Ticks that change nothing may be skipped.
    pub fn advance(&mut self, tick: i64) {
        if tick <= self.tick {
            return;
        }
        self.scheduler
            .count_ticks(&mut self.clients, tick - self.tick);
        self.tick = tick;
        if self.rotates() {
            (self.scheduler).rotate(&self.clients, self.settings.duration_in_ticks());
        }
        self.reschedule();
    }

    /// Whether the next tick is needed even if the grid is not animated.
    pub fn awaits_tick(&self) -> bool {
        self.needs_scheduling || self.scheduler.is_counting(&self.clients)
    }

    /// Records whether another surface hides LCDproc's.
    pub fn set_covered(&mut self, covered: bool) {
        self.covered = covered;
        self.announce();
    }

    /// What to show now, or `None` if no screen or menu is active.
    pub fn grid(&self) -> Option<CellGrid> {
        if self.navigator.is_open() {
            let mut grid = CellGrid::blank(self.geometry, Priority::Input);
            (self.navigator).lay_out(&mut grid.window(self.tick), &self.clients);
            grid.lit = self.settings.backlight.is_on();
            grid.secret = self.navigator.edits_password(&self.clients);
            return Some(grid);
        }
        let (client, screen) = self.scheduler.current(&self.clients)?;
        let mut grid = CellGrid::blank(self.geometry, screen.priority);
        layout::screen(&mut grid, self.tick, screen, client, &self.settings);
        if self.tick < self.notice_until {
            self.draw_notice(&mut grid);
        }
        Some(grid)
    }

    pub(super) fn next_serial(&mut self) -> u64 {
        self.last_serial += 1;
        self.last_serial
    }

    /// Selects the screen to show, and notifies the clients.
    pub(super) fn reschedule(&mut self) {
        self.needs_scheduling = false;
        self.scheduler.preempt(&self.clients);
        self.announce();
    }

    pub(super) fn announce(&mut self) {
        let visible = !self.covered && !self.navigator.is_open();
        self.scheduler.announce(&mut self.clients, visible);
    }

    fn rotates(&self) -> bool {
        self.settings.turn.is_some() != self.toggled
    }

    fn draw_notice(&self, grid: &mut CellGrid) {
        let text = wire::symbols(if self.rotates() { " Rotate" } else { " Hold" });
        let (width, Geometry { columns, rows, .. }) = (text.len() as i64, self.geometry);
        let corner = Rect::new(columns - width, rows - 1, width, 1);
        let mut window = grid.window(self.tick);
        window.write((corner.x, corner.y), &text);
        window.invert(corner);
        grid.animated = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_knob_turned_clockwise_goes_down_the_menu_and_counts_up() {
        let geometry = Geometry {
            columns: 16,
            rows: 2,
            cell_width: 5,
            cell_height: 8,
        };
        let mut server = Server::new(Settings::default(), geometry);
        let client = server.connect().unwrap();
        for line in [
            "hello",
            "client_set -name test",
            r#"menu_add_item "" first action -text First"#,
            r#"menu_add_item "" number numeric -value 5 -minvalue 0 -maxvalue 9"#,
            r#"menu_goto """#,
        ] {
            assert!(server.receive(client, format!("{line}\n").as_bytes()));
        }
        for key in ["Down", "Enter", "Down", "Down", "Enter"] {
            let (turned, key) = (key == "Down", key.to_owned());
            server.press(&Press { key, turned });
        }
        let replies = String::from_utf8_lossy(server.outbox(client).unwrap().unsent()).into_owned();
        assert!(replies.contains("menuevent update number 7\n"), "{replies}");
    }
}
