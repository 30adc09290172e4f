//! A copy of the program's screen, which answers its queries and knows which keys it expects.

use crate::scene::{Emulation, Origin, Size};

/// Bytes in the longest query.
const MAX_QUERY: usize = 5;

pub struct Screen {
    emulation: Emulation,
    /// The end of the output, since a query may be split between two reads.
    tail: Vec<u8>,
}

impl Screen {
    pub fn new(size: Size) -> Self {
        Self {
            emulation: Emulation::new(size),
            tail: Vec::new(),
        }
    }

    /// Returns the answers to the queries in `bytes`.
    pub fn write(&mut self, bytes: &[u8]) -> String {
        let mut answers = String::new();
        for piece in bytes.split_inclusive(|byte| b"cnt".contains(byte)) {
            self.emulation.write(piece, Origin::Tty);
            self.tail.extend(piece);
            self.tail.drain(..self.tail.len().saturating_sub(MAX_QUERY));
            answers.extend(self.answer());
        }
        answers
    }

    pub fn resize(&mut self, size: Size) {
        self.emulation.resize(size);
    }

    /// What to write to a new terminal to make it the same.
    pub fn dump(&self) -> String {
        self.emulation.dump().sequences
    }

    /// Spells the arrow keys in `typed` as the program has asked for them.
    pub fn encode_arrows(&self, mut typed: Vec<u8>) -> Vec<u8> {
        if self.emulation.has_application_keys() {
            for start in 0..typed.len() {
                if let [0x1B, introducer @ b'[', b'A'..=b'D', ..] = &mut typed[start..] {
                    *introducer = b'O';
                }
            }
        }
        typed
    }

    /// The answer, if the output ends with a query.
    fn answer(&self) -> Option<String> {
        let start = self.tail.iter().rposition(|&byte| byte == 0x1B)?;
        let ((columns, rows), (column, row)) = (self.emulation.size(), self.emulation.cursor());
        Some(match &self.tail[start + 1..] {
            // Device attributes: a VT220 with no extensions.
            b"[c" | b"[0c" => "\x1B[?62c".into(),
            b"[>c" | b"[>0c" => "\x1B[>1;0;0c".into(),
            // Status: no fault.
            b"[5n" => "\x1B[0n".into(),
            b"[6n" => format!("\x1B[{};{}R", row + 1, column + 1),
            b"[18t" => format!("\x1B[8;{rows};{columns}t"),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_are_answered_as_of_their_place_however_the_output_is_cut() {
        let output = b"\x1B[c contact\x1B[6n\x1B[99;99H\x1B[6n\x1B[>c\x1B[18t\x1B[5n[6n\x1Bc";
        for length in 1..output.len() {
            let mut screen = Screen::new((16, 2));
            let answers = String::from_iter(output.chunks(length).map(|it| screen.write(it)));
            assert_eq!(
                answers,
                "\x1B[?62c\x1B[1;9R\x1B[2;16R\x1B[>1;0;0c\x1B[8;2;16t\x1B[0n"
            );
        }
    }

    #[test]
    fn arrows_follow_the_cursor_key_mode() {
        let (mut screen, typed) = (Screen::new((16, 2)), b"\x1B[A[B\x1B[5~\x1B[D");
        assert_eq!(screen.encode_arrows(typed.into()), typed);
        screen.write(b"\x1B[?1h");
        assert_eq!(screen.encode_arrows(typed.into()), b"\x1BOA[B\x1B[5~\x1BOD");
    }
}
