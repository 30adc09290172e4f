//! The queue of replies that wait to be sent to a client.

use std::fmt::Display;

use super::limits;

#[derive(Default)]
pub struct Outbox {
    bytes: Vec<u8>,
    /// The client has sent Latin-1, so replies use it too, or its ids would not match.
    pub latin1: bool,
}

impl Outbox {
    /// Queues a line, or drops all of it if the queue is full: some clients never read.
    pub fn send(&mut self, line: impl Display) {
        let line = line.to_string().replace(['\n', '\r'], " ") + "\n";
        let narrow = || line.chars().map(|it| u8::try_from(it).ok()).collect();
        let narrowed: Option<Vec<u8>> = self.latin1.then(narrow).flatten();
        let line = narrowed.unwrap_or(line.into_bytes());
        if self.bytes.len() + line.len() <= limits::UNREAD {
            self.bytes.extend(line);
        }
    }

    pub fn send_error(&mut self, cause: impl Display) {
        self.send(format_args!("huh? {cause}"));
    }

    pub fn unsent(&self) -> &[u8] {
        &self.bytes
    }

    pub fn mark_sent(&mut self, count: usize) {
        self.bytes.drain(..count);
    }
}
