//! Image widgets, the size of stacked labels, and a chart's axis.

use super::fixture::*;
use crate::scene::Error;

fn art(size: (usize, usize), widgets: &[&str]) -> Vec<String> {
    let mut fixture = Fixture::pixels(size.0, size.1);
    fixture.surface("padding=0", widgets);
    fixture.art()
}

/// Four pixels by two, whose left half is on.
const HALF: &str = "value=0004 0002 00 ffff0000 ffff0000";

#[test]
fn an_image_is_placed_at_its_own_size_or_reduced() {
    let image = |size, more| art(size, &[&format!("image: {HALF}; {more}")]);
    assert_eq!(image((8, 2), ""), ["..##....", "..##...."]);
    assert_eq!(
        image((8, 2), "align=right; invert=yes"),
        ["......##", "......##"]
    );
    assert_eq!(image((4, 1), ""), [".#.."]);
}

#[test]
fn an_image_refuses_a_file_name_and_a_character_panel() {
    let mut fixture = Fixture::pixels(8, 8);
    let id = fixture.surface("", &[&format!("image: {HALF}")]);
    let mut error = |widget| fixture.widget(id, "a", widget).unwrap_err().to_string();
    assert!(error("image: file=logo.png").contains("takes only pixels"));
    assert!(error("image: value=logo.png").contains("name a picture with `file`"));
    assert!(fixture.art().concat().contains('#'));
    fixture.set(id, "a=").unwrap();
    assert!(!fixture.art().concat().contains('#'));

    let mut fixture = Fixture::cells();
    let id = fixture.surface("", &[]);
    assert!(matches!(
        fixture.widget(id, "a", "image"),
        Err(Error::Unsupported(_))
    ));
}

#[test]
fn stacked_labels_take_the_size_of_the_one_that_needs_the_smallest() {
    let long = "label: value=Parcel for Jo Bloggs is here";
    let stated = |font: &str, second: &str| {
        let labels = ["label: value=Hi", second].map(|it| format!("{it}; font={font}"));
        art((160, 26), &[&labels[0], &labels[1]])
    };
    let mut fixture = Fixture::pixels(160, 26);
    let id = fixture.surface("padding=0", &["label: value=Hi", "label: value=Jo"]);
    let short = fixture.art();
    fixture.widget(id, "b", long).unwrap();
    assert_eq!(fixture.art(), stated("5x8", long));
    fixture.set(id, "b=Jo").unwrap();
    assert_eq!(fixture.art(), short);

    let fit = ["Hi", "Welcome"].map(|text| format!("label: overflow=fit; value={text}"));
    let large = ["Hi", "Welcome"].map(|text| format!("label: font=10x20; scale=2; value={text}"));
    assert_eq!(
        art((160, 160), &[&fit[0], &fit[1]]),
        art((160, 160), &[&large[0], &large[1]])
    );
}

#[test]
fn a_chart_shows_an_automatic_range_of_the_samples_in_view() {
    let labels = [
        "label: x=0; y=0; width=8; font=4x6; value=14",
        "label: x=4; y=10; width=4; font=4x6; value=3",
    ];
    let left = |art: Vec<String>| {
        art.iter()
            .map(|row| row[..9].to_owned())
            .collect::<Vec<_>>()
    };
    let chart = |more| {
        left(art(
            (41, 16),
            &[&format!("chart: border=no; step=10; {more}")],
        ))
    };
    // The axis takes the place of the oldest sample.
    assert_eq!(chart("value=99 3 14 5"), left(art((41, 16), &labels)));
    for more in ["axis=no; value=3 14", "min=3; max=14; value=3 14"] {
        assert!(!chart(more).concat().contains('#'));
    }

    let mut fixture = Fixture::cells();
    fixture.surface("", &["chart: axis=yes; value=0 3 7 15"]);
    assert_eq!(fixture.lines(), ["15             █", " 0          ▁▄██"]);
}
