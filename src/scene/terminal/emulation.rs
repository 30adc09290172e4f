//! A VT220 screen with no scrollback: `avt`, with its cost bounded and a mode for pipes.
//!
//! `alacritty_terminal` would need fewer corrections, but it cannot dump its state, and it brings a
//! regex engine and an event loop with it.

use std::mem;

use avt::ansi::{Function, ParserState};
use avt::{Color, Operation, Parser};
use serde::{Deserialize, Serialize};
use unicode_normalization::char::compose;
use unicode_width::UnicodeWidthChar;

use super::charsets::Charsets;
use super::utf8::Decoder;
use crate::frame::{Screen, ScreenCell};

/// `avt` gives erased cells the current inverse and underline, which a VT220 does not. Printed
/// spaces are stored as this, to tell the two apart.
const PRINTED_SPACE: char = '\u{A0}';

const RESET: &str = "\x1Bc";

/// Columns and rows.
pub type Size = (u16, u16);

/// Where a terminal's bytes come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A line feed starts a new line, and there is no cursor.
    Pipe,
    /// A line feed only moves down.
    Tty,
}

pub struct Emulation {
    decoder: Decoder,
    parser: Parser,
    terminal: avt::Terminal,
    charsets: Charsets,
    /// A pipe's newline is held back until more text follows, so that the last row is used.
    newline: bool,
}

/// An [`Emulation`] in the form in which it is saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dump {
    pub size: Size,
    /// Brings a new terminal of that size into the same state.
    pub sequences: String,
    newline: bool,
}

impl Emulation {
    pub fn new((columns, rows): Size) -> Self {
        let terminal = avt::Terminal::new(columns.max(1).into(), rows.max(1).into());
        Self {
            decoder: Decoder::default(),
            parser: Parser::new(),
            terminal: terminal.expect("neither side is 0"),
            charsets: Charsets::default(),
            newline: false,
        }
    }

    /// Bytes of memory, for the main and the alternate screen.
    pub fn memory((columns, rows): Size) -> usize {
        let row = size_of::<avt::Row>() + usize::from(columns) * size_of::<avt::Cell>();
        row.saturating_mul(2 * usize::from(rows))
    }

    pub fn size(&self) -> Size {
        let (columns, rows) = self.terminal.size();
        (columns as u16, rows as u16)
    }

    /// Column and row, whether or not it is hidden.
    pub fn cursor(&self) -> (usize, usize) {
        let cursor = self.terminal.cursor();
        // It stands beyond a full row until the next character wraps.
        (cursor.col.min(self.terminal.size().0 - 1), cursor.row)
    }

    pub fn visible_cursor(&self) -> Option<(usize, usize)> {
        self.terminal.cursor().visible.then(|| self.cursor())
    }

    /// Whether the program has asked for arrow keys as `ESC O A` instead of `ESC [ A`.
    pub fn has_application_keys(&self) -> bool {
        self.terminal.cursor_key_app_mode()
    }

