//! What mirroring a 32-bit source costs, beside a plain comparison of its bytes.
//!
//! `cargo bench --bench mirror` prints the table, and fails if a poll allocates or `legible`
//! costs too much.

mod allocations;
mod legible;

#[allow(unused, reason = "only a part of the library is measured")]
#[path = "../../src"]
mod library {
    pub mod bridge {
        mod device;
        mod screen;
        pub use {device::*, screen::*};
    }
    pub mod frame;
    pub mod warnings;
    pub mod mirror {
        pub mod converter;
        pub mod encoding;
        pub mod fault;
        pub mod layout;
        pub mod legible;
        pub mod outage;
        pub mod poller;
        pub mod progress;
        pub mod reader;
        pub mod scale;
        pub mod settings;
        pub mod shade;
        pub mod source;
    }
}

use std::fs::{self, File};
use std::hint::black_box;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::Instant;

use library::{bridge, frame, mirror, warnings};
use mirror::converter::Converter;
use mirror::poller::Poller;
use mirror::settings::{Format, Kind, Settings};
use mirror::source::Source;

const GLASS: (usize, usize) = (320, 240);
const ROUNDS: usize = 2001;

fn main() -> anyhow::Result<()> {
    // In memory, as /run is.
    let folder = tempfile::tempdir_in("/dev/shm")?;
    let path = folder.path().join("main.fb");
    compare(&path)?;
    let count = allocations_in_polls(&path, false)? + allocations_in_polls(&path, true)?;
    println!("\n{count} allocations in twice {ROUNDS} polls, half of which found a new frame");
    anyhow::ensure!(count == 0, "polling allocates");
    Ok(())
}

fn settings(path: &Path) -> Settings {
    Settings::new(Kind::File(Format::Xrgb8888), path)
}

fn noise(seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; GLASS.0 * GLASS.1 * 4];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn allocations_in_polls(path: &Path, legible: bool) -> anyhow::Result<usize> {
    let (file, frames) = (File::create(path)?, [noise(1), noise(2)]);
    let at_start = allocations::count();
    let mut poller = Poller::new(
        Settings {
            legible,
            ..settings(path)
        },
        GLASS,
        Instant::now(),
    );
    file.write_all_at(&frames[0], 0)?;
    poller.poll(Instant::now());
    let before = allocations::count();
    anyhow::ensure!(before > at_start, "allocations are not being counted");
    for poll in 0..ROUNDS {
        file.write_all_at(&frames[poll / 2 % 2], 0)?;
        poller.poll(Instant::now());
    }
    Ok(allocations::count() - before)
}

fn compare(path: &Path) -> anyhow::Result<()> {
    let (frame, copy, other) = (noise(1), noise(1), noise(2));
    fs::write(path, &frame)?;
    let settings = settings(path);
    let layout = Source::new(&settings, GLASS).open()?.1;
    let mut converter = Converter::new(&layout, &settings, GLASS)?;
    let mut convert = |bytes: &[u8]| {
        for (y, row) in black_box(bytes).chunks_exact(layout.stride).enumerate() {
            converter.take_row(y, row);
        }
        black_box(converter.picture());
    };
    let mut poller = Poller::new(settings.clone(), GLASS, Instant::now());
    let (file, mut buffer) = (File::open(path)?, noise(3));

    let comparison = median(|_| assert!(black_box(&frame) == black_box(&copy)));
    let read_and_compare = median(|_| {
        assert!(file.read_exact_at(&mut buffer, 0).is_ok() && black_box(&buffer) == &copy);
    });
    let unchanged = median(|_| convert(&frame));
    let polled = median(|_| poller.poll(Instant::now()));
    let changed = median(|round| convert([&frame, &other][round % 2]));

    println!("| 320x240 xrgb8888 | µs | times the comparison |\n|---|---|---|");
    for (name, time) in [
        ("plain comparison in memory", comparison),
        ("converting an unchanged frame", unchanged),
        ("plain `pread` and comparison", read_and_compare),
        ("a whole poll of an unchanged file", polled),
        ("converting a frame in which every pixel changed", changed),
    ] {
        println!("| {name} | {time:.1} | {:.2} |", time / comparison);
    }
    legible::compare(&layout, &settings)
}

/// In microseconds.
fn median(mut work: impl FnMut(usize)) -> f64 {
    let time = |round| {
        let start = Instant::now();
        work(round);
        start.elapsed()
    };
    let mut times: Vec<_> = (0..ROUNDS).map(time).collect();
    times.sort();
    times[ROUNDS / 2].as_secs_f64() * 1e6
}
