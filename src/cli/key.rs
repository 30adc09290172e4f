//! `lcdfb key`.

use std::future::ready;

use anyhow::{Result, bail};
use futures_util::stream::{self, BoxStream, StreamExt};
use lcdfb_client::{DisplayProxy, Options};
use zbus::Message;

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
        /// Give this surface focus and take its keys. Its menu or entry prints WIDGET=TEXT
        #[arg(long, value_name = "NAME")]
        surface: Option<String>,
    },
    /// Press keys on an emulated display
    Press {
        /// Up, Down, Left, Right, Enter, Escape or any other name
        #[arg(value_name = "KEY", required = true)]
        keys: Vec<String>,
    },
}

pub enum Heard {
    Key(String),
    Submitted {
        widget: String,
        text: String,
        index: u32,
    },
    /// The daemon has stopped, and forgotten who has focus.
    Stopped,
}

/// Keys and answers come from one stream, so that they stay in order.
pub async fn hear(display: &DisplayProxy<'static>) -> zbus::Result<BoxStream<'static, Heard>> {
    let read = |signal: Message| match signal.header().member()?.as_str() {
        "KeyPressed" => signal.body().deserialize().ok().map(Heard::Key),
        "Submitted" => {
            let (_, widget, text, index): (String, _, _, _) = signal.body().deserialize().ok()?;
            Some(Heard::Submitted {
                widget,
                text,
                index,
            })
        }
        _ => None,
    };
    let signals = display.inner().receive_all_signals().await?;
    let owners = display.inner().receive_owner_changed().await?;
    let input = signals.filter_map(move |signal| ready(read(signal)));
    let stops = owners.filter_map(|owner| ready(owner.is_none().then_some(Heard::Stopped)));
    Ok(stream::select(input, stops).boxed())
}

pub fn run(command: Command, target: &Target) -> Result<()> {
    match command {
        Command::Listen { count, surface } => target.run(async |display| {
            let mut heard = hear(&display).await?;
            if let Some(surface) = &surface {
                let focus = Options::from([("focus", true.into())]);
                display.configure_surface(surface, &focus).await?;
            }
            // This is refused to those who would get no keys, because the display is private.
            display.list_surfaces().await?;
            let mut left = count.unwrap_or(u64::MAX);
            while left > 0 {
                match heard.next().await {
                    Some(Heard::Key(key)) => output::line(&key)?,
                    Some(Heard::Submitted { widget, text, .. }) => {
                        output::line(&format!("{widget}={text}"))?
                    }
                    Some(Heard::Stopped) if surface.is_some() => bail!("the daemon has stopped"),
                    Some(Heard::Stopped) => continue,
                    None => bail!("the connection to {} was lost", target.bus),
                }
                left -= 1;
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
