//! The programs in `examples/`.

use std::io::Write;
use std::process::Stdio;

use rustix::process::Signal;

use super::*;
use crate::support::{Art, Process, wait_until};

fn example(daemon: &Daemon, name: &str) -> Command {
    daemon.program(in_project("examples").join(name).to_str().unwrap())
}

#[test]
fn the_kiosk_has_a_page_an_alarm_that_expires_and_a_client_that_is_killed() {
    let daemon = Daemon::with_panel(LARGE);
    let below_the_clock = || -> Art { daemon.glass().crop(0, 30, 320, 210) };
    example(&daemon, "kiosk/page.sh").ok();
    let page = below_the_clock();
    assert!(page.lit() > 5000, "{page:?}");

    let mut job = Process::spawn(example(&daemon, "kiosk/progress.py").stdin(Stdio::piped()));
    writeln!(job.stdin.as_mut().unwrap(), "100").unwrap();
    wait_until("the bar is full", || {
        daemon.glass().crop(300, 228, 10, 1) == ["##########"]
    });
    let with_bar = below_the_clock();
    assert_eq!(with_bar.crop(0, 0, 320, 186), page.crop(0, 0, 320, 186));

    example(&daemon, "kiosk/alarm.sh")
        .args(["Door 12 is open", "1h"])
        .ok();
    let listed = daemon.json(&["surface", "list"]);
    let visible = [0, 1, 2].map(|index| &listed[index]["visible"]);
    assert_eq!(visible, [false, false, true]);
    assert_ne!(below_the_clock(), with_bar);
    example(&daemon, "kiosk/alarm.sh")
        .args(["Door 12 is open", "200ms"])
        .ok();
    wait_until("the alarm expires", || below_the_clock() == with_bar);

    job.signal(Signal::KILL);
    wait_until("the bar goes", || below_the_clock() == page);
}

#[test]
fn the_weather_job_updates_its_surface_by_name() {
    let daemon = Daemon::with_panel(SMALL);
    let humidity_bar = |percent| {
        example(&daemon, "weather.sh").args(["21.5", percent]).ok();
        daemon.glass().crop(60, 70, 95, 1).lit()
    };
    assert_eq!([humidity_bar("0"), humidity_bar("100")], [0, 95]);
    assert_eq!(daemon.surfaces(), ["weather"]);
}

#[test]
fn the_player_needs_only_busctl() {
    let daemon = Daemon::with_panel(CHARACTERS);
    example(&daemon, "player.sh")
        .args(["Clair de lune", "50"])
        .ok();
    daemon.script("snapshot it.txt");
    let shown = fs::read_to_string(daemon.path("it.txt")).unwrap();
    assert_eq!(shown, "Clair de lune   \n▶ █████      50%\n");
    assert_eq!(daemon.glass(), daemon.frame());
}

#[test]
fn the_rust_client_moves_its_wave_until_a_key_is_pressed() {
    let wave = Path::new(env!("CARGO_BIN_EXE_lcdfb")).with_file_name("examples/wave");
    // `cargo test` builds the examples, unless it is told to run only some targets.
    if !wave.exists() {
        Command::new(env!("CARGO"))
            .args(["build", "--example", "wave"])
            .ok();
    }
    let daemon = Daemon::with_panel(SMALL);
    let mut wave = Process::spawn(&mut daemon.program(wave.to_str().unwrap()));
    wait_until("the wave is drawn", || daemon.glass().lit() > 0);
    let first = daemon.glass();
    assert_eq!(first.crop(0, 0, 160, 20).lit(), 0);
    assert_eq!(first.crop(0, 60, 160, 20).lit(), 160 * 20);
    wait_until("it moves", || daemon.glass() != first);
    daemon.script("key press Escape");
    assert!(wave.ended().success());
    wait_until("its surface goes", || daemon.glass().lit() == 0);
}
