//! Pages, and the sources that they and clients' widgets show.

use std::net::UdpSocket;

use rustix::process::Signal;

use super::*;
use crate::support::{Kind, Process, wait_until};

/// A daemon whose private bus stands in for the system's.
fn on_system_bus(config: &str) -> Daemon {
    let mut daemon = Daemon::prepare(Kind::System, config);
    daemon.launch();
    daemon
}

fn fake_systemd(daemon: &Daemon) -> Process {
    let script = in_project("tests/e2e/service/fake_systemd.py");
    Process::spawn(daemon.program("/usr/bin/python3").arg(script))
}

fn on_show(daemon: &Daemon) -> String {
    let listed = daemon.json(&["surface", "list"]);
    let shown = (listed.as_array().unwrap().iter()).filter(|it| it["visible"] == true);
    shown.map(|it| it["surface"].as_str().unwrap()).collect()
}

#[track_caller]
fn wait_for_line(daemon: &Daemon, line: &str) {
    wait_until(line, || daemon.lines().iter().any(|it| it.trim() == line));
}

#[test]
fn the_server_example_is_worked_by_keys_and_raises_its_alarm() {
    let config = fs::read_to_string(in_project("examples/server.toml")).unwrap();
    let mut daemon = on_system_bus(&config);
    let _systemd = fake_systemd(&daemon);
    assert_eq!(on_show(&daemon), "overview");
    for (key, page) in [
        ("Right", "network"),
        ("Escape", "overview"),
        ("Left", "services"),
    ] {
        daemon.ok(&["key", "press", key]);
        assert_eq!(on_show(&daemon), page);
    }
    let last_row = |daemon: &Daemon| daemon.glass().crop(0, 65, 160, 15);
    let before = last_row(&daemon);
    daemon.ok(&["set", "services", "backup=Backup  03:00"]);
    let after = last_row(&daemon);
    assert_ne!(after, before);

    assert_says(&daemon.fails(&["page", "alarm"]), "`when`");
    fs::write(daemon.path("ssh.service"), "failed").unwrap();
    wait_until("the alarm shows", || on_show(&daemon) == "alarm");
    daemon.script("key press Left");
    assert_eq!(on_show(&daemon), "services");
    assert_eq!(daemon.ok(&["page", "next"]), "alarm\n");
    fs::write(daemon.path("ssh.service"), "active").unwrap();
    wait_until("the alarm goes", || on_show(&daemon) == "overview");

    daemon.stop(Signal::TERM);
    daemon.launch();
    daemon.script("surface set services");
    assert_eq!(daemon.surfaces().len(), 4);
    daemon.script("page services");
    assert_eq!(last_row(&daemon), after);
}

#[test]
fn a_units_state_follows_systemd_as_it_comes_and_goes() {
    let page = "pages = [{ refresh = '100ms', widgets = [{ value = '{unit:a} {unit:b.timer}' }] }]";
    let daemon = on_system_bus(&(Daemon::emulated("main", CHARACTERS) + page));
    wait_until("both are logged", || {
        daemon.logged("cannot ask systemd") == 2
    });
    fs::write(daemon.path("b.timer"), "active").unwrap();
    let systemd = fake_systemd(&daemon);
    wait_for_line(&daemon, "inactive active");
    fs::write(daemon.path("a.service"), "failed").unwrap();
    wait_for_line(&daemon, "failed active");
    drop(systemd);
    wait_for_line(&daemon, "? ?");
}

#[test]
fn a_clients_widget_shows_a_rate_and_a_json_field() {
    let mut daemon = Daemon::with_panel(CHARACTERS);
    let file = daemon.path("it.json");
    fs::write(&file, r#"{"room": "Cellar"}"#).unwrap();
    daemon.script(&format!(
        "surface set it refresh=200ms
         widget set it room label sources=yes value={{json:{}#/room}}
         widget set it rate bar sources=yes value={{rx:lo}} max=1kB/s",
        file.display()
    ));
    wait_for_line(&daemon, "Cellar");
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    wait_until("the traffic fills the bar", || {
        (socket.send_to(&[0; 50_000], socket.local_addr().unwrap())).unwrap();
        daemon.lines()[1] == "█".repeat(16)
    });
    daemon.stop(Signal::TERM);
    fs::write(&file, r#"{"room": "Attic"}"#).unwrap();
    daemon.launch();
    wait_for_line(&daemon, "Attic");
}

#[test]
fn the_packaged_configuration_has_a_page_for_every_size_of_glass() {
    let packaged = fs::read_to_string(in_project("config/lcdfb.toml")).unwrap();
    let own = |width, height| format!("'t6963c'\nwidth = {width}\nheight = {height}");
    let named = PANELS.map(|panel| format!("{panel:?}"));
    for panel in named
        .into_iter()
        .chain([own(240, 128), own(128, 64), own(128, 32)])
    {
        let line = format!("panel = {LARGE:?}");
        let daemon = Daemon::start(&packaged.replace(&line, &format!("panel = {panel}")));
        assert_eq!(daemon.ok(&["page", "server"]), "server\n");
        wait_until("the page is shown", || daemon.frame().lit() > 0);
    }
}
