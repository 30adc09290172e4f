//! `lcdfb bridge`.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::client;
use crate::bridge::{Bridge, console};
use crate::{config, daemon};

/// The unit is not restarted after this status. No device is attached, so none is lost.
const NOTHING_TO_SERVE: i32 = 78;

/// Provide /dev/lcdfb/NAME for each mirror of kind "device"
///
/// The unit lcdfb-bridge runs this. It has root only until the devices are attached.
#[derive(clap::Args)]
#[command(after_help = "Example:
  sudo systemctl enable --now lcdfb-bridge    # runs `lcdfb bridge` now and at each boot")]
pub struct Args {
    /// The configuration file
    #[arg(long, value_name = "FILE", default_value = config::DEFAULT_PATH)]
    config: PathBuf,
    /// Only move the Linux console to the framebuffer that should have it, as udev asks
    #[arg(long, conflicts_with = "config")]
    place_console: bool,
}

pub fn run(args: Args) -> Result<()> {
    if args.place_console {
        return console::place().context("cannot move the Linux console");
    }
    daemon::logging::start();
    let mut bridge = Bridge::inherit()?;
    // Whatever has become of the file, the devices that are attached have to be served.
    match config::load_devices(&args.config) {
        Ok(wanted) if wanted.is_empty() && bridge.is_empty() => tracing::error!(
            "no display in {} has mirror = {{ kind = \"device\" }}",
            args.config.display()
        ),
        Ok(wanted) => bridge.attach(&wanted),
        Err(error) => tracing::error!("{error}"),
    }
    if bridge.is_empty() {
        std::process::exit(NOTHING_TO_SERVE);
    }
    bridge.drop_root().context("cannot give up root")?;
    client::runtime()?.block_on(bridge.serve())
}
