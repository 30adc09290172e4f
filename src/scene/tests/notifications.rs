//! The queue of notifications, the start screen, and what counts as covered.

use super::fixture::*;
use crate::scene::error::Result;
use crate::scene::{Error, Splash, SurfaceId, limits};

impl Fixture {
    fn post(&mut self, text: &str, given: &str) -> Result<String> {
        self.scene
            .post_notification(text, &options(given), &self.now)
    }

    fn dismiss(&mut self, handle: &str) -> Result<()> {
        self.scene.dismiss_notification(handle, &self.now)
    }

    fn plain(&mut self, text: &str, milliseconds: u64) {
        (self.scene.notify(text, millis(milliseconds), &self.now)).unwrap();
    }

    fn queue(&mut self) -> Vec<&str> {
        self.frame();
        self.scene.notifications().map(|it| it.text).collect()
    }

    fn over(&mut self, id: SurfaceId, widgets: &[&str]) -> Option<String> {
        self.frame();
        let widgets: Vec<_> = widgets.iter().map(|&name| name.to_owned()).collect();
        self.scene.over_surface(id, &widgets).unwrap()
    }
}

#[test]
fn each_gets_its_whole_time_in_the_order_of_priority_and_arrival() {
    let mut fixture = Fixture::cells();
    fixture.post("first", "timeout=3").unwrap();
    fixture.post("second", "timeout=2").unwrap();
    fixture.wait(1000);
    fixture.post("urgent", "priority=1; timeout=10").unwrap();
    for (text, time) in [("urgent", 10_000), ("first", 2000), ("second", 2000)] {
        assert_eq!(fixture.lines()[0], text);
        assert_eq!(fixture.sleeps_for(), Some(time));
        fixture.wait(time as u64);
    }
    assert_eq!(fixture.lines()[0], "");
    assert_eq!(fixture.sleeps_for(), None);
}

#[test]
fn a_name_replaces_in_place_and_dismisses() {
    let mut fixture = Fixture::cells();
    for (text, given) in [("open", "name=door"), ("other", ""), ("ajar", "name=door")] {
        fixture.post(text, given).unwrap();
    }
    let handle = fixture.post("last", "").unwrap();
    assert_eq!(fixture.queue(), ["ajar", "other", "last"]);
    fixture.dismiss(&handle).unwrap();
    fixture.dismiss("door").unwrap();
    assert!(matches!(fixture.dismiss("door"), Err(Error::NotFound(_))));
    assert_eq!(fixture.queue(), ["other"]);
    (0..2).for_each(|_| fixture.dismiss("").unwrap());
    assert!(fixture.queue().is_empty());
    assert_eq!(
        fixture.post("x", "name=:1").unwrap_err().option(),
        Some("name")
    );
}

#[test]
fn a_plain_one_shows_at_once_and_replaces_only_its_own_kind() {
    let mut fixture = Fixture::cells();
    fixture.post("queued", "").unwrap();
    fixture.plain("one", 1000);
    fixture.plain("two", 1000);
    assert_eq!(fixture.queue(), ["two", "queued"]);
    fixture.post("alarm", "priority=1; timeout=0").unwrap();
    assert_eq!(fixture.queue(), ["alarm", "two", "queued"]);
    fixture.wait(1000);
    assert_eq!(fixture.queue(), ["alarm", "queued"]);
}

#[test]
fn a_full_queue_takes_only_a_replacement_or_a_higher_priority() {
    let mut fixture = Fixture::cells();
    for number in 0..limits::NOTIFICATIONS {
        (fixture.post(&number.to_string(), &format!("name=n{number}"))).unwrap();
    }
    assert!(matches!(
        fixture.post("more", ""),
        Err(Error::LimitExceeded(_))
    ));
    fixture.post("again", "name=n0").unwrap();
    fixture.post("alarm", "priority=1").unwrap();
    let queue = fixture.queue();
    assert_eq!(
        (queue.len(), queue[0], queue[1], queue[31]),
        (32, "alarm", "again", "30")
    );
    let long = "x".repeat(limits::NOTIFICATION + 1);
    assert!(fixture.post(&long, "priority=2").is_err());
}

#[test]
fn only_those_without_a_timeout_survive_a_restart() {
    let mut fixture = Fixture::cells();
    fixture.post("brief", "priority=9").unwrap();
    let revision = fixture.scene.revision();
    fixture.post("hot", "name=heat; timeout=0").unwrap();
    assert!(fixture.scene.revision() > revision);
    let file = serde_json::to_string(&fixture.scene.saved(&fixture.now)).unwrap();
    let mut next = Fixture::cells();
    assert!(
        (next
            .scene
            .restore(serde_json::from_str(&file).unwrap(), &next.now))
        .is_empty()
    );
    assert_eq!(next.queue(), ["hot"]);
    next.dismiss("heat").unwrap();
}

#[test]
fn the_start_screen_stays_until_its_time_has_been_started_and_has_run() {
    let mut fixture = Fixture::cells();
    let message = "Starting".to_owned();
    (fixture.scene).show_splash(
        Splash {
            image: None,
            message,
        },
        &fixture.now,
    );
    fixture.text("one\ntwo", "").wait(60_000);
    assert_eq!(fixture.lines(), ["Starting", ""]);
    assert_eq!(fixture.scene.over_status().unwrap(), "the start screen");
    fixture.scene.end_splash(millis(3000), &fixture.now);
    assert_eq!(fixture.sleeps_for(), Some(3000));
    fixture.wait(3000);
    assert_eq!(fixture.lines(), ["one", "two"]);
}

#[test]
fn only_what_is_wholly_under_something_opaque_is_covered() {
    let mut fixture = Fixture::pixels(160, 80);
    let low = fixture.surface("", &["label: y=0; height=10", "label: y=30; height=20"]);
    fixture.surface("priority=9; transparent=yes", &[]);
    fixture.surface("name=top; height=40", &[]);
    assert_eq!(fixture.over(low, &[]), None);
    assert_eq!(fixture.over(low, &["a", "b"]), None);
    assert_eq!(
        fixture.over(low, &["a"]).unwrap(),
        r#"surface "top" of priority 0"#
    );
    fixture.post("Door", "name=door").unwrap();
    assert_eq!(fixture.over(low, &["b"]).unwrap(), r#"notification "door""#);
    fixture.dismiss("").unwrap();
    fixture.surface("name=bottom; y=40; priority=2", &[]);
    let both = r#"surface "bottom" of priority 2 and surface "top" of priority 0"#;
    assert_eq!(fixture.over(low, &[]).unwrap(), both);
}

#[test]
fn waiting_for_a_turn_is_not_being_covered_unless_the_turn_never_comes() {
    let mut fixture = Fixture::pixels(160, 80);
    fixture.text("Hello", "").frame();
    assert_eq!(fixture.scene.over_status(), None);
    let first = fixture.surface("", &[]);
    let hidden = fixture.surface("hidden=yes", &[]);
    let second = fixture.surface("name=second", &[]);
    assert_eq!(fixture.over(first, &[]), None);
    fixture.surface("name=second; turn=0", &[]);
    let cause = Some(r#"surface "second" of priority 0"#.to_owned());
    assert_eq!(fixture.over(first, &[]), cause);
    assert_eq!(fixture.scene.over_status(), cause);
    assert_eq!(
        [second, hidden].map(|id| fixture.over(id, &[])),
        [None, None]
    );
}
