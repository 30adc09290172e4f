//! `lcdfb play`: the whole driver against the emulator.

mod characters;

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use flate2::read::GzDecoder;
use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::support::{Run, lcdfb};

const WORKLOADS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/workloads");

fn workload(name: &str) -> PathBuf {
    Path::new(WORKLOADS).join(format!("{name}.pbm.gz"))
}

fn unzipped(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut decoder = GzDecoder::new(File::open(path).unwrap());
    decoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn play(folder: &TempDir, frames: &Path, options: &str) -> Command {
    let mut command = lcdfb();
    command.current_dir(folder).arg("play").arg(frames);
    command.args(["--json", "--glass", "glass"]);
    command.args(options.split(' '));
    command
}

/// Checks that the glass showed each frame with no timing violation, and returns the figures.
#[track_caller]
fn play_exactly(folder: &TempDir, frames: &Path, options: &str) -> Value {
    let figures: Value = serde_json::from_str(&play(folder, frames, options).ok()).unwrap();
    let glass = fs::read(folder.path().join("glass")).unwrap();
    assert!(glass == unzipped(frames), "{frames:?} {options}");
    assert_eq!(figures["timing_violations"], 0, "{frames:?} {options}");
    figures
}

fn every_workload_plays_without_snow(strap: &str) {
    let workloads: Vec<_> = (fs::read_dir(WORKLOADS).unwrap())
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.to_string_lossy().ends_with("-320x240.pbm.gz"))
        .collect();
    assert_eq!(workloads.len(), 10);
    for frames in &workloads {
        for polarity in ["low", "high"] {
            let options = format!("--panel cfag320240c0 --strap {strap} --d6-idle {polarity}");
            let figures = play_exactly(&tempdir().unwrap(), frames, &options);
            assert_eq!(figures["writes_outside_window"], 0, "{frames:?} {options}");
            assert!(figures["refresh_hz"].as_f64().unwrap() >= 60.0);
        }
    }
}

#[test]
fn every_workload_plays_without_snow_on_the_6800_bus() {
    every_workload_plays_without_snow("6800");
}

#[test]
fn every_workload_plays_without_snow_on_the_8080_bus() {
    every_workload_plays_without_snow("8080");
}

#[test]
fn ungated_writes_give_the_same_frames_with_snow() {
    for wiring in ["--write-only", "--host gpiochip", "--host mcp23017"] {
        let options = format!("--panel cfag320240c0 {wiring}");
        let figures = play_exactly(&tempdir().unwrap(), &workload("clock-320x240"), &options);
        assert_eq!(figures["write_mode"], "ungated");
        assert!(figures["writes_outside_window"].as_u64().unwrap() > 100);
    }
}

#[test]
fn a_trace_decodes_to_the_frames_that_were_played() {
    for (panel, name) in [("cfag320240c0", "log-320x240"), ("bg16080a", "log-160x80")] {
        let (folder, frames) = (tempdir().unwrap(), workload(name));
        let options = format!("--panel {panel} --plan full --trace trace");
        let figures = play_exactly(&folder, &frames, &options);
        let decode = ["decode", "trace", "--panel", panel, "--glass", "decoded"];
        lcdfb().current_dir(&folder).args(decode).ok();
        assert!(fs::read(folder.path().join("decoded")).unwrap() == unzipped(&frames));

        // The figures are those of the trace, less its first frame.
        let trace = fs::read_to_string(folder.path().join("trace")).unwrap();
        let (_, counted) = trace.split_once("\nF\n").unwrap();
        let count = |kinds: &[char]| counted.lines().filter(|it| it.starts_with(kinds)).count();
        assert_eq!(figures["frames"], count(&['F']));
        let writes = count(&['C', 'D']) as f64 / count(&['F']) as f64;
        assert!((figures["writes_per_frame"].as_f64().unwrap() - writes).abs() < 1e-6);
    }
}

#[test]
fn bad_frames_are_refused_by_their_cause_and_the_old_output_stays() {
    let good = [&b"P4\n160 80\n"[..], &[0; 1600]].concat();
    for (frames, cause) in [
        (&b""[..], "holds no image"),
        (b"GIF89a", "image 1"),
        (b"P4\n8 1\n\0", "it is 8x1, but the panel is 160x80"),
        (&[&good[..], &good[..900]].concat(), "image 2"),
    ] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("frames"), frames).unwrap();
        fs::write(folder.path().join("glass"), "old").unwrap();
        let error = play(&folder, Path::new("frames"), "--panel bg16080a").fails();
        assert!(error.contains(cause), "{error}");
        assert_eq!(fs::read(folder.path().join("glass")).unwrap(), b"old");
    }
}

#[test]
fn an_impossible_wiring_is_refused() {
    for (options, cause) in [
        ("--panel bg16080a --host pcf8574", "too few pins"),
        ("--panel hd44780-16x2 --eight-bit", "no pin to spare"),
        ("--panel hd44780-16x2 --host i2c", "it is \"pcf8574\""),
        ("--panel bg16080a --host i2c", "no I2C interface"),
        ("--panel bg16080a --strap 6800", "only the 8080 bus"),
    ] {
        let error = play(&tempdir().unwrap(), &workload("log-160x80"), options).fails();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn idle_time_goes_on_in_the_trace_and_its_counts_agree_with_the_timestamps() {
    // 67 slots of 9 clocks and one clock more, at 10 MHz.
    const LINE: u64 = 60_400;
    let folder = tempdir().unwrap();
    let options = "--panel cfag320240c0 --write-only --host mcp23017 --idle 70 --trace trace";
    let figures = play_exactly(&folder, &workload("clock-320x240"), options);
    let trace = fs::read_to_string(folder.path().join("trace")).unwrap();

    let (mut restarted, mut system_sets) = (0, 0);
    let mut scans = std::collections::BTreeMap::<_, std::collections::BTreeSet<u64>>::new();
    for entry in trace.lines() {
        let Some((cycle, at)) = entry.split_once(" @") else {
            (system_sets, scans) = Default::default();
            continue;
        };
        let at: u64 = at.parse().unwrap();
        if cycle == "C 40" {
            (restarted, system_sets) = (at, system_sets + 1);
        }
        let line = (at - restarted) / LINE;
        scans
            .entry((restarted, line / 240))
            .or_default()
            .insert(line);
    }
    let over = |limit| scans.values().filter(|lines| lines.len() > limit).count();
    assert_eq!((system_sets, over(40), over(4)), (1, 0, 1));
    let idle = &figures["idle"];
    assert_eq!(idle["system_sets"], 1);
    assert_eq!(idle["most_disturbed_lines"], 4);
    assert!((4828..=4829).contains(&idle["scans"].as_u64().unwrap()));
    assert!(idle["repair_writes"].as_u64().unwrap() > 9600);
}

#[test]
fn the_oscillator_is_spelt_and_limited_as_in_a_configuration() {
    let (folder, frames) = (tempdir().unwrap(), workload("clock-320x240"));
    let options = |hertz| format!("--panel cfag320240c0 --plan plain --oscillator {hertz}");
    let rate = |hertz| play_exactly(&folder, &frames, &options(hertz))["refresh_hz"].clone();
    let slow = rate("8.5MHz");
    assert_eq!(slow, rate("8500000"));
    assert_ne!(slow, rate("10MHz"));
    for wrong in ["12MHz", "8", "fast"] {
        let output = play(&folder, &frames, &options(wrong)).output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success(), "{wrong}");
        assert!(error.contains("from \"1 MHz\" to \"10 MHz\""), "{error}");
    }
}
