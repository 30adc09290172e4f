//! `lcdfb watch`, whose view `lcdfb demo` shares.

mod keys;
mod meter;
pub mod mosaic;
mod terminal;
mod view;

use std::cell::Cell;
use std::io;

use anyhow::Result;
use tokio::signal::unix::{SignalKind, signal};

use super::client::Target;
pub use terminal::Terminal;
pub use view::View;

/// Show the glass live in this terminal
///
/// On an emulated display the arrow keys, Enter and Escape press its buttons. q quits.
/// If standard output is not a terminal, one picture is printed.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ssh -t kiosk lcdfb watch
  lcdfb watch > glass.txt")]
pub struct Args {}

pub fn run(_: Args, target: &Target) -> Result<()> {
    target.run(async |display| {
        let view = View::new(display).await?;
        if !Terminal::is_available() {
            return view.print().await;
        }
        let (interrupted, no_caption) = (interrupted()?, Cell::new(""));
        tokio::select! {
            outcome = view.show(&no_caption, "") => outcome,
            () = interrupted => Ok(()),
        }
    })
}

/// Catches the terminating signals, so that the terminal can be restored. The future resolves on
/// the first one.
pub fn interrupted() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut hangup = signal(SignalKind::hangup())?;
    let mut quit = signal(SignalKind::quit())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            _ = hangup.recv() => {}
            _ = quit.recv() => {}
        }
    })
}
