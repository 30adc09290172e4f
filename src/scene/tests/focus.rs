//! Who gets a key, and what menus and entries do with it.

use super::fixture::*;
use crate::scene::{Delivery, Event, Input};

impl Fixture {
    /// Presses each key, and lists who got what. A broadcast goes to `all`.
    fn press(&mut self, keys: &str) -> String {
        let heard = keys.split(' ').filter_map(|key| {
            self.frame();
            match self.scene.press(key, &self.now) {
                Delivery::Everyone => Some(format!("all:{key}")),
                Delivery::Nobody => None,
                Delivery::Owner(Input { connection, event }) => Some(match event {
                    Event::Key(key) => format!("{connection}:{key}"),
                    Event::Submitted {
                        widget,
                        text,
                        index,
                        ..
                    } => format!("{connection}:{widget}={text}/{index}"),
                }),
            }
        });
        Vec::from_iter(heard).join(" ")
    }
}

#[test]
fn keys_go_to_the_topmost_surface_with_focus_or_else_to_everyone() {
    let mut it = Fixture::pixels(160, 80);
    it.surface("", &[]);
    it.surface("focus=yes; hidden=yes", &[]);
    assert_eq!(it.press("1"), "all:1");
    it.surface("focus=yes", &[]);
    it.client = client("second", 1000);
    it.surface("focus=yes; height=10", &[]);
    assert_eq!(it.press("2"), "second:2");
    it.scene.drop_client("second");
    assert_eq!(it.press("3"), "first:3");
    it.scene.drop_client("first");
    assert_eq!(it.press("4"), "all:4");
}

#[test]
fn a_covered_entry_takes_no_key_and_nobody_else_does() {
    let mut it = Fixture::pixels(160, 80);
    it.surface("focus=yes", &["entry"]);
    it.surface("priority=1; height=10", &[]);
    it.surface("priority=1; transparent=yes", &[]);
    it.press("1");
    for alarm in ["priority=2; expire=1", "priority=2; expire=1; y=50%"] {
        it.surface(alarm, &[]);
        assert_eq!(it.press("9 Enter Escape"), "");
        it.wait(1000);
    }
    it.scene.notify("Fire", millis(1000), &it.now).unwrap();
    assert_eq!(it.press("9 Enter Escape"), "");
    it.wait(1000);
    assert_eq!(it.press("2 Enter"), "first:a=12/0");
}

#[test]
fn the_key_that_wakes_the_panel_does_not_act() {
    let mut it = Fixture::cells();
    it.panel("idle_timeout=5").unwrap();
    it.wait(5000);
    assert_eq!(it.press("1"), "all:1");
    it.surface("focus=yes", &[]);
    it.wait(5000);
    assert_eq!(it.press("2 3"), "first:3");
}

#[test]
fn a_surface_with_focus_takes_no_turns_and_keys_keep_it_from_expiring() {
    let mut it = Fixture::cells();
    it.surface("", &["label: value=older"]);
    it.surface("focus=yes; expire=7", &["label: value=focus"]);
    it.surface("", &["label: value=newer"]);
    for _ in 0..4 {
        it.wait(6000);
        assert_eq!(it.press("1"), "first:1");
        assert_eq!(it.lines()[0], "focus");
    }
    it.wait(7000);
    assert_eq!(it.press("1"), "all:1");
}

#[test]
fn a_named_surface_keeps_its_focus_but_no_draft_when_its_listener_changes() {
    let mut it = Fixture::cells();
    it.surface("name=pin; focus=yes", &["entry"]);
    it.press("1");
    it.client = client("second", 1000);
    it.surface("name=pin; focus=yes", &[]);
    assert_eq!(it.press("2 Enter 3"), "second:a=2/0");
    it.scene.drop_client("second");
    assert_eq!(it.press("4 Enter"), "first:a=4/0");
    it.scene.drop_client("first");
    assert_eq!(it.press("5 Enter F1"), "");
}

