//! Batches of drawing, and pictures.

use super::python::Python;
use super::*;

#[test]
fn a_batch_from_python_draws_each_kind_of_operation() {
    let daemon = Daemon::with_panel(LARGE);
    let mut python = Python::connect(&daemon);
    python.ok("display.Draw(display.CreateSurface({}), [
        ('line', {'x2': 6, 'y2': 6}),
        ('rectangle', {'x': 8, 'width': 5, 'height': 7}),
        ('circle', {'x': 17, 'y': 3, 'radius': 3}),
        ('bitmap', {'x': 22, 'width': 3, 'height': 2, 'data': dbus.ByteArray(b'\\xa0\\x40')}),
        ('scroll', {'x': 22, 'width': 3, 'height': 7, 'dy': 4}),
        ('text', {'x': 27, 'text': 'A', 'font': '5x8'}),
        ('invert', {'x': 26, 'width': 6, 'height': 8}),
    ])");
    assert_eq!(
        daemon.glass().trimmed(),
        [
            "#.......#####...###.......######",
            ".#......#...#..#...#......##..##",
            "..#.....#...#.#.....#.....#.##.#",
            "...#....#...#.#.....#.....#.##.#",
            "....#...#...#.#.....#.#.#.#....#",
            ".....#..#...#..#...#...#..#.##.#",
            "......#.#####...###.......#.##.#",
            "..........................######",
        ]
    );
}

#[test]
fn a_batch_with_one_mistake_draws_nothing() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script("surface set it\ndraw it line x2=3 y2=0");
    let error = daemon.fails(&["draw", "it", "clear", "circle", "radios=3"]);
    assert_eq!(
        error,
        "lcdfb: operation 2: unknown option \"radios\"; did you mean \"radius\"?\n"
    );
    assert_eq!(daemon.glass().trimmed(), ["####"]);
}

#[test]
fn drawing_is_clipped_whatever_the_coordinates() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script(
        "surface set it x=10 y=10 width=5 height=3
         draw it line x=-2147483648 y=1 x2=2147483647 y2=1 circle x=2147483647 radius=1000
         draw it rectangle x=4 y=-2147483648 width=4294967295 height=4294967295 fill=yes",
    );
    assert_eq!(daemon.glass().trimmed(), ["....#", "#####", "....#"]);
}

#[test]
fn a_picture_replaces_the_text() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script("text Before");
    Python::connect(&daemon).ok("display.SetPicture(4, 2, [(b'\\x90\\x60', 0)])");
    let glass = daemon.glass();
    assert_eq!(glass.crop(78, 39, 4, 2), ["#..#", ".##."]);
    assert_eq!(glass.lit(), 4);
}
