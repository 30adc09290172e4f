//! `lcdfb wiring`.

mod connector;
mod notes;
mod rows;
mod table;

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::output;
use crate::config;
pub use table::Table;

/// Print where each pin of a panel goes, without touching the daemon or any pin
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb wiring
  lcdfb wiring new.toml --json")]
pub struct Args {
    /// The configuration
    #[arg(default_value = config::DEFAULT_PATH)]
    file: PathBuf,
    /// The same as FILE
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    config: Option<PathBuf>,
    /// Print the tables as JSON
    #[arg(long)]
    json: bool,
}

/// Prints every display, or only the one that is `chosen`.
pub fn run(args: Args, chosen: Option<&str>) -> anyhow::Result<()> {
    let config = config::load(&args.config.unwrap_or(args.file))?;
    let tables: BTreeMap<_, _> = config
        .displays
        .iter()
        .filter(|(name, _)| chosen.is_none_or(|chosen| chosen.eq_ignore_ascii_case(name)))
        .map(|(name, display)| (name, Table::new(name, display, &config.warnings)))
        .collect();
    if let Some(chosen) = chosen.filter(|_| tables.is_empty()) {
        let names: Vec<_> = config.displays.keys().map(String::as_str).collect();
        anyhow::bail!(config::unknown("display", chosen, &names));
    }
    if args.json {
        return Ok(output::json(&serde_json::json!({ "display": tables }))?);
    }
    let sections = tables
        .iter()
        .map(|(name, table)| format!("{name}: {table}"));
    let text = sections.collect::<Vec<_>>().join("\n");
    Ok(output::line(text.trim_end())?)
}