#[test]
fn a_menu_scrolls_and_passes_on_the_keys_that_it_does_not_use() {
    let mut it = Fixture::cells();
    let id = it.surface(
        "focus=yes",
        &["menu: items=Tea\nMilk\nSoup\nTea; value=Milk"],
    );
    assert_eq!(it.lines(), [" Tea", "❯Milk          ↓"]);
    assert_eq!(it.press("Down F1 Enter"), "first:F1 first:a=Soup/2");
    assert_eq!(it.lines(), [" Milk          ↑", "❯Soup          ↓"]);
    assert_eq!(it.press("Kp1 Up NumericPound"), "first:a=Tea/3");
    assert!(it.set(id, "a=Beer").is_err());
    it.widget(id, "a", "menu: items=Beer\nWine").unwrap();
    assert_eq!(it.press("Enter"), "first:a=Beer/0");
}

#[test]
fn an_entry_says_why_it_refuses_a_number() {
    let mut it = Fixture::cells();
    it.surface("focus=yes", &["entry: caption=Heat; min=-5; max=30"]);
    assert_eq!(it.press("4 x 2 Enter"), "");
    assert_eq!(it.lines(), ["At most 30", "42_"]);
    assert_eq!(it.grid().cursor, Some((2, 1)));
    assert_eq!(it.press("* * Enter"), "");
    assert_eq!(it.lines(), ["Not a number", "_"]);
    assert_eq!(it.press("Kpminus 2 Dot 5 #"), "first:a=-2.5/0");
    assert_eq!(it.lines(), ["Heat", "_"]);
}

#[test]
fn nothing_that_leaves_the_scene_depends_on_a_secret() {
    for make in [Fixture::cells, || Fixture::pixels(160, 80)] {
        let [one, other] = ["1 2 Up", "7 7 Up Up Up"].map(|keys| {
            let mut it = make();
            let id = it.surface("name=pin; focus=yes", &["entry: value=5"]);
            it.widget(id, "a", "entry: secret=yes").unwrap();
            assert!(it.set(id, "a=5").is_err());
            assert_eq!(it.press(keys), "");
            let concealed = it.scene.compose_concealed(&it.now);
            (concealed, it.scene.saved(&it.now), it.frame())
        });
        assert_eq!((one.0, one.1), (other.0, other.1));
        assert_ne!(one.2, other.2, "the glass shows what the arrows offer");
    }
}

#[test]
fn menus_and_entries_take_any_keys_in_any_area() {
    let mut random = fastrand::Rng::with_seed(1);
    let keys = "Up Up Down Left Right Enter Backspace Escape 1 * é End".split(' ');
    let keys = Vec::from_iter(keys);
    for round in 0..120 {
        let mut it = if round % 2 == 0 {
            Fixture::cells()
        } else {
            Fixture::pixels(160, 80)
        };
        let (width, height) = (random.u8(6..100), random.u8(6..50));
        let widget = [
            "menu: items=a\nb\nc\nd",
            "entry: max_length=2",
            "entry: secret=yes",
        ];
        let widget = format!("{}; caption=A long caption", widget[round % 3]);
        it.surface(
            &format!("focus=yes; padding=0; width={width}; height={height}"),
            &[&widget],
        );
        for _ in 0..20 {
            assert!(!it.press(random.choice(&keys).unwrap()).contains("all:"));
        }
        assert_eq!(it.press("Escape"), "first:Escape");
    }
}

#[test]
fn a_knob_turned_clockwise_goes_down_a_menu_and_counts_up_in_an_entry() {
    for (widget, enter, answer) in [
        (
            "menu: items=Tea\nBeer\nSoup\nMilk\nWine",
            "Enter",
            "first:a=Soup/2",
        ),
        ("entry: type=digits", "Enter Enter", "first:a=1/0"),
    ] {
        let mut it = Fixture::cells();
        it.surface("focus=yes", &[widget]);
        for step in ["Down", "Down", "Down", "Up"] {
            it.frame();
            it.scene.turn(step, &it.now);
        }
        assert_eq!(it.press(enter), answer);
    }
}
