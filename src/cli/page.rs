//! `lcdfb page`.

use anyhow::Result;

use super::client::{Target, finish};
use super::output;

/// Show one of the configuration's pages, and print its name
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdfb page network\n  lcdfb page next")]
pub struct Args {
    /// A page's name, next or previous
    page: String,
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    target.run(async |display| {
        let shown = display.show_page(&args.page).await?;
        finish(&display).await?;
        Ok(output::line(&shown)?)
    })
}
