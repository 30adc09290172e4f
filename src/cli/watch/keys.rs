//! Parses key presses from terminal input.

use std::io;
use std::thread;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::stdio::stdin;
use tokio::sync::mpsc;

/// An escape byte followed by nothing for this long is the Escape key.
const SEQUENCE_GAP: Timespec = Timespec {
    tv_sec: 0,
    tv_nsec: 100_000_000,
};
const ESCAPE: u8 = 0x1B;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// One of the display's buttons, by name.
    Button(&'static str),
    Quit,
}

/// Reads standard input on a detached thread, since a read cannot be cancelled.
pub fn listen(keys: mpsc::Sender<Key>) -> io::Result<()> {
    let thread = thread::Builder::new().name("keys".into());
    thread.spawn(move || forward(&keys)).map(drop)
}

fn forward(keys: &mpsc::Sender<Key>) -> Option<()> {
    let (mut parser, mut bytes) = (Parser::default(), [0; 64]);
    loop {
        let timeout = (parser != Parser::Idle).then_some(&SEQUENCE_GAP);
        let send = |key| keys.blocking_send(key).ok();
        match poll(&mut [PollFd::new(&stdin(), PollFlags::IN)], timeout) {
            Ok(0) => parser.pause().into_iter().try_for_each(send)?,
            Ok(_) => {
                let count = rustix::io::read(stdin(), &mut bytes)
                    .ok()
                    .filter(|&count| count > 0)?;
                let mut typed = bytes[..count].iter().filter_map(|&byte| parser.feed(byte));
                typed.try_for_each(send)?;
            }
            Err(Errno::INTR) => {}
            Err(_) => return None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Parser {
    #[default]
    Idle,
    Escaped,
    InSequence,
}

impl Parser {
    fn feed(&mut self, byte: u8) -> Option<Key> {
        let button = |name| Some(Key::Button(name));
        let (next, key) = match (*self, byte) {
            (Self::Escaped, ESCAPE) => (Self::Escaped, button("Escape")),
            (_, ESCAPE) => (Self::Escaped, None),
            (Self::Escaped, b'[' | b'O') => (Self::InSequence, None),
            (Self::InSequence, b' '..=b'?' | b'[') => (Self::InSequence, None),
            (Self::InSequence, b'A') => (Self::Idle, button("Up")),
            (Self::InSequence, b'B') => (Self::Idle, button("Down")),
            (Self::InSequence, b'C') => (Self::Idle, button("Right")),
            (Self::InSequence, b'D') => (Self::Idle, button("Left")),
            (Self::Idle, b'\r' | b'\n') => (Self::Idle, button("Enter")),
            (Self::Idle, b'q' | b'Q') => (Self::Idle, Some(Key::Quit)),
            _ => (Self::Idle, None),
        };
        *self = next;
        key
    }

    /// Called when no byte has arrived for [`SEQUENCE_GAP`].
    fn pause(&mut self) -> Option<Key> {
        (std::mem::take(self) == Self::Escaped).then_some(Key::Button("Escape"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_told_apart_in_any_order_and_after_any_noise() {
        let button = |name| Some(Key::Button(name));
        let known: [(&[u8], _); 9] = [
            (b"\x1b[A", button("Up")),
            (b"\x1bOB", button("Down")),
            (b"\x1b[1;5C", button("Right")),
            (b"\x1b[D", button("Left")),
            (b"\r", button("Enter")),
            (b"q", Some(Key::Quit)),
            // F2, Delete and a letter.
            (b"\x1bOQ", None),
            (b"\x1b[3~", None),
            (b"A", None),
        ];
        let (mut random, mut parser) = (fastrand::Rng::with_seed(5), Parser::default());
        for _ in 0..500 {
            for _ in 0..4 {
                parser.feed(random.choice(*b"\x1b[O1;A\xFF").unwrap());
            }
            parser.pause();
            for _ in 0..4 {
                let (bytes, key) = random.choice(known).unwrap();
                let keys: Vec<_> = bytes.iter().filter_map(|&byte| parser.feed(byte)).collect();
                assert_eq!(keys, key.as_slice());
            }
            assert_eq!(
                (parser.feed(0x1B), parser.pause()),
                (None, button("Escape"))
            );
        }
    }
}
