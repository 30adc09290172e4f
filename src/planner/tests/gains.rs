//! The gains hold on other workloads of the same kinds.
//!
//! No other driver has been run on these, so the plain plan stands in for the best of them. On
//! the fixed workloads it needs no more writes than that driver does.

use std::ops::Range;

use super::fixture::{EXPANDER, Setup};
use super::scenes::{Kind, reversed};
use crate::clock::MICROSECOND;
use crate::planner::Plan;

/// The planner was tuned on other seeds than these.
const SEEDS: Range<u64> = 1000..1008;
const FRAMES: i32 = 41;

/// For each variant of `kind`, the plain plan's writes over those of `setup`.
pub fn gains(setup: &Setup, kind: Kind) -> Vec<f64> {
    let plain = Setup {
        plan: Plan::Plain,
        ..setup.clone()
    };
    let gain = |seed| {
        let pictures = Vec::from_iter((0..FRAMES).map(|t| kind.picture(setup.size(), seed, t)));
        let writes = |setup: &Setup| setup.writes(pictures.iter().cloned());
        writes(&plain) as f64 / writes(setup) as f64
    };
    SEEDS.map(gain).collect()
}

/// `goal` is for the geometric mean, and `worst` for each variant. The counts are deterministic, so
/// both sit just under the measured values.
fn assert_gains(setup: &Setup, goal: f64, worst: f64) {
    let mut logarithms = Vec::new();
    for kind in Kind::ALL {
        let gains = gains(setup, kind);
        let keeps_up = gains.iter().all(|&gain| gain >= worst);
        assert!(keeps_up, "{kind:?} falls behind: {gains:.2?}");
        logarithms.extend(gains.into_iter().map(f64::ln));
    }
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    assert!(mean >= goal, "the geometric mean is only {mean:.2}");
}

#[test]
fn a_sed1335_gains_on_the_safe_plan() {
    assert_gains(&Setup::sed1335(Plan::Safe), 4.52, 0.999);
}

#[test]
fn a_sed1335_gains_more_on_the_full_plan() {
    assert_gains(&Setup::sed1335(Plan::Full), 7.17, 0.975);
}

#[test]
fn a_t6963c_gains_on_the_safe_plan() {
    assert_gains(&Setup::t6963c(Plan::Safe), 3.20, 0.999);
}

#[test]
fn through_an_expander_a_log_in_reverse_video_scrolls_under_its_title() {
    let writes = |plan| -> usize {
        let setup = Setup {
            costs: EXPANDER,
            write_time: 95 * MICROSECOND,
            ..Setup::sed1335(plan)
        };
        let picture = |time| reversed(&Kind::Log.picture(setup.size(), SEEDS.start, time));
        setup.writes((0..FRAMES).map(picture))
    };
    let [plain, safe] = [Plan::Plain, Plan::Safe].map(writes);
    assert!(plain > 2 * safe, "{plain} against {safe}");
}
