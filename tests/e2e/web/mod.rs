//! The view from afar: `status --check`, `snapshot -` and `lcdfb web`.

mod browser;
mod server;

use std::fs;
use std::io::{Read, Write};
use std::process::Command;

use rustix::process::Signal;

use crate::support::{Art, Daemon, Kind, Run, wait_until};
use browser::Browser;
use server::Server;

const PANEL: &str = "bg16080a";

fn dark_pixels(png: &[u8]) -> Art {
    let greys = image::load_from_memory(png).unwrap().into_luma8();
    Art::from_fn(greys.width() as usize, greys.height() as usize, |x, y| {
        greys[(x as u32, y as u32)][0] == 0
    })
}

/// A display whose mirror waits for `file`.
fn mirroring(name: &str, file: &str) -> String {
    let mirror = format!("mirror = {{ kind = 'xvfb', path = '''{{dir}}/{file}''' }}\n");
    Daemon::emulated(name, PANEL) + &mirror
}

#[track_caller]
fn checked_metrics(server: &Server) -> String {
    let metrics = server.get("/metrics");
    assert_eq!(metrics.status, 200);
    let promtool = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/target/unpacked/usr/bin/promtool"
    );
    assert!(fs::exists(promtool).unwrap(), "run scripts/test first");
    let verdict = (Command::new(promtool).args(["check", "metrics"])).feed(&metrics.body);
    assert!(verdict.status.success(), "{verdict:?}");
    let mut samples = metrics.text().lines().filter(|it| !it.starts_with('#'));
    assert!(samples.all(|it| it.starts_with("lcdfb_")));
    metrics.text().into()
}

#[test]
fn the_check_and_the_health_page_name_each_part_that_is_not_working() {
    let daemon = Daemon::with_panel(PANEL);
    let server = Server::start(&daemon, &[]);
    wait_until("all is well", || server.get("/health").status == 200);
    assert_eq!(daemon.ok(&["status", "--check"]), "");

    daemon.ok(&["inject", "unplug"]);
    wait_until("it is noticed", || server.get("/health").status == 503);
    let error = daemon.fails(&["status", "--check"]);
    assert!(error.contains("the panel of main is waiting ("), "{error}");
    assert_eq!(server.get("/display/main.png").status, 200);

    let daemon = Daemon::start(&(Daemon::emulated("good", PANEL) + &mirroring("bad", "absent")));
    let server = Server::start(&daemon, &[]);
    let fault = "the mirror of bad is waiting (";
    wait_until("only the mirror waits", || {
        let health = server.get("/health");
        assert_eq!(health.status, 503);
        health.text().starts_with(fault) && health.text().lines().count() == 1
    });
    assert!(
        daemon
            .fails(&["status", "--check", "--json"])
            .contains(fault)
    );
    daemon.ok(&["status", "--check", "--display", "good"]);
    daemon.ok(&["status"]);
}

#[test]
fn the_served_picture_and_a_piped_snapshot_are_the_glass() {
    let daemon = Daemon::with_panel(PANEL);
    let server = Server::start(&daemon, &[]);
    let served = || dark_pixels(&server.get("/display/main.png?1").body);
    daemon.ok(&["text", "Fg"]);
    let glass = daemon.glass();
    assert!(glass.lit() > 0);
    assert_eq!(served(), glass);
    let piped = daemon.command(&["snapshot", "-"]).feed(b"").stdout;
    assert_eq!(dark_pixels(&piped), glass);
    assert!(!daemon.path("-").exists());

    let text = ["text", "Fg", "font=6x10"];
    daemon.ok(&text);
    let upright = daemon.glass().trimmed();
    daemon.ok(&["panel", "rotation=90"]);
    assert_eq!((served().size(), served().trimmed()), ((80, 160), upright));
    daemon.ok(&["panel", "blanked=true"]);
    assert_eq!(served().lit(), 0);
}

#[test]
fn a_private_display_shows_its_state_but_never_its_picture() {
    let daemon = Daemon::with_panel(PANEL);
    let server = Server::start(&daemon, &[]);
    assert_eq!(server.get("/display/main.png").status, 200);
    daemon.configure(&(Daemon::emulated("main", PANEL) + "private = true"));
    daemon.ok(&["reload"]);
    // The daemon itself would show it to this user.
    daemon.glass();
    assert_eq!(server.get("/display/main.png").status, 403);
    let page = server.get("/");
    assert!(page.text().contains(PANEL) && !page.text().contains("<img"));
}

