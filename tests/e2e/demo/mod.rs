//! `lcdfb demo` and `lcdfb watch`, into a pipe and in a real terminal.

mod tmux;

use std::fs;
use std::process::Stdio;

use rustix::process::Signal;

use crate::support::{Art, Bus, Daemon, Kind, Process, Run, lcdfb, wait_until};
use tmux::Tmux;

fn is_braille(symbol: char) -> bool {
    ('\u{2801}'..='\u{28FF}').contains(&symbol)
}

fn dots(screen: &str) -> String {
    screen
        .chars()
        .filter(|&symbol| is_braille(symbol))
        .collect()
}

#[test]
fn the_demo_runs_on_every_panel_with_no_bus_terminal_or_folder() {
    for (panel, rows) in [
        ("cfag320240c0", 60),
        ("bg16080a", 20),
        ("apu0594", 7),
        ("hd44780-16x2", 7),
        ("ssd1306-128x32", 8),
        ("sh1106-128x64", 16),
    ] {
        let mut demo = lcdfb();
        demo.env("TMPDIR", "/nonexistent")
            .env("HOME", "/nonexistent");
        demo.args(["demo", "--panel", panel, "--seconds", "0.7"]);
        let mut output = String::new();
        // On a busy machine the time may be up before the first frame.
        wait_until("a run ends with a picture", || {
            output = demo.ok();
            output.contains(is_braille)
        });
        let glass = output.lines().skip_while(|it| !it.starts_with("main: "));
        assert_eq!(glass.count(), rows + 2, "{output}");
        assert!(
            output.contains(&format!("emulated {panel}, ready")),
            "{output}"
        );
        assert!(!output.contains('\x1b'), "{output}");
        assert!(
            output.contains(" bytes sent") && !output.contains("\n0 bytes"),
            "{output}"
        );
        assert!(
            panel != "cfag320240c0" || output.ends_with("snow 0\n"),
            "{output}"
        );
    }
}

#[test]
fn the_demo_moves_and_shows_text_from_the_session_bus() {
    for panel in ["cfag320240c0", "bg16080a", "apu0594"] {
        let daemon = Daemon::prepare(Kind::Session, "");
        let mut demo = daemon.command(&["demo", "--panel", panel]);
        let mut demo = Process::spawn(demo.stdout(Stdio::null()));
        wait_until("the demo takes its name", || daemon.bus.has_daemon());
        for _ in 0..3 {
            let before = daemon.glass();
            wait_until("the glass moves", || daemon.glass() != before);
        }

        daemon.ok(&["text", "Hello"]);
        let plain = Daemon::with_panel(panel);
        plain.ok(&["text", "Hello"]);
        let (text, glass) = (plain.glass(), daemon.glass());
        let (width, height) = text.size();
        assert_eq!(
            Art::from_fn(width, height, |x, y| text.get(x, y) && glass.get(x, y)),
            text
        );

        demo.signal(Signal::TERM);
        assert!(demo.ended().success());
    }
}

#[test]
fn the_demo_fits_the_terminal_and_restores_it_however_it_ends() {
    let bus = Bus::start(Kind::Session);
    let endings: [fn(&Tmux); 4] = [
        |tmux| tmux.press(&["q"]),
        |tmux| tmux.press(&["C-c"]),
        |tmux| tmux.signal(Signal::TERM),
        |tmux| tmux.signal(Signal::HUP),
    ];
    for end in endings {
        let tmux = Tmux::start(&bus, (80, 24), &["demo"]);
        let screen = tmux.wait_for("lcdfb --bus session text Hello");
        assert!(screen.starts_with("main: emulated cfag320240c0") && screen.contains("snow 0"));
        wait_until("the picture moves", || {
            dots(&tmux.screen()) != dots(&screen)
        });
        end(&tmux);
        tmux.expect_restored(0);
    }
}

