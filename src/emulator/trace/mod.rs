//! Bus cycles as lines of text, and their replay into a chip.

#[cfg(test)]
mod tests;

use std::fmt;

use super::chip::{ChipModel, Outcome};
use super::factory::chip_for;
use super::spec::Spec;
use crate::clock::Nanos;
use crate::frame::Bitmap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Command(u8),
    Data(u8),
    /// One or more.
    StatusRead,
    DataRead,
    /// A frame is complete.
    Frame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub event: Event,
    pub at: Option<Nanos>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{0:?} is none of C, D, S, R and F")]
    UnknownEvent(String),
    #[error("C and D need a byte in hexadecimal, from 00 to ff")]
    BadByte,
    #[error("{0:?} is not a time, which is @ and a number of nanoseconds")]
    BadTime(String),
    #[error("{0:?} follows the time, which must come last")]
    Surplus(String),
}

impl Entry {
    /// `None` for a line that holds nothing but white space and a comment.
    pub fn parse(line: &str) -> Result<Option<Self>, Error> {
        let content = line.split_once('#').map_or(line, |(content, _)| content);
        let mut words = content.split_whitespace();
        let event = match words.next() {
            None => return Ok(None),
            Some("C") => Event::Command(parse_byte(words.next())?),
            Some("D") => Event::Data(parse_byte(words.next())?),
            Some("S") => Event::StatusRead,
            Some("R") => Event::DataRead,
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
            Event::Frame => f.write_str("F"),
        }?;
        self.at.map_or(Ok(()), |at| write!(f, " @{at}"))
    }
}

/// A chip that is fed a trace, from power-up on.
///
/// A trace holds what a controller latched, so this one is never too busy for a byte.
pub struct Replay {
    chip: Box<dyn ChipModel>,
    blank: Bitmap,
    now: Nanos,
}

/// The result of replaying an entry.
pub enum Replayed {
    Cycle,
    /// The chip had no use for the byte.
    Ignored,
    Frame(Bitmap),
}

impl Replay {
    pub fn new(spec: &Spec) -> Self {
        Self {
            chip: chip_for(spec),
            blank: Bitmap::blank(spec.profile.width, spec.profile.height),
            now: 0,
        }
    }

    pub fn feed(&mut self, entry: Entry) -> Replayed {
        self.now = entry.at.unwrap_or(self.now);
        let outcome = match entry.event {
            Event::Command(opcode) => self.chip.write_command(opcode, self.now),
            Event::Data(byte) => self.chip.write_data(byte, self.now),
            Event::StatusRead => Outcome::Taken,
            Event::DataRead => {
                self.chip.read_data(self.now);
                Outcome::Taken
            }
            Event::Frame => return Replayed::Frame(self.glass()),
        };
        match outcome {
            Outcome::Ignored => Replayed::Ignored,
            Outcome::Taken | Outcome::Resynchronised => Replayed::Cycle,
        }
    }

    fn glass(&self) -> Bitmap {
        let mut glass = self.blank.clone();
        if self.chip.display_on() {
            self.chip.draw(&mut glass, self.now);
        }
        glass
    }
}
