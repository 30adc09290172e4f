//! `lcdfb run`.

mod keyboard;
mod keys;
mod program;
mod pty;
mod screen;
mod view;

use std::ffi::OsString;
use std::io;

use anyhow::{Context, Result};
use lcdfb_client::DisplayProxy;

use self::keyboard::Keyboard;
use self::pty::Pty;
use self::screen::Screen;
use self::view::{Event, View};
use super::args::{self, Pair};
use super::client::Target;
use super::output;

/// Small enough that one call does not delay the daemon's other clients.
const CHUNK: usize = 16 << 10;
/// Reads that empty a pseudo-terminal. More output than that is from a process left behind.
const LAST_READS: usize = 32;

/// Run a text program on the panel, with the buttons as its keys
///
/// The program gets a VT220 terminal of the panel's size. If standard input is a terminal, what
/// you type goes to the program too, Ctrl-C included. The exit status is the program's.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lcdfb run -- htop
  lcdfb run font=4x6 --key Escape=q -- top
  lcdfb run name=uptime y=200 -- uptime")]
pub struct Args {
    /// Make a button type this text
    #[arg(long = "key", value_name = "BUTTON=TEXT")]
    keys: Vec<Pair>,
    /// The surface's options, such as font=5x8. With a name, the last screen stays
    #[arg(value_name = "KEY=VALUE", value_parser = option)]
    options: Vec<Pair>,
    /// The program and its arguments
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    command: Vec<OsString>,
}

/// A word that is no option is most likely the program.
fn option(word: &str) -> Result<Pair, &'static str> {
    word.parse()
        .map_err(|_| "expected KEY=VALUE; put -- before the program, as in `lcdfb run -- htop`")
}

pub fn run(args: Args, target: &Target) -> Result<()> {
    let status = target.run(async |display| session(&args, display).await)?;
    std::process::exit(status)
}

async fn session(args: &Args, display: DisplayProxy<'static>) -> Result<i32> {
    let (mut view, size) = View::open(display, args::options(&args.options)).await?;
    let mut screen = Screen::new(size);
    let mut pty = Pty::open(size).context("cannot make a pseudo-terminal")?;
    let mut keyboard = Keyboard::open().context("cannot read the keyboard")?;
    let mut exit = match program::start(&args.command, &pty) {
        Ok(exit) => exit,
        Err(error) => {
            output::error_line(&format!("cannot run {:?}: {error}", args.command[0]));
            view.close().await;
            // As a shell reports these.
            let is_missing = error.kind() == io::ErrorKind::NotFound;
            return Ok(if is_missing { 127 } else { 126 });
        }
    };
    if keyboard.is_open() {
        output::error_line("what you type now goes to the program on the panel");
    }
    let mut buffer = vec![0; CHUNK];
    let status = loop {
        let has_room = pty.has_room();
        tokio::select! {
            length = pty.transfer(&mut buffer) => {
                let bytes = &buffer[..length?];
                pty.send(screen.write(bytes).as_bytes());
                view.write(bytes).await;
            }
            typed = keyboard.read(), if has_room => pty.send(&screen.encode_arrows(typed)),
            event = view.next_event() => match event? {
                Event::Key(key) => {
                    if view.is_visible().await {
                        pty.send(&screen.encode_arrows(keys::text(&key, &args.keys).into()));
                    }
                }
                Event::Changed => {
                    if let Some(size) = view.refresh(&screen).await {
                        screen.resize(size);
                        pty.resize(size)?;
                    }
                }
                Event::Restarted => view.detach(),
            },
            status = &mut exit => break status??,
        }
    };
    for _ in 0..LAST_READS {
        let Ok(length) = pty.try_read(&mut buffer) else {
            break;
        };
        view.write(&buffer[..length]).await;
    }
    view.close().await;
    Ok(status)
}
