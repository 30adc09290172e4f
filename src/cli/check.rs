//! `lcdfb check`.

use std::path::PathBuf;

use super::output;
use crate::config::{self, DisplayConfig};

/// Validate a configuration, without touching the daemon or any pin
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb check
  lcdfb check new.toml --json | jq .display.main.wiring")]
pub struct Args {
    /// The configuration file
    #[arg(default_value = config::DEFAULT_PATH)]
    file: PathBuf,
    /// Print the configuration with every default filled in
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let config = config::load(&args.file)?;
    for warning in &config.warnings {
        output::error_line(&format!("warning: {warning}"));
    }
    if args.json {
        return Ok(output::json(&config.filled_in)?);
    }
    for (name, display) in &config.displays {
        output::line(&format!("{name}: {}", summary(display)))?;
    }
    if let Some(config::Lcdproc {
        listen, display, ..
    }) = &config.lcdproc
    {
        output::line(&format!("LCDproc clients: {listen}, shown on {display}"))?;
    }
    Ok(output::line("The configuration is valid.")?)
}

pub fn summary(display: &DisplayConfig) -> String {
    let (profile, wiring) = (&display.hardware.profile, &display.hardware.wiring);
    let size = match profile.cells() {
        Some((columns, rows)) => format!("{columns}x{rows} characters"),
        None => format!("{}x{} pixels", profile.width, profile.height),
    };
    let kind = config::wiring_kind(&wiring.transport);
    let reads = if wiring.reads {
        "with reads"
    } else {
        "write-only"
    };
    format!("{}, {size}, {kind} wiring, {reads}", profile.name)
}