    pub fn write(&mut self, bytes: &[u8], origin: Origin) {
        let mut text = self.decoder.decode(bytes);
        // In UTF-8 these are damaged text, and some would start a sequence that swallows a line.
        text.retain(|character| !('\u{80}'..='\u{9F}').contains(&character));
        // A reset is slow, and undoes whatever came before it, earlier resets included.
        let text = &text[text.rfind(RESET).unwrap_or(0)..];
        if origin == Origin::Tty {
            return self.interpret(text);
        }
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                // A stray escape costs one line at most.
                if self.parser.state != ParserState::Ground {
                    self.parser = Parser::new();
                }
                self.release_newline();
                self.newline = true;
            }
            self.interpret(line);
        }
    }

    /// Wraps the text anew.
    pub fn resize(&mut self, size: Size) {
        if size == self.size() {
            return;
        }
        // Drop the empty rows first, or text that gets longer would scroll out while they stay.
        let used = (self.terminal.screen().visible_rows().zip(1..))
            .filter(|(row, _)| row.chars().any(|character| character != ' '))
            .fold(self.cursor().1 + 1, |used, (_, count)| used.max(count));
        let steps = [
            (self.terminal.size().0, used),
            (size.0.into(), size.1.into()),
        ];
        (self.terminal).execute(steps.map(|(cols, rows)| Operation::Resize { cols, rows }));
    }

    pub fn screen(&self) -> Screen {
        let rows = self.terminal.screen().visible_rows();
        Screen {
            columns: self.terminal.size().0,
            cells: rows.flat_map(avt::Row::cells).map(screen_cell).collect(),
            cursor: self.visible_cursor(),
        }
    }

    pub fn dump(&self) -> Dump {
        Dump {
            size: self.size(),
            // In the seven-bit spelling, which is the one that `write` takes.
            sequences: (self.terminal.dump())
                .replace('\u{90}', "\x1BP")
                .replace('\u{9C}', "\x1B\\"),
            newline: self.newline,
        }
    }

    pub fn restore(dump: &Dump) -> Self {
        let mut emulation = Self::new(dump.size);
        for function in Parser::new().feed(&dump.sequences) {
            emulation.execute(function);
        }
        emulation.newline = dump.newline;
        emulation
    }

    fn interpret(&mut self, text: &str) {
        let mut parser = mem::take(&mut self.parser);
        for function in parser.feed(text) {
            match function {
                Function::Print(text) => text.chars().for_each(|it| self.print(it)),
                // A colour reset after the last newline should not open a new row.
                Function::Sgr(_) | Function::Osc(_) => self.execute(function),
                _ => {
                    self.release_newline();
                    self.execute(function);
                }
            }
        }
        self.parser = parser;
    }

    fn print(&mut self, character: char) {
        if character.width() == Some(0) {
            return self.add_accent(character);
        }
        self.release_newline();
        self.terminal.feed(match character {
            ' ' => PRINTED_SPACE,
            _ => character,
        });
    }

    /// A cell holds one character, so an accent is dropped unless it composes with the one before.
    fn add_accent(&mut self, accent: char) {
        let avt::Cursor { col, row, .. } = self.terminal.cursor();
        if let Some(row) = self.terminal.screen().row(row).filter(|_| !self.newline)
            && let Some(base) = row.cells()[..col].last().filter(|cell| cell.width() == 1)
            && let Some(composed) = compose(base.char(), accent)
        {
            self.terminal.execute(Function::Cha(col as u16));
            self.terminal.feed(composed);
        }
    }

    /// `avt` keeps the rows that scroll out until a call returns, so each call has to be small.
    fn execute(&mut self, function: Function) {
        match function {
            Function::Print(text) => text.chars().for_each(|it| self.terminal.feed(it)),
            // Eight bytes could otherwise ask for 65,535 copies of a character.
            Function::Rep(count) => {
                let count = count.min(self.size().0);
                self.terminal.execute(Function::Rep(count));
            }
            // In origin mode, `avt` takes a reverse index that does not scroll to the wrong row.
            Function::Ri => {
                let before = self.cursor().1;
                self.terminal.execute(Function::Cuu(1));
                if self.cursor().1 == before {
                    self.terminal.execute(Function::Ri);
                }
            }
            Function::Decrc => {
                self.terminal.execute(function);
                self.terminal.execute(self.charsets.restore());
            }
            _ => {
                self.charsets.follow(&function);
                self.terminal.execute(function);
            }
        }
    }

    fn release_newline(&mut self) {
        if mem::take(&mut self.newline) {
            self.terminal.execute(Function::Nel);
        }
    }
}

fn screen_cell(cell: &avt::Cell) -> ScreenCell {
    let pen = cell.pen();
    // The second half of a wide character has no width.
    let printed = cell.char() != ' ' || cell.width() == 0;
    ScreenCell {
        character: match cell.char() {
            PRINTED_SPACE => ' ',
            character => character,
        },
        background: match pen.background() {
            // Colour 16 is black too.
            None | Some(Color::Indexed(16)) => 0,
            Some(Color::Indexed(index)) => u32::from(index) << 24,
            Some(Color::RGB(rgb)) => u32::from_be_bytes([0, rgb.r, rgb.g, rgb.b]),
        },
        inverse: printed && pen.is_inverse(),
        underline: printed && pen.is_underline(),
    }
}