#[test]
fn the_arrow_keys_lead_through_every_slide_of_the_demo() {
    let bus = Bus::start(Kind::Session);
    let with_pixels = ["A mirrored", "Widgets", "Scrolling", "Greys"];
    for (panel, captions) in [
        ("cfag320240c0", &with_pixels[..]),
        ("bg16080a", &with_pixels),
        ("apu0594", &["Characters", "Widgets"]),
    ] {
        let tmux = Tmux::start(&bus, (80, 24), &["demo", "--panel", panel]);
        tmux.wait_for(captions[0]);
        // Backwards, since the slides go forwards by themselves.
        for caption in captions.iter().rev() {
            tmux.press(&["Left"]);
            let screen = tmux.wait_for(caption);
            wait_until("the act moves", || dots(&tmux.screen()) != dots(&screen));
        }
        if panel == "apu0594" {
            wait_until("the key is named on the glass", || {
                tmux.press(&["Down"]);
                tmux.screen().contains("|Down")
            });
        }
        tmux.press(&["q"]);
        assert!(tmux.expect_restored(0).contains("bytes sent, snow 0\n"));
    }
}

#[test]
fn a_demo_beside_a_daemon_runs_and_says_why_it_takes_no_calls() {
    let daemon = Daemon::with_panel("apu0594");
    let output = daemon.ok(&["demo", "--seconds", "0.2"]);
    assert!(output.contains("another lcdfb daemon"), "{output}");
    assert_eq!(daemon.status("main")["panel"], "apu0594");
}

#[test]
fn watch_shows_the_frame_of_an_offline_panel_and_says_why() {
    let daemon = Daemon::start(
        r#"[display.main]
           panel = "apu0594"
           wiring = { kind = "i2c", device = "{dir}/i2c-1", address = 0x3a }"#,
    );
    daemon.call(&["SetText", "s", "Door open"]).ok();
    let output = daemon.ok(&["watch"]);
    assert!(output.starts_with("main: apu0594, waiting: "), "{output}");
    assert!(
        output.contains("i2c-1") && output.contains("|Door open"),
        "{output}"
    );
}

#[test]
fn watch_prints_one_picture_into_a_pipe() {
    let daemon = Daemon::with_panel("bg16080a");
    let mut pbm = b"P4 160 80\n".to_vec();
    pbm.extend((0..1600).map(|index| if index < 80 { 0xE0 } else { 0 }));
    fs::write(daemon.path("top.pbm"), pbm).unwrap();
    daemon.ok(&["image", "top.pbm"]);
    let output = daemon.ok(&["watch"]);
    let lines: Vec<_> = output.lines().collect();
    assert_eq!(
        lines[..3],
        [
            "main: emulated bg16080a, ready",
            &"⣿⡇  ".repeat(20),
            &" ".repeat(80)
        ]
    );
    assert_eq!(lines.len(), 22);
}

#[test]
fn watch_follows_the_glass_and_the_size_of_the_terminal_until_the_daemon_exits() {
    let mut daemon = Daemon::with_panel("apu0594");
    let tmux = Tmux::start(&daemon.bus, (80, 24), &["watch"]);
    tmux.wait_for("q: quit");
    daemon.ok(&["text", "Door open"]);
    assert!(tmux.wait_for("Door open").contains(is_braille));
    tmux.resize((100, 24));
    tmux.wait_for("█");
    daemon.stop(Signal::TERM);
    tmux.expect_restored(1);
}

#[test]
fn keys_in_watch_press_the_buttons_of_an_emulated_display() {
    let daemon = Daemon::with_panel("apu0594");
    let heard = || fs::read_to_string(daemon.path("keys")).unwrap();
    let file = fs::File::create(daemon.path("keys")).unwrap();
    let _listener = Process::spawn(daemon.command(&["key", "listen"]).stdout(file));
    wait_until("the listener hears", || {
        daemon.ok(&["key", "press", "Ready"]);
        !heard().is_empty()
    });

    let tmux = Tmux::start(&daemon.bus, (80, 24), &["watch"]);
    tmux.wait_for("q: quit");
    tmux.press(&["Up", "Down", "x", "Left", "F5", "Right", "Enter", "Escape"]);
    wait_until("Escape arrives", || heard().ends_with("Escape\n"));
    assert_eq!(
        heard().replace("Ready\n", ""),
        "Up\nDown\nLeft\nRight\nEnter\nEscape\n"
    );
}
