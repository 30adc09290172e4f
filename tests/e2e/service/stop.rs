//! How the daemon starts and ends, and what it leaves on the glass.

use rustix::process::Signal;

use super::*;
use crate::support::{Kind, Process, wait_until};

/// Returns what the log says was left on the glass, and the pixels of `Running` and of `Closed`.
fn left_behind(panel: &str, on_stop: &str, signal: Signal) -> (String, [usize; 2]) {
    let config = format!("{}on_stop = {on_stop}", Daemon::emulated("main", panel));
    let mut daemon = Daemon::prepare(Kind::Session, &config);
    daemon.launch_as(daemon.invocation().env("LCDFB_LOG", "debug"));
    let [closed, running] = ["Closed", "Running"].map(|text| {
        daemon.ok(&["text", text]);
        daemon.glass().lit()
    });
    assert!(daemon.stop(signal).success());
    let log = daemon.log();
    let (_, left) = log.split_once("left on the emulated glass: ").unwrap();
    (left.trim_end().into(), [running, closed])
}

#[test]
fn a_stopping_daemon_leaves_its_message() {
    for (panel, text) in PANELS.into_iter().zip(["", "", "Closed"]) {
        let (left, [_, closed]) = left_behind(panel, "{ message = 'Closed' }", Signal::TERM);
        assert_eq!(left, format!("{closed} pixels, {text:?}"));
    }
}

#[test]
fn a_stopping_daemon_clears_the_glass() {
    for panel in PANELS {
        let (left, _) = left_behind(panel, "'clear'", Signal::INT);
        assert_eq!(left, "0 pixels, \"\"");
    }
}

#[test]
fn a_stopping_daemon_keeps_the_picture() {
    for (panel, text) in PANELS.into_iter().zip(["", "", "Running"]) {
        let (left, [running, _]) = left_behind(panel, "'keep'", Signal::TERM);
        assert_eq!(left, format!("{running} pixels, {text:?}"));
    }
}

#[test]
fn the_daemon_stops_while_its_panel_is_offline() {
    let mut daemon = Daemon::with_panel(LARGE);
    daemon.script("inject unplug");
    wait_until("it waits", || daemon.status("main")["state"] == "waiting");
    assert!(daemon.stop(Signal::TERM).success());
}

#[test]
fn a_bad_configuration_or_a_second_daemon_is_refused() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("text First");
    assert_says(
        &daemon.invocation().fails(),
        "another lcdfb daemon is running",
    );
    daemon.configure(&Daemon::emulated("main", "apu0549"));
    assert_says(&daemon.invocation().fails(), "lcdfb.toml:2: ");
    assert_eq!(daemon.lines()[0], "First           ");
}

#[test]
fn a_daemon_that_loses_its_bus_saves_and_fails_so_that_it_is_started_again() {
    let mut daemon = Daemon::prepare(Kind::Session, &Daemon::emulated("main", CHARACTERS));
    let log = fs::File::create(daemon.path("log")).unwrap();
    let mut process = Process::spawn(daemon.invocation().stderr(log));
    wait_until("it serves", || daemon.bus.has_daemon());
    daemon.script("text Saved");
    daemon.bus = crate::support::Bus::start(Kind::Session);
    assert_eq!(process.ended().code(), Some(1));
    assert_says(&daemon.log(), "the connection to the session bus was lost");
    daemon.launch();
    assert_eq!(daemon.lines()[0], "Saved           ");
}
