//! Screens and widgets, on the glass.

use embedded_graphics_unicodefonts::MONO_5X8;

use super::client::Client;
use super::fixture::{Fixture, PANELS, Reader};
use crate::support::wait_until;

/// A screen with one line of text.
pub fn labelled(id: &str, text: &str) -> String {
    format!("screen_add {id}\nwidget_add {id} w string\nwidget_set {id} w 1 1 {{{text}}}\n")
}

#[test]
fn each_panel_says_its_size_and_shows_text_in_either_encoding() {
    let sizes = [
        "32 hgt 12 cellwid 10 cellhgt 20",
        "22 hgt 6 cellwid 7 cellhgt 13",
        "16 hgt 2 cellwid 5 cellhgt 8",
    ];
    for (panel, size) in PANELS.into_iter().zip(sizes) {
        let fixture = Fixture::still(panel);
        let mut client = Client::connect(fixture.port);
        let greeting = format!("connect LCDproc 0.5.9 protocol 0.3 lcd wid {size}");
        assert_eq!(client.ask("hello"), [greeting]);
        client.run(&(labelled("s", "Café €5") + "widget_add s old string"));
        assert_eq!(client.ask(b"widget_set s old 3 2 Men\xFC"), ["success"]);
        fixture.shows_exactly(&["Café €5", "  Menü"]);

        drop(client);
        fixture.shows_exactly(&[]);
    }
}

#[test]
fn the_font_sets_the_size() {
    let mut fixture = Fixture::start("bg16080a", "font = '5x8'\nheartbeat = false");
    fixture.reader = Some(Reader::new(&MONO_5X8));
    let mut client = Client::connect(fixture.port);
    assert!(client.ask("hello")[0].ends_with("wid 32 hgt 10 cellwid 5 cellhgt 8"));
    client.run("screen_add s\nwidget_add s w string\nwidget_set s w 30 10 end");
    fixture.wait_for("the corner", |rows| rows[9].ends_with(" end"));
}

#[test]
fn bars_grow_by_single_pixels() {
    for panel in ["cfag320240c0", "bg16080a"] {
        let fixture = Fixture::still(panel);
        let mut client = fixture.client();
        client.run("screen_add s\nwidget_add s h hbar\nwidget_add s v vbar");
        client.expect(&["listen s"]);
        for length in [1, 2, 13, 14, 41] {
            client.run(&format!(
                "widget_set s h 2 2 {length}\nwidget_set s v 1 1 0"
            ));
            assert_eq!(fixture.daemon.glass().trimmed().size().0, length);
            client.run(&format!(
                "widget_set s h 1 1 0\nwidget_set s v 2 5 {length}"
            ));
            assert_eq!(fixture.daemon.glass().trimmed().size().1, length);
        }
    }
}

#[test]
fn the_character_panel_has_bars_icons_and_big_digits() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.run(
        "screen_add s
        widget_add s h hbar
        widget_set s h 1 1 12
        widget_add s i icon
        widget_set s i 1 2 PLAY
        widget_add s n num
        widget_set s n 14 7",
    );
    client.expect(&["listen s"]);
    let glass = fixture.daemon.glass();
    assert_eq!(glass.crop(0, 0, 18, 1), ["#####.#####.##...."]);
    assert_ne!(glass.crop(0, 9, 6, 9).lit(), 0);
    let seven = glass.crop(78, 0, 18, 18);
    assert_eq!(seven.crop(0, 0, 18, 1), ["#####.#####.#####."]);
    assert_eq!(seven.crop(0, 16, 18, 1), ["............#####."]);
}

#[test]
fn a_progress_bar_lies_between_its_labels_or_brackets() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.run("screen_add s\nwidget_add s p pbar\nwidget_set s p 1 1 7 400 E F");
    fixture.wait_for("the labels", |rows| rows[0].starts_with('E'));
    assert_eq!(fixture.rows()[0].chars().nth(6), Some('F'));
    let bar = fixture.daemon.glass().crop(6, 3, 18, 1);
    assert_eq!(bar, ["#####.#####......."]);

    client.run("widget_set s p 1 1 7 0");
    fixture.shows_exactly(&["[     ]"]);
}

#[test]
fn a_frame_clips_its_widgets_and_lets_them_be_deleted() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.run(
        "screen_add s
        widget_add s f frame
        widget_set s f 3 2 6 2 4 1 v 0
        widget_add s w string -in f
        widget_set s w 1 1 overflow",
    );
    fixture.shows_exactly(&["", "  over"]);
    let refusal = client.ask("widget_add s x string -in w");
    assert_eq!(refusal, ["huh? Error finding frame"]);
    client.run("widget_del s w");
    fixture.shows_exactly(&[]);
}

#[test]
fn the_heartbeat_shows_unless_the_screen_turns_it_off() {
    let fixture = Fixture::start("bg16080a", "");
    let mut client = fixture.client();
    client.run("screen_add s");
    let mut hearts = std::collections::BTreeSet::new();
    wait_until("both hearts have shown", || {
        hearts.insert(fixture.daemon.glass().crop(150, 1, 7, 13).lit());
        hearts.range(1..).count() == 2
    });
    client.run("screen_set s -heartbeat off");
    assert_eq!(fixture.daemon.glass().lit(), 0);
}

#[test]
fn screens_take_turns_and_an_alert_interrupts_them() {
    let fixture = Fixture::start("apu0594", "turn = '250ms'");
    let (mut client, mut alarm) = (fixture.client(), fixture.client());
    client.run(&(labelled("a", "First") + &labelled("b", "Second")));
    client.expect(&["listen a", "ignore a", "listen b", "ignore b", "listen a"]);

    alarm.run(&(labelled("s", "Fire") + "screen_set s -priority alert"));
    fixture.shows(&["Fire"]);
    alarm.run("screen_set s -timeout 2");
    alarm.expect(&["listen s", "ignore s"]);
    assert_eq!(alarm.ask("screen_del s"), ["huh? Unknown screen id"]);
    fixture.shows(&["First"]);
    fixture.shows(&["Second"]);
}

#[test]
fn screens_share_the_glass_with_surfaces_by_priority() {
    let fixture = Fixture::still("apu0594");
    fixture.daemon.ok(&["text", "Status"]);
    let mut client = fixture.client();
    client.run(&labelled("s", "LCDproc"));
    client.expect(&["listen s"]);
    fixture.shows_exactly(&["LCDproc"]);

    fixture.daemon.ok(&["surface", "set", "app", "priority=5"]);
    client.expect(&["ignore s"]);
    fixture.shows_exactly(&[]);

    client.run("screen_set s -priority foreground");
    client.expect(&["listen s"]);
    fixture.shows_exactly(&["LCDproc"]);

    fixture.daemon.ok(&["surface", "remove", "app"]);
    client.run("screen_set s -priority background");
    fixture.shows(&["Status"]);
    fixture.daemon.ok(&["clear"]);
    fixture.shows_exactly(&["LCDproc"]);
}
