//! The status text and the notification.

use super::python::Python;
use super::*;
use crate::support::wait_until;

#[test]
fn text_reaches_each_graphic_glass_and_clear_removes_it() {
    for (panel, size) in [(LARGE, (320, 240)), (SMALL, (160, 80))] {
        let daemon = Daemon::with_panel(panel);
        daemon.script("text Hi! font=5x8");
        let glass = daemon.glass();
        assert_eq!(glass.size(), size);
        assert_eq!(glass, daemon.frame());
        assert_eq!(
            glass.trimmed(),
            [
                "#..#...#....#",
                "#..#........#",
                "####..##....#",
                "#..#...#....#",
                "#..#...#.....",
                "#..#..###...#",
            ]
        );
        daemon.script("clear");
        assert_eq!(daemon.glass().lit(), 0);
        let counters = &daemon.status("main")["counters"];
        assert_eq!(counters["writes_outside_window"], 0);
        assert_eq!(counters["timing_violations"], 0);
    }
}

#[test]
fn text_wraps_on_the_character_panel() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.ok(&["text", "Back in about ten minutes"]);
    assert_eq!(daemon.lines(), ["Back in about   ", "ten minutes     "]);
    daemon.script("text Closed align=right valign=bottom");
    assert_eq!(daemon.lines(), [BLANK_LINE, "          Closed"]);
}

#[test]
fn busctl_gdbus_and_python_draw_what_the_command_does() {
    for panel in PANELS {
        let daemon = Daemon::with_panel(panel);
        daemon.ok(&["text", "21 °C"]);
        let expected = daemon.glass();
        assert!(expected.lit() > 0);
        let check = || {
            assert_eq!(daemon.glass(), expected);
            daemon.call(&["Clear"]).ok();
            assert_eq!(daemon.glass().lit(), 0);
        };
        check();
        daemon.call(&["SetText", "s", "21 °C"]).ok();
        check();
        (daemon.bus.program("gdbus"))
            .args(["call", "--session", "--dest=org.lcdfb1"])
            .args(["--object-path=/org/lcdfb1/display/main"])
            .args(["--method=org.lcdfb1.Display.SetText", "'21 \\u00b0C'"])
            .ok();
        check();
        Python::connect(&daemon).ok("display.SetText('21 \\u00b0C')");
        check();
    }
}

#[test]
fn a_client_that_connects_or_disconnects_never_clears_the_glass() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.call(&["SetText", "s", "one shot"]).ok();
    let mut client = Python::connect(&daemon);
    client.ok("display.CreateSurface({'y': 9})");
    assert_eq!(daemon.lines()[0], "one shot        ");
    drop(client);
    wait_until("its surface is removed", || daemon.surfaces().is_empty());
    assert_eq!(daemon.lines()[0], "one shot        ");
}

#[test]
fn degrees_and_accents_are_drawn_and_a_missing_glyph_shows_a_placeholder() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script("text °é漢 font=5x8");
    assert_eq!(
        daemon.glass().trimmed(),
        [
            "......#...###.",
            ".#...#...##.##",
            "#.#......#.#.#",
            ".#...##..###.#",
            "....#.##.##.##",
            "....##...#####",
            ".....##..##.##",
            "..........###.",
        ]
    );
}

#[test]
fn the_character_panel_never_cuts_inside_a_character() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("text 0123456789abcd°e\u{301}ü overflow=cut");
    assert_eq!(daemon.lines(), ["0123456789abcd°é", BLANK_LINE]);
}

#[test]
fn common_encodings_and_line_endings_give_the_same_picture() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.ok(&["text", "Café\nouvert"]);
    let expected = daemon.glass();
    let utf16 = "\u{FEFF}Café\r\nouvert\r\n".encode_utf16();
    for saved in [
        "Café\nouvert\n".into(),
        "\u{FEFF}Cafe\u{301}\r\nouvert\r\n".into(),
        b"Caf\xE9\nouvert".into(),
        utf16.flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
    ] {
        daemon.script("clear");
        assert!(daemon.command(&["text", "-"]).feed(&saved).status.success());
        assert_eq!(daemon.glass(), expected, "{saved:?}");
    }
}

#[test]
fn text_may_start_with_a_minus_but_a_misspelt_option_is_not_shown() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.ok(&["text", "-5 C"]);
    let typo = daemon.command(&["text", "--dispaly"]).feed(b"");
    assert_eq!(typo.status.code(), Some(2));
    assert_eq!(daemon.lines()[0], "-5 C            ");
    daemon.script("text -- --dispaly");
    assert_eq!(daemon.lines()[0], "--dispaly       ");
}

#[test]
fn a_notification_covers_everything_and_then_expires() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script(
        "surface set top priority=1000
         widget set top it label value=Beneath
         notify Doorbell --timeout 1h",
    );
    assert_eq!(daemon.lines(), ["Doorbell        ", BLANK_LINE]);
    daemon.call(&["Notify", "su", "Brief", "200"]).ok();
    wait_until("it has gone", || daemon.lines()[0] == "Beneath         ");
}

#[test]
fn escape_sequences_stay_text_on_the_glass_in_output_and_in_the_log() {
    const ESCAPES: &str = "\x1b[2J\u{9b}\x07";
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.ok(&["text", "a\x1b[2Jb"]);
    assert_eq!(daemon.lines()[0], "a^[[2Jb         ");

    let light = r#"backlight_device = "/nonexistent/\u001b[2J\u009b\u0007""#;
    let gone = r#"kind = "i2c", address = 0x3a, device = "{dir}/\u001b[2J\u009b\u0007""#;
    daemon.configure(&format!(
        "display.main = {{ panel = 'apu0594', wiring = {{ kind = 'emulated', {light} }} }}
         display.gone = {{ panel = 'apu0594', wiring = {{ {gone} }} }}"
    ));
    daemon.script("reload");
    wait_until("both are logged", || daemon.logged("[2J") == 2);
    daemon.configure(r#""\u001b[2J\u009b\u0007" = 1"#);
    let option = format!("{ESCAPES}=1");
    for printed in [
        daemon.ok(&["status"]),
        daemon.ok(&["status", "--json"]),
        daemon.fails(&["reload"]),
        daemon.fails(&["--display=main", "text", "a", &option]),
        daemon.fails(&["--display=main", "surface", "remove", ESCAPES]),
        daemon.fails(&["--display", ESCAPES, "clear"]),
        daemon.log(),
    ] {
        assert_says(&printed, "[2J");
        let is_raw_control = |symbol: char| symbol.is_control() && symbol != '\n';
        assert!(!printed.contains(is_raw_control), "{printed:?}");
    }
}
