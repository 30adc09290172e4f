//! The manual's recipes for systemd, MQTT and restarts, run as they are printed.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

use crate::support::{Daemon, Kind, Process, Run, recipes, wait_until};

const PROGRAM: &str = env!("CARGO_BIN_EXE_lcdfb");

fn with_page(heading: &str) -> Daemon {
    Daemon::start(&(Daemon::emulated("main", "apu0594") + recipes(heading, "toml")[0]))
}

fn shell(daemon: &Daemon, script: &str) -> Command {
    let own = daemon.path("");
    let folders = [own.as_path(), Path::new(PROGRAM).parent().unwrap()].map(Path::display);
    let mut command = daemon.bus.program("sh");
    command.env(
        "PATH",
        format!("{}:{}:/usr/bin:/bin", folders[0], folders[1]),
    );
    command.args(["-c", script]);
    command
}

/// Has systemd check the unit, and runs its last line as systemd would for the service `backup`.
fn run_unit(daemon: &Daemon, unit: &str) {
    let unit = unit.replace("/usr/bin/lcdfb", PROGRAM);
    verify(
        daemon,
        "it@.service",
        &(unit.clone() + "Type=oneshot\nExecStart=/bin/true\n"),
    );
    let (_, line) = unit.lines().last().unwrap().split_once('=').unwrap();
    let line = line
        .replace("%i", "backup")
        .replace("%p", "backup")
        .replace("$$", "$");
    shell(daemon, line.trim_start_matches(['-', '+'])).ok();
}

fn verify(daemon: &Daemon, name: &str, unit: &str) {
    fs::write(daemon.path(name), unit).unwrap();
    let mut verify = daemon.bus.program("systemd-analyze");
    let output = verify.arg("verify").arg(daemon.path(name)).feed(b"");
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && !complaints.contains(name),
        "{complaints}"
    );
}

fn shows(daemon: &Daemon, text: &str) -> bool {
    daemon.lines().concat().contains(text)
}

#[test]
fn a_failed_service_raises_an_alarm_until_it_starts_well() {
    let daemon = Daemon::with_panel("apu0594");
    let units = recipes("An alarm when a service fails", "ini");
    run_unit(&daemon, units[0]);
    assert!(shows(&daemon, "backup"), "{:?}", daemon.lines());
    run_unit(&daemon, units[1]);
    assert!(!shows(&daemon, "backup"));
}

#[test]
fn a_timer_feeds_a_page() {
    let heading = "A timer that feeds a page";
    let (daemon, units) = (with_page(heading), recipes(heading, "ini"));
    let stand_in = "#!/bin/sh\necho Reading; seq -f 'Inst package%g' 37\n";
    fs::write(daemon.path("apt-get"), stand_in).unwrap();
    Command::new("chmod")
        .arg("+x")
        .arg(daemon.path("apt-get"))
        .ok();
    run_unit(&daemon, units[0]);
    assert!(shows(&daemon, "37"), "{:?}", daemon.lines());
    fs::write(daemon.path("updates.service"), units[0]).unwrap();
    verify(&daemon, "updates.timer", units[1]);
}

/// A shell and its pipeline, which are killed when this is dropped.
struct Pipeline(Process);

impl Drop for Pipeline {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
    }
}

#[test]
fn mqtt_messages_reach_their_widgets() {
    let daemon = with_page("MQTT");
    let address = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();
    let port = address.port().to_string();
    let broker = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/target/unpacked/usr/sbin/mosquitto"
    );
    // With no configuration, it listens only on loopback.
    let _broker = Process::spawn(
        Command::new(broker)
            .args(["-p", &port])
            .stderr(Stdio::null()),
    );
    wait_until("the broker listens", || TcpStream::connect(address).is_ok());

    let broker = format!("-h 127.0.0.1 -p {port}");
    let script = recipes("MQTT", "sh")[0].replace("-h broker", &broker);
    let _loop = Pipeline(Process::spawn(shell(&daemon, &script).process_group(0)));
    for message in ["absent -m 1", "door -m '$(id) open'", "boiler -m 61"] {
        shell(
            &daemon,
            &format!("mosquitto_pub {broker} -r -t panel/{message}"),
        )
        .ok();
    }
    wait_until("both show", || {
        shows(&daemon, "$(id) open") && shows(&daemon, "61°C")
    });
}

#[test]
fn the_client_waits_for_the_daemon_and_returns_after_each_restart() {
    let mut daemon = Daemon::prepare(Kind::Session, &Daemon::emulated("main", "apu0594"));
    let script = recipes("A client that survives a restart of the daemon", "python")[0];
    let mut python = daemon.bus.program("/usr/bin/python3");
    python.env("DBUS_SYSTEM_BUS_ADDRESS", &daemon.bus.address);
    let _client = Process::spawn(python.args(["-c", script]).stdout(Stdio::null()));
    for signal in [Signal::KILL, Signal::TERM, Signal::TERM] {
        daemon.launch();
        wait_until("the time shows", || shows(&daemon, ":"));
        daemon.stop(signal);
    }
}
