//! The workloads, the other drivers' figures and `lcdfb play`, for the tests and the benchmark.

#[allow(dead_code, reason = "the gate's benchmark has no use for it")]
pub mod i2c;
#[allow(dead_code, reason = "the gate's benchmark has no use for it")]
pub mod programs;

use std::path::{Path, PathBuf};
use std::process::Command;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/workloads");

pub const NAMES: [&str; 10] = [
    "chart",
    "clock",
    "console",
    "dashboard",
    "log",
    "menu",
    "noise",
    "pages",
    "sprite",
    "ticker",
];

/// One controller under one plan.
#[derive(Clone, Copy)]
pub struct Suite {
    pub controller: &'static str,
    pub panel: &'static str,
    pub size: &'static str,
    pub plan: &'static str,
    /// The least geometric mean of the best peer's writes over ours.
    pub goal: f64,
}

pub const SED1335_SAFE: Suite = Suite {
    controller: "sed1335",
    panel: "cfag320240c0",
    size: "320x240",
    plan: "safe",
    goal: 3.7,
};

pub const SED1335_FULL: Suite = Suite {
    plan: "full",
    goal: 6.0,
    ..SED1335_SAFE
};

pub const T6963C_SAFE: Suite = Suite {
    controller: "t6963c",
    panel: "bg16080a",
    size: "160x80",
    plan: "safe",
    goal: 1.8,
};

/// A part of what `lcdfb play --json` prints.
#[derive(serde::Deserialize)]
pub struct Figures {
    pub writes_per_frame: f64,
    pub i2c_bytes_per_frame: Option<f64>,
    pub bus_ms_per_frame: f64,
    #[allow(dead_code, reason = "only the gate's benchmark reads it")]
    pub rest_ms_per_frame: f64,
    pub writes_outside_window: u64,
    pub timing_violations: u64,
    #[allow(dead_code, reason = "the gate's benchmark has no use for it")]
    pub wrong_pixels_percent: f64,
    pub lasting_wrong_pixels_percent: f64,
    pub wrong_picture_ms: f64,
}

impl Suite {
    /// The same controller under the plain plan, which has only to keep up with the peers.
    pub fn plain(self) -> Self {
        Self {
            plan: "plain",
            goal: 1.0,
            ..self
        }
    }

    pub fn frames(&self, workload: &str) -> PathBuf {
        let within = match programs::NAMES.contains(&workload) {
            true => "programs/",
            false => "",
        };
        format!("{FOLDER}/{within}{workload}-{}.pbm.gz", self.size).into()
    }

    /// The fewest writes a frame that any peer needs.
    pub fn best_peer(&self, workload: &str) -> f64 {
        best_peer(include_str!("peers.tsv"), self.controller, workload)
    }

    pub fn play(&self, workload: &str, flags: &[&str]) -> Figures {
        let own = ["--panel", self.panel, "--plan", self.plan];
        play(&self.frames(workload), &[&own, flags].concat())
    }
}

/// The least figure for a workload among the lines of `table` that start with `subject`.
fn best_peer(table: &str, subject: &str, workload: &str) -> f64 {
    let start = format!("{subject}\t{workload}\t");
    (table.lines())
        .filter_map(|line| line.strip_prefix(&start)?.split_once('\t')?.1.parse().ok())
        .reduce(f64::min)
        .expect("the table lists every workload")
}

/// Panics unless the frames play and the chip's timing is kept.
fn play(frames: &Path, flags: &[&str]) -> Figures {
    let output = Command::new(env!("CARGO_BIN_EXE_lcdfb"))
        .args(["play", "--json"])
        .args(flags)
        .arg(frames)
        .output()
        .expect("the binary has been built");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{frames:?}: {complaint}");
    let figures: Figures = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(figures.timing_violations, 0, "{frames:?}");
    figures
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    let product: f64 = ratios.iter().product();
    product.powf(1.0 / ratios.len() as f64)
}
