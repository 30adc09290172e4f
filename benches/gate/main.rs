//! Prints the gate's table in docs/benchmarks.md, and fails if a goal is missed.
//!
//! The times are virtual, so `cargo test --bench gate` gives the same figures as a release build.

#[allow(unused, reason = "only one workload is played")]
#[path = "../../tests/workloads/mod.rs"]
mod workloads;

use anyhow::{Result, ensure};
use workloads::SED1335_SAFE;

const OSCILLATORS: [&str; 2] = ["10000000", "8000000"];

/// Each host, and the milliseconds that a frame of noise may take with each oscillator.
const GOALS: [(&str, [Option<f64>; 2]); 4] = [
    ("gpiomem", [Some(20.0), None]),
    ("pi4-32", [Some(70.0), Some(500.0)]),
    ("pi5", [Some(70.0), Some(500.0)]),
    ("pi-zero", [Some(160.0), Some(500.0)]),
];

fn main() -> Result<()> {
    println!("| host | 10 MHz ms | goal | rest ms | 8 MHz ms | goal | rest ms |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut missed = Vec::new();
    for (host, goals) in GOALS {
        print!("| `{host}` |");
        for (hz, goal) in OSCILLATORS.into_iter().zip(goals) {
            let (mut bus_ms, mut rest_ms) = (0.0_f64, 0.0_f64);
            for when in ["early", "late", "mixed"] {
                let flags = ["--host", host, "--oscillator", hz, "--stores-land", when];
                let figures = SED1335_SAFE.play("noise", &flags);
                if figures.writes_outside_window > 0 {
                    missed.push(format!("{}: snow", flags.join(" ")));
                }
                bus_ms = bus_ms.max(figures.bus_ms_per_frame);
                rest_ms = rest_ms.max(figures.rest_ms_per_frame);
            }
            if goal.is_some_and(|goal| bus_ms > goal) {
                missed.push(format!("{host} at {hz} Hz: time"));
            }
            let goal = goal.map_or("none".into(), |goal| goal.to_string());
            print!(" {bus_ms:.1} | {goal} | {rest_ms:.1} |");
        }
        println!();
    }
    ensure!(missed.is_empty(), "goals missed: {}", missed.join("; "));
    Ok(())
}
