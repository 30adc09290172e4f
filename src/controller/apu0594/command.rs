//! The APU0594's instructions. Most opcodes have two meanings, chosen by the RE bit, so each
//! meaning has its own type and the caller switches with [`Function`].

#![cfg_attr(not(test), expect(dead_code, reason = "the command set is complete"))]

use crate::controller::script::bits;
use crate::controller::{Encode, Script};

/// The opcodes that the driver has to recognise in a script.
pub(super) const CLEAR: u8 = 0x01;

/// Instructions that mean the same in both sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    /// Clears DDRAM only, and keeps the chip busy.
    Clear,
    /// Also undoes a shift of the display.
    Home,
    Function(Function),
    /// To the RAM that was addressed last.
    Write(&'a [u8]),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Function {
    /// RE: [`Extended`] instructions follow rather than [`Basic`] ones.
    pub extended: bool,
    pub double_height: bool,
    pub icons_may_blink: bool,
    /// The cursor blinks as a solid block rather than by inverting its cell.
    pub block_blink: bool,
}

/// Instructions for RE = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basic {
    Entry {
        increment: bool,
        shift: bool,
    },
    Display {
        on: bool,
        cursor: bool,
        blink: bool,
    },
    /// The datasheet omits the meaning of both bits; this is the HD44780's.
    Shift {
        display: bool,
        right: bool,
    },
    /// 8 times the glyph, plus its row.
    GlyphAddress(u8),
    /// The second row starts at 16.
    CellAddress(u8),
    /// Annunciators 0 to 5.
    Annunciators(u8),
}

/// Instructions for RE = 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extended {
    Lines {
        single: bool,
    },
    Display {
        icons: bool,
        inverted: bool,
        all_on: bool,
    },
    /// `halt` grounds the glass, which makes it a safe sleep.
    Power {
        quarter_bias: bool,
        halt: bool,
        booster: bool,
    },
    /// Keeps the chip busy.
    Reset,
    IconAddress(u8),
    Contrast(u8),
    /// Annunciators 6 to 9, and the switch for all ten.
    Annunciators {
        enabled: bool,
        upper: u8,
    },
}

impl Encode for Command<'_> {
    fn encode(&self, script: &mut Script) {
        match *self {
            Self::Clear => script.opcode(CLEAR),
            Self::Home => script.opcode(0x02),
            Self::Function(Function {
                extended,
                double_height,
                icons_may_blink,
                block_blink,
            }) => script.opcode(
                0x20 | bits([icons_may_blink, double_height, extended, block_blink, false]),
            ),
            Self::Write(bytes) => script.data(bytes),
        };
    }
}

impl Encode for Basic {
    fn encode(&self, script: &mut Script) {
        script.opcode(match *self {
            Self::Entry { increment, shift } => 0x04 | bits([increment, shift]),
            Self::Display { on, cursor, blink } => 0x08 | bits([on, cursor, blink]),
            Self::Shift { display, right } => 0x10 | bits([display, right, false, false]),
            Self::GlyphAddress(address) => 0x40 | address & 0x3F,
            Self::CellAddress(address) => 0x80 | address & 0x1F,
            Self::Annunciators(lower) => 0xC0 | lower & 0x3F,
        });
    }
}

impl Encode for Extended {
    fn encode(&self, script: &mut Script) {
        script.opcode(match *self {
            Self::Lines { single } => 0x04 | bits([single]),
            Self::Display {
                icons,
                inverted,
                all_on,
            } => 0x08 | bits([icons, inverted, all_on]),
            Self::Power {
                quarter_bias,
                halt,
                booster,
            } => 0x10 | bits([quarter_bias, halt, booster, false]),
            Self::Reset => 0x11,
            Self::IconAddress(address) => 0x40 | address & 0x0F,
            Self::Contrast(level) => 0x80 | level & 0x0F,
            Self::Annunciators { enabled, upper } => 0xC0 | u8::from(enabled) << 5 | upper & 0x0F,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instructions_of_both_sets() {
        let plain = Function::default();
        let functions = [
            Function {
                extended: true,
                ..plain
            },
            Function {
                double_height: true,
                ..plain
            },
            Function {
                icons_may_blink: true,
                block_blink: true,
                ..plain
            },
        ];
        assert_eq!(
            Script::of(&functions.map(Command::Function)).to_string(),
            "C24 C28 C32"
        );
        let others = [Command::Clear, Command::Home, Command::Write(b"L")];
        assert_eq!(Script::of(&others).to_string(), "C01 C02 4C");
    }

    #[test]
    fn basic_instructions() {
        let basic = [
            Basic::Entry {
                increment: true,
                shift: false,
            },
            Basic::Display {
                on: true,
                cursor: false,
                blink: true,
            },
            Basic::Shift {
                display: true,
                right: false,
            },
            Basic::GlyphAddress(9),
            Basic::CellAddress(16),
            Basic::Annunciators(0b10_0001),
        ];
        assert_eq!(Script::of(&basic).to_string(), "C06 C0D C18 C49 C90 CE1");
    }

    #[test]
    fn extended_instructions() {
        let extended = [
            Extended::Lines { single: true },
            Extended::Display {
                icons: true,
                inverted: false,
                all_on: false,
            },
            Extended::Power {
                quarter_bias: false,
                halt: false,
                booster: true,
            },
            Extended::Power {
                quarter_bias: true,
                halt: true,
                booster: false,
            },
            Extended::Reset,
            Extended::IconAddress(15),
            Extended::Contrast(8),
            Extended::Annunciators {
                enabled: true,
                upper: 0b1001,
            },
        ];
        assert_eq!(
            Script::of(&extended).to_string(),
            "C05 C0C C12 C1C C11 C4F C88 CE9"
        );
    }
}
