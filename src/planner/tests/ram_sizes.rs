//! More RAM never costs much more.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use flate2::read::GzDecoder;

use super::fixture::Setup;
use crate::frame::pbm;
use crate::planner::Plan;

pub const MAX_LOSS: f64 = 1.1;

/// The greatest ratio of a workload's writes to those with less RAM, over every size that holds a
/// frame, whether it wraps or not.
pub fn worst_loss(setup: &Setup, workload: &Path) -> f64 {
    let mut input = BufReader::new(GzDecoder::new(File::open(workload).unwrap()));
    let pictures = Vec::from_iter(std::iter::from_fn(|| pbm::read(&mut input).unwrap()));
    let sizes = (0..=16).map(|power| 1 << power);
    let sizes = sizes.filter(|&ram| ram >= pictures[0].bytes().len());
    let mut worst: f64 = 0.0;
    for wraps in [false, true] {
        let mut fewest = f64::INFINITY;
        for ram in sizes.clone() {
            let mut setup = setup.clone();
            (setup.probe_result.ram, setup.probe_result.wraps) = (ram, wraps);
            let writes = setup.writes(pictures.iter().cloned()) as f64;
            worst = worst.max(writes / fewest);
            fewest = fewest.min(writes);
        }
    }
    worst
}

#[test]
fn no_real_program_costs_over_a_tenth_more_with_more_ram() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/workloads/programs");
    for setup in [
        Setup::sed1335(Plan::Safe),
        Setup::sed1335(Plan::Full),
        Setup::t6963c(Plan::Safe),
    ] {
        let (width, height) = setup.size();
        for name in ["dialog", "htop", "less", "mc", "nano"] {
            let loss = worst_loss(
                &setup,
                &folder.join(format!("{name}-{width}x{height}.pbm.gz")),
            );
            assert!(loss <= MAX_LOSS, "{name}: {loss:.2} for {setup:?}");
        }
    }
}
