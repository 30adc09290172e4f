//! Prints the planner's tables in docs/benchmarks.md, and fails if a goal is missed.
//!
//! Writes and bus times come from `lcdfb play`. Instructions and allocations come from valgrind.

mod i2c;
mod instructions;
#[allow(unused, reason = "only a part of the library is measured")]
#[path = "../../src"]
mod library {
    pub mod bus;
    pub mod clock;
    pub mod controller;
    pub mod emulator;
    pub mod encoding;
    pub mod frame;
    pub mod number;
    pub mod panel;
    pub mod planner;
    pub mod port;
    pub mod temperature;
}
mod programs;
#[path = "../../tests/workloads/mod.rs"]
mod workloads;

use std::fmt;

use anyhow::{Result, ensure};
use library::{
    bus, clock, controller, emulator, encoding, frame, number, panel, planner, port, temperature,
};
use planner::Plan;
use planner::tests::fixture::Setup;
use planner::tests::gains::gains;
use planner::tests::scenes::Kind;
use workloads::{Figures, NAMES, SED1335_FULL, SED1335_SAFE, Suite, T6963C_SAFE, geometric_mean};

const MAX_INSTRUCTIONS: u64 = 1_000_000;
const MAX_GROWTH: f64 = 5.0;

/// Each suite, with the planner that `lcdfb play` makes for it.
fn suites() -> [(Suite, Setup); 3] {
    [
        (SED1335_SAFE, Setup::sed1335(Plan::Safe)),
        (SED1335_FULL, Setup::sed1335(Plan::Full)),
        (T6963C_SAFE, Setup::t6963c(Plan::Safe)),
    ]
}

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    if let [word, job @ ..] = &arguments[..]
        && word == instructions::UNDER_VALGRIND
    {
        return instructions::work(job);
    }
    let mut missed = Vec::new();
    for (suite, setup) in suites() {
        let title = format!("{}, `{}`", suite.controller.to_uppercase(), suite.plan);
        println!("### {title}\n\n{}", Row::HEADING);
        let mut rows = Vec::new();
        for (workload, kind) in NAMES.into_iter().zip(Kind::ALL) {
            let row = Row::measure(suite, workload, gains(&setup, kind))?;
            println!("{row}");
            missed.extend(
                row.misses()
                    .map(|goal| format!("{title}, {workload}: {goal}")),
            );
            rows.push(row);
        }
        let mean = |of: fn(&Row) -> f64| geometric_mean(&Vec::from_iter(rows.iter().map(of)));
        println!(
            "\nGeometric means: ratio **{:.2}**, variants {:.2}, ratio with `--write-only` {:.2}.\n",
            mean(Row::ratio),
            mean(|row| geometric_mean(&row.variants)),
            mean(|row| row.peer / row.write_only),
        );
        if mean(Row::ratio) < suite.goal {
            missed.push(format!("{title}: mean ratio"));
        }
    }
    missed.extend(i2c::table());
    println!();
    missed.extend(programs::measure(&suites())?);
    ensure!(missed.is_empty(), "goals missed: {}", missed.join("; "));
    Ok(())
}

struct Row {
    workload: &'static str,
    /// The writes a frame of the best peer, the plain plan, and this plan without a probe.
    peer: f64,
    plain: f64,
    write_only: f64,
    /// On gpiomem, gpiochip and mcp23017.
    hosts: [Figures; 3],
    variants: Vec<f64>,
    cost: instructions::Count,
    growth: f64,
}

impl Row {
    const HEADING: &str = "| workload | best peer | `plain` | writes | ratio | variants \
        | gpiomem ms | gpiochip ms | mcp23017 ms | instructions | growth |\n\
        |---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|";

    fn measure(suite: Suite, workload: &'static str, variants: Vec<f64>) -> Result<Self> {
        let cost = instructions::count(suite, workload, 1)?;
        let doubled = instructions::count(suite, workload, 2)?;
        let on_host = |host| suite.play(workload, &["--host", host]);
        Ok(Self {
            workload,
            peer: suite.best_peer(workload),
            plain: suite.plain().play(workload, &[]).writes_per_frame,
            write_only: suite.play(workload, &["--write-only"]).writes_per_frame,
            hosts: ["gpiomem", "gpiochip", "mcp23017"].map(on_host),
            variants,
            growth: doubled.per_frame as f64 / cost.per_frame as f64,
            cost,
        })
    }

    fn ratio(&self) -> f64 {
        self.peer / self.hosts[0].writes_per_frame
    }

    fn misses(&self) -> impl Iterator<Item = &'static str> {
        let goals = [
            (self.ratio() * 1.03 >= 1.0, "writes"),
            (self.hosts[0].writes_outside_window == 0, "snow"),
            (self.cost.per_frame <= MAX_INSTRUCTIONS, "instructions"),
            (!self.cost.allocates, "allocation"),
            (self.growth <= MAX_GROWTH, "growth"),
        ];
        goals.into_iter().filter(|(met, _)| !met).map(|(_, it)| it)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            workload,
            peer,
            plain,
            growth,
            ..
        } = self;
        let (writes, ratio) = (self.hosts[0].writes_per_frame, self.ratio());
        let [least, most] =
            [f64::min, f64::max].map(|pick| self.variants.iter().copied().fold(f64::NAN, pick));
        let [gpiomem, gpiochip, expander] = self.hosts.each_ref().map(|it| it.bus_ms_per_frame);
        let thousands = self.cost.per_frame / 1000;
        write!(
            f,
            "| {workload} | {peer:.1} | {plain:.1} | {writes:.1} | {ratio:.2} | {least:.1}–{most:.1} \
             | {gpiomem:.2} | {gpiochip:.2} | {expander:.1} | {thousands}k | {growth:.1} |"
        )
    }
}
