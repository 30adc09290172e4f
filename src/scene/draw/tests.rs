use embedded_graphics::prelude::*;
use embedded_graphics::primitives::Circle;

use crate::frame::Bitmap;
use crate::scene::tests::fixture::*;
use crate::scene::{Error, Value};

fn drawn(width: usize, height: usize, batch: &[&str]) -> Bitmap {
    let mut fixture = Fixture::pixels(width, height);
    let id = fixture.surface("", &[]);
    fixture.draw(id, batch).unwrap();
    fixture.bitmap()
}

#[test]
fn shapes_are_drawn_in_order() {
    let batch = [
        "rectangle: width=11; height=9; radius=3",
        "rectangle: x=13; width=8; height=9; stroke=2",
        "circle: x=27; y=4; radius=4",
        "circle: x=27; y=4; radius=1; fill=yes",
        "line: x=33; x2=39; y2=8",
        "line: y=4; x2=20; y2=4; ink=invert",
    ];
    let expected = [
        ".#########...########....#####...#......",
        "##.......##..########...##...##...#.....",
        "#.........#..##....##..##.....##..#.....",
        "#.........#..##....##..#...#...#...#....",
        ".#########.##..####....#..###..#....#...",
        "#.........#..##....##..#...#...#.....#..",
        "#.........#..##....##..##.....##.....#..",
        "##.......##..########...##...##.......#.",
        ".#########...########....#####.........#",
    ];
    assert_eq!(drawn(40, 9, &batch).to_art(), expected);
}

#[test]
fn bitmaps_invert_scroll_and_clear_keep_to_their_area() {
    let stripes = "bitmap: width=10; height=3; data=AA80 FFC0 5540";
    let after = |operation| drawn(10, 3, &[stripes, operation]).to_art();
    assert_eq!(
        after("invert: x=7; y=1"),
        ["#.#.#.#.#.", "#######...", ".#.#.#..#."]
    );
    assert_eq!(
        after("clear: x=2; width=3"),
        ["#.....#.#.", "##...#####", ".#...#.#.#"]
    );
    assert_eq!(
        after("scroll: x=4; dy=-1"),
        ["#.#.######", "####.#.#.#", ".#.#......"]
    );
    assert_eq!(
        after("scroll: height=2; dx=3"),
        ["...#.#.#.#", "...#######", ".#.#.#.#.#"]
    );
    assert_eq!(
        after("bitmap: y=1; width=4; height=1; data=90")[1],
        "#..#######"
    );
    assert_eq!(
        after("bitmap: y=1; width=4; height=1; data=90; ink=off")[1],
        ".##.######"
    );
}

#[test]
fn a_batch_with_one_mistake_draws_nothing() {
    let mut fixture = Fixture::pixels(8, 8);
    let id = fixture.surface("", &[]);
    let mistakes = [
        (
            "circle: raduis=3",
            r#"unknown option "raduis"; did you mean "radius"?"#,
        ),
        ("line: x2=1", "`y2` is missing"),
        (
            "cirle",
            r#"unknown operation "cirle"; did you mean "circle"?"#,
        ),
        (
            "bitmap: width=9; height=2; data=FF",
            "`data` has 1 bytes, but 9x2 pixels need 4",
        ),
        ("bar: value=1", "`width` is missing"),
    ];
    for (operation, message) in mistakes {
        let refusal = fixture.draw(id, &["invert", operation]).unwrap_err();
        assert_eq!(refusal.to_string(), format!("operation 2: {message}"));
    }
    assert_eq!(fixture.bitmap(), Bitmap::blank(8, 8));
}

#[test]
fn typed_values_mean_the_same_as_text() {
    let mut fixture = Fixture::pixels(8, 1);
    let id = fixture.surface("", &[]);
    for data in [Value::Bytes(vec![0xA0]), Value::List(vec![160.0])] {
        let typed = [
            ("width", 8.0.into()),
            ("height", 1.0.into()),
            ("ink", true.into()),
            ("data", data),
        ];
        let options = typed.map(|(name, value)| (name.to_owned(), value)).into();
        let batch = [described("clear"), ("bitmap".to_owned(), options)];
        fixture
            .scene
            .draw(&fixture.client, id, &batch, &fixture.now)
            .unwrap();
        assert_eq!(fixture.art(), ["#.#....."]);
    }
}

