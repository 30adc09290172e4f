//! `lcdfb text` and `clear`.

use std::ffi::OsString;
use std::io::{self, Read};
use std::os::unix::ffi::OsStringExt;

use anyhow::{Context, Result, ensure};
use clap::builder::{OsStringValueParser, TypedValueParser};

use super::args::{self, Pair};
use super::client::Target;
use crate::encoding;
use crate::scene::limits;

/// Set the status text, which stays until it is replaced or cleared
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  lcdfb text "Back at 14:00"
  lcdfb text "Closed" font=10x20 align=center
  df -h / | lcdfb text -"#)]
pub struct Text {
    #[command(flatten)]
    source: Source,
    /// Style options, as for a label widget
    #[arg(value_name = "KEY=VALUE")]
    style: Vec<Pair>,
}

#[derive(clap::Args)]
pub struct Source {
    /// The text, or - to read it from standard input
    #[arg(allow_hyphen_values = true, value_parser = OsStringValueParser::new().try_map(reject_option))]
    text: OsString,
}

pub fn text(args: Text, target: &Target) -> Result<()> {
    let text = args.source.read()?;
    let style = args::options(&args.style);
    target.show("", &[], async |display| {
        Ok(display.set_styled_text(&text, &style).await?)
    })
}

pub fn clear(target: &Target) -> Result<()> {
    target.draw(async |display| display.clear().await)
}

/// `-5 °C` is text, but `--dispaly` is a mistyped option unless it follows `--`.
fn reject_option(word: OsString) -> Result<OsString, &'static str> {
    let is_option = word.to_str().is_some_and(|word| {
        let name = word.strip_prefix("--").or(word.strip_prefix('-'));
        name.is_some_and(|name| name.starts_with(char::is_alphabetic) && !name.contains(' '))
    });
    if is_option && !std::env::args_os().any(|argument| argument == "--") {
        return Err("there is no such option; to show this as text, put -- before it");
    }
    Ok(word)
}

impl Source {
    pub fn read(self) -> Result<String> {
        let mut bytes = self.text.into_vec();
        if bytes == b"-" {
            bytes.clear();
            // UTF-16 may take twice as many bytes, and the daemon checks the exact size.
            let max_bytes = 2 * limits::TEXT + 2;
            let mut input = io::stdin().take(max_bytes as u64 + 1);
            input
                .read_to_end(&mut bytes)
                .context("cannot read standard input")?;
            ensure!(
                bytes.len() <= max_bytes,
                "the text is longer than the limit of {} bytes; `lcdfb tail` takes any amount",
                limits::TEXT
            );
        }
        // A D-Bus string cannot hold NUL.
        Ok(encoding::decode(&bytes)?.replace('\0', "\u{FFFD}"))
    }
}
