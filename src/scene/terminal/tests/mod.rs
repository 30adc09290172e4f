mod console;
mod recordings;

use super::{Emulation, Origin};
use crate::scene::tests::fixture::*;

fn lines(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let mut fixture = Fixture::cells();
    let id = fixture.surface("", &[]);
    fixture.write(id, bytes);
    fixture.lines()
}

#[test]
fn lines_from_a_pipe_fill_every_row() {
    assert_eq!(lines("one\ntwo\nthree\n"), ["two", "three"]);
    assert_eq!(lines("one\r\ntwo\r\n\x1B[0m"), ["one", "two"]);
    assert_eq!(lines("one\n\n"), ["one", ""]);
    assert_eq!(
        lines("exactly 16 cells\nnext"),
        ["exactly 16 cells", "next"]
    );
    assert_eq!(
        lines("a line that is too long"),
        ["a line that is t", "oo long"]
    );
}

#[test]
fn sequences_move_and_erase() {
    assert_eq!(lines("10%\r\x1B[K9%"), ["9%", ""]);
    assert_eq!(
        lines("old\x1B[2J\x1B[2;4H\x1B[1;31mnew\x1B[H-\x1B[3b"),
        ["----", "   new"]
    );
    assert_eq!(lines("old\nold\x1Bcnew"), ["new", ""]);
    assert_eq!(
        lines("\x1B]0;title\x07a\x1B]8;;http://link\x1B\\b"),
        ["ab", ""]
    );
}

#[test]
fn invalid_input_loses_at_most_a_character_or_a_line() {
    assert_eq!(lines(b"caf\xE9 cafe\xCC\x81"), ["caf\u{FFFD} café", ""]);
    assert_eq!(lines("a\x1B]0;never ends\nb\x1BP"), ["a", "b"]);
    assert_eq!(lines("a\u{9D}b\u{200D}\u{FE0F}c"), ["abc", ""]);
    assert_eq!(lines("x\x1B[65535b"), ["xxxxxxxxxxxxxxxx", "x"]);
}

#[test]
fn it_has_the_modes_that_full_screen_programs_use() {
    assert_eq!(lines("\x1B(0lqqk\r\nmqqj\x1B(B"), ["┌──┐", "└──┘"]);
    assert_eq!(lines("\x1B)0\x0Elqqk\x0Flqqk"), ["┌──┐lqqk", ""]);
    assert_eq!(lines("a\x1BDb\x1BEc"), [" b", "c"]);
    assert_eq!(lines("a\x1B[s\x1B[2;5Hb\x1B[uc"), ["ac", "    b"]);
    assert_eq!(
        lines("\x1B[?7lxxxxxxxxxxxxxxxxxxxxy"),
        ["xxxxxxxxxxxxxxxy", ""]
    );
    assert_eq!(lines("abc\r\x1B[4hZ\x1B[4l"), ["Zabc", ""]);
    assert_eq!(lines("\x1B[3g\x1B[4G\x1BH\r\tX"), ["   X", ""]);
    assert_eq!(lines("main\x1B[?1049hother\x1B[?1049l"), ["main", ""]);
}

#[test]
fn only_a_tty_has_a_cursor_and_a_plain_line_feed() {
    let mut fixture = Fixture::cells();
    let pipe = fixture.surface("", &[]);
    fixture.write(pipe, "\x1B[?25ha");
    assert_eq!(fixture.grid().cursor, None);
    let tty = fixture.surface("tty=yes; priority=1", &[]);
    fixture.write(tty, "a\nb");
    assert_eq!(fixture.lines(), ["a", " b"]);
    assert_eq!(fixture.grid().cursor, Some((2, 1)));
    fixture.write(tty, "\x1B[?25l");
    assert_eq!(fixture.grid().cursor, None);
}

/// Each cell of a terminal of 6 by 5 that holds only spaces: `#` if it is inverse.
fn inverse_cells(bytes: &str) -> Vec<String> {
    let mut fixture = Fixture::pixels(30, 40);
    let id = fixture.surface("", &[]);
    fixture.write(id, bytes);
    let rows = fixture.art().into_iter().step_by(8);
    rows.map(|row| row.chars().step_by(5).collect()).collect()
}