#[test]
fn the_farthest_coordinates_are_clipped_to_the_right_pixels() {
    let far = |operation: &str| {
        let operation = operation
            .replace("MIN", "-2147483648")
            .replace("MAX", "2147483647");
        drawn(4, 3, &[&operation]).to_art()
    };
    assert_eq!(
        far("line: x=MIN; y=MIN; x2=MAX; y2=MAX"),
        ["#...", ".#..", "..#."]
    );
    assert_eq!(
        far("line: x=MAX; y=1; x2=MIN; y2=1"),
        ["....", "####", "...."]
    );
    assert_eq!(
        far("line: x=MIN; y=MAX; x2=MAX; y2=MAX; stroke=8"),
        ["...."; 3]
    );
    assert_eq!(
        far("rectangle: x=MIN; y=1; width=4294967295; height=MAX; radius=32"),
        ["....", "####", "...."]
    );
    assert_eq!(
        far("circle: x=MIN; y=MIN; radius=4294967295; fill=yes"),
        ["####"; 3]
    );
    assert_eq!(far("circle: x=MAX; y=1; radius=2147483645"), ["..#."; 3]);
    assert_eq!(far("text: x=MAX; y=MIN; text=far; scale=16"), ["...."; 3]);
    assert_eq!(
        far("bar: x=-2; width=MAX; height=MAX; border=no; value=100"),
        ["##.."; 3]
    );
}

#[test]
fn circles_are_those_of_embedded_graphics() {
    for radius in 0..30 {
        let circle = Circle::with_center(Point::new(20, 30), 2 * radius + 1);
        let expected = Bitmap::from_fn(60, 50, |x, y| {
            circle.contains(Point::new(x as i32, y as i32))
        });
        assert_eq!(
            drawn(
                60,
                50,
                &[&format!("circle: x=20; y=30; fill=yes; radius={radius}")]
            ),
            expected
        );
    }
}

#[test]
fn a_character_panel_takes_text_bars_icons_digits_and_a_cursor() {
    let mut fixture = Fixture::cells();
    assert_eq!(fixture.scene.cell_size(Some("10x20")), Ok((6, 9)));
    let id = fixture.surface("", &[]);
    let screen = [
        "text: x=-6; text=.Vol",
        "icon: x=24; width=6; height=9; value=PLAY",
        "bar: y=9; width=30; height=9; max=25; value=12",
        "number: x=78; width=18; height=18; value=7",
        "cursor: x=12; y=9",
    ];
    fixture.draw(id, &screen).unwrap();
    assert_eq!(fixture.lines(), ["Vol ▶        ▔▔█", "██▍            █"]);
    assert_eq!(fixture.grid().cursor, Some((2, 1)));
    assert_eq!(fixture.sleeps_for(), None);
    fixture.surface("y=9; width=18", &[]);
    assert_eq!(fixture.grid().cursor, None);
    let refused = fixture.draw(id, &["line: x2=1; y2=1"]);
    assert!(matches!(refused, Err(Error::Unsupported(_))));
}

#[test]
fn a_cursor_of_pixels_blinks_until_it_is_cleared() {
    let mut fixture = Fixture::pixels(4, 1);
    let id = fixture.surface("", &[]);
    fixture.draw(id, &["cursor: x=1; width=2"]).unwrap();
    for picture in [".##.", "....", ".##."] {
        assert_eq!(fixture.art(), [picture]);
        assert_eq!(fixture.sleeps_for(), Some(500));
        fixture.wait(500);
    }
    fixture.draw(id, &["clear"]).unwrap();
    assert_eq!(fixture.sleeps_for(), None);
}
