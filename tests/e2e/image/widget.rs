//! Picture files in image widgets, and on the screens at start and at stop.

use rustix::process::Signal;

use super::*;
use crate::support::{Kind, Process};

fn with(keys: &str) -> String {
    Daemon::emulated("main", POSITIVE) + &keys.replace("{pictures}", &picture(""))
}

fn left_on_glass(daemon: &Daemon) -> String {
    let log = daemon.log();
    let (_, left) = log.split_once("left on the emulated glass: ").unwrap();
    left.split(',').next().unwrap().to_owned()
}

#[test]
fn a_widget_keeps_its_picture_across_a_restart_without_the_file() {
    let mut daemon = Daemon::with_panel(POSITIVE);
    fs::copy(picture("flag-exif6.jpg"), daemon.path("logo")).unwrap();
    daemon.ok(&["surface", "set", "s", "padding=0"]);
    daemon.ok(&["widget", "set", "s", "logo", "image", "file=logo"]);
    assert_eq!(daemon.glass(), white_flag());
    fs::remove_file(daemon.path("logo")).unwrap();
    let error = daemon.fails(&["widget", "set", "s", "logo", "image", "file=logo"]);
    assert!(error.contains("cannot show logo"), "{error}");
    daemon.stop(Signal::TERM);
    daemon.launch();
    assert_eq!(daemon.glass(), white_flag());

    daemon.ok(&["surface", "set", "s", "width=80", "height=40"]);
    let half = Art::from_fn(160, 80, |x, y| x < 80 && y < 40 && !in_flag(2 * x, 2 * y));
    assert_eq!(daemon.glass(), half);
}

#[test]
fn a_transparent_logo_is_lit_whatever_its_colour_and_the_glass() {
    for panel in [POSITIVE, NEGATIVE] {
        let daemon = Daemon::with_panel(panel);
        daemon.ok(&["surface", "set", "s"]);
        let [black, white] = ["logo-black.png", "logo-white.png"].map(|name| {
            let file = format!("file={}", picture(name));
            daemon.ok(&["widget", "set", "s", "logo", "image", &file]);
            daemon.glass()
        });
        assert_eq!(black, white);
        assert!((100..160 * 80 / 2).contains(&black.lit()));
    }
}

#[test]
fn a_page_names_a_file_and_a_reload_refuses_one_that_is_too_large() {
    let page = |file| {
        let widget = format!("{{ kind = 'image', file = '{{pictures}}{file}' }}");
        with(&format!(
            "pages = [{{ padding = 0, widgets = [{widget}] }}]"
        ))
    };
    let daemon = Daemon::start(&page("flag-palette.png"));
    assert_eq!(daemon.glass(), white_flag());
    daemon.configure(&page("ramp-24mp.png"));
    let error = daemon.fails(&["reload"]);
    assert!(
        error.contains("lcdfb.toml:4") && error.contains("5 megapixels"),
        "{error}"
    );
    assert_eq!(daemon.glass(), white_flag());
}

#[test]
fn the_start_screen_covers_clients_until_dismissed_and_the_stop_screen_stays() {
    let config = with(
        "on_start = { image = '{pictures}flag.gif', duration = '1h' }\n\
         on_stop = { image = '{pictures}flag.gif' }",
    );
    let mut daemon = Daemon::prepare(Kind::Session, &config);
    daemon.launch_as(daemon.invocation().env("LCDFB_LOG", "debug"));
    let output = daemon.command(&["text", "Ready"]).feed(b"");
    assert!(output.status.success());
    let warning = String::from_utf8(output.stderr).unwrap();
    assert!(warning.contains("covered by the start screen"), "{warning}");
    assert_eq!(daemon.glass(), white_flag());
    daemon.ok(&["dismiss", "start"]);
    assert_ne!(daemon.glass(), white_flag());
    daemon.stop(Signal::TERM);
    assert_eq!(
        left_on_glass(&daemon),
        format!("{} pixels", white_flag().lit())
    );
}

#[test]
fn the_start_screen_shows_without_a_bus_and_the_daemon_joins_one_that_comes() {
    let config =
        with("on_start = { image = '{pictures}flag.gif', duration = '0s' }\non_stop = 'keep'");
    let daemon = Daemon::prepare(Kind::Session, &config);
    let socket = daemon.path("later");
    let start = || {
        let mut invocation = daemon.invocation();
        invocation
            .env(
                "DBUS_SESSION_BUS_ADDRESS",
                format!("unix:path={}", socket.display()),
            )
            .env("LCDFB_LOG", "debug")
            .stderr(fs::File::create(daemon.path("log")).unwrap());
        let process = Process::spawn(&mut invocation);
        wait_until("it waits", || {
            daemon.log().contains("the start screen stays")
        });
        process
    };
    let mut process = start();
    process.signal(Signal::TERM);
    assert!(process.ended().success());
    assert_eq!(
        left_on_glass(&daemon),
        format!("{} pixels", white_flag().lit())
    );

    let _process = start();
    let path = daemon.bus.address.strip_prefix("unix:path=").unwrap();
    std::os::unix::fs::symlink(path.split(',').next().unwrap(), &socket).unwrap();
    wait_until("it serves", || daemon.bus.has_daemon());
    wait_until("the start screen ends", || daemon.glass().lit() == 0);
}
