//! Animates a wave with embedded-graphics until a key is pressed.
//!
//!     cargo run --example wave

use std::time::Duration;

use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::*;
use futures_util::StreamExt;
use lcdfb_client::{Canvas, DisplayProxy, Options};
use zbus::Connection;

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let bus = match std::env::var("LCDFB_BUS").as_deref() {
        Ok("session") => Connection::session().await?,
        _ => Connection::system().await?,
    };
    let display = DisplayProxy::named(&bus, "main").await?;
    let mut keys = display.receive_key_pressed().await?;
    let surface = display.create_surface(&Options::new()).await?;
    let mut canvas = Canvas::attach(&display, &surface).await?;

    let height = f64::from(canvas.size().height);
    for step in 0.. {
        let level = |x| height * (0.5 + (f64::from(x + 4 * step) / 24.0).sin() / 4.0);
        let water = |at: Point| Pixel(at, BinaryColor::from(at.y >= level(at.x) as i32));
        canvas.draw_iter(canvas.bounding_box().points().map(water))?;
        canvas.flush().await?;
        // Draw no faster than the panel can show.
        display.sync().await?;
        let press = tokio::time::timeout(Duration::from_millis(50), keys.next());
        if press.await.is_ok() {
            break;
        }
    }
    Ok(())
}
