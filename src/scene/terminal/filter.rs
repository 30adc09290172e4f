//! Translates newlines as a tty would, and drops input that costs the emulation too much time or
//! memory.

use std::fmt::Write;
use std::mem;
use std::ops::RangeInclusive;

use unicode_width::UnicodeWidthChar;

/// Stands for bytes that are not UTF-8, since the emulation drops the usual placeholder.
pub const UNREADABLE: char = '\u{FFFC}';

const ESCAPE: char = '\x1B';
const ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36F}';
const MAX_SEQUENCE: usize = 128;
const MAX_STRING: usize = 4096;

#[derive(Default)]
pub struct Filter {
    /// The start of a character whose end is still to come.
    partial: Vec<u8>,
    state: State,
    /// A newline is held back until more text follows, so that the last row is not always empty.
    newline: bool,
}

#[derive(Default)]
enum State {
    #[default]
    Text,
    /// What has followed the escape character so far.
    Sequence(String),
    /// A window title or the like, of which this many characters have been dropped.
    String(usize),
}

impl Filter {
    pub fn holds_a_newline(&self) -> bool {
        self.newline
    }

    /// Returns only complete characters and escape sequences.
    pub fn pass(&mut self, bytes: &[u8], columns: u16) -> String {
        let mut input = mem::take(&mut self.partial);
        input.extend(bytes);
        let mut output = String::with_capacity(input.len() + input.len() / 8);
        let mut chunks = input.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            for symbol in chunk.valid().chars() {
                self.take(symbol, columns, &mut output);
            }
            match str::from_utf8(chunk.invalid()) {
                Ok(_) => {}
                Err(cut) if cut.error_len().is_none() && chunks.peek().is_none() => {
                    self.partial = chunk.invalid().to_vec();
                }
                Err(_) => self.take(UNREADABLE, columns, &mut output),
            }
        }
        output
    }

    fn take(&mut self, symbol: char, columns: u16, output: &mut String) {
        self.state = match (mem::take(&mut self.state), symbol) {
            (_, ESCAPE) => State::Sequence(String::new()),
            // A newline ends anything, so a stray escape costs one line at most.
            (_, '\n') => {
                self.release_newline(output);
                self.newline = true;
                State::Text
            }
            // The emulation can panic when a selector or joiner widens the cell before it.
            (State::Text, _) if symbol.width() == Some(0) && !ACCENTS.contains(&symbol) => {
                State::Text
            }
            (State::Text, _) => {
                self.release_newline(output);
                output.push(if symbol == super::PLACEHOLDER {
                    UNREADABLE
                } else {
                    symbol
                });
                State::Text
            }
            (_, '\x18' | '\x1A') | (State::String(_), '\x07') => State::Text,
            (State::String(length), _) if length < MAX_STRING => State::String(length + 1),
            (State::Sequence(so_far), ']' | 'P' | 'X' | '^' | '_') if so_far.is_empty() => {
                State::String(0)
            }
            (State::Sequence(mut so_far), ' '..='~') if so_far.len() < MAX_SEQUENCE => {
                so_far.push(symbol);
                let continues = match so_far.strip_prefix('[') {
                    Some(parameters) => parameters.is_empty() || symbol < '@',
                    None => symbol < '0',
                };
                if continues {
                    State::Sequence(so_far)
                } else {
                    self.finish(&so_far, columns, output);
                    State::Text
                }
            }
            _ => State::Text,
        };
    }

    fn finish(&mut self, sequence: &str, columns: u16, output: &mut String) {
        let control = sequence.strip_prefix('[').unwrap_or_default();
        // A reset is slow, and undoes whatever came before it, earlier resets included.
        if sequence == "c" {
            output.clear();
        }
        // A colour reset after the last newline should not open a new row.
        if !control.ends_with('m') {
            self.release_newline(output);
        }
        let _ = match control.strip_suffix('b') {
            // Eight bytes could otherwise ask for 65,535 copies of a character.
            Some(count) => write!(
                output,
                "{ESCAPE}[{}b",
                count.parse().unwrap_or(1).min(columns)
            ),
            None => write!(output, "{ESCAPE}{sequence}"),
        };
    }

    fn release_newline(&mut self, output: &mut String) {
        if mem::take(&mut self.newline) {
            output.push_str("\r\n");
        }
    }
}
