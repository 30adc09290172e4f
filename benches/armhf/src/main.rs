//! The work whose instructions scripts/count-armhf counts.
//!
//! It sets a job up and prints its number of rounds. If the first argument is `run`, it also does the
//! job, so the difference between two runs is the job alone.

#[allow(unused, reason = "only a part of the library is measured")]
#[path = "../../../src"]
mod library {
    pub mod bridge {
        mod device;
        mod screen;
        pub use {device::*, screen::*};
    }
    pub mod bus;
    pub mod clock;
    pub mod controller;
    pub mod encoding;
    pub mod frame;
    pub mod number;
    pub mod panel;
    pub mod planner;
    pub mod port;
    pub mod temperature;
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

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::BufReader;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::Instant;

use clap::ValueEnum;
use controller::sed1335::LinePeriod;
use controller::{Detail, ProbeResult, Script};
use frame::{Frame, Picture, pbm};
use library::{
    bridge, bus, clock, controller, encoding, frame, mirror, number, panel, planner, port,
    temperature, warnings,
};
use mirror::poller::Poller;
use mirror::settings::{Format, Kind, Settings};
use panel::catalogue::{BG16080A, CFAG320240C0};
use planner::{Costs, Plan};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
    let rounds = match arguments[..] {
        [stage, "mirror", source, path] => {
            poll(source == "changing", path.as_ref(), stage == "run")?
        }
        [stage, chip, plan_name, path] => plan(chip, plan_name, path.as_ref(), stage == "run")?,
        _ => return Err("scripts/count-armhf runs this program".into()),
    };
    println!("{rounds}");
    Ok(())
}

/// Plans the frames of a PBM file after the first, at the bus speed of a Pi Zero.
fn plan(chip: &str, plan: &str, path: &Path, runs: bool) -> Result<usize> {
    let (profile, ram, microseconds) = match chip {
        "sed1335" => (CFAG320240C0, 32 << 10, 11),
        _ => (BG16080A, 8 << 10, 16),
    };
    let probe_result = ProbeResult {
        ram,
        wraps: true,
        detail: Detail::Sed1335(LinePeriod { slots: 67 }),
    };
    let plan = Plan::from_str(plan, false)?;
    let mut planner = planner::for_panel(&profile, plan, probe_result, Costs::DIRECT);
    planner.set_write_time(microseconds * clock::MICROSECOND);
    let (mut input, mut frames) = (BufReader::new(File::open(path)?), Vec::new());
    while let Some(picture) = pbm::read(&mut input)? {
        frames.push(Frame::from(Picture::Pixels(picture)));
    }
    let (first, rest) = frames.split_first().ok_or("no frames")?;
    let mut script = Script::default();
    planner.update(first, &mut script);
    for frame in rest.iter().filter(|_| runs) {
        script.clear();
        planner.update(frame, &mut script);
        black_box(&script);
    }
    Ok(rest.len())
}

/// Polls a 320x240 `xrgb8888` file in which every pixel changes each time, or none.
fn poll(changes: bool, path: &Path, runs: bool) -> Result<usize> {
    const ROUNDS: usize = 4;
    let glass = (320, 240);
    let frames = [0x20, 0xE0].map(|grey| vec![grey; glass.0 * glass.1 * 4]);
    let file = File::create(path)?;
    file.write_all_at(&frames[0], 0)?;
    let settings = Settings::new(Kind::File(Format::Xrgb8888), path);
    let mut poller = Poller::new(settings, glass, Instant::now());
    poller.poll(Instant::now());
    for round in (1..=ROUNDS).filter(|_| runs) {
        file.write_all_at(&frames[round * usize::from(changes) % 2], 0)?;
        poller.poll(Instant::now());
    }
    Ok(ROUNDS)
}
