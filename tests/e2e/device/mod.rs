//! From the kernel's USB/IP messages, through the bridge and the daemon, to the emulated glass.

mod kernel;

use std::fs;
use std::io::{Read, Write};
use std::net::Shutdown;

use rustix::process::Signal;

use crate::support::{Art, Daemon, Run, wait_until};
use kernel::{Kernel, submit, xrgb};

fn config(keys: &str) -> String {
    Daemon::emulated("main", "bg16080a") + &format!("mirror = {{ kind = 'device'{keys} }}")
}

fn start() -> (Daemon, Kernel) {
    (Daemon::start(&config("")), Kernel::new())
}

fn stripes(period: usize) -> Art {
    Art::from_fn(160, 80, |x, y| (x + y).is_multiple_of(period))
}

#[track_caller]
fn wait_for_mirror(daemon: &Daemon, words: &str) {
    wait_until(&format!("the mirror says {words:?}"), || {
        daemon.status("main").to_string().contains(words)
    });
}

#[test]
fn damage_reaches_the_glass_unasked_and_a_still_screen_wakes_no_thread() {
    let (daemon, mut kernel) = start();
    wait_for_mirror(&daemon, "sudo systemctl enable --now lcdfb-bridge");
    let _bridge = kernel.start_bridge(&daemon);
    wait_for_mirror(&daemon, "following");

    // Unlike a snapshot, the status does not make the mirror read its source.
    let frames = || {
        daemon.status("main")["counters"]["frames"]
            .as_u64()
            .unwrap()
    };
    for period in [3, 5] {
        let before = frames();
        kernel.draw(&stripes(period));
        wait_until("a frame is sent", || frames() > before);
        assert_eq!(daemon.glass(), stripes(period));
    }

    let threads = fs::read_dir(format!("/proc/{}/task", daemon.process().id())).unwrap();
    let mut threads = threads.map(|it| it.unwrap().path());
    let mirror = threads.find(|it| fs::read(it.join("comm")).is_ok_and(|it| it == b"mirror\n"));
    let switches = || fs::read_to_string(mirror.as_ref().unwrap().join("status")).unwrap();
    wait_until("the mirror sleeps through several polling periods", || {
        let before = switches();
        std::thread::sleep(std::time::Duration::from_millis(700));
        switches()
            .lines()
            .rev()
            .take(2)
            .eq(before.lines().rev().take(2))
    });
}

#[test]
fn a_device_is_legible_and_private_by_default() {
    let daemon = Daemon::prepare(crate::support::Kind::Session, &config(""));
    let filled_in = daemon.ok(&["check", "lcdfb.toml", "--json"]);
    let filled_in: serde_json::Value = serde_json::from_str(&filled_in).unwrap();
    let main = &filled_in["display"]["main"];
    assert_eq!([&main["mirror"]["legible"], &main["private"]], [true; 2]);
}

#[test]
fn blanking_reaches_the_glass_and_keeps_the_picture() {
    let (daemon, mut kernel) = start();
    let _bridge = kernel.start_bridge(&daemon);
    kernel.draw(&stripes(3));
    kernel.request(0x64, &[0]);
    assert_eq!(daemon.glass().lit(), 0);
    kernel.request(0x64, &[1]);
    assert_eq!(daemon.glass(), stripes(3));
}

#[test]
fn a_new_bridge_finishes_the_message_that_the_old_one_saw_half_of() {
    let (mut daemon, mut kernel) = start();
    for (signal, period) in [(Signal::KILL, 3), (Signal::TERM, 4)] {
        let mut bridge = kernel.start_bridge(&daemon);
        daemon.stop(signal);
        kernel.draw(&stripes(period));

        kernel.announce(8, 2, 16, 4);
        let message = submit(1, 0, &xrgb(&Art::from_fn(16, 4, |_, _| true)));
        kernel.socket.write_all(&message[..100]).unwrap();
        daemon.launch();
        assert_eq!(daemon.glass(), stripes(period));
        bridge.signal(signal);
        assert_eq!(bridge.ended().success(), signal == Signal::TERM);

        kernel.socket.write_all(&message[100..]).unwrap();
        let _bridge = kernel.start_bridge(&daemon);
        kernel.expect_reply(256);
        let (old, in_box) = (stripes(period), |x, y| {
            (8..24).contains(&x) && (2..6).contains(&y)
        });
        let both = Art::from_fn(160, 80, |x, y| old.get(x, y) || in_box(x, y));
        assert_eq!(daemon.glass(), both);
    }
}

#[test]
fn no_change_to_the_configuration_detaches_a_device() {
    let (daemon, mut kernel) = start();
    let cases = [
        (
            config(", rotation = 90"),
            "becomes 80x160 after the next boot",
        ),
        (
            Daemon::emulated("main", "bg16080a"),
            "goes after the next boot",
        ),
        ("[display".into(), "lcdfb.toml"),
    ];
    let bridge = kernel.start_bridge(&daemon);
    kernel.draw(&stripes(3));
    drop(bridge);
    for (config, message) in cases {
        daemon.configure(&config);
        let _bridge = kernel.start_bridge(&daemon);
        kernel.draw(&stripes(3));
        let log = fs::read_to_string(daemon.path("bridge.log")).unwrap();
        assert!(log.contains(message), "{log}");
        let reload = daemon.command(&["reload"]).feed(b"");
        let said = String::from_utf8(reload.stderr).unwrap();
        assert!(said.contains(message), "{said}");
    }
}

#[test]
fn a_detach_by_someone_else_blanks_the_mirror_and_is_not_undone() {
    let (daemon, mut kernel) = start();
    let mut bridge = kernel.start_bridge(&daemon);
    kernel.draw(&stripes(3));
    wait_for_mirror(&daemon, "following");
    kernel.socket.write_all(&[0, 0, 0, 1]).unwrap();
    kernel.socket.shutdown(Shutdown::Write).unwrap();
    wait_for_mirror(&daemon, "does not exist");
    assert_eq!(daemon.glass().lit(), 0);
    assert_eq!(bridge.try_wait().unwrap(), None);
    kernel.socket.set_nonblocking(true).unwrap();
    assert!(
        kernel.socket.read(&mut [0]).is_err(),
        "half a message was answered"
    );
}

#[test]
fn a_bridge_with_no_device_says_so_and_asks_not_to_be_restarted() {
    let daemon = Daemon::with_panel("bg16080a");
    let output = daemon
        .command(&["bridge", "--config", "lcdfb.toml"])
        .feed(b"");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(said.contains("no display in lcdfb.toml has"), "{said}");
    assert_eq!(output.status.code(), Some(78));
}
