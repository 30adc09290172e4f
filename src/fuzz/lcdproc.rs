//! The LCDproc server, with no socket. A line that starts with `!` is an event, not a command.

use super::scenes::{PANELS, start};
use crate::api::lcdproc::{self, Grid, Painter, Server};
use crate::panel::Profile;
use crate::scene::{Scene, Settings};

/// Replies are whole lines, the scene takes every page, and a repaint in part equals a whole one.
pub fn lcdproc(input: &[u8]) -> bool {
    let understood = PANELS.map(|profile| session(input, &profile));
    understood.contains(&true)
}

fn session(input: &[u8], profile: &Profile) -> bool {
    let now = start();
    let new_scene = || Scene::new(profile, Settings::default(), &now);
    let (mut scene, mut painter) = (new_scene(), Painter::default());
    let grid = Grid::of(&scene, Some("4x6"));
    let mut server = Server::new(lcdproc::Settings::default(), grid.geometry);
    let mut clients = [(); 2].map(|()| server.connect().unwrap());
    let (mut tick, mut understood) = (0, true);

    for line in input.split_inclusive(|&byte| byte == b'\n') {
        let event = line.strip_prefix(b"!").map(String::from_utf8_lossy);
        match event.as_deref().map(str::trim) {
            None if server.receive(clients[0], line) => {}
            None => {
                server.disconnect(clients[0]);
                clients[0] = server.connect().unwrap();
            }
            Some("swap") => clients.reverse(),
            Some(sight @ ("cover" | "uncover")) => server.set_covered(sight == "cover"),
            Some(word) => match word.parse::<u32>() {
                Ok(ticks) => {
                    tick += i64::from(ticks);
                    server.advance(tick);
                }
                Err(_) => server.press(word),
            },
        }
        for client in clients {
            let outbox = server.outbox(client).unwrap();
            let replies = outbox.unsent();
            assert!(replies.is_empty() || replies.ends_with(b"\n"));
            understood &= !replies.starts_with(b"huh?");
            outbox.mark_sent(replies.len());
        }
        // Painting is slow, so it waits for an event, as the real one mostly waits for a tick.
        if let Some(page) = event.and_then(|_| server.page()) {
            let mut fresh = new_scene();
            (Painter::default().paint(&mut fresh, &grid, page.clone(), &now)).unwrap();
            painter.paint(&mut scene, &grid, page, &now).unwrap();
            assert_eq!(scene.compose(&now), fresh.compose(&now));
        }
    }
    understood
}
