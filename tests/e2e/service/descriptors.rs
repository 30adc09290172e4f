//! Clients that send more file descriptors than the daemon can hold.

use rustix::process::{Pid, Resource, Rlimit, prlimit};

use super::python::Python;
use super::*;
use crate::support::wait_until;

fn limit_descriptors(daemon: &Daemon, limit: u64) {
    let limits = Rlimit {
        current: Some(limit),
        maximum: Some(1024),
    };
    let pid = Pid::from_raw(daemon.process().id() as i32);
    prlimit(pid, Resource::Nofile, limits).unwrap();
}

fn with_surface(limit: u64) -> (Daemon, Python) {
    let daemon = Daemon::with_panel(LARGE);
    limit_descriptors(&daemon, limit);
    let mut python = Python::connect(&daemon);
    python.ok("(s := display.CreateSurface({})), (fd := memfd(bytes(9600)))");
    (daemon, python)
}

#[test]
fn a_flood_of_descriptors_behind_expensive_calls_is_refused() {
    for limit in [1024, 64] {
        let (daemon, mut python) = with_surface(limit);
        let refusals = python.ok("send(400, 'Draw', 'sa(sa{sv})', s,
                [('number', {'width': 320, 'height': 240, 'value': 888})] * 8)
             or refusals(1500, 'AttachBuffer', 'sh', s, fd)");
        assert_eq!(refusals, "['org.lcdfb1.Error.LimitExceeded']");
        python.ok("display.AttachBuffer(s, fd)");
        daemon.script("text Alive");
    }
}

#[test]
fn a_call_is_refused_while_no_descriptor_is_free() {
    let (daemon, mut python) = with_surface(3);
    let refusal = python.refused("LimitExceeded", "display.AttachBuffer(s, fd)");
    assert_says(&refusal, "no file descriptor free");
    daemon.script("text Alive");
    limit_descriptors(&daemon, 1024);
    python.ok("display.AttachBuffer(s, fd), display.CommitBuffer(s, 0, 0, 8, 8)");
}

#[test]
fn buffers_leave_descriptors_for_saving_and_reloading() {
    let (daemon, mut python) = with_surface(48);
    let attach_all = "[display.AttachBuffer(display.CreateSurface({'height': 1}), fd)
        for _ in range(48)]";
    assert_says(&python.refused("LimitExceeded", attach_all), "descriptor");
    daemon.script("reload\ntext Kept");
    wait_until("it is saved", || daemon.path("state/main.json").exists());
}

#[test]
fn a_call_with_several_descriptors_is_refused() {
    let (_daemon, mut python) = with_surface(1024);
    let refusals = python.ok("refusals(2, 'AttachBuffer', 'sah', s, [fd] * 9)");
    assert_eq!(refusals, "['org.lcdfb1.Error.LimitExceeded']");
    python.ok("display.AttachBuffer(s, fd)");
}
