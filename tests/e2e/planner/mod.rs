//! Bus writes per frame on the fixed workloads. They are exact, so any change to the planner shows here.
//! After one, run `cargo bench --bench planner` for the table in docs/benchmarks.md.

mod i2c;
mod programs;
#[path = "../../workloads/mod.rs"]
mod workloads;

use workloads::{NAMES, SED1335_FULL, SED1335_SAFE, Suite, T6963C_SAFE, geometric_mean};

/// `expected` is in the order of [`NAMES`].
fn assert_writes(suite: Suite, expected: [f64; 10]) {
    let figures = NAMES.map(|name| suite.play(name, &[]));
    let mut ratios = Vec::new();
    for (name, figures) in NAMES.into_iter().zip(&figures) {
        let (ours, peer) = (figures.writes_per_frame, suite.best_peer(name));
        assert!(ours <= 1.03 * peer, "{name}: {ours} against {peer}");
        assert_eq!(figures.writes_outside_window, 0, "{name}");
        ratios.push(peer / ours);
    }
    assert!(geometric_mean(&ratios) >= suite.goal, "{ratios:.2?}");
    assert_eq!(figures.map(|it| it.writes_per_frame), expected);
}

#[test]
fn sed1335_plain() {
    assert_writes(
        SED1335_SAFE.plain(),
        [
            3535.4, 56.425, 7375.4, 1106.425, 6420.275, 964.2, 9604.0, 5228.875, 347.175, 358.9,
        ],
    );
}

#[test]
fn sed1335_safe() {
    assert_writes(
        SED1335_SAFE,
        [
            1016.1, 18.725, 227.8, 572.925, 537.725, 54.25, 9607.0, 239.825, 193.875, 349.3,
        ],
    );
}

#[test]
fn sed1335_full() {
    assert_writes(
        SED1335_FULL,
        [
            22.35, 18.65, 230.35, 573.175, 254.25, 55.375, 9846.0, 243.075, 193.775, 44.75,
        ],
    );
}

#[test]
fn t6963c_plain() {
    assert_writes(
        T6963C_SAFE.plain(),
        [
            658.45, 65.675, 1290.5, 366.725, 1023.1, 486.0, 1605.0, 995.2, 230.05, 188.775,
        ],
    );
}

#[test]
fn t6963c_safe() {
    assert_writes(
        T6963C_SAFE,
        [
            254.675, 30.325, 27.425, 141.3, 464.175, 20.65, 1606.2, 140.05, 132.125, 52.25,
        ],
    );
}

/// The safe window lets 9600 bytes through in 22.3 ms at the vendor's timing. The time is virtual.
#[test]
fn noise_takes_at_most_a_quarter_more_than_the_window_allows() {
    for suite in [SED1335_SAFE.plain(), SED1335_SAFE, SED1335_FULL] {
        let milliseconds = suite.play("noise", &["--host", "gpiomem"]).bus_ms_per_frame;
        assert!(milliseconds <= 27.9, "{}: {milliseconds} ms", suite.plan);
    }
}
