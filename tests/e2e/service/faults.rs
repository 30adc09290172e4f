//! Corruption, unplugging and the self-test as a client sees them. `display`'s tests time repairs.

use std::time::Duration;

use super::python::Python;
use super::*;
use crate::support::{Kind, Process, wait_until};

fn showing_text(panel: &str, repair_period: &str) -> Daemon {
    let display = Daemon::emulated("main", panel);
    let daemon = Daemon::start(&format!("{display}repair_period = '{repair_period}'"));
    daemon.ok(&["text", "All is well at 21 °C"]);
    daemon
}

fn damage_is_seen_and_then_repaired(panel: &str) {
    let daemon = showing_text(panel, "1s");
    let healthy = daemon.glass();
    for fault in ["power-loss", "corrupt-memory", "corrupt-registers"] {
        // On a busy machine the repair can happen before the snapshot.
        wait_until(&format!("{fault} shows"), || {
            daemon.ok(&["inject", fault]);
            daemon.glass() != healthy
        });
        wait_until(&format!("{fault} is repaired"), || {
            daemon.glass() == healthy
        });
    }
}

#[test]
fn the_sed1335_repairs_itself() {
    damage_is_seen_and_then_repaired(LARGE);
}

#[test]
fn the_t6963c_repairs_itself() {
    damage_is_seen_and_then_repaired(SMALL);
}

#[test]
fn the_apu0594_repairs_itself() {
    damage_is_seen_and_then_repaired(CHARACTERS);
}

#[test]
fn reinit_redraws_a_damaged_panel() {
    let daemon = showing_text(SMALL, "off");
    let healthy = daemon.glass();
    wait_until("the damage shows", || {
        daemon.script("inject corrupt-memory");
        daemon.glass() != healthy
    });
    daemon.script("reinit");
    assert_eq!(daemon.glass(), healthy);
}

#[test]
fn an_unplugged_panel_is_waited_for_and_calls_still_succeed() {
    let daemons = PANELS.map(|panel| showing_text(panel, "8s"));
    daemons.iter().for_each(|it| it.script("inject unplug"));
    for daemon in &daemons {
        wait_until("it waits", || daemon.status("main")["state"] == "waiting");
        daemon.call(&["SetText", "s", "Unseen"]).ok();
        daemon.call(&["Sync"]).ok();
        let text = daemon.command(&["text", "Meanwhile"]).feed(b"");
        assert!(text.status.success());
        assert_says(
            &String::from_utf8_lossy(&text.stderr),
            "when the panel answers",
        );
        assert_eq!(daemon.glass().lit(), 0);
    }
    // Time for several more attempts to find it, none of which may be logged.
    std::thread::sleep(Duration::from_millis(1500));
    for daemon in &daemons {
        daemon.script("inject plug");
        wait_until("it is back", || daemon.status("main")["state"] == "ready");
        assert!(daemon.glass().lit() > 0);
        assert_eq!(daemon.logged("waiting for the panel"), 1);
        assert_eq!(daemon.status("main")["counters"]["faults"], 1);
    }
    assert_eq!(daemons[2].lines()[0], "Meanwhile       ");
}

#[test]
fn a_missing_device_is_explained_and_the_api_stays_up() {
    let wiring = r#"{ kind = "i2c", address = 0x3a, reads = true, device = "{dir}/i2c-9" }"#;
    let daemon = Daemon::start(&format!(
        "display.main = {{ panel = 'apu0594', wiring = {wiring} }}"
    ));
    wait_until("it says why", || {
        daemon.ok(&["status"]).contains("i2c-9 does not exist")
    });
    daemon.script("text Later");
    let mut python = Python::connect(&daemon);
    assert_eq!(python.ok("display.Snapshot(False)[3][0]"), "Later");
    python.refused("Unavailable", "display.Snapshot(True)");
    python.refused("Unsupported", "display.Inject('plug')");
    python.refused("Unsupported", "display.PressKey('Up')");
}

#[test]
fn a_stuck_display_delays_no_other() {
    let config = Backlight::display("main") + &Daemon::emulated("other", CHARACTERS);
    let mut daemon = Daemon::prepare(Kind::Session, &config);
    let light = Backlight::new(&daemon);
    daemon.launch();
    daemon.script("--display=main clear");
    light.block();
    daemon
        .call(&["Configure", "a{sv}", "1", "backlight", "i", "50"])
        .ok();
    let mut stuck = Process::spawn(&mut daemon.call(&["Sync"]));

    daemon.call(&["SetText", "s", "Taken"]).ok();
    daemon.script("--display=other text Unhindered");
    assert!(daemon.glass_of("other").lit() > 0);
    assert_eq!(stuck.try_wait().unwrap(), None);

    light.unblock();
    assert!(stuck.ended().success());
    assert!(daemon.glass_of("main").lit() > 0);
}

#[test]
fn selftest_reports_what_it_found_and_shows_a_pattern_for_a_while() {
    let daemon = showing_text(LARGE, "8s");
    let before = daemon.glass();
    let report = daemon.ok(&["selftest", "--timeout=1h"]);
    for finding in ["32 KiB", "D6 is low", "10.0 MHz", "unchecked"] {
        assert_says(&report, finding);
    }
    assert_eq!(daemon.glass().crop(310, 0, 10, 1), ["##########"]);
    assert_eq!(daemon.json(&["selftest", "--timeout=0.1"])["failed"], false);
    wait_until("the text is back", || daemon.glass() == before);

    let daemon = showing_text(CHARACTERS, "8s");
    daemon.script("selftest --timeout=1h");
    assert_eq!(daemon.lines(), ["<0123456789ABCD>", "<abcdefghijklmn>"]);
}

#[test]
fn selftest_fails_without_a_panel_and_claims_nothing_of_a_write_only_one() {
    let panel_check = |daemon: &Daemon, exit_status| {
        let output = daemon.command(&["selftest", "--json"]).feed(b"");
        assert_eq!(output.status.code(), Some(exit_status));
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let mut findings = report["findings"].as_array().unwrap().iter();
        findings.find(|it| it["check"] == "panel").unwrap()["outcome"].clone()
    };
    let daemon = Daemon::with_panel(SMALL);
    daemon.script("inject unplug");
    assert_eq!(panel_check(&daemon, 1), "failed");

    let wiring = "wiring = { kind = 'emulated', reads = false }";
    let daemon = Daemon::start(&format!("display.main = {{ panel = '{SMALL}', {wiring} }}"));
    assert_eq!(panel_check(&daemon, 0), "unchecked");
}
