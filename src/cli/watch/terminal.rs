//! Full-screen terminal output. The previous screen and modes are restored on drop.

use std::io::{self, IsTerminal, Write};

use rustix::stdio::stdout;
use rustix::termios::{self, LocalModes, SpecialCodeIndex};
use unicode_width::UnicodeWidthStr;

use crate::cli::modes::Modes;

/// The alternate screen, cleared, with no cursor and no wrapping of long lines.
const ENTER: &str = "\x1b[?1049h\x1b[2J\x1b[?25l\x1b[?7l";
const LEAVE: &str = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l";

/// For a terminal that does not know its size, such as a serial line.
const DEFAULT_SIZE: (usize, usize) = (80, 24);

pub struct Terminal {
    /// The modes to restore, if we read the keyboard.
    modes: Option<Modes>,
    size: (usize, usize),
    shown: Vec<String>,
}

impl Terminal {
    /// Whether standard output can be drawn on.
    pub fn is_available() -> bool {
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
    }

    pub fn enter() -> io::Result<Self> {
        let modes = Modes::change(|modes| {
            modes.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
            modes.special_codes[SpecialCodeIndex::VMIN] = 1;
            modes.special_codes[SpecialCodeIndex::VTIME] = 0;
            // Ctrl-Z would leave the shell on our screen.
            modes.special_codes[SpecialCodeIndex::VSUSP] = 0;
        })?;
        let terminal = Self {
            modes,
            size: (0, 0),
            shown: Vec::new(),
        };
        send(ENTER)?;
        Ok(terminal)
    }

    pub fn has_keyboard(&self) -> bool {
        self.modes.is_some()
    }

    /// Shows the lines that `compose` makes for the terminal's columns and rows. Only those that changed
    /// are sent, for the sake of slow links.
    pub fn draw(&mut self, compose: impl FnOnce((usize, usize)) -> Vec<String>) -> io::Result<()> {
        let size = match termios::tcgetwinsize(stdout()) {
            Ok(size) if size.ws_col > 0 && size.ws_row > 0 => {
                (size.ws_col.into(), size.ws_row.into())
            }
            _ => DEFAULT_SIZE,
        };
        let mut lines = compose(size);
        lines.resize(size.1, String::new());
        if std::mem::replace(&mut self.size, size) != size {
            self.shown.clear();
        }
        let mut changes = String::new();
        for (row, line) in lines.iter().enumerate() {
            let erase = match self.shown.get(row) {
                Some(old) if old == line => continue,
                // Erasing flickers, and a line of the same length covers the old one.
                Some(old) if old.width() == line.width() => "",
                _ => "\x1b[K",
            };
            changes += &format!("\x1b[{}H{erase}{line}", row + 1);
        }
        self.shown = lines;
        send(&changes)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // This fails only once the terminal has hung up, and then there is nothing to restore.
        drop(send(LEAVE));
    }
}

fn send(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    out.flush()
}
