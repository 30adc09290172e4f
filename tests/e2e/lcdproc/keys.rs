//! Delivery of button presses to clients and menus.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::fixture::{Fixture, PANELS};
use super::screens::labelled;
use crate::support::{Process, wait_until};

#[test]
fn a_press_reaches_the_lcdproc_client_and_dbus() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.run("client_add_key -exclusively F1");
    let mut listen = fixture.daemon.command(&["key", "listen", "--count", "1"]);
    let mut listener = Process::spawn(listen.stdout(Stdio::piped()));
    wait_until("the listener has heard a key", || {
        fixture.press("F1");
        client.expect(&["key F1"]);
        listener.try_wait().unwrap().is_some()
    });
    let mut heard = BufReader::new(listener.stdout.take().unwrap()).lines();
    assert_eq!(heard.next().unwrap().unwrap(), "F1");
}

#[test]
fn a_surface_with_focus_keeps_even_a_reserved_key() {
    let fixture = Fixture::still("apu0594");
    let (daemon, mut client) = (&fixture.daemon, fixture.client());
    client.run("client_add_key -exclusively F1 F2");
    daemon.ok(&["surface", "set", "pin", "focus=yes"]);
    fixture.press("F1");
    daemon.ok(&["surface", "remove", "pin"]);
    fixture.press("F2");
    client.expect(&["key F2"]);
}

#[test]
fn a_shared_key_goes_to_the_screen_that_is_shown() {
    let fixture = Fixture::start("apu0594", "turn = 'off'");
    let (mut radio, mut clock) = (fixture.client(), fixture.client());
    radio.run(&(labelled("r", "Radio") + "client_add_key Up Down"));
    clock.run(&(labelled("c", "Clock") + "client_add_key Up Down"));
    radio.expect(&["listen r"]);
    fixture.press("Up Right Down");
    radio.expect(&["key Up", "ignore r"]);
    clock.expect(&["listen c", "key Down"]);
    fixture.shows(&["Clock"]);
}

#[test]
fn every_kind_of_item_can_be_operated_on_every_panel() {
    for panel in PANELS {
        let fixture = Fixture::still(panel);
        let mut client = fixture.client();
        client.run(
            r#"client_set -name Radio
            menu_add_item "" mute checkbox Mute
            menu_add_item "" band ring Band -strings "FM\tAM"
            menu_add_item "" volume slider Volume -value 40 -stepsize 5
            menu_add_item "" preset numeric Preset -value 7 -maxvalue 20
            menu_add_item "" name alpha Name -value BBC
            menu_add_item "" host ip Host -value 10.0.0.1
            menu_add_item "" more menu More
            menu_add_item more off action "Turn off" -menu_result quit"#,
        );
        let back = "enter _client_menu_";
        let away = "leave _client_menu_";
        let steps: [(&str, &[&str], &[&str]); 14] = [
            ("Escape", &[], &["Menu", "Radio"]),
            ("Enter Enter", &[back, "update mute on"], &["Radio", "Mute"]),
            ("Down Right", &["update band 1"], &["Band", "AM"]),
            ("Down Enter", &[away, "enter volume"], &["Volume", "40"]),
            ("Up", &["plus volume 45"], &["45"]),
            ("Enter Down", &["leave volume", back], &["Preset"]),
            ("Enter Up", &[away, "enter preset"], &["17"]),
            (
                "Enter Enter",
                &["update preset 17", "leave preset", back],
                &[],
            ),
            ("Down Enter Down", &[away, "enter name"], &["Name", "ABC"]),
            ("Escape", &["leave name", back], &["Name", "BBC"]),
            ("Down Enter", &[away, "enter host"], &["010.000.000.001"]),
            ("Escape Down", &["leave host", back], &["More"]),
            ("Enter", &[away, "enter more"], &["More", "Turn off"]),
            ("Enter", &["select off", "leave more"], &[]),
        ];
        for (keys, events, words) in steps {
            fixture.press(keys);
            for event in events {
                client.expect(&[&format!("menuevent {event}")]);
            }
            fixture.shows(words);
        }
        fixture.shows_exactly(&[]);
    }
}

#[test]
fn a_snapshot_shows_no_character_of_a_password() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    client.run("client_set -name Door");
    client.run("menu_add_item {} pin alpha PIN -value 123 -password_char *\nmenu_goto pin");
    client.expect(&["menuevent enter pin"]);
    wait_until("it is masked", || fixture.daemon.lines()[1].trim() == "█**");
    fixture.press("Up Enter");
    wait_until("it stays so", || fixture.daemon.lines()[1].trim() == "*█*");
    fixture.press("7 Enter Enter");
    client.expect(&["menuevent update pin 273"]);
}

#[test]
fn deleting_the_open_menu_goes_to_its_parent() {
    let fixture = Fixture::still("apu0594");
    let mut client = fixture.client();
    assert_eq!(
        client.ask("menu_del_item {} a"),
        ["huh? Client has no menu"]
    );
    client.run(
        "client_set -name Radio
        menu_add_item {} more menu More
        menu_add_item more off action Off
        menu_add_item {} mute checkbox Mute
        menu_goto more",
    );
    fixture.shows(&["More", "Off"]);

    client.run("menu_del_item {} more");
    fixture.shows(&["Radio", "Mute"]);
    assert_eq!(
        client.ask("menu_del_item {} off"),
        ["huh? Cannot find item"]
    );
    client.run("menu_del_item {} mute");
    fixture.shows_exactly(&[]);
}
