//! Clients that flood, never read or die in mid-call.

use super::python::Python;
use super::*;
use crate::support::wait_until;

/// A small call that takes the daemon milliseconds.
const EXPENSIVE: &str = "'Draw', 'sa(sa{sv})', s,
    [('number', {'width': 320, 'height': 240, 'value': 888})] * 8";

/// Allowed growth of memory, apart from code: far less than any of these clients sends.
const MAX_GROWTH: u64 = 4 << 20;

#[test]
fn a_flood_of_expensive_calls_is_overtaken_by_other_clients_and_keeps_its_own_order() {
    let daemon = Daemon::with_panel(LARGE);
    let mut python = Python::connect(&daemon);
    python.ok("(s := display.CreateSurface({})), (other := connect()[1])");
    let seen_by_other = python.ok(&format!(
        "send(800, {EXPENSIVE}) or send(1, 'RemoveSurface', 's', s) or len(other.ListSurfaces())"
    ));
    assert_eq!(seen_by_other, "1");
    assert_eq!(python.ok("len(display.ListSurfaces(timeout=600))"), "0");
}

#[test]
fn a_backlog_past_the_limit_is_refused() {
    let daemon = Daemon::with_panel(LARGE);
    let mut python = Python::connect(&daemon);
    python.ok("(s := display.CreateSurface({}))");
    let refusals = python.ok(&format!("refusals(3000, {EXPENSIVE})"));
    assert_eq!(refusals, "['org.lcdfb1.Error.LimitExceeded']");
    python.ok("display.RemoveSurface(s)");
}

#[test]
fn updates_from_a_client_that_never_reads_are_merged_and_use_no_memory() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let mut python = Python::connect(&daemon);
    python.ok("display.SetText('Before')");
    let before = daemon.memory("RssAnon:");
    python.ok("[send(1, 'SetText', 's', f'{n} ' + 'x' * 1000) for n in range(20000)] and 0");
    python.ok("send(2000, 'Snapshot', 'b', True)");
    python.ok("send(2000, 'Notify', 'su', 'x' * 10000, 0, wants_reply=False)");
    wait_until("another client has the glass", || {
        daemon.script("text Other");
        daemon.lines()[0] == "Other           "
    });
    assert!(daemon.status("main")["counters"]["frames"].as_u64() < Some(5000));
    assert!(daemon.memory("RssAnon:") < before + MAX_GROWTH);
}

#[test]
fn clients_that_die_in_mid_call_leave_nothing_behind() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script("text Before");
    let before = daemon.glass();
    let buffers = || {
        let files = fs::read_dir(format!("/proc/{}/fd", daemon.process().id())).unwrap();
        let targets = files.filter_map(|file| fs::read_link(file.ok()?.path()).ok());
        targets
            .filter(|it| it.to_string_lossy().contains("memfd"))
            .count()
    };
    let mut client = Python::connect(&daemon);
    client.ok("display.AttachBuffer(display.CreateSurface({}), memfd(bytes(1600)))");
    // The call's own copy of the descriptor can outlast the reply.
    wait_until("one buffer is open", || buffers() == 1);
    drop(client);
    for _ in 0..5 {
        // This client disconnects before the daemon can identify it.
        let mut python = Python::connect(&daemon);
        python.evaluate("send(20, 'CreateSurface', 'a{sv}', {}) or os._exit(1)");
        let mut python = Python::connect(&daemon);
        python.ok("(s := display.CreateSurface({}))");
        python.evaluate(
            "send(20, 'AttachBuffer', 'sh', s, memfd(bytes(1600))) or send(50, 'Sync', '')
             or send(20, 'CreateSurface', 'a{sv}', {}) or os._exit(1)",
        );
    }
    wait_until("all is gone", || {
        daemon.surfaces().is_empty() && buffers() == 0
    });
    assert_eq!(daemon.glass(), before);
}

#[test]
fn huge_calls_do_not_make_the_daemon_grow() {
    let daemon = Daemon::with_panel(SMALL);
    let mut python = Python::connect(&daemon);
    python.ok("display.SetText('Before')");
    let before = daemon.memory("RssAnon:");
    for megabytes in [30, 20, 20, 10] {
        let call = format!("display.SetText('x' * {megabytes}_000_000)");
        python.refused("LimitExceeded", &call);
    }
    python.ok("display.Sync()");
    assert!(daemon.memory("RssAnon:") < before + MAX_GROWTH);
}
