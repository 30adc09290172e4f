//! `lcdfb tail`.

use anyhow::{Context, Result};
use tokio::io::AsyncReadExt;

use super::args::{self, Pair};
use super::client::{self, Target};

/// Small enough that one call does not delay the daemon's other clients.
const CHUNK: usize = 16 << 10;

/// Show standard input as a scrolling terminal
///
/// It takes the place of the status text, and its last lines stay until `lcdfb clear`.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  journalctl -f | lcdfb tail
  dmesg -w | lcdfb tail font=5x8
  lcdfb surface set log y=120 height=120 && tail -f app.log | lcdfb tail --surface log")]
pub struct Args {
    /// Write to this surface instead
    #[arg(long, value_name = "NAME", conflicts_with = "style")]
    surface: Option<String>,
    /// Style options, such as font=5x8
    #[arg(value_name = "KEY=VALUE")]
    style: Vec<Pair>,
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    let style = args::options(&args.style);
    let surface = args.surface.as_deref().unwrap_or_default();
    target.run(async |display| {
        match surface {
            "" => display.set_terminal(&style).await?,
            // A wrong name is reported now, and not when the first line comes.
            _ => display.write_terminal(surface, b"").await?,
        }
        let (mut input, mut buffer) = (tokio::io::stdin(), vec![0; CHUNK]);
        loop {
            let length = input.read(&mut buffer).await;
            let bytes = &buffer[..length.context("cannot read standard input")?];
            if bytes.is_empty() {
                client::finish(&display).await?;
                client::warn_if_covered(&display, surface, &[]).await;
                return Ok(());
            }
            match display.write_terminal(surface, bytes).await {
                // Another client has replaced the terminal with status text, so create it again.
                Err(error) if surface.is_empty() && is_not_found(&error) => {
                    display.set_terminal(&style).await?;
                    display.write_terminal(surface, bytes).await?;
                }
                written => written?,
            }
        }
    })
}

fn is_not_found(error: &zbus::Error) -> bool {
    matches!(error, zbus::Error::MethodError(name, ..) if name.as_str() == "org.lcdfb1.Error.NotFound")
}
