use super::fixture::*;
use crate::frame::Bitmap;
use crate::scene::Error;

fn dot(x: usize) -> Bitmap {
    Bitmap::from_fn(3, 1, |column, _| column == x)
}

#[test]
fn text_covers_only_what_it_needs_and_clear_reveals_the_mirror() {
    let mut fixture = Fixture::pixels(20, 12);
    fixture
        .scene
        .set_mirror(Some(checkered(20, 12)), &fixture.now);
    let expected = [
        "............#.#.#.#.",
        ".............#.#.#.#",
        ".#..#...#...#.#.#.#.",
        ".#..#........#.#.#.#",
        ".####..##...#.#.#.#.",
        ".#..#...#....#.#.#.#",
        ".#..#...#...#.#.#.#.",
        ".#..#..###...#.#.#.#",
        "............#.#.#.#.",
        ".............#.#.#.#",
        "#.#.#.#.#.#.#.#.#.#.",
        ".#.#.#.#.#.#.#.#.#.#",
    ];
    assert_eq!(fixture.text("Hi", "font=5x8").art(), expected);
    assert_eq!(fixture.sleeps_for(), None);
    fixture.scene.clear(&fixture.now);
    assert_eq!(fixture.bitmap(), checkered(20, 12));
    assert_eq!(fixture.text(" \n", "").bitmap(), checkered(20, 12));
}

#[test]
fn a_notification_covers_everything_until_its_time_is_up() {
    let mut fixture = Fixture::pixels(24, 20);
    let top = fixture.surface("priority=2147483647", &[]);
    fixture.draw(top, &["invert"]).unwrap();
    let before = fixture.bitmap();
    fixture
        .scene
        .notify("OK", millis(3000), &fixture.now)
        .unwrap();
    let expected = [
        "########################",
        "........................",
        ".######################.",
        ".#....................#.",
        ".#....................#.",
        ".#....................#.",
        ".#.....###..#...#.....#.",
        ".#....#...#.#..#......#.",
        ".#....#...#.#.#.......#.",
        ".#....#...#.##........#.",
        ".#....#...#.#.#.......#.",
        ".#....#...#.#..#......#.",
        ".#.....###..#...#.....#.",
        ".#....................#.",
        ".#....................#.",
        ".#....................#.",
        ".#....................#.",
        ".######################.",
        "........................",
        "########################",
    ];
    assert_eq!(fixture.art(), expected);
    fixture.wait(2999);
    assert_eq!(fixture.sleeps_for(), Some(1));
    fixture.wait(1);
    assert_eq!(fixture.bitmap(), before);
    assert_eq!(fixture.sleeps_for(), None);
}

#[test]
fn on_a_character_panel_text_takes_whole_rows_and_a_notification_both() {
    let mut fixture = Fixture::cells();
    fixture.surface("priority=-1", &["label: value=a page beneath it"]);
    assert_eq!(fixture.text("Hi", "").lines(), ["Hi", "it"]);
    assert_eq!(
        fixture.text("Hi", "align=right; valign=bottom").lines(),
        ["a page beneath", "              Hi"]
    );
    fixture
        .scene
        .notify("Door", millis(1), &fixture.now)
        .unwrap();
    assert_eq!(fixture.lines(), ["Door", ""]);
}

#[test]
fn an_animation_is_centred_and_loops_while_a_still_picture_never_wakes() {
    let mut fixture = Fixture::pixels(5, 3);
    let frames = vec![(dot(0), millis(100)), (dot(2), millis(300))];
    fixture.scene.set_picture(frames, &fixture.now).unwrap();
    assert_eq!(fixture.art(), [".....", ".#...", "....."]);
    fixture.wait(150);
    assert_eq!(fixture.art(), [".....", "...#.", "....."]);
    assert_eq!(fixture.sleeps_for(), Some(250));
    fixture.wait(250 + 400 * 1_000_000);
    assert_eq!(fixture.art(), [".....", ".#...", "....."]);

    fixture
        .scene
        .set_picture(vec![(dot(1), millis(0))], &fixture.now)
        .unwrap();
    assert_eq!(fixture.sleeps_for(), None);
}

#[test]
fn a_picture_needs_frames_and_pixels() {
    let mut fixture = Fixture::pixels(5, 3);
    let refused = fixture.scene.set_picture(Vec::new(), &fixture.now);
    assert!(matches!(refused, Err(Error::InvalidArgument(_))));
    let mut fixture = Fixture::cells();
    let refused = fixture
        .scene
        .notify_picture(dot(0), millis(1), &fixture.now);
    assert!(matches!(refused, Err(Error::Unsupported(_))));
}

#[test]
fn the_status_terminal_lasts_until_something_replaces_it() {
    let mut fixture = Fixture::cells();
    fixture
        .scene
        .set_terminal(&options(""), &fixture.now)
        .unwrap();
    for (line, expected) in [("one\n", ["one", ""]), ("two\nthree\n", ["two", "three"])] {
        fixture
            .scene
            .write_status_terminal(line.as_bytes(), &fixture.now)
            .unwrap();
        assert_eq!(fixture.lines(), expected);
    }
    fixture.text("text", "");
    let refused = fixture.scene.write_status_terminal(b"four", &fixture.now);
    assert!(matches!(refused, Err(Error::NotFound(_))));
    assert_eq!(fixture.lines(), ["text", ""]);
}
