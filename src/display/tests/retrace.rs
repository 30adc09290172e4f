//! Writes against the SED1335's D6 flag.

use super::fixture::{Fixture, setup};
use super::frames::Frames;
use crate::clock::{MICROSECOND, MILLISECOND, Nanos, SECOND};
use crate::display::Setup;
use crate::emulator::Defect;
use crate::panel::catalogue::CFAG320240C0;
use crate::panel::{Chip, Level, Sed1335};
use crate::planner::Plan;
use crate::port::wiring::Host;

fn gated() -> Setup {
    setup(CFAG320240C0, Host::Gpiomem, true)
}

fn chip(setup: &mut Setup) -> &mut Sed1335 {
    let Chip::Sed1335(chip) = &mut setup.profile.chip else {
        unreachable!()
    };
    chip
}

/// Shows two frames of noise, and returns the snow and the bus time of the second.
fn noise(fixture: &mut Fixture) -> (u64, Nanos) {
    let mut frames = Frames::new(&CFAG320240C0, 1);
    fixture.show(&frames.fresh());
    let (snow, started) = (
        fixture.panel.counters().writes_outside_window,
        fixture.now(),
    );
    fixture.panel.take_longest_dark();
    fixture.show(&frames.fresh());
    fixture.assert_healthy();
    assert_eq!(fixture.panel.take_longest_dark(), 0);
    (
        fixture.panel.counters().writes_outside_window - snow,
        fixture.now() - started,
    )
}

#[test]
fn polarity_and_oscillator_are_measured_rather_than_assumed() {
    for d6_idle in [Level::Low, Level::High] {
        for hz in [8_000_000, 9_216_000, 10_000_000] {
            let mut fixture = Fixture::with(gated(), |spec| {
                (spec.d6_idle, spec.oscillator_hz) = (d6_idle, hz)
            });
            noise(&mut fixture);
            fixture.run_for(20 * SECOND);
            assert_eq!(fixture.supervisor.status().write_mode, "gated");
            assert_eq!(
                fixture.panel.counters().writes_outside_window,
                0,
                "{d6_idle:?} at {hz} Hz"
            );
            assert!((60.0..62.0).contains(&fixture.panel.refresh_hz()));
        }
    }
}

#[test]
fn the_scan_is_found_on_a_chip_that_fetches_only_what_it_shows() {
    let mut fixture = Fixture::with(gated(), |spec| spec.d6_needs_a_block = true);
    assert_eq!(noise(&mut fixture).0, 0);
    assert_eq!(fixture.supervisor.status().write_mode, "gated");
}

#[test]
fn a_frame_of_noise_stays_near_the_limit_of_the_window_on_every_plan() {
    for plan in [Plan::Plain, Plan::Safe, Plan::Full] {
        let (snow, virtual_time) = noise(&mut Fixture::new(Setup { plan, ..gated() }));
        assert_eq!(snow, 0);
        assert!(
            virtual_time <= 22_300 * MICROSECOND * 5 / 4,
            "{plan:?}: {virtual_time} ns"
        );
    }
}

#[test]
fn the_same_emulator_counts_snow_without_the_gate_or_with_the_wrong_polarity() {
    let (mut ungated, mut inverted) = (gated(), gated());
    chip(&mut ungated).retrace = false;
    chip(&mut inverted).d6_idle = Some(Level::High);
    assert!(noise(&mut Fixture::new(ungated)).0 > 5000);
    assert!(noise(&mut Fixture::new(inverted)).0 > 5000);
}

#[test]
fn a_slow_host_falls_back_and_says_why() {
    for host in [Host::Gpiochip, Host::Mcp23017] {
        let mut fixture = Fixture::new(setup(CFAG320240C0, host, true));
        noise(&mut fixture);
        assert_eq!(fixture.supervisor.status().write_mode, "ungated");
        assert_eq!(
            fixture.supervisor.status().write_mode_reason,
            "the host is too slow for the safe window"
        );
    }
}

#[test]
fn a_slow_oscillator_leaves_no_window() {
    let mut setup = gated();
    (
        chip(&mut setup).oscillator_hz,
        chip(&mut setup).slowest_oscillator_hz,
    ) = (6_000_000, 6_000_000);
    let mut fixture = Fixture::with(setup, |spec| spec.oscillator_hz = 6_000_000);
    noise(&mut fixture);
    assert_eq!(
        fixture.supervisor.status().write_mode_reason,
        "the scan leaves no safe window at 60 Hz"
    );
}

#[test]
fn a_stuck_flag_falls_back_within_a_deadline_and_is_tried_again() {
    for level in [Level::Low, Level::High] {
        let mut from_the_start = Fixture::new(gated());
        from_the_start.panel.impair(Defect::StuckFlag(level));
        noise(&mut from_the_start);
        assert!(from_the_start.now() < 200 * MILLISECOND);
        assert!(
            from_the_start
                .supervisor
                .status()
                .write_mode_reason
                .contains("stuck")
        );

        let mut later = Fixture::new(gated());
        noise(&mut later);
        later.panel.impair(Defect::StuckFlag(level));
        assert!(noise(&mut later).1 < 20 * MILLISECOND);
        assert!(
            later
                .supervisor
                .status()
                .write_mode_reason
                .contains("stuck")
        );
        later.panel.mend();
        later.run_for(10 * SECOND);
        assert_eq!(later.supervisor.status().write_mode, "gated");
    }
}

#[test]
fn the_gate_waits_for_a_chip_that_resumes_d6_only_at_the_next_frame() {
    for hz in [8_000_000, 10_000_000] {
        let mut fixture = Fixture::with(gated(), |spec| {
            (spec.d6_waits_for_a_frame, spec.oscillator_hz) = (true, hz);
        });
        noise(&mut fixture);
        fixture.run_for(10 * SECOND);
        assert_eq!(fixture.supervisor.status().write_mode, "gated");
        assert_eq!(fixture.panel.counters().writes_outside_window, 0);
    }
}
