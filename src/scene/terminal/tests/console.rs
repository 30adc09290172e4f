use crate::frame::{Screen, ScreenCell};
use crate::scene::Settings;
use crate::scene::tests::fixture::*;

fn show(fixture: &mut Fixture, lines: &[&str], cursor: (usize, usize)) {
    let cell = |character| ScreenCell {
        character,
        background: 0,
        inverse: false,
        underline: false,
    };
    let screen = Screen {
        columns: lines[0].chars().count(),
        cells: lines.concat().chars().map(cell).collect(),
        cursor: Some(cursor),
    };
    (fixture.scene).set_console(Some(screen), &fixture.now);
}

#[test]
fn a_console_larger_than_the_glass_shows_the_part_with_the_cursor() {
    let lines = [
        "abcdefghijklmnopqrstuvwxyz0123",
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ4567",
        "the third row of this console.",
    ];
    let mut fixture = Fixture::cells();
    let mut shown = |cursor| {
        show(&mut fixture, &lines, cursor);
        (fixture.lines()[0].clone(), fixture.grid().cursor.unwrap())
    };
    assert_eq!(shown((15, 1)), ("abcdefghijklmnop".into(), (15, 1)));
    assert_eq!(shown((16, 0)), ("ijklmnopqrstuvwx".into(), (8, 0)));
    assert_eq!(shown((29, 2)), ("OPQRSTUVWXYZ4567".into(), (15, 1)));
}

#[test]
fn the_font_is_the_displays_own_or_the_largest_that_shows_everything() {
    // On a blank console, only the cursor is lit.
    let cell_size = |columns, rows, font: Option<&str>| {
        let font = font.map(String::from);
        let settings = Settings {
            font,
            ..Settings::default()
        };
        let mut fixture = Fixture::new(&glass(320, 240), settings);
        show(&mut fixture, &vec![&*" ".repeat(columns); rows], (0, 0));
        assert_eq!(fixture.sleeps_for(), None);
        let art = fixture.art();
        let height = art.iter().filter(|row| row.contains('#')).count();
        (art[0].matches('#').count(), height)
    };
    assert_eq!(cell_size(80, 25, None), (4, 6));
    assert_eq!(cell_size(53, 24, None), (6, 10));
    assert_eq!(cell_size(32, 12, None), (10, 20));
    assert_eq!(cell_size(240, 67, None), (6, 10));
    assert_eq!(cell_size(32, 12, Some("7x13")), (7, 13));
    assert_eq!(cell_size(80, 25, Some("7x13")), (4, 6));
}
