//! `lcdfb run`.

use std::io::Write;
use std::process::Stdio;

use rustix::process::Signal;

use super::*;
use crate::support::{Process, wait_until};

fn run(daemon: &Daemon, options: &[&str], script: &str) -> Command {
    let mut command = daemon.command(&["run"]);
    command.args(options).args(["--", "bash", "-c", script]);
    command.stdin(Stdio::null());
    command
}

#[track_caller]
fn wait_for_lines(daemon: &Daemon, lines: [&str; 2]) {
    let padded = lines.map(|line| format!("{line:16}"));
    wait_until(&format!("{lines:?} shows"), || daemon.lines() == padded);
}

#[test]
fn the_program_gets_a_terminal_of_the_glass_and_gives_its_exit_status() {
    let daemon = Daemon::with_panel(LARGE);
    let script = r#"read -rsd R -p $'\e[3;7H\e[6n' place
        echo $TERM $(stty size </dev/tty) $(tput cols) ${place#*[} >seen; exit 7"#;
    for (options, seen) in [
        (&[][..], "vt220 24 53 53 3;7\n"),
        (&["font=4x6", "y=50%"], "vt220 20 80 80 3;7\n"),
    ] {
        let output = run(&daemon, options, script).env("COLUMNS", "9").feed(b"");
        assert_eq!(output.status.code(), Some(7), "{output:?}");
        assert_eq!(fs::read_to_string(daemon.path("seen")).unwrap(), seen);
    }
    let missing = daemon.command(&["run", "--", "no-such-program"]).feed(b"");
    assert_eq!(missing.status.code(), Some(127));
    assert_says(&String::from_utf8_lossy(&missing.stderr), "no-such-program");
    let undivided = daemon.command(&["run", "htop"]).feed(b"");
    assert_eq!(undivided.status.code(), Some(2));
    assert_says(&String::from_utf8_lossy(&undivided.stderr), "put -- before");
    assert_says(&run(&daemon, &["font=none"], "").fails(), "unknown font");
    assert_eq!(daemon.surfaces(), [""; 0]);
}

#[test]
fn only_a_named_surface_keeps_the_last_screen() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("text Before");
    run(&daemon, &[], "echo gone").ok();
    assert_eq!(daemon.lines(), ["Before          ", BLANK_LINE]);
    run(&daemon, &["name=count"], "seq 20000; printf end").ok();
    assert_eq!(daemon.lines(), ["20000           ", "end             "]);
}

#[test]
fn buttons_are_keys_in_the_spelling_that_the_program_asks_for() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let script = r#"echo ready; read -r line; printf '\e[?1h\e[2J\e[H%s\n' "$(cat -v <<<"$line")"
        read -r line; [ "$line" = $'\eOB' ]"#;
    let mut run = Process::spawn(&mut run(&daemon, &["--key", "Menu=m"], script));
    wait_for_lines(&daemon, ["ready", ""]);
    daemon.script("key press Up 7 Menu Unknown F6 Enter");
    wait_for_lines(&daemon, ["^[[A7m^[[17~", ""]);
    daemon.script("key press Down Enter");
    assert!(run.ended().success());
}

#[test]
fn a_program_that_is_covered_gets_no_keys() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let _below = Process::spawn(&mut run(&daemon, &[], "printf below; cat >below"));
    wait_for_lines(&daemon, ["below", ""]);
    let _above = Process::spawn(&mut run(&daemon, &["priority=1"], "printf above; cat"));
    wait_for_lines(&daemon, ["above", ""]);
    daemon.script("key press x Enter");
    wait_for_lines(&daemon, ["x", ""]);
    assert_eq!(fs::read(daemon.path("below")).unwrap(), b"");
}

#[test]
fn signals_reach_the_program_and_nothing_is_left_behind() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let start = |traps: &str| {
        let script = format!("{traps}\nprintf ready; sleep 600 & wait");
        let process = Process::spawn(&mut run(&daemon, &[], &script));
        wait_for_lines(&daemon, ["ready", ""]);
        process
    };
    for (traps, signal, status) in [
        ("", Signal::TERM, 143),
        ("trap 'exit 5' USR1", Signal::USR1, 5),
    ] {
        let mut run = start(traps);
        run.signal(signal);
        assert_eq!(run.ended().code(), Some(status));
        assert_eq!(daemon.lines(), [BLANK_LINE; 2]);
    }
    drop(start("trap 'touch hung-up' HUP"));
    wait_until("it is hung up", || daemon.path("hung-up").exists());
    wait_for_lines(&daemon, ["", ""]);
}

#[test]
fn the_program_outlives_the_daemon_and_follows_a_rotation() {
    let mut daemon = Daemon::with_panel(LARGE);
    let script = r#"trap 'stty size >size' WINCH; printf '\e[7mready\e[?25l'
        while :; do read -rt 0.1 && exit 3; done"#;
    run(&daemon, &["name=model"], r"printf '\e[7mready'").ok();
    let expected = daemon.glass();
    daemon.script("surface remove model");
    // A clean stop saves the removal, which the kill below might not.
    daemon.stop(Signal::TERM);
    daemon.launch();
    let mut run = Process::spawn(&mut run(&daemon, &[], script));
    wait_until("the text shows", || daemon.glass() == expected);
    daemon.stop(Signal::KILL);
    daemon.launch();
    wait_until("it shows again", || daemon.glass() == expected);
    daemon.script("panel rotation=90");
    wait_until("it is told the size", || {
        fs::read_to_string(daemon.path("size")).is_ok_and(|size| size == "32 40\n")
    });
    daemon.script("key press Enter");
    assert_eq!(run.ended().code(), Some(3));
}

#[test]
fn the_users_keyboard_reaches_the_program_and_gets_its_modes_back() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let line = "stty -g >before; lcdfb run -- cat; echo $? >status; stty -g >after";
    let mut script = daemon.program("script");
    script.args(["--quiet", "--command", line, "/dev/null"]);
    script.env("SHELL", "/bin/sh").stdout(Stdio::null());
    let mut script = Process::spawn(script.stdin(Stdio::piped()));
    let mut keyboard = script.stdin.take().unwrap();
    wait_until("it runs", || daemon.surfaces().len() == 1);
    keyboard.write_all(b"typed").unwrap();
    wait_for_lines(&daemon, ["typed", ""]);
    keyboard.write_all(b"\x03").unwrap();
    assert!(script.ended().success());
    let read = |name| fs::read_to_string(daemon.path(name)).unwrap();
    assert_eq!(read("status"), "130\n");
    assert_eq!(read("after"), read("before"));
}
