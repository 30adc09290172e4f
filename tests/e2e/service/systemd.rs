//! The notifications that systemd would receive, on a socket of the test's own.

use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use rustix::process::Signal;

use super::*;
use crate::support::{Kind, Process, wait_until};

const WATCHDOG: Duration = Duration::from_millis(400);

struct Manager(UnixDatagram);

impl Manager {
    /// Returns once the daemon says that it is ready, and no later.
    fn start(daemon: &Daemon, watchdog: bool) -> (Self, Process) {
        let manager = Self(UnixDatagram::bind(daemon.path("notify")).unwrap());
        let mut command = daemon.invocation();
        command.env("NOTIFY_SOCKET", daemon.path("notify"));
        if watchdog {
            command.env("WATCHDOG_USEC", WATCHDOG.as_micros().to_string());
        }
        let log = fs::File::create(daemon.path("log")).unwrap();
        let process = Process::spawn(command.stderr(log));
        manager.expect("READY=1");
        (manager, process)
    }

    fn receive(&self, timeout: Duration) -> Option<String> {
        let mut message = [0; 256];
        self.0.set_read_timeout(Some(timeout)).unwrap();
        let length = self.0.recv(&mut message).ok()?;
        Some(String::from_utf8_lossy(&message[..length]).into())
    }

    #[track_caller]
    fn expect(&self, words: &str) {
        assert_says(&self.receive(Duration::from_secs(60)).unwrap(), words);
    }
}

#[test]
fn ready_means_that_the_name_is_taken_and_the_mirror_file_exists() {
    let mirror = "mirror = { kind = 'file', path = '{dir}/run/main.fb' }";
    let daemon = Daemon::prepare(Kind::Session, &(Daemon::emulated("main", SMALL) + mirror));
    let (manager, mut process) = Manager::start(&daemon, false);
    assert!(daemon.path("run/main.fb").exists());
    assert!(daemon.bus.has_daemon());

    process.signal(Signal::HUP);
    manager.expect("RELOADING=1");
    manager.expect("READY=1");
    process.signal(Signal::TERM);
    manager.expect("STOPPING=1");
    assert!(process.ended().success());
}

#[test]
fn the_watchdog_is_pinged_only_while_every_display_thread_is_alive() {
    let config = Backlight::display("main") + &Daemon::emulated("other", CHARACTERS);
    let daemon = Daemon::prepare(Kind::Session, &config);
    let light = Backlight::new(&daemon);
    let (manager, _process) = Manager::start(&daemon, true);
    // Neither an idle display nor one that waits for its panel is stuck.
    daemon.script("--display=other inject unplug\n--display=main clear");
    (0..4).for_each(|_| manager.expect("WATCHDOG=1"));

    light.block();
    daemon
        .call(&["Configure", "a{sv}", "1", "backlight", "i", "50"])
        .ok();
    wait_until("the pings stop", || manager.receive(8 * WATCHDOG).is_none());
    light.unblock();
    manager.expect("WATCHDOG=1");
}
