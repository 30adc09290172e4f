use super::fixture::*;
use crate::scene::{Error, Rect};

#[test]
fn higher_priority_then_the_newer_surface_lies_on_top() {
    let mut fixture = Fixture::cells();
    fixture.text("status status st", "");
    fixture.surface(
        "x=12; width=24; height=9; priority=5",
        &["label: value=HIGH"],
    );
    fixture.surface("x=24; width=30; height=9", &["label: value=older"]);
    fixture.surface("x=48; width=18; height=9", &["label: value=new"]);
    fixture.surface("priority=-1", &["label: value=hidden by status\nbeneath"]);
    assert_eq!(fixture.lines(), ["stHIGHdenewus st", "beneath"]);
}

#[test]
fn a_transparent_surface_only_adds_pixels() {
    let mut fixture = Fixture::pixels(12, 4);
    fixture
        .scene
        .set_mirror(Some(checkered(12, 4)), &fixture.now);
    for place in ["x=1; width=4", "x=-5; width=4; transparent=yes"] {
        let id = fixture.surface(place, &[]);
        fixture.draw(id, &["line: x2=9; y2=0"]).unwrap();
    }
    let expected = [
        "#####.#####.",
        ".....#.#.#.#",
        "#.....#.#.#.",
        ".....#.#.#.#",
    ];
    assert_eq!(fixture.art(), expected);
}

#[test]
fn positions_are_pixels_or_percentages_and_negative_ones_count_from_the_far_edge() {
    let mut fixture = Fixture::pixels(200, 100);
    let mut area = |given| {
        fixture.surface(given, &[]);
        fixture.scene.surfaces().last().unwrap().area
    };
    assert_eq!(area("x=25%; height=50%"), Rect::new(50, 0, 150, 50));
    assert_eq!(area("y=-20; width=-10"), Rect::new(0, 80, 190, 20));
    assert_eq!(area("x=190; width=2147483647"), Rect::new(190, 0, 10, 100));
    assert_eq!(
        fixture.try_surface("x=200").unwrap_err().to_string(),
        "the surface covers nothing of the panel's 200x100 pixels"
    );
}

#[test]
fn only_the_owner_may_change_a_surface_and_only_a_named_one_stays() {
    let mut fixture = Fixture::cells();
    let private = fixture.surface("height=9", &["label: value=private"]);
    let named = fixture.surface("name=job; y=9", &["label: value=named"]);
    let mut may_set = |who, id| {
        fixture.client = who;
        match fixture.set(id, "a=set") {
            Err(Error::NotOwner(_)) => false,
            other => other.map(|()| true).unwrap(),
        }
    };
    assert!(!may_set(client("second", 1000), private));
    assert!(!may_set(client("root", 0), private));
    assert!(may_set(client("second", 1000), named));
    assert!(may_set(client("root", 0), named));
    assert!(!may_set(client("stranger", 1001), named));
    let taken = fixture.try_surface("name=job").unwrap_err();
    assert_eq!(taken.to_string(), "surface \"job\" belongs to user 1000");

    assert_eq!(fixture.lines(), ["private", "set"]);
    fixture.scene.drop_client("first");
    assert_eq!(fixture.lines(), ["", "set"]);
    fixture
        .scene
        .remove_surface(&client("root", 0), named, &fixture.now)
        .unwrap();
    assert_eq!(fixture.lines(), ["", ""]);
}

#[test]
fn creating_a_name_again_keeps_its_content_and_the_options_left_out() {
    let mut fixture = Fixture::cells();
    let id = fixture.surface("name=job; y=9", &["label: value=kept"]);
    assert_eq!(fixture.surface("name=job; x=12", &[]), id);
    assert_eq!(fixture.lines(), ["", "  kept"]);
    assert_eq!(
        fixture.scene.find_surface("jbo").unwrap_err().to_string(),
        "unknown surface \"jbo\"; did you mean \"job\"?"
    );
    assert_eq!(
        fixture.try_surface("name=:7").unwrap_err().option(),
        Some("name")
    );
}

#[test]
fn a_surface_expires_when_updates_stop() {
    let mut fixture = Fixture::cells();
    let id = fixture.surface("name=job; expire=10s", &["label: value=1"]);
    fixture.wait(9000);
    fixture.set(id, "a=2").unwrap();
    fixture.wait(9000);
    assert!(fixture.set(id, "b=a refused update").is_err());
    assert_eq!(fixture.lines(), ["2", ""]);
    assert_eq!(fixture.sleeps_for(), Some(1000));
    fixture.wait(1000);
    assert_eq!(fixture.lines(), ["", ""]);
    assert!(matches!(fixture.set(id, "a=3"), Err(Error::NotFound(_))));
}

#[test]
fn full_screen_surfaces_of_equal_priority_rotate_beneath_a_smaller_one() {
    let mut fixture = Fixture::cells();
    fixture.surface("y=9", &["label: value=footer"]);
    fixture.surface("turn=2s", &["label: value=one"]);
    assert_eq!(fixture.sleeps_for(), None);
    fixture.surface("", &["label: value=two"]);
    for (page, turn) in [("two", 5000), ("one", 2000), ("two", 5000)] {
        assert_eq!(fixture.lines(), [page, "footer"]);
        assert_eq!(fixture.sleeps_for(), Some(turn.into()));
        fixture.wait(turn);
    }
    let visible: Vec<_> = fixture.scene.surfaces().map(|info| info.visible).collect();
    assert_eq!(visible, [true, false, true]);
}

#[test]
fn what_is_covered_or_hidden_does_not_wake_the_scene() {
    let mut fixture = Fixture::cells();
    fixture.surface("", &["clock: format=%T"]);
    let alarm = fixture.surface("priority=1; hidden=yes", &["label: value=ALARM"]);
    assert_eq!(fixture.sleeps_for(), Some(1000));
    (fixture.scene)
        .configure_surface(&fixture.client, alarm, options("hidden=no"), &fixture.now)
        .unwrap();
    assert_eq!(fixture.lines(), ["ALARM", ""]);
    assert_eq!(fixture.sleeps_for(), None);
}

#[test]
fn only_the_damage_is_copied_from_a_buffer() {
    let mut fixture = Fixture::pixels(14, 4);
    let id = fixture.surface("x=2; y=1", &[]);
    fixture.frame();
    let mut copy = |buffer: &[u8], stride, damage| {
        (fixture.scene).copy_pixels(&fixture.client, id, buffer, stride, damage, &fixture.now)
    };
    copy(&[0xFF; 12], 4, Rect::new(7, 1, 1000, 1)).unwrap();
    copy(&[0xA0, 0, 0, 0, 0x40, 0], 2, Rect::new(-5, -5, 8, 100)).unwrap();
    copy(&[0xFF; 6], 2, Rect::new(0, i32::MAX.into(), 5, 5)).unwrap();
    for (length, stride) in [(5, 2), (6, 1), (6, usize::MAX)] {
        let refused = copy(&[0xFF; 6][..length], stride, Rect::new(0, 0, 12, 3));
        assert!(matches!(refused, Err(Error::InvalidArgument(_))));
    }
    let expected = [
        "..............",
        "..#.#.........",
        ".........#####",
        "...#..........",
    ];
    assert_eq!(fixture.art(), expected);
}
