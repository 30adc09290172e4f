//! Frames of text.

use std::fs;
use std::path::Path;

use tempfile::tempdir;

use super::{WORKLOADS, play};
use crate::support::{Run, lcdfb};

/// The glass and the trace.
#[track_caller]
fn played(frames: &str, options: &str) -> (String, String) {
    let folder = tempdir().unwrap();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    fs::write(folder.path().join("frames"), frames).unwrap();
    let figures = play(
        &folder,
        Path::new("frames"),
        &format!("{options} --trace trace"),
    )
    .ok();
    assert!(figures.contains("\"timing_violations\":0,"), "{figures}");
    (read("glass"), read("trace"))
}

fn trimmed(text: &str) -> Vec<&str> {
    text.lines()
        .map(|line| line.trim_end_matches(' '))
        .collect()
}

#[test]
fn the_glass_shows_each_frame_on_every_host_and_the_trace_decodes_to_it() {
    let frames = fs::read_to_string(Path::new(WORKLOADS).join("log-20x4.txt")).unwrap();
    for host in [
        "pcf8574",
        "gpiomem",
        "pi-zero",
        "mcp23017",
        "pi5 --eight-bit",
    ] {
        let (glass, trace) = played(&frames, &format!("--panel hd44780-20x4 --host {host}"));
        assert_eq!(trimmed(&glass), trimmed(&frames), "{host}");

        let folder = tempdir().unwrap();
        fs::write(folder.path().join("trace"), trace).unwrap();
        let decode = "decode trace --panel hd44780-20x4 --glass decoded";
        lcdfb().current_dir(&folder).args(decode.split(' ')).ok();
        assert_eq!(
            fs::read_to_string(folder.path().join("decoded")).unwrap(),
            glass,
            "{host}"
        );
    }
}

#[test]
fn characters_that_the_rom_lacks_come_from_the_font() {
    let frames = "21.5 °C\nGrüße €9\n\x0C\n";
    for panel in ["hd44780-16x2", "apu0594"] {
        let (glass, _) = played(frames, &format!("--panel {panel}"));
        assert_eq!(trimmed(&glass), trimmed(frames));
    }
}

#[test]
fn a_backpack_gets_one_message_for_a_change_and_none_for_the_same_frame() {
    let frames = "a\nb\n\x0C\na\nb\n\x0C\na\nH\n\x0C\n";
    let (_, trace) = played(frames, "--panel hd44780-16x2 --host pcf8574 --idle 10");
    assert!(
        trace
            .lines()
            .all(|line| line == "F" || line.starts_with("I 27 "))
    );
    let untimed = trace.lines().map(|line| line.split(" @").next().unwrap());
    assert_eq!(
        Vec::from_iter(untimed.skip_while(|&line| line != "F").take(4)),
        // The address 40, RS, and the code 48, each nibble with E high and then low.
        ["F", "F", "I 27 cc c8 0c 08 49 4d 49 8d 89", "F"]
    );
}

#[test]
fn text_that_does_not_suit_the_panel_is_refused() {
    for (frames, cause) in [
        ("", "holds no image"),
        ("a\nb\n\x0C\nc\n\x0C\n", "image 2: expected 2 rows"),
        (
            "a\nseventeen letters\n\x0C\n",
            "row 2 is longer than the panel's 16 columns",
        ),
    ] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("frames"), frames).unwrap();
        let error = play(&folder, Path::new("frames"), "--panel hd44780-16x2").fails();
        assert!(error.contains(cause), "{error}");
    }
}
