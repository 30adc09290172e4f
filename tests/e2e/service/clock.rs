//! Steps of the clock and changes of zone. The daemon gets its time from libfaketime.

use rustix::process::Signal;

use super::*;
use crate::support::{Kind, wait_until};

fn library() -> PathBuf {
    let folders = fs::read_dir("/usr/lib")
        .unwrap()
        .map(|it| it.unwrap().path());
    let mut files = folders.map(|it| it.join("faketime/libfaketimeMT.so.1"));
    (files.find(|it| it.exists())).expect("libfaketime is missing; scripts/test installs it")
}

fn replace(daemon: &Daemon, name: &str, content: impl AsRef<[u8]>) {
    fs::write(daemon.path("next"), content).unwrap();
    fs::rename(daemon.path("next"), daemon.path(name)).unwrap();
}

/// `offset` is from the real time, such as `-3d`.
fn set_clock(daemon: &Daemon, offset: &str) {
    replace(daemon, "offset", offset);
}

/// Writes a TZif file of version 1, with no transitions.
fn set_zone(daemon: &Daemon, hours_east: i32) {
    let counts = [0, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
    let offset = (hours_east * 3600).to_be_bytes();
    let file = [&b"TZif"[..], &[0; 16], &counts, &offset, b"\0\0ABC\0"].concat();
    replace(daemon, "zone", file);
}

fn launch(daemon: &mut Daemon) {
    let mut invocation = daemon.invocation();
    invocation
        .env("LD_PRELOAD", library())
        .env("FAKETIME_TIMESTAMP_FILE", daemon.path("offset"))
        .env("FAKETIME_NO_CACHE", "1")
        .env("FAKETIME_DONT_FAKE_MONOTONIC", "1")
        .env("LCDFB_TIMESYNC_FOLDER", daemon.path("timesync"))
        .env("TZ", daemon.path("zone"));
    daemon.launch_as(&mut invocation);
}

fn boot(offset: &str) -> Daemon {
    let mut daemon = Daemon::prepare(Kind::Session, &Daemon::emulated("main", CHARACTERS));
    set_clock(&daemon, offset);
    set_zone(&daemon, 0);
    launch(&mut daemon);
    daemon
}

/// In seconds since 1970.
fn saved_expiry(daemon: &Daemon) -> Option<i64> {
    let file = fs::read(daemon.path("state/main.json")).ok()?;
    let state: serde_json::Value = serde_json::from_slice(&file).unwrap();
    Some(state["scene"]["surfaces"][0]["expires"].as_i64()? / 1000)
}

#[test]
fn a_surface_made_before_a_step_survives_a_crash_after_it() {
    let mut daemon = boot("-3d");
    daemon.script("surface set job expire=24h");
    wait_until("it is saved", || saved_expiry(&daemon).is_some());
    let before = saved_expiry(&daemon).unwrap();
    set_clock(&daemon, "+0d");
    wait_until("it is saved again", || {
        saved_expiry(&daemon) > Some(before + 2 * 86_400)
    });
    daemon.stop(Signal::KILL);
    launch(&mut daemon);
    assert_eq!(daemon.surfaces(), ["job"]);
}

#[test]
fn a_surface_that_expired_while_the_power_was_off_goes_once_the_time_is_known() {
    let mut daemon = boot("-3d");
    daemon.script("surface set job expire=24h\nsurface set other expire=7d");
    daemon.stop(Signal::TERM);
    // After a boot, the clock starts from when the system last saved it.
    set_clock(&daemon, "-73h");
    launch(&mut daemon);
    assert_eq!(daemon.surfaces(), ["job", "other"]);
    set_clock(&daemon, "+0d");
    wait_until("it is gone", || daemon.surfaces() == ["other"]);
    assert_eq!(daemon.logged("surface \"job\" has expired"), 1);
}

/// The clock is three days behind until after the restart, when it is at `offset`.
fn assert_survives_a_restart_and_then_a_step(daemon: &mut Daemon, offset: &str) {
    daemon.script("surface set job expire=24h");
    daemon.stop(Signal::TERM);
    let before = saved_expiry(daemon).unwrap();
    set_clock(daemon, offset);
    launch(daemon);
    set_clock(daemon, "+0d");
    wait_until("it is saved again", || {
        saved_expiry(daemon) > Some(before + 2 * 86_400)
    });
    assert_eq!(daemon.surfaces(), ["job"]);
}

#[test]
fn a_surface_saved_under_a_wrong_clock_survives_a_restart_and_then_a_step() {
    assert_survives_a_restart_and_then_a_step(&mut boot("-3d"), "-3d");
}

#[test]
fn a_surface_saved_before_timesyncd_set_the_clock_survives_a_boot_and_then_a_step() {
    let mut daemon = boot("-3d");
    daemon.stop(Signal::TERM);
    fs::create_dir(daemon.path("timesync")).unwrap();
    launch(&mut daemon);
    assert_survives_a_restart_and_then_a_step(&mut daemon, "-73h");

    fs::write(daemon.path("timesync/synchronized"), "").unwrap();
    wait_until("the date counts again", || {
        let state = fs::read_to_string(daemon.path("state/main.json")).unwrap();
        state.contains("\"left\":null")
    });
}

#[test]
fn the_time_on_a_page_follows_a_step_and_a_change_of_zone_before_its_refresh() {
    let daemon = boot("-3d");
    let page = "pages = [{ refresh = '24h', widgets = [{ value = '{time:%j %z}' }] }]";
    daemon.configure(&(Daemon::emulated("main", CHARACTERS) + page));
    daemon.ok(&["reload"]);
    let shown = || daemon.lines().concat();
    wait_until("the page shows", || shown().contains("+0000"));
    let before = shown();
    set_clock(&daemon, "+0d");
    wait_until("the day changes", || shown() != before);
    set_zone(&daemon, 9);
    wait_until("the zone changes", || shown().contains("+0900"));
}

#[test]
fn a_clock_follows_a_step_and_a_change_of_zone() {
    // Each step below keeps the time of day, and the daemon starts at the beginning of a minute.
    let second = jiff::Timestamp::now().as_second() % 60;
    let daemon = boot(&format!("-{}", second));
    daemon.script("surface set it\nwidget set it now clock format=%j/%z/%M");
    let shown = || Vec::from_iter(daemon.lines().concat().trim().split('/').map(String::from));
    let before = shown();
    set_clock(&daemon, &format!("+{}", 3 * 86_400 - second));
    wait_until("the day changes", || shown()[0] != before[0]);
    set_zone(&daemon, 9);
    wait_until("the zone changes", || shown()[1] == "+0900");
    assert_eq!(shown()[2], before[2], "it waited for the next minute");
}

#[test]
fn an_oled_keeps_its_schedule_through_steps_of_the_clock_a_key_and_a_restart() {
    let set_hour = |daemon: &Daemon, hour: i64| {
        let second = jiff::Timestamp::now().as_second() % 86_400;
        set_clock(daemon, &format!("{:+}", hour * 3600 - second));
    };
    let light_is = |daemon: &Daemon, state: &str| {
        wait_until(state, || daemon.status("main")["light"] == state);
    };
    let keys = "schedule = '20:00-23:00 10%, 23:00-07:00 blank'";
    let config = Daemon::emulated("main", "ssd1306-128x64") + keys;
    let mut daemon = Daemon::prepare(Kind::Session, &config);
    set_hour(&daemon, 12);
    set_zone(&daemon, 0);
    launch(&mut daemon);
    assert_eq!(daemon.json(&["panel"])["backlight"], 50);
    daemon.script("text Open\npanel brightness=70 wake_time=1h");
    let open = daemon.glass();
    assert!(open.lit() > 0);
    light_is(&daemon, "on");

    set_zone(&daemon, 9);
    light_is(&daemon, "dimmed");
    assert_eq!(daemon.glass(), open);
    set_hour(&daemon, 18);
    light_is(&daemon, "blanked");
    assert_eq!((daemon.glass().lit(), daemon.frame()), (0, open));
    let reason = "blanked (the schedule says 23:00-07:00 blank)";
    assert_says(&daemon.ok(&["status"]), reason);

    daemon.script("key press Enter");
    assert_eq!(daemon.glass(), daemon.frame());
    daemon.script("panel wake_time=100ms schedule=02:00-04:00");
    light_is(&daemon, "blanked");

    daemon.stop(Signal::TERM);
    launch(&mut daemon);
    let settings = daemon.json(&["panel"]);
    assert_eq!(settings["schedule"], "02:00-04:00 blank");
    assert_eq!(settings["backlight"], 70);
    light_is(&daemon, "blanked");
}
