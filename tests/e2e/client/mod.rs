//! The `lcdfb-client` crate against the real daemon.

use embedded_graphics::pixelcolor::BinaryColor::{Off, On};
use embedded_graphics::prelude::*;
// From `lcdfb`, to check that it exports the same types.
use lcdfb::{DisplayProxy, Options};
use lcdfb_client::Canvas;

use crate::support::Daemon;

async fn connect(daemon: &Daemon) -> DisplayProxy<'static> {
    let bus = zbus::connection::Builder::address(daemon.bus.address.as_str());
    let connection = bus.build().await.unwrap();
    DisplayProxy::named(&connection, "main").await.unwrap()
}

#[tokio::test]
async fn a_canvas_is_clipped_to_its_surface_and_shown_when_flushed() {
    let daemon = Daemon::with_panel("bg16080a");
    daemon.ok(&["surface", "set", "other", "y=70", "height=5"]);
    let display = connect(&daemon).await;
    let options = Options::from([("x", 3.into()), ("width", 10.into()), ("height", 2.into())]);
    let surface = display.create_surface(&options).await.unwrap();
    let mut canvas = Canvas::attach(&display, &surface).await.unwrap();
    assert_eq!(canvas.size(), Size::new(10, 2));

    let inside = [(0, 0), (9, 0), (1, 1), (8, 1)];
    let outside = [(-1, 1), (2, -1), (10, 0), (16, 0), (0, 2), (i32::MAX, 0)];
    let pixels = inside.into_iter().chain(outside);
    let Ok(()) = canvas.draw_iter(pixels.map(|at| Pixel(at.into(), On)));
    assert_eq!(daemon.glass().lit(), 0);
    canvas.flush().await.unwrap();
    let glass = daemon.glass();
    assert_eq!(glass.crop(3, 0, 10, 2), ["#........#", ".#......#."]);
    assert_eq!(glass.lit(), 4);

    let Ok(()) = canvas.clear(On);
    let Ok(()) = Pixel(Point::new(8, 0), Off).draw(&mut canvas);
    canvas.flush().await.unwrap();
    assert_eq!(daemon.glass().trimmed(), ["########.#", "##########"]);
}

#[tokio::test]
async fn a_canvas_needs_an_existing_surface_on_a_graphic_panel() {
    let daemon = Daemon::with_panel("apu0594");
    let display = connect(&daemon).await;
    let missing = Canvas::attach(&display, "missing").await.err().unwrap();
    assert_eq!(missing.to_string(), "there is no surface \"missing\"");

    let surface = display.create_surface(&Options::new()).await.unwrap();
    let draw = async || Canvas::attach(&display, &surface).await?.flush().await;
    let refusal = draw().await.unwrap_err().to_string();
    assert!(refusal.contains("character"), "{refusal}");
}
