//! `lcdfb panel`.

use anyhow::Result;

use super::args::{self, Pair};
use super::client::Target;
use super::output::{self, plain};

/// Change the panel's settings, or show them
///
/// Every panel has backlight (percent; also called brightness), blanked, idle_timeout, idle_blanks,
/// schedule and wake_time. Graphic panels have rotation and pixel_shift, and graphic LCDs contrast
/// if a PWM is wired. The APU0594 has contrast, double_height, icons and annunciators.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb panel backlight=40 idle_timeout=10min
  lcdfb panel brightness=30 schedule='20:00-23:00 10%, 23:00-07:00 blank'
  lcdfb panel contrast=9 icons=0,4,17
  lcdfb panel --json")]
pub struct Args {
    /// What to change; with none, the settings are printed
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<Pair>,
    /// Print JSON
    #[arg(long, conflicts_with = "settings")]
    json: bool,
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    if !args.settings.is_empty() {
        let settings = args::options(&args.settings);
        return target.draw(async |display| display.configure(&settings).await);
    }
    let settings = output::object(&target.run(async |display| Ok(display.settings().await?))?);
    if args.json {
        return Ok(output::json(&settings)?);
    }
    for (key, value) in settings.as_object().into_iter().flatten() {
        output::line(&format!("{key}={}", plain(value)))?;
    }
    Ok(())
}
