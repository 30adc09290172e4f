//! `lcdfb demo`: the real service, an emulated panel and a client, all in one process.

mod canvas;
mod player;
mod slides;
mod xvfb;

use std::cell::Cell;
use std::time::Duration;

use anyhow::{Context, Result};
use lcdfb_client::DisplayProxy;
use tokio::time::{sleep, timeout};

use super::watch::{self, Terminal, View};
use super::{client, output};
use crate::api::dbus::Bus;
use crate::config;
use crate::daemon::Service;
use crate::panel::Profile;
use player::Player;
use xvfb::FakeXvfb;

/// A session bus that takes longer than this to answer is treated as absent.
const BUS_TIMEOUT: Duration = Duration::from_secs(5);

/// Run the whole service on an emulated panel, and show it in this terminal
///
/// It needs no root, bus daemon, configuration or hardware. Where there is a session bus, other
/// commands reach it with --bus session. Left and Right change the slide, and q quits.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb demo
  lcdfb demo --panel bg16080a --seconds 20
  lcdfb --bus session text Hello      # from a second terminal")]
pub struct Args {
    /// A module, such as bg16080a, apu0594, hd44780-20x4 or ssd1306-128x64
    #[arg(long, value_name = "P", default_value = "cfag320240c0", value_parser = config::panel_by_name)]
    panel: Profile,
    /// Stop after this long
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
}

fn seconds(word: &str) -> Result<Duration> {
    crate::number::duration(word).context("expected a number of seconds")
}

pub fn run(args: Args) -> Result<()> {
    let size = (args.panel.width, args.panel.height);
    let screen = match args.panel.cells() {
        Some(_) => None,
        None => Some(FakeXvfb::new(size)?),
    };
    let config = config::parse(&configuration(&args.panel, screen.as_ref()))?;
    client::runtime()?.block_on(async {
        let interrupted = watch::interrupted()?;
        let mut service = Service::start(config, None).await?;
        let outcome = run_client(&mut service, screen.as_ref(), args.seconds, interrupted).await;
        service.stop().await;
        outcome
    })
}

fn configuration(panel: &Profile, screen: Option<&FakeXvfb>) -> String {
    let mirror = screen.map_or(String::new(), |screen| {
        format!(
            "mirror = {{ kind = 'xvfb', path = '{}', dither = true }}",
            screen.path()
        )
    });
    format!(
        "[display.main]\npanel = '{}'\nwiring = {{ kind = 'emulated' }}\n{mirror}",
        panel.name
    )
}

async fn run_client(
    service: &mut Service,
    screen: Option<&FakeXvfb>,
    length: Option<Duration>,
    interrupted: impl Future<Output = ()>,
) -> Result<()> {
    let display = DisplayProxy::named(&service.connect_directly().await?, "main").await?;
    let view = View::new(display.clone()).await?;
    let hint = match timeout(BUS_TIMEOUT, service.join(Bus::Session)).await {
        Ok(Ok(())) => "try: lcdfb --bus session text Hello".into(),
        // The details of a missing bus would not fit on the line.
        Ok(Err(cause)) => cause.to_string().split(": ").take(1).collect(),
        Err(_) => String::from("the session bus does not answer"),
    };
    let caption = Cell::new("");
    let player = Player {
        display: &display,
        screen,
        caption: &caption,
    };

    let in_terminal = Terminal::is_available();
    if !in_terminal {
        output::line(&format!("The glass will be printed at the end; {hint}"))?;
    }
    tokio::select! {
        biased;
        () = interrupted => {}
        () = sleep(length.unwrap_or(Duration::MAX)) => {}
        outcome = player.run() => outcome?,
        outcome = view.show(&caption, &hint), if in_terminal => outcome?,
        outcome = print_progress(&view, &caption), if !in_terminal => outcome?,
    }
    if in_terminal {
        Ok(output::line(&view.summary().await?)?)
    } else {
        view.print().await
    }
}

/// Replaces the live view if there is no terminal. Ends only on an error.
async fn print_progress(view: &View, caption: &Cell<&str>) -> Result<()> {
    loop {
        sleep(Duration::from_secs(1)).await;
        output::line(&format!("{}: {}", caption.get(), view.summary().await?))?;
    }
}
