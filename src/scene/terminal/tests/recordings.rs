//! Compares the terminal with tmux, on the output of real programs.
//!
//! A recording is what a program wrote to a pseudo-terminal, with a NUL byte wherever it waited for
//! a key. Its name is the program, and the `TERM` or the number in vttest's menu.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::process::Command;

use flate2::read::GzDecoder;
use tempfile::TempDir;

use crate::frame::{Screen, ScreenCell};
use crate::scene::terminal::{Emulation, Origin, Size};

/// A tmux server of the test's own.
struct Tmux(TempDir);

impl Tmux {
    fn run(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-S", "socket"]);
        let tmux = tmux.current_dir(&self.0).env("SHELL", "/bin/sh");
        let output = tmux.args(arguments).output().expect("tmux is missing");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn screen(&self, session: &str, bytes: &[u8], (columns, rows): Size) -> Screen {
        // The answer to the status request shows that tmux has taken in all that came before.
        fs::write(self.0.path().join("bytes"), [bytes, b"\x1B[5n"].concat()).unwrap();
        let script = "stty raw -echo; cat bytes; \
            until [ \"$(head -c 1)\" = n ]; do :; done; tmux wait-for -S shown; exec cat";
        let size = [format!("-x{columns}"), format!("-y{rows}")];
        self.run(&["new", "-d", "-s", session, &size[0], &size[1], script]);
        self.run(&["wait-for", "shown"]);
        let format = "#{cursor_flag} #{cursor_x} #{cursor_y}";
        let cursor = self.run(&["display", "-p", "-t", session, format]);
        let cursor = Vec::from_iter(cursor.split_whitespace().flat_map(str::parse::<usize>));
        let capture = self.run(&["capture-pane", "-peN", "-t", session]);
        let columns = usize::from(columns);
        Screen {
            columns,
            cells: parse_capture(&capture, columns),
            cursor: (cursor[0] == 1).then_some((cursor[1].min(columns - 1), cursor[2])),
        }
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        self.run(&["kill-server"]);
    }
}

/// A capture has only text, attributes, and shifts into and out of the line-drawing set.
fn parse_capture(capture: &str, columns: usize) -> Vec<ScreenCell> {
    let blank = ScreenCell {
        character: ' ',
        background: 0,
        inverse: false,
        underline: false,
    };
    let (mut cells, mut pen, mut drawing) = (Vec::new(), blank, false);
    let mut characters = capture.chars();
    let mut row = 0;
    while let Some(character) = characters.next() {
        match character {
            '\n' => {
                row += 1;
                cells.resize(row * columns, blank);
            }
            '\x0E' | '\x0F' => drawing = character == '\x0E',
            '\x1B' => {
                let codes = characters.by_ref().skip(1).take_while(|&it| it != 'm');
                for code in String::from_iter(codes).split(';') {
                    match code.parse::<u32>().unwrap() {
                        0 => pen = blank,
                        4 => pen.underline = true,
                        7 => pen.inverse = true,
                        colour @ 40..=47 => pen.background = (colour - 40) << 24,
                        49 => pen.background = 0,
                        _ => {}
                    }
                }
            }
            '`'..='~' if drawing => {
                let mut set = "♦▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£⋅".chars();
                let character = set.nth(character as usize - '`' as usize).unwrap();
                cells.push(ScreenCell { character, ..pen });
            }
            _ => cells.push(ScreenCell { character, ..pen }),
        }
    }
    cells
}

/// The text, and then the attributes of each cell.
fn describe(screen: &Screen) -> String {
    let attributes = |cell: &ScreenCell| match (cell.inverse, cell.underline) {
        // tmux leaves out the erased cells at the end of a row, and with them their colour.
        (false, false) if cell.character == ' ' => ' ',
        (false, false) => char::from(b'0' + (cell.background >> 24) as u8),
        (true, false) => 'i',
        (false, true) => 'u',
        (true, true) => 'b',
    };
    let rows = screen.cells.chunks(screen.columns).map(|row| {
        let text = String::from_iter(row.iter().map(|cell| cell.character));
        format!("{text}|{}\n", String::from_iter(row.iter().map(attributes)))
    });
    format!("{}cursor {:?}", String::from_iter(rows), screen.cursor)
}

/// Returns the screens, counted from 0, that differ.
fn differences(name: &str, size: Size) -> Vec<usize> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/scene/terminal/tests/recordings");
    let file = File::open(folder.join(name).with_extension("gz")).unwrap();
    let mut recording = Vec::new();
    GzDecoder::new(file).read_to_end(&mut recording).unwrap();
    let (tmux, mut emulation) = (Tmux(TempDir::new().unwrap()), Emulation::new(size));
    let (mut so_far, mut different) = (Vec::new(), Vec::new());
    for (number, bytes) in recording.split(|&byte| byte == 0).enumerate() {
        so_far.extend(bytes);
        emulation.write(bytes, Origin::Tty);
        let theirs = describe(&tmux.screen(&format!("s{number}"), &so_far, size));
        let ours = describe(&emulation.screen());
        if ours != theirs {
            println!("{name}, screen {number}:\n{ours}\ntmux:\n{theirs}");
            different.push(number);
        }
    }
    different
}

#[test]
fn dialog_htop_and_mc_look_as_they_do_in_tmux() {
    for program in ["dialog", "htop", "mc"] {
        for term in ["vt220", "xterm"] {
            assert_eq!(differences(&format!("{program}-{term}"), (53, 24)), [0; 0]);
        }
    }
}

#[test]
fn vttest_looks_as_it_does_in_tmux() {
    let different = ["vttest-1", "vttest-2", "vttest-8"].map(|name| differences(name, (80, 24)));
    // On these screens tmux breaks the rule that vttest prints: the letters at the margins are out
    // of order, and the line for the bottom of the screen is at its top.
    assert_eq!(different, [vec![3, 4], vec![11], vec![]]);
}
