//! `lcdfb setup`.
//!
//! [`dialogue`] leads from the [`hardware`] steps through each chip's [`questions`] to the new
//! [`file`]. Every answer is a few keys in a [`draft`] of the configuration.

mod canvas;
mod console;
mod dialogue;
mod draft;
mod file;
mod hardware;
mod questions;
mod report;
mod screen;
mod service;
mod terminal;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use crate::config;

/// Find a panel's settings from test cards, and write its configuration
///
/// No pin is driven until you have confirmed the wiring, and nothing is written until you have seen
/// the new file. The exit status is 1 if you stop before that.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sudo lcdfb setup
  sudo lcdfb --display rear setup
  lcdfb setup trial.toml --picture glass.png")]
pub struct Args {
    /// The configuration to change or create
    #[arg(default_value = config::DEFAULT_PATH)]
    file: PathBuf,
    /// Save an emulated panel's glass to this PNG at each card, instead of printing it
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
}

pub fn run(args: Args, display: Option<&str>) -> anyhow::Result<()> {
    let mut terminal = terminal::Terminal::open(args.picture)?;
    dialogue::run(&mut terminal, &args.file, display)
}
