//! Runs the lcdfb package on a real kernel under qemu, wired to the emulated panels.

mod checks;
mod guest;
mod hardware;
mod pictures;
mod qemu;
mod raspi;
mod rig;
mod wait;

/// The parts of lcdfb that the rig borrows. None of them is a driver.
#[allow(dead_code, unused_imports, reason = "lcdfb itself uses the rest")]
#[path = "../../../src"]
mod borrowed {
    pub mod clock;
    pub mod emulator;
    pub mod frame;
    pub mod panel;
    pub mod port {
        mod traits;
        pub mod wiring;
        pub use traits::*;
    }
}

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use anyhow::Result;
use borrowed::{clock, emulator, frame, panel, port};
use clap::{Parser, ValueEnum};

/// scripts/rig supplies these.
#[derive(Parser)]
pub struct Args {
    machine: Machine,
    /// What guest/build has made
    guest: PathBuf,
    package: PathBuf,
    /// An empty folder for sockets, logs and the pictures of failures
    work: PathBuf,
    /// Runs only the checks whose names hold one of these
    words: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Machine {
    Pc,
    Kiosk,
    Pi,
}

#[derive(Default)]
pub struct Tally {
    passed: AtomicUsize,
    failed: AtomicUsize,
}

impl Tally {
    /// Runs and reports one check. `None` means that it has failed.
    fn check<T>(&self, name: &str, check: impl FnOnce() -> Result<T>) -> Option<T> {
        let started = Instant::now();
        let outcome = check();
        let seconds = started.elapsed().as_secs();
        match &outcome {
            Ok(_) => {
                self.passed.fetch_add(1, Relaxed);
                println!("ok     {seconds:>3} s  {name}");
            }
            Err(error) => {
                self.failed.fetch_add(1, Relaxed);
                println!("FAILED {seconds:>3} s  {name}\n{error:#}");
            }
        }
        outcome.ok()
    }
}

fn main() -> ExitCode {
    let args = Args::parse();
    let tally = Tally::default();
    match args.machine {
        Machine::Pc => checks::run_on_pc(&args, &tally),
        Machine::Kiosk => checks::run_on_kiosk(&args, &tally),
        Machine::Pi => drop(raspi::run(&args, &tally)),
    }
    let (passed, failed) = (tally.passed.into_inner(), tally.failed.into_inner());
    println!("{passed} passed, {failed} failed");
    ExitCode::from(u8::from(failed > 0 || passed == 0))
}
