//! `lcdfb decode`, and the script that runs it on other projects' traces.

mod serial;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use flate2::write::GzEncoder;
use tempfile::{TempDir, tempdir};

use crate::support::{Run, lcdfb};

/// Clears a BG16080A, then sets its first byte to 0xA5.
fn trace() -> String {
    let set_up = "D 00\nD 00\nC 42\nD 14\nD 00\nC 43\nC 80\nC 98\n";
    let (home, clear) = ("D 00\nD 00\nC 24\n", "S\nD 00\n".repeat(1600));
    format!("# two frames\n{set_up}{home}C b0\n{clear}C b2\nF\n{home}D a5\nC c0\nF\n")
}

fn frames(first_byte: u8) -> Vec<u8> {
    let frame = |first| [&b"P4\n160 80\n"[..], &[first], &[0; 1599]].concat();
    [frame(0), frame(first_byte)].concat()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn folder_with(trace: &[u8]) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("trace"), trace).unwrap();
    folder
}

fn decode(folder: &TempDir, panel: &str) -> Command {
    let mut command = lcdfb();
    command
        .current_dir(folder)
        .args(["decode", "trace", "--panel", panel, "--glass", "glass"]);
    command
}

fn glass(folder: &TempDir) -> Vec<u8> {
    fs::read(folder.path().join("glass")).unwrap()
}

#[test]
fn a_trace_gives_the_same_frames_however_it_was_saved() {
    let plain = trace();
    let timed = plain
        .lines()
        .zip(1..)
        .map(|(line, n)| format!("{line} @{n}000\n"));
    for saved in [
        plain.clone().into_bytes(),
        gzip(plain.as_bytes()),
        timed.collect::<String>().into_bytes(),
        format!(
            "\u{FEFF}{}",
            plain.to_uppercase().replace('\n', "\r\n").trim_end()
        )
        .into_bytes(),
        [&b"#"[..], &[0xE9; 50_000], b"\n\n", plain.as_bytes()].concat(),
    ] {
        let folder = folder_with(&saved);
        decode(&folder, "BG16080A").ok();
        assert!(glass(&folder) == frames(0xA5));
    }
}

#[test]
fn a_bad_trace_is_refused_by_its_line_and_the_old_output_stays() {
    let cut = gzip(trace().as_bytes());
    for (trace, message) in [
        (
            &b"F\n\nD 1g\n"[..],
            "trace, line 3: C and D need a byte in hexadecimal",
        ),
        (
            b"\x1B[2J\n",
            r#"line 1: "\u{1b}[2J" is none of C, D, S, R, I and F"#,
        ),
        (b"I 3c 00 xy\n", r#"line 1: "xy" is not a byte"#),
        (&[b'D'; 100_000], "line 1: it is too long"),
        (&cut[..cut.len() / 2], "trace, line "),
        (b"C 98\n", "trace has no F line"),
    ] {
        let folder = folder_with(trace);
        fs::write(folder.path().join("glass"), "old").unwrap();
        let error = decode(&folder, "bg16080a").fails();
        assert!(error.contains(message), "{error}");
        assert_eq!(glass(&folder), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }
    assert!(
        decode(&tempdir().unwrap(), "bg16080a")
            .fails()
            .contains("cannot read trace")
    );
}

#[test]
fn bytes_that_the_chip_ignores_are_reported() {
    let output = decode(&folder_with(b"C 40\nC 20\nD 01\nF\n"), "cfag320240c0")
        .output()
        .unwrap();
    assert!(output.status.success());
    let warning = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        warning,
        "lcdfb: the sed1335 ignored 2 of the bytes, the first in line 2\n"
    );
}

#[test]
fn check_witnesses_passes_only_when_every_frame_matches() {
    let folder = tempdir().unwrap();
    let put = |name: &str, bytes: &[u8]| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, gzip(bytes)).unwrap();
    };
    let mut script =
        Command::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts/check-witnesses"));
    script
        .arg(folder.path())
        .env("LCDFB", env!("CARGO_BIN_EXE_lcdfb"));
    assert!(script.fails().contains("there are no traces"));

    put("traces/peer-t6963c-dot.trace.gz", trace().as_bytes());
    put("workloads/dot-160x80.pbm.gz", &frames(0xA5).repeat(2));
    assert!(script.ok().contains("all 1 traces"));
    put("workloads/dot-160x80.pbm.gz", &frames(0xA4));
    assert!(script.fails().contains("1 of 1 traces did not give"));
}

#[test]
fn a_trace_from_play_decodes_to_the_frames_that_were_played() {
    let mut random = fastrand::Rng::with_seed(1);
    for (panel, width, height) in [("cfag320240c0", 320, 240), ("bg16080a", 160, 80)] {
        let mut pixels: Vec<u8> = (0..width * height / 8).map(|_| random.u8(..)).collect();
        let mut played = Vec::new();
        for scrolled in [0, width / 8, 1, 3 * width / 8] {
            pixels.rotate_left(scrolled);
            played.extend(
                format!("P4\n{width} {height}\n")
                    .bytes()
                    .chain(pixels.clone()),
            );
        }
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("frames"), &played).unwrap();
        let play = [
            "play", "frames", "--panel", panel, "--plan", "full", "--trace", "trace",
        ];
        lcdfb().current_dir(&folder).args(play).ok();
        decode(&folder, panel).ok();
        assert!(glass(&folder) == played, "{panel}");
    }
}
