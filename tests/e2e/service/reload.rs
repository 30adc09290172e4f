//! Reading the configuration again.

use rustix::process::Signal;

use super::python::Python;
use super::*;
use crate::support::wait_until;

fn with_clients(panel: &str) -> (Daemon, Python) {
    let daemon = Daemon::with_panel(panel);
    daemon.script("text Status");
    let mut python = Python::connect(&daemon);
    python.ok("(s := display.CreateSurface({'y': '50%'}))");
    python.ok("display.SetWidget(s, 'it', 'label', {'value': 'Client'})");
    (daemon, python)
}

#[test]
fn a_reload_keeps_what_clients_have_drawn() {
    let (daemon, mut python) = with_clients(SMALL);
    let before = daemon.glass();
    daemon.configure(&(Daemon::emulated("main", SMALL) + "plan = 'plain'"));
    daemon.script("reload");
    assert_eq!(daemon.status("main")["plan"], "plain");
    assert_eq!(daemon.glass(), before);
    python.ok("display.SetValues(s, {'it': 'Still mine'})");
    assert_ne!(daemon.glass(), before);
}

#[test]
fn a_reload_to_another_panel_keeps_what_clients_have_drawn() {
    let (daemon, mut python) = with_clients(SMALL);
    daemon.configure(&Daemon::emulated("main", LARGE));
    daemon.script("reload");
    python.ok("display.SetValues(s, {'it': 'Still mine'})");
    assert_eq!(daemon.glass(), daemon.frame());
    assert!(daemon.glass().crop(0, 120, 320, 120).lit() > 0);

    daemon.configure(&Daemon::emulated("main", CHARACTERS));
    daemon.script("reload");
    assert_eq!(daemon.lines()[0], "Status          ");
}

#[test]
fn a_bad_file_leaves_the_old_one_in_force() {
    let (daemon, mut python) = with_clients(CHARACTERS);
    daemon.configure(&(Daemon::emulated("main", CHARACTERS) + "on_stpo = 'keep'"));
    let error = daemon.fails(&["reload"]);
    assert_says(&error, "lcdfb.toml:4: ");
    assert_says(&error, "did you mean \"on_stop\"?");
    let reload = "bus.get_object(NAME, '/org/lcdfb1').Reload(dbus_interface=NAME + '.Manager')";
    python.refused("InvalidConfiguration", reload);
    fs::remove_file(daemon.path("lcdfb.toml")).unwrap();
    daemon.process().signal(Signal::HUP);
    wait_until("all three are logged", || {
        daemon.logged("the old configuration stays") == 3
    });
    assert_eq!(daemon.lines(), ["Status          ", "Client          "]);
}

#[test]
fn displays_are_added_and_removed_without_touching_the_others() {
    let (daemon, _python) = with_clients(SMALL);
    let (main, side) = (
        Daemon::emulated("main", SMALL),
        Daemon::emulated("side", LARGE),
    );
    daemon.script("clear");
    let writes = || daemon.status("main")["counters"]["writes"].clone();
    let before = writes();
    daemon.configure(&format!("{main}{side}"));
    daemon.process().signal(Signal::HUP);
    wait_until("it is there", || daemon.status("side")["state"] == "ready");
    assert_says(&daemon.fails(&["clear"]), "--display: main, side");
    daemon.script("text Beside --display side");
    assert!(daemon.glass_of("side").lit() > 0);

    daemon.configure(&main);
    daemon.script("reload");
    assert_says(
        &daemon.fails(&["clear", "--display=side"]),
        "the daemon has: main",
    );
    assert_eq!(writes(), before);
}
