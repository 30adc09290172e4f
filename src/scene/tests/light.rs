//! Brightness, what "backlight off" means on an OLED, and the schedule.

use jiff::tz::TimeZone;

use super::fixture::*;
use crate::frame::Controls;
use crate::scene::{Delivery, Schedule};

const MINUTE: u64 = 60_000;
const BLANK: (bool, u8) = (true, 0);
const FULL: (bool, u8) = (false, 100);

impl Fixture {
    fn level(&mut self) -> (bool, u8) {
        let controls = self.frame().controls;
        (controls.blanked, controls.backlight)
    }

    fn why(&mut self) -> String {
        self.frame();
        let light = self.scene.light();
        format!("{}: {}", light.state(), light.reason())
    }

    /// Steps the wall clock alone, in Berlin's zone.
    fn set_clock(&mut self, time: &str) {
        let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        let time: jiff::Timestamp = time.parse().unwrap();
        self.now.wall = time.to_zoned_datetime(zone);
    }

    /// Sleeps as the compositor does, and lists the local times at which the level changes.
    fn changes(&mut self, count: usize) -> Vec<String> {
        let mut changes = Vec::new();
        for _ in 0..2 * count {
            let before = self.level();
            let time = self.sleeps_for().unwrap();
            self.wait(time as u64);
            let (blanked, percent) = self.level();
            let level = if blanked {
                "blank"
            } else {
                &percent.to_string()
            };
            let change = format!("{} {level}", self.now.wall.time());
            changes.extend(((blanked, percent) != before).then_some(change));
        }
        changes.truncate(count);
        changes
    }
}

/// In a period that blanks the glass from 14:00 to 15:00.
fn asleep() -> Fixture {
    let mut it = Fixture::pixels(64, 32);
    it.panel("schedule=14:00-15:00 blank").unwrap();
    assert_eq!(it.level(), BLANK);
    it
}

#[test]
fn brightness_is_another_name_for_backlight() {
    let mut it = Fixture::oled();
    assert_eq!((it.level(), it.why()), ((false, 50), "on: ".to_owned()));
    it.panel("brightness=30%").unwrap();
    assert_eq!((it.level(), it.scene.panel().backlight), ((false, 30), 30));
    for refused in ["brightness=101", "brightness=10; backlight=20"] {
        assert_eq!(it.panel(refused).unwrap_err().option(), Some("brightness"));
    }
    it.panel("brightness=0").unwrap();
    assert_eq!(it.why(), "blanked: the setting backlight is 0");
}

#[test]
fn an_oled_stays_readable_where_an_lcd_only_loses_its_backlight() {
    for (mut it, unlit, state) in [
        (Fixture::oled(), (false, 5), "dimmed"),
        (Fixture::pixels(64, 32), (false, 0), "off"),
    ] {
        it.panel("idle_timeout=1min").unwrap();
        it.wait(MINUTE);
        assert_eq!(it.why(), "blanked: idle_timeout has passed");
        it.panel("idle_blanks=no").unwrap();
        it.wait(MINUTE);
        assert_eq!(it.level(), unlit);

        let id = it.surface("", &["label: value=load"]);
        it.scene.darken(id, true);
        assert_eq!(it.level(), unlit);
        assert!(it.why().starts_with(&format!("{state}: LCDproc")));

        it.scene.darken(id, false);
        let asked = Controls {
            backlight: 0,
            ..Controls::default()
        };
        it.scene.set_mirror_controls(asked, &it.now);
        assert_eq!(it.level(), unlit);
        it.panel("backlight=2").unwrap();
        assert_eq!(it.level(), (false, unlit.1.min(2)));
    }
}

#[test]
fn the_darkest_period_counts_across_midnight_and_never_brightens() {
    let mut it = Fixture::cells();
    it.panel("backlight=60; schedule=20:00-8:00 20%, 23:30-06:00, 12:00-13:00 90")
        .unwrap();
    let day = [
        "20:00:00 20",
        "23:30:00 blank",
        "06:00:00 20",
        "08:00:00 60",
    ];
    assert_eq!(it.changes(8), [day, day].concat());
    it.panel("schedule=00:00-24:00 0%").unwrap();
    assert_eq!(it.why(), "off: the schedule says 00:00-24:00 0%");
    it.panel("schedule=off").unwrap();
    assert_eq!((it.level(), it.sleeps_for()), ((false, 60), None));
}