#[test]
fn only_reads_under_a_known_host_name_are_answered() {
    let daemon = Daemon::with_panel(PANEL);
    let server = Server::start(&daemon, &["--host", "kiosk.example"]);
    for (line, host, status) in [
        ("GET /", "localhost:8080", 200),
        ("GET /", "[::1]", 200),
        ("GET /", "KIOSK.example:80", 200),
        ("GET /", "other.example", 403),
        ("GET /health", "localhost.example", 403),
        ("GET /display/main.png", "127.0.0.1.example:80", 403),
        ("GET /metrics", "localhost:80@other.example", 403),
        ("GET http://other.example/", "localhost", 403),
        ("GET /", "localhost\r\nHost: other.example", 400),
        ("POST /", "localhost", 405),
        ("DELETE /display/main.png", "localhost", 405),
        ("GET /display/other.png", "localhost", 404),
        ("GET /display/../main.png", "localhost", 404),
        ("GET /lcdfb.toml", "localhost", 404),
    ] {
        let reply = server.send(&format!("{line} HTTP/1.1\r\nHost: {host}\r\n\r\n"));
        assert_eq!(reply.status, status, "{line} {host}");
    }
    assert_eq!(server.send("GET / HTTP/1.0\r\n\r\n").status, 400);
    let head = server.send("HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n");
    assert!(head.head.contains("default-src 'none'") && head.body.is_empty());
    let error = daemon.fails(&["web", "--listen", &server.address]);
    assert!(error.contains("cannot listen on"), "{error}");
}

#[test]
fn long_requests_and_idle_connections_are_dropped_and_lock_nobody_out() {
    let daemon = Daemon::with_panel(PANEL);
    let server = Server::start(&daemon, &[]);
    let long = format!("GET / HTTP/1.1\r\nX: {}\r\n\r\n", "x".repeat(40_000));
    assert_eq!(server.send(&long).status, 431);

    let mut idle: Vec<_> = (0..120).map(|_| server.connect()).collect();
    idle[119].write_all(b"GET / HT").unwrap();
    assert_eq!(server.get("/").status, 200);
    let descriptors = fs::read_dir(format!("/proc/{}/fd", server.process.id()));
    assert!(descriptors.unwrap().count() < 64 + 20);
    for mut stream in idle {
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
}

#[test]
fn the_server_outlives_the_daemon_and_promtool_accepts_its_metrics() {
    let config = Daemon::emulated("main", PANEL) + &Daemon::emulated("small", "apu0594");
    let mut daemon = Daemon::prepare(Kind::Session, &config);
    let mut server = Server::start(&daemon, &[]);
    for _ in 0..2 {
        assert!(checked_metrics(&server).ends_with("\nlcdfb_up 0\n"));
        assert!(server.get("/").text().contains("no lcdfb daemon"));
        assert_eq!(server.get("/health").status, 503);
        assert_eq!(server.get("/display/main.png").status, 503);

        daemon.launch();
        wait_until("all is well", || server.get("/health").status == 200);
        daemon.ok(&["--display", "main", "text", "Hello"]);
        let metrics = checked_metrics(&server);
        let writes = &daemon.status("main")["counters"]["writes"];
        for line in [
            "lcdfb_up 1".into(),
            "lcdfb_display_ready{display=\"small\"} 1".into(),
            format!("lcdfb_writes_total{{display=\"main\"}} {writes}"),
        ] {
            assert!(metrics.lines().any(|it| it == line), "{line}\n{metrics}");
        }
        assert_eq!(server.get("/display/small.png").status, 200);
        daemon.stop(Signal::KILL);
    }
    daemon.launch();
    daemon.process().signal(Signal::STOP);
    assert_eq!(server.get("/health").text(), "the daemon does not answer\n");
    server.process.signal(Signal::TERM);
    assert!(server.process.ended().success());
}

#[test]
fn chromium_shows_the_glass_live_and_markup_as_text() {
    const DARK_PIXELS: &str = "{
        const [image] = document.images, [width, height] = [image.naturalWidth, image.naturalHeight];
        const canvas = new OffscreenCanvas(width, height).getContext('2d');
        canvas.drawImage(image, 0, 0);
        canvas.getImageData(0, 0, width, height).data.filter(it => it == 0).length / 3
    }";
    // No display can have such a name, but a file can, and the mirror's reason quotes it.
    let markup = "\"'><img id=evil src=x onerror=alert(1)><b id=evil>&amp;";
    let mut daemon = Daemon::start(&mirroring("main", markup));
    let named = Daemon::emulated("'<b>'", PANEL);
    fs::write(daemon.path("named.toml"), named).unwrap();
    daemon.fails(&["check", "named.toml"]);

    let server = Server::start(&daemon, &[]);
    let mut browser = Browser::open(&format!("http://{}/", server.address));
    browser.wait_for_text(markup);
    assert_eq!(
        browser.value("document.querySelectorAll('#evil').length"),
        0
    );
    for text in ["One", "Two words"] {
        daemon.ok(&["text", text]);
        let lit = daemon.glass().lit();
        wait_until("the picture follows", || browser.value(DARK_PIXELS) == lit);
    }
    let origins = "[...new Set(performance.getEntriesByType('resource')
        .map(it => new URL(it.name).host))].join()";
    assert_eq!(browser.value(origins), server.address.as_str());

    daemon.stop(Signal::TERM);
    browser.wait_for_text("no lcdfb daemon is running");
    daemon.launch();
    browser.wait_for_text(markup);
    assert_eq!(
        browser.value("document.querySelectorAll('#evil').length"),
        0
    );
    drop(server);
    browser.wait_for_text("The connection is lost");
}
