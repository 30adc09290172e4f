//! Runs the planner alone under callgrind.
//!
//! It is built into this program, because no controller scans the 480 lines at which its growth
//! is measured, and so `lcdfb play` cannot.

use std::fs::{self, File};
use std::io::BufReader;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use flate2::read::GzDecoder;

use crate::controller::Script;
use crate::frame::{Bitmap, Frame, Picture, pbm};
use crate::planner::Planner;
use crate::workloads::Suite;

/// The first argument of this program when it is to call [`work`].
pub const UNDER_VALGRIND: &str = "plan";

/// For the frames after the first.
pub struct Count {
    pub per_frame: u64,
    pub allocates: bool,
}

/// Counts a workload in which each pixel has been made `zoom` pixels wide and high.
pub fn count(suite: Suite, workload: &str, zoom: usize) -> Result<Count> {
    let report = tempfile::NamedTempFile::new()?;
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--toggle-collect=*plan_frames*"])
        .arg(format!("--callgrind-out-file={}", report.path().display()))
        .arg(std::env::current_exe()?)
        .args([UNDER_VALGRIND, suite.panel, suite.plan, &zoom.to_string()])
        .arg(suite.frames(workload))
        .output()
        .context("cannot run valgrind, which this benchmark needs")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{complaint}");
    let frames: u64 = String::from_utf8(output.stdout)?.trim().parse()?;
    let report = fs::read_to_string(report.path())?;
    let total = report
        .lines()
        .find_map(|line| line.strip_prefix("totals: "));
    let total: u64 = total.context("callgrind gave no total")?.parse()?;
    ensure!(total > 0, "callgrind did not find the planner");
    let allocators = [" malloc", " calloc", " realloc"];
    let is_allocator = |line: &str| allocators.iter().any(|name| line.ends_with(name));
    Ok(Count {
        per_frame: total / frames,
        allocates: report.lines().any(is_allocator),
    })
}

/// Plans a workload, and prints how many frames were counted.
pub fn work(job: &[String]) -> Result<()> {
    let [panel, plan, zoom, path] = job else {
        bail!("expected a panel, a plan, a zoom and a file");
    };
    let zoom: usize = zoom.parse()?;
    let (_, mut setup) = crate::suites()
        .into_iter()
        .find(|(suite, _)| suite.panel == panel && suite.plan == plan)
        .context("no such suite")?;
    let (width, height) = (setup.profile.width * zoom, setup.profile.height * zoom);
    (setup.profile.width, setup.profile.height) = (width, height);
    // RAM grows with the glass, as far as 16-bit addresses reach.
    setup.probe_result.ram = (setup.ram * zoom * zoom).min(1 << 16);
    let mut planner = setup.planner();

    let mut input = BufReader::new(GzDecoder::new(File::open(path)?));
    let mut frames = Vec::new();
    while let Some(image) = pbm::read(&mut input)? {
        let zoomed = Bitmap::from_fn(width, height, |x, y| image.get(x / zoom, y / zoom));
        frames.push(Frame::from(Picture::Pixels(zoomed)));
    }
    let (first, rest) = frames.split_first().context("no frames")?;
    let mut script = Script::default();
    planner.update(first, &mut script);
    plan_frames(&mut *planner, rest, &mut script);
    println!("{}", rest.len());
    Ok(())
}

#[inline(never)]
fn plan_frames(planner: &mut dyn Planner, frames: &[Frame], script: &mut Script) {
    for frame in frames {
        script.clear();
        planner.update(frame, script);
    }
}
