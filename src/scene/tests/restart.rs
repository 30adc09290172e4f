//! After any run of calls, a restart gives the same glass and the same listing.
//!
//! The calls come from the tables in [`random`](super::random), so a widget, an option or a drawing
//! operation that is added there is covered here too. Time stands still, because scrolling and
//! blinking start again after a restart.

use fastrand::Rng;

use super::fixture::*;
use super::random::call;
use crate::frame::Frame;
use crate::panel::Profile;
use crate::panel::catalogue::APU0594;
use crate::scene::{Page, Saved, Settings};

fn restarted(old: &Fixture, saved: Saved) -> Fixture {
    let mut new = Fixture::new(&old.scene.profile, old.scene.settings.clone());
    new.now = old.now.clone();
    let stored = serde_json::to_string(&saved).unwrap();
    let saved = serde_json::from_str(&stored).unwrap();
    assert_eq!(new.scene.restore(saved, &new.now), [""; 0], "{stored}");
    new.scene.follow_clock(&new.now);
    new
}

fn after_a_stop(old: &Fixture) -> Fixture {
    restarted(old, old.scene.saved(&old.now))
}

fn after_a_crash(old: &Fixture) -> Fixture {
    restarted(old, old.scene.checkpoint(&old.now, millis(0)))
}

/// All that a client can see. Only the numbers of the surfaces may differ after a restart.
fn seen(fixture: &mut Fixture) -> (Vec<String>, Frame) {
    let frame = fixture.frame();
    let listing = fixture.scene.surfaces().map(|mut surface| {
        surface.id.0 = 0;
        format!("{surface:?}")
    });
    (listing.collect(), frame)
}

/// A configuration with up to two pages, among the clients' surfaces. Calls change the first by
/// its name, unless a client's surface had that name before it.
fn settings(random: &mut Rng) -> Settings {
    let page = |name| {
        let layout = ["priority=0", "priority=0; turn=0", "priority=0; y=50%"][random.usize(..3)];
        let mut page = Page::new(name, options(layout)).unwrap();
        let label = options(&format!("name=a; value=page {name}"));
        page.add("label", label).unwrap();
        page
    };
    let mut pages: Vec<_> = ["s0", "p1"].map(page).into();
    pages.truncate(random.usize(..=2));
    Settings {
        pages,
        ..Settings::default()
    }
}

fn check(profile: &Profile, seed: u64) {
    let mut random = Rng::with_seed(seed);
    let mut old = Fixture::new(profile, settings(&mut random));
    for step in 0..80 {
        match random.u8(..20) {
            0 => old.scene.apply(settings(&mut random), &old.now),
            _ => drop(call(&mut old, &mut random)),
        }
        let before = seen(&mut old);
        let mut new = after_a_stop(&old);
        assert_eq!(seen(&mut new), before, "seed {seed}, step {step}");
        let (again, saved) = (new.scene.saved(&new.now), old.scene.saved(&old.now));
        assert_eq!(again, saved, "seed {seed}, step {step}");
    }
}

#[test]
fn a_restart_gives_the_same_glass_and_listing_after_any_calls() {
    for profile in [glass(96, 48), glass(37, 21), APU0594] {
        (0..20).for_each(|seed| check(&profile, seed));
    }
}

#[test]
fn a_name_reaches_an_older_surface_and_then_the_page_across_restarts() {
    let mut page = Page::new("door", options("")).unwrap();
    page.add("label", options("name=a; value=CONFIGURED"))
        .unwrap();
    let settings = Settings {
        pages: vec![page],
        ..Settings::default()
    };
    let mut old = Fixture::cells();
    old.surface("name=door", &["label: value=CLIENT"]);
    old.scene.apply(settings, &old.now);

    let mut new = after_a_crash(&old);
    assert_eq!(new.lines()[0], "CLIENT");
    let surface = new.scene.find_surface("door").unwrap();
    (new.scene.remove_surface(&new.client, surface, &new.now)).unwrap();
    assert_eq!(new.lines()[0], "CONFIGURED");

    let page = new.surface("name=door; priority=3", &[]);
    new.set(page, "a=FED").unwrap();
    let mut new = after_a_crash(&new);
    assert_eq!(new.lines()[0], "FED");
    let listed = new.scene.surfaces().map(|it| (it.uid, it.priority));
    assert_eq!(Vec::from_iter(listed), [(None, 3)]);
}

