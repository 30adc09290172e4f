//! The tables of real programs, of wrong pictures and of RAM sizes.

use anyhow::Result;

use crate::instructions;
use crate::planner::tests::fixture::Setup;
use crate::planner::tests::ram_sizes::{MAX_LOSS, worst_loss};
use crate::workloads::programs::{GOALS, NAMES, WIRINGS, is_clean};
use crate::workloads::{self, Figures, Suite, geometric_mean};

fn title(suite: Suite) -> String {
    format!("{}, `{}`", suite.controller.to_uppercase(), suite.plan)
}

fn every_workload() -> impl Iterator<Item = &'static str> {
    workloads::NAMES.into_iter().chain(NAMES)
}

/// Prints the tables, and returns the goals that are missed.
pub fn measure(suites: &[(Suite, Setup)]) -> Result<Vec<String>> {
    let mut missed = Vec::new();
    writes(&mut missed)?;
    wrong_pictures(&mut missed);
    ram_sizes(suites, &mut missed);
    Ok(missed)
}

fn writes(missed: &mut Vec<String>) -> Result<()> {
    println!("### Real programs\n");
    println!("| plan | program | `plain` | writes | ratio | mcp23017 ms | instructions |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    for (suite, goal) in GOALS {
        let (title, mut ratios) = (title(suite), Vec::new());
        for name in NAMES {
            let [plain, ours] =
                [suite.plain(), suite].map(|it| it.play(name, &[]).writes_per_frame);
            let expander = suite.play(name, &["--host", "mcp23017"]).bus_ms_per_frame;
            let cost = instructions::count(suite, name, 1)?;
            let (ratio, thousands) = (plain / ours, cost.per_frame / 1000);
            println!(
                "| {title} | {name} | {plain:.1} | {ours:.1} | {ratio:.2} | {expander:.1} | {thousands}k |"
            );
            if cost.per_frame > crate::MAX_INSTRUCTIONS || cost.allocates {
                missed.push(format!("{title}, {name}: instructions or allocation"));
            }
            ratios.push(ratio);
        }
        let mean = geometric_mean(&ratios);
        println!("| {title} | geometric mean; the goal is {goal} | | | **{mean:.2}** | | |");
        if mean < goal {
            missed.push(format!("{title}: mean ratio on programs"));
        }
    }
    Ok(())
}

fn wrong_pictures(missed: &mut Vec<String>) {
    println!("\n### Wrong pictures\n");
    println!("| plan | wiring | most wrong at once | wrong for over 10 ms | time over 2% |");
    println!("|---|---|--:|--:|--:|");
    for (suite, _) in GOALS {
        for flags in WIRINGS {
            let (title, wiring) = (title(suite), flags[1..].join(" "));
            let runs = Vec::from_iter(every_workload().map(|name| suite.play(name, flags)));
            let worst = |of: fn(&Figures) -> f64| runs.iter().map(of).fold(0.0, f64::max);
            println!(
                "| {title} | `{wiring}` | {:.1}% | {:.1}% | {:.0} ms |",
                worst(|it| it.wrong_pixels_percent),
                worst(|it| it.lasting_wrong_pixels_percent),
                worst(|it| it.wrong_picture_ms),
            );
            if !runs.iter().all(is_clean) {
                missed.push(format!("{title}, {wiring}: wrong picture"));
            }
        }
    }
}

fn ram_sizes(suites: &[(Suite, Setup)], missed: &mut Vec<String>) {
    println!(
        "\n### More RAM\n\n| plan | worst workload | writes over those with less RAM |\n|---|---|--:|"
    );
    for (suite, setup) in suites {
        let losses = every_workload().map(|name| (worst_loss(setup, &suite.frames(name)), name));
        let (loss, name) = losses.fold((0.0, ""), |a, b| if b.0 > a.0 { b } else { a });
        println!("| {} | {name} | {loss:.2} |", title(*suite));
        if loss > MAX_LOSS {
            missed.push(format!("{}, {name}: more RAM", title(*suite)));
        }
    }
    println!();
}
