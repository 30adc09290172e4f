//! What survives a restart or a power cut.

use rustix::process::Signal;

use super::python::Python;
use super::*;
use crate::support::{Kind, wait_until};

fn saved(daemon: &Daemon) -> String {
    fs::read_to_string(daemon.path("state/main.json")).unwrap_or_default()
}

fn start_with_state(panel: &str, state: &[u8]) -> Daemon {
    let mut daemon = Daemon::prepare(Kind::Session, &Daemon::emulated("main", panel));
    fs::write(daemon.path("state/main.json"), state).unwrap();
    daemon.launch();
    daemon
}

#[test]
fn text_named_surfaces_and_settings_survive_a_restart() {
    for panel in PANELS {
        let mut daemon = Daemon::with_panel(panel);
        daemon.script(
            "text Status
             surface set named y=50% expire=1h
             widget set named level bar x=50% value=40
             draw named text text=Drawn
             panel backlight=30",
        );
        let before = daemon.glass();
        let mut python = Python::connect(&daemon);
        python.ok("display.CreateSurface({}), display.Notify('Passing', 3600000)");
        daemon.stop(Signal::TERM);
        daemon.launch();
        assert_eq!(daemon.glass(), before);
        assert_eq!(daemon.surfaces(), ["named"]);
        assert_eq!(daemon.json(&["panel"])["backlight"], 30);
    }
}

#[test]
fn saved_content_and_its_removal_survive_a_kill() {
    let mut daemon = Daemon::with_panel(CHARACTERS);
    daemon.script(
        "surface set named y=9
         widget set named it label value=Kept
         text Status",
    );
    wait_until("it is saved", || saved(&daemon).contains("Status"));
    daemon.stop(Signal::KILL);
    daemon.launch();
    assert_eq!(daemon.lines(), ["Status          ", "Kept            "]);

    daemon.script("clear");
    wait_until("it is saved", || !saved(&daemon).contains("Status"));
    daemon.stop(Signal::KILL);
    daemon.launch();
    assert_eq!(daemon.lines(), [BLANK_LINE, "Kept            "]);
}

#[test]
fn a_damaged_or_newer_state_file_is_set_aside_and_reported() {
    let whole = include_bytes!("state-version1.json");
    for (state, cause) in [
        (&whole[..whole.len() / 2], "EOF"),
        (b"", "EOF"),
        (&[0; 4096], "expected value"),
        (br#"{"version": 2, "scene": {}}"#, "version 2"),
    ] {
        let mut daemon = start_with_state(SMALL, state);
        assert_says(&daemon.log(), cause);
        assert_says(&daemon.log(), "set aside as");
        assert_eq!(daemon.glass().lit(), 0);
        daemon.script("text Afresh");
        daemon.stop(Signal::TERM);
        assert_says(&saved(&daemon), "Afresh");
        let aside = fs::read(daemon.path("state/main.json.damaged"));
        assert_eq!(aside.unwrap(), state);
    }
}

/// The sample is frozen: every later release has to read it. One of its surfaces has expired.
#[test]
fn a_file_of_format_version_1_is_read() {
    let daemon = start_with_state(SMALL, include_bytes!("state-version1.json"));
    assert_eq!(daemon.logged("WARN"), 0);
    assert_eq!(daemon.surfaces(), ["gauge", "sketch", "log"]);
    assert_eq!(daemon.json(&["panel"])["backlight"], 30);
    assert_eq!(
        daemon.glass().trimmed(),
        [
            "#..#...#.....##############..#..............#...",
            "#..#.........#............#...#.............#...",
            "####..##.....#.###........#....#........##..#..#",
            "#..#...#.....#.###........#.....#......#..#.###.",
            "#..#...#.....#.###........#......#.....#..#.#..#",
            "#..#..###....#............#.......#.....##..#..#",
            ".............##############........#............",
        ]
    );
}

#[test]
fn pictures_and_cells_of_format_version_1_are_read() {
    let picture = br#"{"version": 1, "scene": {
        "status": {"picture": [[{"width": 4, "height": 2, "rows": "9060"}, 0]]}}}"#;
    let glass = start_with_state(SMALL, picture).glass();
    assert_eq!(glass.trimmed(), ["#..#", ".##."]);

    let cells = br#"{"version": 1, "scene": {"surfaces": [{
        "uid": 0, "options": {"name": "it"}, "expires": null, "terminal": null, "widgets": [],
        "drawing": {"cells": [[["o", [0, 0, 0, 12, 18, 18, 12, 0]], ["k", null]]]}}]}}"#;
    assert_eq!(start_with_state(CHARACTERS, cells).lines()[0].trim(), "ok");
}

#[test]
fn a_disk_that_cannot_be_written_is_reported_once_and_tried_again() {
    let mut daemon = Daemon::with_panel(CHARACTERS);
    let obstacle = daemon.path("state/main.json.new");
    fs::create_dir(&obstacle).unwrap();
    daemon.script("text Unsaved");
    wait_until("the failure is logged", || daemon.logged("cannot save") > 0);
    fs::remove_dir(obstacle).unwrap();
    assert_eq!(daemon.lines()[0], "Unsaved         ");
    daemon.stop(Signal::TERM);
    assert_says(&saved(&daemon), "Unsaved");
    assert_eq!(daemon.logged("cannot save"), 1);
}

#[test]
fn a_file_that_cannot_be_read_is_never_overwritten_and_is_restored_once_it_can_be() {
    let mut daemon = Daemon::prepare(Kind::Session, &Daemon::emulated("main", SMALL));
    let file = daemon.path("state/main.json");
    // Opening a link to itself fails.
    std::os::unix::fs::symlink(&file, &file).unwrap();
    daemon.launch();
    daemon.script("text Lost");
    daemon.stop(Signal::TERM);
    assert!(file.is_symlink());
    assert_eq!(daemon.logged("cannot be read"), 1);

    daemon.launch();
    daemon.script("text Newer");
    fs::write(daemon.path("good"), include_bytes!("state-version1.json")).unwrap();
    fs::rename(daemon.path("good"), &file).unwrap();
    daemon.stop(Signal::TERM);
    assert_says(&saved(&daemon), "Newer");
    assert_says(&saved(&daemon), "gauge");
}

#[test]
fn a_surface_that_is_being_fed_survives_a_kill_long_after_the_last_write() {
    let mut daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("surface set job expire=10s\nwidget set job it label");
    // The first five writes take under three seconds, and the next is a minute later.
    Python::connect(&daemon).ok("[display.SetValues('job', {'it': 'Fed'}) or
        __import__('time').sleep(0.1) for _ in range(140)]");
    daemon.stop(Signal::KILL);
    daemon.launch();
    assert_eq!(daemon.lines()[0].trim(), "Fed");
}
