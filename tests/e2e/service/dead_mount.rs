//! Files whose reads block.

use std::fs;
use std::process::Command;

use rustix::process::Signal;

use crate::support::{Daemon, Kind, Process, Run, wait_until};

/// A new `rate` restarts the mirror.
fn config(rate: u32) -> String {
    Daemon::emulated("main", "bg16080a")
        + &format!("mirror = {{ kind = 'file', path = '{{dir}}/main.fb', rate = {rate} }}\n")
        + "pages = [{ refresh = '100ms', widgets = [{ value = '{file:{dir}/value}' }] }]\n"
}

/// Starts a daemon whose reads of the `dead` files block.
fn start(dead: &[&str]) -> Daemon {
    let mut daemon = Daemon::prepare(Kind::Session, &config(30));
    let (source, library) = (daemon.path("dead_mount.c"), daemon.path("dead_mount.so"));
    fs::write(&source, include_str!("dead_mount.c")).unwrap();
    let mut compiler = Command::new("cc");
    compiler
        .args(["-shared", "-fPIC", "-o"])
        .args([&library, &source])
        .ok();
    fs::write(daemon.path("value"), "").unwrap();
    dead.iter().for_each(|name| kill(&daemon, name));
    daemon.launch_as(daemon.invocation().env("LD_PRELOAD", library));
    daemon
}

fn kill(daemon: &Daemon, name: &str) {
    fs::write(daemon.path(&format!("{name}.dead")), "").unwrap();
}

fn revive(daemon: &Daemon, name: &str) {
    fs::remove_file(daemon.path(&format!("{name}.dead"))).unwrap();
}

fn is_stalled(daemon: &Daemon) -> bool {
    let status = daemon.status("main").to_string();
    status.contains("does not answer")
}

fn threads(daemon: &Daemon, name: &str) -> usize {
    let tasks = fs::read_dir(format!("/proc/{}/task", daemon.process().id())).unwrap();
    let names = tasks.filter_map(|task| fs::read_to_string(task.ok()?.path().join("comm")).ok());
    names.filter(|it| it.trim() == name).count()
}

#[test]
fn a_mirror_that_blocks_is_waiting_while_text_works_and_then_recovers() {
    let daemon = start(&[]);
    kill(&daemon, "main.fb");
    daemon.ok(&["text", "Hello"]);
    assert!(daemon.glass().lit() > 0 && is_stalled(&daemon));

    fs::write(daemon.path("main.fb"), [255; 160 * 80]).unwrap();
    revive(&daemon, "main.fb");
    wait_until("the mirror recovers", || !is_stalled(&daemon));
    // The page would cover the mirror.
    daemon.configure(config(30).split_once("pages").unwrap().0);
    daemon.ok(&["reload"]);
    daemon.call(&["Clear"]).ok();
    assert!(daemon.glass().lit() > 160 * 40);
}

#[test]
fn a_start_and_reloads_and_a_stop_work_and_leave_few_threads() {
    let mut daemon = start(&["main.fb", "value"]);
    assert!(is_stalled(&daemon));
    for round in 0..50 {
        // Each restart of the mirror waits a second for it.
        daemon.configure(&config(30 + round / 8));
        daemon.ok(&["reload"]);
    }
    let counts = ["mirror", "page"].map(|name| threads(&daemon, name));
    assert!(counts.iter().all(|it| (1..=4).contains(it)), "{counts:?}");

    fs::write(daemon.path("value"), "Back").unwrap();
    revive(&daemon, "value");
    wait_until("the page shows its value", || daemon.glass().lit() > 0);
    assert!(daemon.stop(Signal::TERM).success());
}

#[test]
fn calls_and_a_stop_work_while_a_reload_blocks() {
    let mut daemon = start(&[]);
    kill(&daemon, "lcdfb.toml");
    let _reload = Process::spawn(&mut daemon.command(&["reload"]));
    wait_until("the reload blocks", || threads(&daemon, "config") == 1);
    daemon.ok(&["text", "Hello"]);
    assert!(daemon.stop(Signal::TERM).success());
    assert!(daemon.log().contains("asked to stop"));
}

#[test]
fn a_page_source_that_comes_and_goes_is_logged_once() {
    let daemon = start(&[]);
    for _ in 0..3 {
        fs::write(daemon.path("value"), "WWWWWWWW").unwrap();
        wait_until("the value shows", || daemon.glass().lit() > 80);
        fs::remove_file(daemon.path("value")).unwrap();
        wait_until("the value goes", || daemon.glass().lit() < 80);
    }
    assert_eq!(daemon.log().matches("a page cannot read").count(), 1);
}

#[test]
fn state_files_that_block_leave_a_reload_and_a_stop_working_and_are_kept() {
    let mut daemon = start(&[]);
    // Waiting for each in turn would take longer than a call may.
    let names = Vec::from_iter((0..8).map(|number| format!("d{number}")));
    let mut config = String::new();
    for name in &names {
        fs::write(daemon.path(&format!("state/{name}.json")), "unread").unwrap();
        kill(&daemon, &format!("state/{name}.json"));
        config += &Daemon::emulated(name, "apu0594");
    }
    daemon.configure(&config);
    daemon.ok(&["reload"]);
    assert_eq!(daemon.log().matches(".json does not answer").count(), 8);
    daemon.ok(&["--display", "d0", "text", "Hello"]);
    assert!(daemon.stop(Signal::TERM).success());
    assert_eq!(fs::read(daemon.path("state/d0.json")).unwrap(), b"unread");
}