#[test]
fn a_surface_that_never_gives_way_keeps_its_turn_over_a_crash() {
    let mut old = Fixture::cells();
    old.surface("name=open; turn=0", &["label: value=OPEN"]);
    old.surface("name=closed; turn=0", &["label: value=CLOSED"]);
    assert_eq!(after_a_crash(&old).lines()[0], "CLOSED");

    old.surface("name=brief; turn=1", &["label: value=BRIEF"]);
    assert_eq!(old.lines()[0], "BRIEF");
    assert_eq!(after_a_crash(&old).lines()[0], "BRIEF");
    let revision = old.scene.revision();
    old.wait(1000);
    assert_eq!(old.lines()[0], "OPEN");
    assert!(old.scene.revision() > revision);
}

#[test]
fn an_endless_rotation_is_saved_only_at_a_stop() {
    let mut old = Fixture::cells();
    old.surface("name=one", &["label: value=ONE"]);
    old.surface("name=two", &["label: value=TWO"]);
    let stored = |it: &Fixture| (it.scene.revision(), it.scene.checkpoint(&it.now, millis(0)));
    assert_eq!(old.lines()[0], "TWO");
    assert_eq!(after_a_stop(&old).lines()[0], "TWO");
    let before = stored(&old);
    old.wait(5000);
    assert_eq!(old.lines()[0], "ONE");
    assert_eq!(stored(&old), before);
}

#[test]
fn a_surface_that_never_gives_way_returns_after_an_alert() {
    let mut old = Fixture::cells();
    old.surface("name=open; turn=0", &["label: value=OPEN"]);
    old.surface("name=closed; turn=0", &["label: value=CLOSED"]);
    old.surface("name=alert; priority=5; expire=1", &["label: value=FIRE"]);
    assert_eq!(old.lines()[0], "FIRE");
    for mut fixture in [after_a_crash(&old), old] {
        fixture.wait(1000);
        assert_eq!(fixture.lines()[0], "CLOSED");
    }
}

#[test]
fn a_state_that_is_read_late_does_not_take_the_turn_from_a_newer_surface() {
    let (mut old, mut new) = (Fixture::cells(), Fixture::cells());
    old.surface("name=open; turn=0", &["label: value=OPEN"]);
    old.surface("name=closed; turn=0", &["label: value=CLOSED"]);
    new.surface("name=lunch; turn=0", &["label: value=LUNCH"]);
    new.scene.restore(old.scene.saved(&old.now), &new.now);
    assert_eq!(new.lines()[0], "LUNCH");
}

#[test]
fn a_crash_at_any_point_leaves_the_turns_that_follow_the_same() {
    let changes = ["priority=0", "priority=5", "hidden=yes", "hidden=no", ""];
    for seed in 0..100 {
        let mut random = Rng::with_seed(seed);
        let mut pair = [Fixture::cells(), Fixture::cells()];
        for step in 0..40 {
            let (name, change) = (random.u8(..4), random.choice(changes).unwrap());
            for it in &mut pair {
                let layout = format!("name=s{name}; turn=0; {change}");
                let id = it.surface(&layout, &[&format!("label: value={name}")]);
                if change.is_empty() {
                    it.scene.remove_surface(&it.client, id, &it.now).unwrap();
                }
            }
            let [steady, crashing] = &mut pair;
            let expected = seen(steady);
            assert_eq!(seen(crashing), expected, "seed {seed}, step {step}");
            *crashing = after_a_crash(crashing);
            assert_eq!(seen(crashing), expected, "seed {seed}, step {step}");
        }
    }
}

