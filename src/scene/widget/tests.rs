use std::process::Command;

use super::KINDS;
use crate::frame::Bitmap;
use crate::panel::Profile;
use crate::panel::catalogue::BG16080A;
use crate::scene::icons::ICONS;
use crate::scene::tests::fixture::*;
use crate::scene::{Error, Settings, limits};

fn art(width: usize, height: usize, widget: &str) -> Vec<String> {
    let mut fixture = Fixture::pixels(width, height);
    fixture.surface("padding=0", &[widget]);
    fixture.art()
}

fn lines(widgets: &[&str]) -> Vec<String> {
    let mut fixture = Fixture::cells();
    fixture.surface("", widgets);
    fixture.lines()
}

#[test]
fn an_unknown_word_gets_a_suggestion() {
    let mut fixture = Fixture::pixels(64, 24);
    let id = fixture.surface("", &[]);
    let mistakes = [
        ("lable", r#"unknown widget "lable"; did you mean "label"?"#),
        (
            "label: aling=left",
            r#"unknown option "aling"; did you mean "align"?"#,
        ),
        (
            "label: align=\x1B",
            r#"`align` has the unknown value "\u{1b}"; choose from left, center, centre, right"#,
        ),
        (
            "label: font=6x11",
            r#"unknown font "6x11"; did you mean "6x10"?"#,
        ),
        (
            "label: scale=1.5",
            r#"`scale` must be a whole number from 1 to 16, not "1.5""#,
        ),
        (
            "label: y=24",
            "the widget lies outside its surface, or the others leave it no room",
        ),
        ("bar: value=NaN", r#"`value` must be a number, not "NaN""#),
        ("bar: min=100", "`max` must be above `min`"),
        (
            "clock: value=1",
            "`value` is not for a clock, which shows the time",
        ),
        (
            "icon: value=wfii",
            r#"`value` names the unknown icon "wfii"; did you mean "wifi"?"#,
        ),
        (
            "qr: value=A",
            "`value` needs 25x25 pixels as a QR code, and has 64x24",
        ),
    ];
    for (widget, message) in mistakes {
        assert_eq!(
            fixture.widget(id, "a", widget).unwrap_err().to_string(),
            message
        );
    }
    assert_eq!(
        fixture
            .widget(id, "a", "clock: format=%")
            .unwrap_err()
            .option(),
        Some("format")
    );
}

#[test]
fn values_are_set_together_or_not_at_all() {
    let mut fixture = Fixture::cells();
    let id = fixture.surface("", &["label: value=old", "bar: value=0"]);
    assert!(fixture.set(id, "a=new; b=much").is_err());
    assert_eq!(fixture.lines(), ["old", ""]);
    fixture.set(id, "a=new; b=25").unwrap();
    assert_eq!(fixture.lines(), ["new", "████"]);
}

#[test]
fn widgets_without_a_place_are_stacked() {
    let mut fixture = Fixture::pixels(8, 14);
    let bar = "bar: value=100; border=no";
    let id = fixture.surface(
        "padding=1",
        &[&format!("{bar}; height=2"), bar, &format!("{bar}; x=50%")],
    );
    #[rustfmt::skip]
    let expected = [
        "........",
        ".######.",
        ".######.",
        "........",
        ".######.",
        ".######.",
        ".######.",
        ".######.",
        "........",
        "....###.",
        "....###.",
        "....###.",
        "....###.",
        "........",
    ];
    assert_eq!(fixture.art(), expected);
    fixture
        .scene
        .remove_widget(&fixture.client, id, "b", &fixture.now)
        .unwrap();
    assert_eq!(fixture.art()[4..13], ["....###."; 9]);
}

#[test]
fn a_label_given_only_a_corner_starts_there() {
    let mut drawn = Fixture::pixels(40, 40);
    let id = drawn.surface("", &[]);
    drawn.draw(id, &["text: x=3; y=7; text=Hi"]).unwrap();
    assert_eq!(art(40, 40, "label: x=3; y=7; value=Hi"), drawn.art());
}

#[test]
fn a_label_scrolls_after_a_pause_and_wraps_around() {
    let mut fixture = Fixture::cells();
    let id = fixture.surface(
        "",
        &["label: overflow=scroll; speed=2; value=abcdefghijklmnopqr"],
    );
    let steps = [
        (0, "abcdefghijklmnop", 1500),
        (1500, "bcdefghijklmnopq", 500),
        (4600, "klmnopqr    abcd", 400),
        (5900, "abcdefghijklmnop", 1500),
    ];
    for (wait, line, sleep) in steps {
        fixture.wait(wait);
        assert_eq!(fixture.lines()[0], line);
        assert_eq!(fixture.sleeps_for(), Some(sleep));
    }
    fixture.wait(2000);
    fixture.set(id, "a=ABCDEFGHIJKLMNOPQR").unwrap();
    assert_eq!(fixture.lines()[0], "CDEFGHIJKLMNOPQR");
    fixture.set(id, "a=short").unwrap();
    assert_eq!(fixture.sleeps_for(), None);
}

#[test]
fn a_bar_grows_by_single_pixels_in_each_direction() {
    let expected = [
        "##############",
        "#............#",
        "#.###........#",
        "#.###........#",
        "#............#",
        "##############",
    ];
    assert_eq!(art(14, 6, "bar: value=30"), expected);
    let plain = |rest| art(4, 4, &format!("bar: border=no; min=-1; max=3; {rest}"));
    assert_eq!(plain("value=0; direction=left"), ["...#"; 4]);
    assert_eq!(
        plain("value=0; direction=up"),
        ["....", "....", "....", "####"]
    );
    assert_eq!(
        plain("value=2; direction=down"),
        ["####", "####", "####", "...."]
    );
    assert_eq!(plain("value=1e300"), ["####"; 4]);
    assert_eq!(plain("value=-2"), ["...."; 4]);
}

#[test]
fn a_bar_of_cells_grows_by_single_dots() {
    for (direction, steps, dots_a_step) in [
        ("right", 80, 16),
        ("left", 80, 16),
        ("up", 16, 80),
        ("down", 16, 80),
    ] {
        for step in 0..=steps {
            let mut fixture = Fixture::cells();
            fixture.surface(
                "",
                &[&format!(
                    "bar: direction={direction}; max={steps}; value={step}"
                )],
            );
            let rows = fixture
                .grid()
                .rows
                .into_iter()
                .flatten()
                .flat_map(|cell| cell.dots.unwrap());
            assert_eq!(rows.map(u8::count_ones).sum::<u32>(), step * dots_a_step);
        }
    }
    assert_eq!(
        lines(&[
            "bar: caption=CPU; value=45",
            "bar: direction=left; value=10"
        ]),
        ["CPU █████▍", "              ▐█"]
    );
}

#[test]
fn stacked_bars_line_up_after_the_longest_caption() {
    assert_eq!(
        lines(&[
            "bar: caption=CPU; value=100",
            "bar: caption=Memory; value=100"
        ]),
        ["CPU    █████████", "Memory █████████"]
    );
}

#[test]
fn on_cells_a_caption_gives_way_to_digits_but_not_to_a_unit() {
    let number = |value| format!("number: caption=Temperature; unit=°C; align=left; value={value}");
    let shown = lines(&[&number("21.5"), &number("121.5")]);
    assert_eq!(shown[0], "Temperature 21.5");
    assert_eq!(shown[1].trim_end(), "121.5°C");
}

#[test]
fn a_chart_adds_single_samples_and_keeps_them_when_it_is_set_again() {
    let mut fixture = Fixture::pixels(12, 5);
    let id = fixture.surface("", &["chart: border=no; value=10, 14"]);
    fixture.set(id, "a=13").unwrap();
    fixture
        .widget(id, "a", "chart: border=no; value=10")
        .unwrap();
    let expected = [
        "......##....",
        "......#.##..",
        "......#...#.",
        "......#...#.",
        "....##....##",
    ];
    assert_eq!(fixture.art(), expected);
    assert_eq!(
        art(
            6,
            3,
            "chart: border=no; fill=yes; min=0; max=2; value=9 9 0 1 9"
        ),
        ["....##", "..####", "######"]
    );
    assert_eq!(
        lines(&["chart: value=0 3 7 15"]),
        ["               █", "            ▁▄██"]
    );
}

#[test]
fn a_number_is_drawn_in_segments_with_its_unit_in_a_font() {
    let expected = [
        ".......................................#####..............",
        "......................................#######.............",
        ".................#.......#.............#####.#............",
        "................###.....###.................###...........",
        "................###.....###.................###...........",
        "................###.....###.................###...........",
        "................###.....###.................###...........",
        "................###.....###.................###...........",
        ".....#####.......#.#####.#...................#............",
        "....#######.......#######.................................",
        ".....#####.........#####.#...................#............",
        "........................###.................###...........",
        "........................###.................###...........",
        "........................###.................###...#...#...",
        "........................###.................###...#...#...",
        "........................###.................###...#...#...",
        "........................###.................###....#.#....",
        ".........................#....###............#.....#.#....",
        "..............................###..................#.#....",
        "..............................###...................#.....",
    ];
    assert_eq!(
        art(58, 20, "number: value=-4.74; decimals=1; unit=V"),
        expected
    );
    assert_eq!(
        art(50, 20, "number: value=-0.04; decimals=1"),
        art(50, 20, "number: value=0.0")
    );
    assert_eq!(
        art(50, 20, "number: value=n/a"),
        art(50, 20, "label: value=n/a; overflow=fit; align=center")
    );
}

#[test]
fn a_number_of_cells_is_big_where_there_is_room() {
    assert_eq!(
        lines(&["number: value=23.5°C"]),
        [" ⚌⚌█ ▔⚌█ █⚌⚌", " █▂▂ ▂▂█.▂▂█°C"]
    );
    assert_eq!(lines(&["number: value=123456"]), ["     123456", ""]);
    assert_eq!(
        lines(&["label", "number: value=7; align=right"]),
        ["", "               7"]
    );
}

#[test]
fn a_clock_shows_local_time_and_wakes_only_when_its_text_changes() {
    let mut fixture = Fixture::cells();
    let id = fixture.surface("", &["clock", "clock: format=%a %-d %b"]);
    fixture.wait(250);
    assert_eq!(fixture.lines(), ["     14:07", "   Thu 5 Mar"]);
    assert_eq!(fixture.sleeps_for(), Some(29_750));
    fixture.widget(id, "b", "clock: format=%S").unwrap();
    assert_eq!(fixture.sleeps_for(), Some(750));
    fixture.wait(29_750);
    assert_eq!(fixture.lines(), ["     14:08", "       00"]);
}

#[test]
fn an_icon_takes_the_largest_drawing_that_fits() {
    #[rustfmt::skip]
    let expected = [
        ".....",
        ".#.#.",
        "#####",
        "#####",
        "#####",
        ".###.",
        "..#..",
        ".....",
    ];
    assert_eq!(art(5, 8, "icon: value=HEART_FILLED"), expected);
    let expected = [
        ".............",
        "..###...###..",
        ".#####.#####.",
        ".###########.",
        ".###########.",
        ".###########.",
        "..#########..",
        "...#######...",
        "....#####....",
        ".....###.....",
        "......#......",
    ];
    assert_eq!(art(13, 11, "icon: value=heart-filled"), expected);
    for (index, icon) in ICONS.iter().enumerate() {
        let sizes = [&icon.small, &icon.large].map(|drawing| (drawing.width(), drawing.height()));
        assert_eq!(sizes, [(5, 8), (11, 11)], "{}", icon.name);
        for other in &ICONS[..index] {
            assert!(
                other.small != icon.small && other.cell().symbol != icon.cell().symbol,
                "{}",
                icon.name
            );
        }
    }
}

/// What ZBar reads from a photograph of the glass.
fn scan(bitmap: &Bitmap, negative: bool) -> String {
    let (width, height) = (bitmap.width() as u32 * 4, bitmap.height() as u32 * 4);
    let photograph = image::GrayImage::from_fn(width, height, |x, y| {
        let bright = bitmap.get(x as usize / 4, y as usize / 4) == negative;
        image::Luma([if bright { 220 } else { 40 }])
    });
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("glass.png");
    photograph.save(&file).unwrap();
    let output = Command::new("zbarimg")
        .args(["--quiet", "--raw", "--nodbus"])
        .arg(file)
        .output();
    String::from_utf8(output.expect("zbarimg, from zbar-tools, should run").stdout).unwrap()
}

#[test]
fn a_qr_code_scans_on_positive_and_negative_glass() {
    for (width, height) in [(128, 64), (320, 240)] {
        for negative in [false, true] {
            let mut fixture = Fixture::new(
                &Profile {
                    negative,
                    ..glass(width, height)
                },
                Settings::default(),
            );
            fixture.surface(
                "",
                &[
                    "qr: value=http://192.168.1.42/setup",
                    "label: value=Scan me",
                ],
            );
            assert_eq!(
                scan(&fixture.bitmap(), negative),
                "http://192.168.1.42/setup\n"
            );
            assert_eq!(scan(&fixture.bitmap(), !negative), "");
        }
    }
    let (mut fixture, longest) = (Fixture::pixels(320, 240), "x".repeat(limits::QR_TEXT));
    fixture.surface("", &[&format!("qr: value={longest}")]);
    assert_eq!(scan(&fixture.bitmap(), BG16080A.negative), longest + "\n");

    let mut fixture = Fixture::cells();
    let id = fixture.surface("", &[]);
    assert!(matches!(
        fixture.widget(id, "a", "qr"),
        Err(Error::Unsupported(_))
    ));
}

#[test]
fn the_manual_names_every_widget_option_and_icon() {
    let manual = concat!(
        include_str!("../../../docs/widgets.md"),
        include_str!("../../../docs/input.md")
    );
    let mut fixture = Fixture::pixels(8, 8);
    let id = fixture.surface("", &[]);
    let mut refusals = vec![
        fixture.try_surface("?=").unwrap_err(),
        fixture.panel("?=").unwrap_err(),
    ];
    refusals
        .extend(["?", "icon: value=?"].map(|widget| fixture.widget(id, "a", widget).unwrap_err()));
    refusals.push(fixture.draw(id, &["?"]).unwrap_err());
    for (kind, _) in KINDS {
        refusals.push(
            fixture
                .widget(id, "a", &format!("{kind}: ???="))
                .unwrap_err(),
        );
    }
    for (operation, _) in crate::scene::draw::OPERATIONS {
        refusals.push(
            fixture
                .draw(id, &[&format!("{operation}: ???=")])
                .unwrap_err(),
        );
    }
    for refusal in refusals.iter().map(Error::to_string) {
        let (_, names) = refusal.split_once("choose from ").expect(&refusal);
        for name in names.split(", ") {
            assert!(manual.contains(&format!("`{name}`")), "{name}");
        }
    }
}
