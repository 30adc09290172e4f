//! The HD44780's instructions.

#![cfg_attr(not(test), expect(dead_code, reason = "the command set is complete"))]

use crate::controller::script::bits;
use crate::controller::{Encode, Script};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    /// Fills DDRAM with spaces, and then does as `Home`.
    Clear,
    /// Sets address 0, and undoes a shift of the display.
    Home,
    Entry {
        increment: bool,
        shift: bool,
    },
    Display {
        on: bool,
        cursor: bool,
        blink: bool,
    },
    Shift {
        display: bool,
        right: bool,
    },
    Function(Function),
    /// 8 times the glyph, plus its row.
    GlyphAddress(u8),
    CellAddress(u8),
    /// To the RAM that was addressed last.
    Write(&'a [u8]),
}

/// Always with the 5x8 font.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function {
    pub eight_bit: bool,
    pub two_lines: bool,
}

impl Function {
    pub(super) fn opcode(self) -> u8 {
        0x20 | bits([self.eight_bit, self.two_lines, false, false, false])
    }
}

/// Clear and home, which take forty times as long as the others.
pub(super) fn is_slow(opcode: u8) -> bool {
    opcode < 0x04
}

impl Encode for Command<'_> {
    fn encode(&self, script: &mut Script) {
        let opcode = match *self {
            Self::Clear => 0x01,
            Self::Home => 0x02,
            Self::Entry { increment, shift } => 0x04 | bits([increment, shift]),
            Self::Display { on, cursor, blink } => 0x08 | bits([on, cursor, blink]),
            Self::Shift { display, right } => 0x10 | bits([display, right, false, false]),
            Self::Function(function) => function.opcode(),
            Self::GlyphAddress(address) => 0x40 | address & 0x3F,
            Self::CellAddress(address) => 0x80 | address,
            Self::Write(bytes) => {
                script.data(bytes);
                return;
            }
        };
        script.opcode(opcode);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opcodes_are_those_of_the_datasheet() {
        let function = |eight_bit, two_lines| {
            Command::Function(Function {
                eight_bit,
                two_lines,
            })
        };
        let script = Script::of(&[
            function(true, true),
            function(false, false),
            Command::Display {
                on: true,
                cursor: true,
                blink: false,
            },
            Command::Entry {
                increment: true,
                shift: false,
            },
            Command::Write(b"HI"),
            Command::CellAddress(0x40),
            Command::GlyphAddress(8),
            Command::Shift {
                display: true,
                right: false,
            },
            Command::Home,
            Command::Clear,
        ]);
        assert_eq!(
            script.to_string(),
            "C38 C20 C0E C06 48 49 CC0 C48 C18 C02 C01"
        );
    }
}