const DAY: i64 = 86_400;

fn step_clock(fixture: &mut Fixture, seconds: i64) -> Vec<String> {
    let (before, step) = (
        fixture.now.clone(),
        jiff::SignedDuration::from_secs(seconds),
    );
    fixture.now.wall = fixture.now.wall.checked_add(step).unwrap();
    assert!(fixture.now.is_stepped_since(&before));
    fixture.scene.follow_clock(&fixture.now)
}

#[test]
fn a_fed_surface_survives_a_crash_at_any_time_before_the_next_save() {
    let mut old = Fixture::cells();
    old.surface("name=job; expire=20s", &["label: value=live"]);
    let saved = old.scene.checkpoint(&old.now, millis(60_000));
    old.wait(59_000);
    assert_eq!(restarted(&old, saved.clone()).sleeps_for(), Some(20_000));
    old.wait(21_000);
    assert_eq!(restarted(&old, saved).lines()[0], "");
}

#[test]
fn a_step_removes_only_what_has_expired_since_it_was_saved() {
    let mut old = Fixture::cells();
    for layout in ["day; expire=24h", "fed; expire=24h", "week; expire=7d"] {
        old.surface(&format!("name={layout}"), &[]);
    }
    let saved = old.scene.saved(&old.now);
    step_clock(&mut old, -10 * DAY);
    // Two boots, both with the clock behind.
    let mut new = after_a_crash(&restarted(&old, saved));
    new.surface("name=fed", &[]);
    assert_eq!(step_clock(&mut new, 13 * DAY), ["day"]);

    let mut new = after_a_crash(&new);
    assert_eq!(new.scene.surfaces().count(), 2);
    new.wait(DAY as u64 * 1000);
    assert_eq!(new.sleeps_for(), Some(3 * DAY as u128 * 1000));
}

#[test]
fn a_step_after_a_restart_in_the_same_boot_removes_nothing() {
    let mut old = Fixture::cells();
    old.surface("name=job; expire=60s", &[]);
    let saved = old.scene.saved(&old.now);
    old.wait(15_000);
    let mut new = restarted(&old, saved);
    step_clock(&mut new, 3 * DAY);
    assert_eq!(new.sleeps_for(), Some(45_000));
}

#[test]
fn a_date_from_a_clock_that_was_not_set_counts_only_until_it_is() {
    let left_after_a_boot = |seconds_later, unsynchronized| {
        let mut old = Fixture::cells();
        old.now.unsynchronized = true;
        old.surface("name=job; expire=60s", &[]);
        old.wait(10_000);
        let saved = old.scene.saved(&old.now);
        step_clock(&mut old, seconds_later);
        old.now.unsynchronized = unsynchronized;
        let mut new = restarted(&old, saved);
        step_clock(&mut new, 3 * DAY);
        new.sleeps_for()
    };
    assert_eq!(left_after_a_boot(20, true), Some(30_000));
    assert_eq!(left_after_a_boot(-DAY, true), Some(50_000));
    assert_eq!(left_after_a_boot(DAY, true), None);
    assert_eq!(left_after_a_boot(DAY, false), Some(50_000));
}

#[test]
fn the_clock_is_watched_only_while_a_time_is_shown_or_saved() {
    let mut fixture = Fixture::cells();
    let uses = |it: &mut Fixture| {
        it.frame();
        (it.scene.uses_local_time(), it.scene.saves_time())
    };
    fixture.surface("name=it; hidden=yes", &["clock"]);
    fixture.surface("expire=1h; y=9", &["label"]);
    assert_eq!(uses(&mut fixture), (false, false));
    fixture.surface("name=it; hidden=no; expire=1h", &[]);
    assert_eq!(uses(&mut fixture), (true, true));
}
