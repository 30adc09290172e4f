//! `lcdfb daemon`.

use std::path::PathBuf;

use anyhow::Result;

use super::client::{self, Target};
use crate::{config, daemon};

/// Run the service
///
/// SIGHUP reloads the configuration. SIGTERM and SIGINT save the state, leave the pins idle and exit.
/// LCDFB_LOG sets how much is logged: error, warn, info or debug.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdfb --bus session daemon --config my-panel.toml")]
pub struct Args {
    /// The configuration file
    #[arg(long, value_name = "FILE", default_value = config::DEFAULT_PATH)]
    config: PathBuf,
    /// The group whose members may draw, on the system bus
    #[arg(long, value_name = "NAME", default_value = "lcdfb")]
    group: String,
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    let runtime = client::runtime()?;
    let outcome = runtime.block_on(daemon::run(target.bus, &args.config, args.group));
    // A write that hangs on a failed disk must not delay the exit.
    runtime.shutdown_background();
    outcome
}
