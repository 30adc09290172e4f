//! Changes the modes of the user's terminal until dropped.

use std::io;

use rustix::stdio::stdin;
use rustix::termios::{self, OptionalActions, Termios};

pub struct Modes {
    original: Termios,
}

impl Modes {
    /// `None` unless standard input is a terminal that this process may read.
    pub fn change(change: impl FnOnce(&mut Termios)) -> io::Result<Option<Self>> {
        // A background job would be stopped for changing the terminal modes.
        let in_background =
            termios::tcgetpgrp(stdin()).is_ok_and(|group| group != rustix::process::getpgrp());
        let Some(original) = termios::tcgetattr(stdin()).ok().filter(|_| !in_background) else {
            return Ok(None);
        };
        let mut modes = original.clone();
        change(&mut modes);
        termios::tcsetattr(stdin(), OptionalActions::Now, &modes)?;
        Ok(Some(Self { original }))
    }
}

impl Drop for Modes {
    fn drop(&mut self) {
        // This fails only once the terminal has hung up, and then there is nothing to restore.
        let _ = termios::tcsetattr(stdin(), OptionalActions::Now, &self.original);
    }
}
