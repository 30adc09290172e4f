//! Bus cycles as lines of text, and their replay into a chip.

mod replay;
#[cfg(test)]
mod tests;

use std::fmt;

pub use self::replay::{Replay, Replayed};
use crate::clock::Nanos;

/// The longest I2C message that Linux sends, in bytes.
pub const MAX_MESSAGE: usize = 8192;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Command(u8),
    Data(u8),
    /// One or more.
    StatusRead,
    DataRead,
    /// An I2C write: the seven-bit address, and the bytes after it.
    Message(u8, Box<[u8]>),
    /// A frame is complete.
    Frame,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub event: Event,
    pub at: Option<Nanos>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{0:?} is none of C, D, S, R, I and F")]
    UnknownEvent(String),
    #[error("C and D need a byte in hexadecimal, from 00 to ff")]
    BadByte,
    #[error("I needs an address of seven bits in hexadecimal, from 00 to 7f")]
    BadAddress,
    #[error("{0:?} is not a byte in hexadecimal, from 00 to ff")]
    BadMessage(String),
    #[error("{0:?} is not a time, which is @ and a number of nanoseconds")]
    BadTime(String),
    #[error("{0:?} follows the time, which must come last")]
    Surplus(String),
}

impl Entry {
    /// `None` for a line that holds nothing but white space and a comment.
    pub fn parse(line: &str) -> Result<Option<Self>, Error> {
        let content = line.split_once('#').map_or(line, |(content, _)| content);
        let mut words = content.split_whitespace().peekable();
        let event = match words.next() {
            None => return Ok(None),
            Some("C") => Event::Command(parse_byte(words.next())?),
            Some("D") => Event::Data(parse_byte(words.next())?),
            Some("S") => Event::StatusRead,
            Some("R") => Event::DataRead,
            Some("I") => {
                let address = parse_byte(words.next()).ok().filter(|&it| it < 0x80);
                let bytes = std::iter::from_fn(|| words.next_if(|word| !word.starts_with('@')))
                    .map(|word| {
                        parse_byte(Some(word)).map_err(|_| Error::BadMessage(excerpt(word)))
                    });
                Event::Message(
                    address.ok_or(Error::BadAddress)?,
                    bytes.collect::<Result<_, _>>()?,
                )
            }
            Some("F") => Event::Frame,
            Some(word) => return Err(Error::UnknownEvent(excerpt(word))),
        };
        let at = words.next().map(parse_time).transpose()?;
        match words.next() {
            None => Ok(Some(Self { event, at })),
            Some(word) => Err(Error::Surplus(excerpt(word))),
        }
    }
}

fn parse_byte(word: Option<&str>) -> Result<u8, Error> {
    word.filter(|digits| !digits.starts_with('+'))
        .and_then(|digits| u8::from_str_radix(digits, 16).ok())
        .ok_or(Error::BadByte)
}

fn parse_time(word: &str) -> Result<Nanos, Error> {
    word.strip_prefix('@')
        .and_then(|digits| digits.parse::<i64>().ok())
        // A signed range leaves the chips room to add their delays.
        .and_then(|time| time.try_into().ok())
        .ok_or_else(|| Error::BadTime(excerpt(word)))
}

fn excerpt(word: &str) -> String {
    word.chars().take(24).collect()
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.event {
            Event::Command(byte) => write!(f, "C {byte:02x}"),
            Event::Data(byte) => write!(f, "D {byte:02x}"),
            Event::StatusRead => f.write_str("S"),
            Event::DataRead => f.write_str("R"),
            Event::Message(address, ref bytes) => {
                write!(f, "I {address:02x}")?;
                bytes.iter().try_for_each(|byte| write!(f, " {byte:02x}"))
            }
            Event::Frame => f.write_str("F"),
        }?;
        self.at.map_or(Ok(()), |at| write!(f, " @{at}"))
    }
}
