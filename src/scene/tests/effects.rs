//! The options `blink` and `dim`.

use super::fixture::*;
use crate::frame::{Bitmap, Cell, Effect, Picture};
use crate::panel::catalogue::CFAG320240C0;
use crate::panel::{Chip, Profile};
use crate::scene::{Settings, turn};

fn half_tone(width: usize, height: usize) -> Fixture {
    let mut profile = Profile {
        width,
        height,
        ..CFAG320240C0
    };
    if let Chip::Sed1335(chip) = &mut profile.chip {
        chip.half_tone = true;
    }
    Fixture::new(&profile, Settings::default())
}

/// A solid block in the top row.
fn block(x: usize, width: usize, options: &str) -> String {
    format!("bar: x={x}; y=0; width={width}; value=100; border=no; {options}")
}

/// The top row, with `+` for grey, and after a slash what it takes turns with.
fn look(fixture: &mut Fixture) -> String {
    let row = fixture.art().remove(0);
    match fixture.frame().effect {
        None => row,
        Some(Effect::Blink(Picture::Pixels(other))) => format!("{row}/{}", other.to_art()[0]),
        Some(Effect::HalfTone(grey)) => (row.chars().enumerate())
            .map(|(x, dot)| if grey.get(x, 0) { '+' } else { dot })
            .collect(),
        Some(other) => panic!("{other:?}"),
    }
}

/// Two surfaces of 8 pixels, each with its options and its blocks.
fn stacked(lower: (&str, &[String]), upper: (&str, &[String])) -> String {
    let mut fixture = half_tone(8, 1);
    for (priority, (options, widgets)) in [lower, upper].into_iter().enumerate() {
        let widgets: Vec<_> = widgets.iter().map(String::as_str).collect();
        fixture.surface(&format!("priority={priority}; {options}"), &widgets);
    }
    look(&mut fixture)
}

fn alone(options: &str, widgets: &[String]) -> String {
    stacked(("", &[]), (options, widgets))
}

#[test]
fn a_widget_blinks_by_hiding_or_by_inverting_its_area() {
    assert_eq!(
        alone("", &[block(0, 2, ""), block(4, 2, "blink=yes")]),
        "##..##../##......"
    );
    assert_eq!(
        alone("", &[block(0, 4, ""), block(2, 4, "blink=yes")]),
        "##..##../####...."
    );
    assert_eq!(
        alone("", &[block(2, 4, "value=50; blink=invert")]),
        "..##..../....##.."
    );
    assert_eq!(
        alone("", &[block(2, 4, "value=50; invert=yes; blink=yes")]),
        "....##../........"
    );
    assert_eq!(alone("", &[block(2, 4, "blink=no")]), "..####..");
}

#[test]
fn an_opaque_surface_still_covers_while_it_blinks_and_a_transparent_one_does_not() {
    let (lower, upper) = ([block(0, 4, "")], [block(2, 4, "")]);
    let under = |options| stacked(("", &lower), (options, &upper));
    assert_eq!(under("x=1; blink=yes"), "#..####./#.......");
    assert_eq!(under("x=1; blink=invert"), "#..####./###....#");
    assert_eq!(
        under("x=1; blink=yes; transparent=yes"),
        "#######./####...."
    );
}

#[test]
fn what_is_covered_neither_blinks_nor_is_grey() {
    for (option, partly) in [("blink=yes", "##....../........"), ("dim=yes", "++......")] {
        let lower = [block(0, 4, option)];
        assert_eq!(stacked(("", &lower), ("x=2", &[])), partly);
        assert_eq!(stacked(("", &lower), ("width=4", &[])), "........");
        assert_eq!(
            stacked(("", &lower), ("transparent=yes", &[block(0, 4, "")])),
            "####...."
        );
    }
}

#[test]
fn a_widget_over_a_dim_one_inverts_it_as_it_would_a_lit_one() {
    assert_eq!(
        alone("", &[block(0, 4, "dim=yes"), block(2, 4, "")]),
        "++..##.."
    );
    assert_eq!(
        alone("", &[block(0, 4, ""), block(2, 4, "dim=yes")]),
        "##..++.."
    );
    let inverted = block(2, 4, "value=25; invert=yes; dim=yes");
    assert_eq!(alone("", &[block(0, 8, ""), inverted]), "##.+++##");
    assert_eq!(
        alone("dim=yes", &[block(0, 2, ""), block(4, 2, "dim=yes")]),
        "++..++.."
    );
}

#[test]
fn the_brighter_pixel_shows_through_a_transparent_surface() {
    let upper = ("transparent=yes; dim=yes", &[block(2, 4, "")][..]);
    assert_eq!(stacked(("", &[block(0, 4, "")]), upper), "####++..");
    let upper = ("transparent=yes", &[block(2, 4, "")][..]);
    assert_eq!(stacked(("dim=yes", &[block(0, 4, "")]), upper), "++####..");
}

#[test]
fn dim_is_a_chequer_without_half_tone_and_while_anything_blinks() {
    let mut fixture = Fixture::pixels(6, 2);
    fixture.surface("", &[&block(1, 4, "dim=yes")]);
    assert_eq!(fixture.art(), ["..#.#.", ".#.#.."]);
    assert_eq!(fixture.frame().effect, None);
    let widgets = [block(0, 4, "dim=yes"), block(4, 4, "dim=yes; blink=yes")];
    assert_eq!(alone("", &widgets), "#.#.#.#./#.#.....");
}

#[test]
fn effects_turn_with_the_picture() {
    let pixels = |fixture: &mut Fixture, option: &str| -> Bitmap {
        fixture.surface(
            "",
            &[&format!("label: value=Hot; {option}"), "label: value=21"],
        );
        match fixture.frame().effect {
            Some(Effect::Blink(Picture::Pixels(pixels)) | Effect::HalfTone(pixels)) => pixels,
            other => panic!("{other:?}"),
        }
    };
    for option in ["blink=yes", "blink=invert", "dim=yes"] {
        let mut turned = half_tone(30, 50);
        turned.panel("rotation=90").unwrap();
        let upright = pixels(&mut half_tone(50, 30), option);
        assert_eq!(pixels(&mut turned, option), turn(upright, 1));
    }
}

#[test]
fn cells_blink_but_cannot_be_dim() {
    let mut fixture = Fixture::cells();
    let id = fixture.surface(
        "",
        &["label: value=Oil; dim=yes", "label: value=LOW; blink=yes"],
    );
    assert_eq!(fixture.lines(), ["Oil", "LOW"]);
    let other = |fixture: &mut Fixture| match fixture.frame().effect {
        Some(Effect::Blink(Picture::Cells(cells))) => cells,
        other => panic!("{other:?}"),
    };
    assert_eq!(other(&mut fixture).lines().concat().trim(), "Oil");
    fixture.widget(id, "b", "label: blink=invert").unwrap();
    let row = other(&mut fixture).rows.remove(1);
    assert!(row[2].is_inverted());
    assert_eq!(row[3], Cell::FULL);
}

#[test]
fn blinking_wakes_no_scene_and_survives_a_restart() {
    let mut old = half_tone(8, 1);
    old.surface("name=alarm; dim=yes", &[&block(0, 4, "blink=yes")]);
    assert_eq!(old.sleeps_for(), None);
    let mut new = half_tone(8, 1);
    assert_eq!(
        new.scene.restore(old.scene.saved(&old.now), &new.now),
        [""; 0]
    );
    assert_eq!(look(&mut new), "#.#...../........");
    let error = new.try_surface("blink=fast").unwrap_err().to_string();
    assert!(error.contains("yes, no or invert"), "{error}");
}
