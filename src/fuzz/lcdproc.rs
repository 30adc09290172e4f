//! The LCDproc server, with no socket. A line that starts with `!` is an event, not a command.

use super::scenes::{PANELS, start};
use crate::api::lcdproc::{self, Metrics, Painter, Server};
use crate::panel::Profile;
use crate::scene::{Scene, Settings};

/// Replies are whole lines, painting never fails, and a partial repaint equals a full one.
pub fn lcdproc(input: &[u8]) -> bool {
    let understood = PANELS.map(|profile| session(input, &profile));
    understood.contains(&true)
}

fn session(input: &[u8], profile: &Profile) -> bool {
    let now = start();
    let new_scene = || Scene::new(profile, Settings::default(), &now);
    let (mut scene, mut painter) = (new_scene(), Painter::default());
    let settings = lcdproc::Settings {
        font: Some("4x6".into()),
        ..Default::default()
    };
    let metrics = Metrics::of(&scene, &settings);
    let mut server = Server::new(settings, metrics.geometry);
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
            Some(event @ ("cover" | "uncover")) => server.set_covered(event == "cover"),
            Some(word) => match word.parse::<u32>() {
                Ok(ticks) => {
                    tick += i64::from(ticks);
                    server.advance(tick);
                }
                Err(_) => server.press(&word.to_owned().into()),
            },
        }
        for client in clients {
            let outbox = server.outbox(client).unwrap();
            let replies = outbox.unsent();
            assert!(replies.is_empty() || replies.ends_with(b"\n"));
            understood &= !replies.starts_with(b"huh?");
            outbox.mark_sent(replies.len());
        }
        // Painting is slow, so paint only after events. The daemon mostly paints on ticks too.
        if let Some(grid) = event.and_then(|_| server.grid()) {
            let mut fresh = new_scene();
            (Painter::default().paint(&mut fresh, &metrics, grid.clone(), &now)).unwrap();
            painter.paint(&mut scene, &metrics, grid, &now).unwrap();
            assert_eq!(scene.compose(&now), fresh.compose(&now));
        }
    }
    understood
}