#[test]
fn a_coloured_background_is_inverse_and_a_bar_stands_out_on_it() {
    assert_eq!(
        inverse_cells("\x1B[42m\x1B[K\n\x1B[46m\x1B[K\x1B[40m\n \x1B[48;5;9m \x1B[49;31m "),
        ["######", "######", ".#....", "......", "......"]
    );
    assert_eq!(
        inverse_cells("\x1B[44m\x1B[2J\x1B[3;2H\x1B[46m    "),
        ["######", "######", "#....#", "######", "######"]
    );
    assert_eq!(
        inverse_cells(
            "\x1B[44m\x1B[2J\x1B[47m\x1B[2;2H    \x1B[4;2H    \x1B[3;2H \x1B[44m  \x1B[47m "
        ),
        ["######", "#....#", "#.##.#", "#....#", "######"]
    );
}

#[test]
fn erased_cells_are_never_inverse() {
    assert_eq!(
        inverse_cells("\n\n\n\n\x1B[7m  \x1B[K\n "),
        ["......", "......", "......", "##....", "#....."]
    );
}

#[test]
fn a_saved_terminal_goes_on_as_it_would_have() {
    let mut old = Emulation::new((8, 3));
    old.write(b"\x1B[4mab\x1B7\x1B[3g\x1B(0\x1B[7mq\n", Origin::Pipe);
    let mut new = Emulation::restore(&old.dump());
    for emulation in [&mut old, &mut new] {
        emulation.write(b"x\tx\x1B8x", Origin::Pipe);
    }
    assert_eq!(new.screen(), old.screen());
}

#[test]
fn inverse_and_underline_are_shown() {
    let mut fixture = Fixture::pixels(15, 8);
    let id = fixture.surface("", &[]);
    fixture.write(id, "T\x1B[7mT\x1B[0;4mT");
    let expected = [
        ".....#####.....",
        ".###.#...#.###.",
        "..#..##.##..#..",
        "..#..##.##..#..",
        "..#..##.##..#..",
        "..#..##.##..#..",
        "..#..##.##..#..",
        ".....##########",
    ];
    assert_eq!(fixture.art(), expected);
}

#[test]
fn a_new_line_moves_the_picture_up_by_exactly_one_row() {
    let mut fixture = Fixture::pixels(320, 240);
    let id = fixture.surface("", &[]);
    (0..30).for_each(|number| fixture.write(id, format!("line {number}\n")));
    let before = fixture.art();
    fixture.write(id, "one more\n");
    let after = fixture.art();
    assert_eq!(after[..230], before[10..]);
    assert_ne!(after[230..], before[230..]);
}

#[test]
fn text_survives_a_change_of_size() {
    let mut fixture = Fixture::cells();
    let id = fixture.surface("name=log", &[]);
    fixture.write(id, "abcdefghijkl\n");
    fixture.surface("name=log; width=48", &[]);
    assert_eq!(fixture.lines(), ["abcdefgh", "ijkl"]);
    fixture.write(id, "next");
    assert_eq!(fixture.lines(), ["ijkl", "next"]);
}

#[test]
fn random_sequences_give_the_same_picture_however_they_are_cut() {
    let pieces = "\x1B[|\x1B[|\x1B[?|\x1B|\x1B]|;|0|1|2|6|47|1049|65535|@|A|B|C|D|E|G|H|J|K|L|M|P|S|T|X|b|c|d|h|l|m|r|7|8|4|(|#|\
        \n|\r|\t|\x08|\x07|x|漢|漢|漢|ل|ا|❤|\u{FE0F}|\u{301}|\u{200D}|🇩|\u{17D8}|\u{9B}";
    let pieces: Vec<_> = pieces
        .split('|')
        .map(str::as_bytes)
        .chain([&b"\xFF"[..], b"\xE2\x82"])
        .collect();
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..1000 {
        let (width, height) = (random.usize(1..40), random.usize(1..40));
        let stream: Vec<u8> = (0..400)
            .flat_map(|_| pieces[random.usize(..pieces.len())])
            .copied()
            .collect();
        let [whole, cut] = [stream.len(), random.usize(1..5)].map(|length| {
            let mut fixture = Fixture::pixels(width, height);
            let id = fixture.surface("", &[]);
            stream
                .chunks(length)
                .for_each(|chunk| fixture.write(id, chunk));
            fixture.bitmap()
        });
        let mut emulation = Emulation::new((width as u16, height as u16));
        emulation.write(&stream, Origin::Pipe);
        emulation.resize((random.u16(2..20), random.u16(1..20)));
        let restored = Emulation::restore(&emulation.dump());
        assert_eq!(
            restored.screen(),
            emulation.screen(),
            "{}",
            stream.escape_ascii()
        );
        assert_eq!(whole, cut, "{}", stream.escape_ascii());
    }
}
