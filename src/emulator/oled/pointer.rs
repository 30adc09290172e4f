//! Where in an OLED controller's RAM the next byte goes.

use super::Variant;
use crate::emulator::chip::Outcome;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Horizontal,
    Vertical,
    Page,
}

pub struct Pointer {
    variant: Variant,
    pub column: u8,
    pub page: u8,
    mode: Mode,
    /// An SSD's column start register for page mode. An SH1106 has only the counter.
    start_column: u8,
    /// The first and last of the window.
    columns: (u8, u8),
    pages: (u8, u8),
    /// Where an SH1106's read-modify-write began.
    modifying_from: Option<u8>,
}

impl Pointer {
    pub fn after_reset(variant: Variant) -> Self {
        Self {
            variant,
            column: 0,
            page: 0,
            mode: Mode::Page,
            start_column: 0,
            columns: (0, 127),
            pages: (0, 7),
            modifying_from: None,
        }
    }

    /// Known drivers mix the commands of the modes, so each is obeyed in any mode.
    pub fn execute(&mut self, command: &[u8]) -> Outcome {
        match *command {
            [opcode @ 0x00..=0x0F] => self.set_column_nibble(0xF0, opcode),
            [opcode @ 0x10..=0x1F] => self.set_column_nibble(0x0F, opcode << 4),
            [opcode @ 0xB0..=0xB7] => self.page = opcode & 7,
            [0x20, mode] if mode & 3 != 3 => {
                self.mode = [Mode::Horizontal, Mode::Vertical, Mode::Page][usize::from(mode & 3)];
            }
            [0x21, first, last] => {
                (self.column, self.columns) = (first & 0x7F, (first & 0x7F, last & 0x7F));
            }
            [0x22, first, last] => (self.page, self.pages) = (first & 7, (first & 7, last & 7)),
            [0xE0] => self.modifying_from = Some(self.column),
            [0xEE] => self.column = self.modifying_from.take().unwrap_or(self.column),
            _ => {}
        }
        match (command, self.mode) {
            ([0x21 | 0x22, ..], Mode::Page) => Outcome::Forbidden("a window in page mode"),
            ([0x00..=0x1F | 0xB0..=0xB7], Mode::Horizontal | Mode::Vertical) => {
                Outcome::Forbidden("a command of page mode in another mode")
            }
            _ => Outcome::Taken,
        }
    }

    fn set_column_nibble(&mut self, kept: u8, nibble: u8) {
        self.column = if self.variant == Variant::Sh1106 {
            (self.column & kept) | nibble
        } else {
            self.start_column = ((self.start_column & kept) | nibble) & 0x7F;
            self.start_column
        };
    }

    pub fn step_after_read(&mut self) {
        if self.modifying_from.is_none() {
            self.step();
        }
    }

    pub fn step(&mut self) {
        let (column, page) = (&mut self.column, &mut self.page);
        match self.mode {
            _ if self.variant == Variant::Sh1106 => *column += u8::from(*column < 131),
            Mode::Page => {
                wraps(column, (self.start_column, 127), 128);
            }
            Mode::Horizontal => {
                if wraps(column, self.columns, 128) {
                    wraps(page, self.pages, 8);
                }
            }
            Mode::Vertical => {
                if wraps(page, self.pages, 8) {
                    wraps(column, self.columns, 128);
                }
            }
        }
    }
}

/// Steps a counter that has `count` states, and tells whether it went from `last` to `first`.
fn wraps(counter: &mut u8, (first, last): (u8, u8), count: u8) -> bool {
    let at_end = *counter == last;
    *counter = if at_end {
        first
    } else {
        (*counter + 1) % count
    };
    at_end
}
