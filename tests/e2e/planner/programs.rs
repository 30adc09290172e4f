//! Bus writes per frame on the recordings of real programs, and what the glass shows on the way.

use super::workloads::programs::{GOALS, NAMES, WIRINGS, is_clean};
use super::workloads::{SED1335_FULL, SED1335_SAFE, Suite, T6963C_SAFE, geometric_mean};

const SED1335_PLAIN: [f64; 5] = [851.325, 486.0, 5414.325, 165.325, 4324.25];
const T6963C_PLAIN: [f64; 5] = [156.025, 86.925, 1029.825, 87.525, 778.475];

fn writes(suite: Suite) -> [f64; 5] {
    NAMES.map(|name| suite.play(name, &[]).writes_per_frame)
}

/// The counts are in the order of [`NAMES`].
fn assert_writes(suite: Suite, plain: [f64; 5], expected: [f64; 5]) {
    let ours = writes(suite);
    let ratios = Vec::from_iter(plain.iter().zip(ours).map(|(plain, ours)| plain / ours));
    let is_this = |(it, _): &(Suite, f64)| (it.panel, it.plan) == (suite.panel, suite.plan);
    let (_, goal) = GOALS.into_iter().find(is_this).unwrap();
    assert!(geometric_mean(&ratios) >= goal, "{ratios:.2?}");
    assert_eq!(ours, expected);
}

#[test]
fn plain() {
    assert_eq!(writes(SED1335_SAFE.plain()), SED1335_PLAIN);
    assert_eq!(writes(T6963C_SAFE.plain()), T6963C_PLAIN);
}

#[test]
fn sed1335_safe() {
    assert_writes(
        SED1335_SAFE,
        SED1335_PLAIN,
        [296.475, 177.575, 234.05, 128.4, 465.425],
    );
}

#[test]
fn sed1335_full() {
    assert_writes(
        SED1335_FULL,
        SED1335_PLAIN,
        [301.825, 177.075, 148.9, 128.95, 478.325],
    );
}

#[test]
fn t6963c_safe() {
    assert_writes(
        T6963C_SAFE,
        T6963C_PLAIN,
        [83.25, 28.65, 116.05, 60.275, 241.525],
    );
}

#[test]
fn text_that_scrolls_under_a_title_shows_no_lasting_wrong_picture_on_any_wiring() {
    for (suite, name) in [(SED1335_SAFE, "nano"), (T6963C_SAFE, "log")] {
        let runs = WIRINGS.map(|flags| suite.play(name, flags));
        for (flags, figures) in WIRINGS.iter().zip(&runs) {
            assert!(is_clean(figures), "{name} {flags:?}");
        }
        // A quick bus may show one briefly, and the measurement sees that.
        assert!(
            runs.iter().any(|it| it.wrong_pixels_percent > 2.0),
            "{name}"
        );
    }
}
