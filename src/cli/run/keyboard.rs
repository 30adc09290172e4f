//! The user's own keyboard.

use std::io::{self, Read};
use std::thread;

use tokio::sync::mpsc;

use crate::cli::modes::Modes;

pub struct Keyboard {
    modes: Option<Modes>,
    typed: mpsc::Receiver<Vec<u8>>,
}

impl Keyboard {
    /// Reads nothing unless standard input is a terminal.
    pub fn open() -> io::Result<Self> {
        let modes = Modes::change(|modes| {
            let output = modes.output_modes;
            modes.make_raw();
            modes.output_modes = output;
        })?;
        let (sender, typed) = mpsc::channel(1);
        if modes.is_some() {
            // The thread is detached, since a read cannot be cancelled.
            let thread = thread::Builder::new().name("keyboard".into());
            thread.spawn(move || forward(&sender))?;
        }
        Ok(Self { modes, typed })
    }

    pub fn is_open(&self) -> bool {
        self.modes.is_some()
    }

    /// Never resolves if there is no keyboard.
    pub async fn read(&mut self) -> Vec<u8> {
        match self.typed.recv().await {
            Some(typed) => typed,
            None => std::future::pending().await,
        }
    }
}

fn forward(typed: &mpsc::Sender<Vec<u8>>) {
    let mut bytes = [0; 1024];
    while let Ok(length @ 1..) = io::stdin().read(&mut bytes)
        && typed.blocking_send(bytes[..length].into()).is_ok()
    {}
}
