//! `lcdfb tail` and the surfaces that take a byte stream.

use std::io::Write;
use std::process::Stdio;

use super::*;
use crate::support::{Process, wait_until};

fn tail(daemon: &Daemon, options: &[&str], input: &str) {
    let output = daemon
        .command(&["tail"])
        .args(options)
        .feed(input.as_bytes());
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn tail_leaves_its_last_lines_and_obeys_escape_sequences() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let lines: String = (1..=20_000).map(|n| format!("line {n}\n")).collect();
    tail(&daemon, &[], &lines);
    assert_eq!(daemon.lines(), ["line 19999      ", "line 20000      "]);
    tail(
        &daemon,
        &[],
        "gone\x1b[2J\x1b[2;5H\x1b[31mred\x1b[0m\x1b[Htop",
    );
    assert_eq!(daemon.lines(), ["top             ", "    red         "]);
    daemon.script("clear");
    assert_eq!(daemon.lines(), [BLANK_LINE; 2]);
}

#[test]
fn tail_shows_lines_as_they_come_and_replaces_text_set_in_between() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let mut tail = Process::spawn(daemon.command(&["tail"]).stdin(Stdio::piped()));
    let mut input = tail.stdin.take().unwrap();
    for line in ["first", "second"] {
        writeln!(input, "{line}").unwrap();
        wait_until(line, || daemon.lines()[0].trim() == line);
        daemon.script("text Between");
    }
    drop(input);
    assert!(tail.ended().success());
}

#[test]
fn a_surface_can_be_a_terminal() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("text Log:\nsurface set log y=9");
    tail(&daemon, &["--surface", "log"], "one\ntwo\n");
    assert_eq!(daemon.lines(), ["Log:            ", "two             "]);
    let error = daemon.fails(&["tail", "--surface", "lag"]);
    assert_says(&error, "did you mean \"log\"?");
}

#[test]
fn a_full_terminal_scrolls_in_hardware() {
    let line =
        |n: u64| format!("{:050}\n", n.wrapping_mul(0x9E37_79B9_7F4A_7C15)).replace('0', "x");
    let cost_of_a_line = |plan: &str| {
        let daemon = Daemon::start(&format!(
            "{}plan = '{plan}'",
            Daemon::emulated("main", LARGE)
        ));
        daemon.script("surface set log");
        let writes = || daemon.status("main")["counters"]["writes"].as_u64();
        tail(
            &daemon,
            &["--surface=log"],
            &String::from_iter((1..40).map(line)),
        );
        let before = writes().unwrap();
        tail(&daemon, &["--surface=log"], &line(40));
        assert_eq!(daemon.glass(), daemon.frame());
        writes().unwrap() - before
    };
    let (plain, safe) = (cost_of_a_line("plain"), cost_of_a_line("safe"));
    assert!(safe * 4 < plain, "{safe} writes against {plain}");
}