#[test]
fn the_schedule_keeps_to_local_time_when_daylight_saving_starts_and_ends() {
    let (spring, autumn) = ("2026-03-28T12:00Z", "2026-10-24T12:00Z");
    for (start, schedule, changes) in [
        (spring, "22:00-07:00", ["22:00:00 blank", "07:00:00 100"]),
        (autumn, "22:00-07:00", ["22:00:00 blank", "07:00:00 100"]),
        // There is no 02:30 in that night.
        (spring, "02:30-07:00", ["03:00:00 blank", "07:00:00 100"]),
    ] {
        let mut it = Fixture::cells();
        it.set_clock(start);
        it.panel(&format!("schedule={schedule}")).unwrap();
        assert_eq!(it.changes(2), changes);
    }
}

#[test]
fn a_step_of_the_clock_moves_the_schedule_but_not_the_time_awake() {
    let mut it = asleep();
    assert!(it.scene.uses_local_time());
    it.set_clock("2026-03-05T13:59+01:00");
    assert_eq!((it.level(), it.sleeps_for()), (FULL, Some(60_000)));
    it.scene.press("1", &it.now);
    it.set_clock("2020-01-01T14:30+01:00");
    assert_eq!((it.level(), it.sleeps_for()), (FULL, Some(30_000)));
    it.wait(30_000);
    assert_eq!(it.level(), BLANK);
}

#[test]
fn a_key_wakes_without_acting_and_a_client_does_not_wake() {
    let mut it = asleep();
    it.panel("wake_time=2min").unwrap();
    it.surface("focus=yes", &["label: value=PIN"]);
    assert_eq!(it.why(), "blanked: the schedule says 14:00-15:00 blank");
    assert!(matches!(it.scene.press("1", &it.now), Delivery::Nobody));
    it.wait(2 * MINUTE - 1);
    assert_eq!(it.level(), FULL);
    assert!(matches!(it.scene.press("2", &it.now), Delivery::Owner(_)));
    assert_eq!(it.sleeps_for(), Some(120_000));
    it.wait(2 * MINUTE);
    assert_eq!(it.level(), BLANK);

    it.panel("wake_time=0").unwrap();
    it.scene.press("3", &it.now);
    assert_eq!(it.level(), BLANK);
    it.panel("schedule=14:00-15:00 10%").unwrap();
    assert_eq!(it.level(), (false, 10));
    assert!(matches!(it.scene.press("4", &it.now), Delivery::Owner(_)));
}

#[test]
fn a_notification_lights_the_glass_unless_its_priority_is_negative() {
    let mut it = asleep();
    let quiet = options("priority=-1; timeout=0");
    (it.scene.post_notification("Backed up", &quiet, &it.now)).unwrap();
    assert_eq!(it.level(), BLANK);
    it.scene.notify("Smoke", millis(5000), &it.now).unwrap();
    assert_eq!((it.level(), it.sleeps_for()), (FULL, Some(5000)));
    it.wait(5000);
    assert_eq!(it.level(), BLANK);
}

#[test]
fn a_schedule_prints_as_it_reads_and_a_mistake_is_quoted() {
    let read = |text: &str| text.parse::<Schedule>().map(|it| it.to_string());
    let printed = "22:00-07:05 blank, 00:00-01:00 20%";
    for text in [printed, " 22:00 – 7:05 ,24:00-1:00  20 % "] {
        assert_eq!(read(text).unwrap(), printed);
    }
    assert_eq!(["", "No"].map(|text| read(text).unwrap()), ["off", "off"]);
    let mistakes = "on|22-7|22:00|22:0-7:00|22:60-7:00|24:01-7:00|22:00-7:00 101|\
        22:00-7:00 dim|10:00-7:00 pm|7:00-7:00";
    for text in mistakes.split('|') {
        let refusal = read(&format!("1:00-2:00, {text}")).unwrap_err();
        assert!(refusal.contains(&format!("\"{text}\"")), "{refusal}");
    }
    assert!(read(&["1:00-2:00"; 9].join(",")).is_err_and(|it| it.contains("at most 8")));
}
