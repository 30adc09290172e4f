//! `lcdfb key`.

use anyhow::{Result, bail};
use futures_util::StreamExt;

use super::client::Target;
use super::output;

/// Print key presses, or press the keys of an emulated display
#[derive(clap::Subcommand)]
#[command(after_help = r#"Examples:
  lcdfb key listen | while read -r key; do lcdfb notify "$key"; done
  [ "$(lcdfb key listen --count 1)" = Enter ] && echo confirmed
  lcdfb key press Down Down Enter"#)]
pub enum Command {
    /// Print the name of each key as it is pressed
    Listen {
        /// Exit after this many presses
        #[arg(long, value_name = "N")]
        count: Option<u64>,
    },
    /// Press keys on an emulated display
    Press {
        /// Up, Down, Left, Right, Enter, Escape or any other name
        #[arg(value_name = "KEY", required = true)]
        keys: Vec<String>,
    },
}

pub fn run(command: Command, target: &Target) -> Result<()> {
    match command {
        Command::Listen { count } => target.run(async |display| {
            let mut presses = display.receive_key_pressed().await?;
            // This is refused to those who would get no keys, because the display is private.
            display.list_surfaces().await?;
            for _ in 0..count.unwrap_or(u64::MAX) {
                let Some(press) = presses.next().await else {
                    bail!("the connection to {} was lost", target.bus);
                };
                output::line(press.args()?.key)?;
            }
            Ok(())
        }),
        Command::Press { keys } => target.draw(async |display| {
            for key in &keys {
                display.press_key(key).await?;
            }
            Ok(())
        }),
    }
}
