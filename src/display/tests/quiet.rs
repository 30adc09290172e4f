//! Repair behind a still picture on a SED1335, and what D6 reveals of damage.

use std::time::Duration;

use super::fixture::{Fixture, emulated, every_setup, setup};
use super::frames::Frames;
use crate::clock::{MILLISECOND, Nanos, SECOND};
use crate::display::{Fault, RepairPeriod, Setup};
use crate::emulator::{Defect, Disturbance};
use crate::panel::catalogue::CFAG320240C0;
use crate::panel::{Chip, Level};
use crate::planner::Plan;
use crate::port::wiring::Host;

fn every_sed1335() -> impl Iterator<Item = Setup> {
    let setups = every_setup().into_iter();
    setups.filter(|setup| setup.profile == CFAG320240C0)
}

fn showing_noise(mut fixture: Fixture) -> Fixture {
    fixture.show(&Frames::new(&CFAG320240C0, 1).fresh());
    fixture
}

fn stand(fixture: &mut Fixture, span: Nanos) -> Disturbance {
    fixture.panel.take_disturbance();
    fixture.run_for(span);
    fixture.assert_healthy();
    assert_eq!(fixture.supervisor.status().counters.faults, 0);
    fixture.panel.take_disturbance()
}

#[track_caller]
fn assert_unseen(fixture: &mut Fixture, span: Nanos) -> Disturbance {
    let seen = stand(fixture, span);
    assert!(
        seen.most_lines() <= 40 && 200 * seen.scans_over(4) <= seen.scans,
        "{seen:?} on {}",
        fixture.name()
    );
    seen
}

#[test]
fn repair_disturbs_few_lines_and_restarts_the_scan_once_a_minute() {
    for setup in every_sed1335() {
        let mut fixture = showing_noise(Fixture::new(setup));
        assert_eq!(
            assert_unseen(&mut fixture, 59_900 * MILLISECOND).restarts,
            0
        );
        assert_eq!(assert_unseen(&mut fixture, 60 * SECOND).restarts, 1);
        let repaired = fixture.supervisor.status().counters.repair_writes;
        assert!(repaired > 2 * 9600, "{repaired} on {}", fixture.name());
    }
}

#[test]
fn the_pace_allows_for_a_slow_oscillator_and_for_retrace_timing_that_is_off() {
    for host in [Host::Gpiomem, Host::Gpiochip, Host::Mcp23017] {
        for (reads, plan) in [(false, Plan::Full), (true, Plan::Plain)] {
            let mut setup = Setup {
                plan,
                ..setup(CFAG320240C0, host, reads)
            };
            if let Chip::Sed1335(chip) = &mut setup.profile.chip {
                chip.retrace = false;
            }
            let slow = Fixture::with(setup, |spec| spec.oscillator_hz = 8_000_000);
            assert!(assert_unseen(&mut showing_noise(slow), 20 * SECOND).most_lines() > 0);
        }
    }
}

/// Under this plan, the first frame is too short for the gate to find the host too slow.
#[test]
fn a_gate_that_fails_during_repair_causes_no_burst_of_snow() {
    let fixture = Fixture::new(Setup {
        plan: Plan::Plain,
        ..setup(CFAG320240C0, Host::Gpiochip, true)
    });
    assert_unseen(&mut showing_noise(fixture), 30 * SECOND);
}

#[test]
fn a_period_that_the_user_wrote_is_kept_although_it_shows() {
    let period = Duration::from_secs(8);
    for host in [Host::Gpiomem, Host::Gpiochip, Host::Mcp23017] {
        let mut fixture = showing_noise(Fixture::new(Setup {
            repair_period: RepairPeriod::Stated(period),
            ..setup(CFAG320240C0, host, false)
        }));
        let seen = stand(&mut fixture, 24 * SECOND);
        assert!(seen.restarts >= 3 && seen.most_lines() > 40, "{seen:?}");
        let bounds = fixture.supervisor.status().repair_bounds.unwrap();
        assert_eq!((bounds.ram, bounds.any), (period, period));
        fixture.panel.inject(Fault::PowerLoss);
        assert!(fixture.time_to_repair() <= 8 * SECOND);
    }
}

#[test]
fn the_status_states_the_bounds_that_repair_keeps() {
    for setup in every_sed1335().filter(|setup| !setup.wiring.reads) {
        let mut fixture = showing_noise(Fixture::new(setup));
        fixture.run_for(61 * SECOND);
        let bounds = fixture.supervisor.status().repair_bounds.unwrap();
        assert_eq!(bounds.any, bounds.ram + Duration::from_secs(60));
        for (fault, bound) in [
            (Fault::CorruptRegisters, bounds.any),
            (Fault::CorruptMemory, bounds.ram),
        ] {
            fixture.panel.inject(fault);
            let taken = Duration::from_nanos(fixture.time_to_repair());
            println!(
                "{fault:?}: {taken:?} of {bound:?}, {:?}",
                emulated(&fixture.setup).host
            );
            assert!(taken <= bound, "{fault:?} on {}", fixture.name());
        }
    }
}

#[test]
fn repair_gets_through_a_pass_under_constant_updates() {
    // Other plans draw each frame in new RAM, which leaves a pass nothing to rewrite.
    let mut fixture = showing_noise(Fixture::new(Setup {
        plan: Plan::Plain,
        ..setup(CFAG320240C0, Host::Mcp23017, true)
    }));
    let mut frames = Frames::new(&CFAG320240C0, 2);
    while fixture.now() < 60 * SECOND {
        fixture.show(&frames.fresh());
        fixture.supervisor.run_background();
    }
    fixture.assert_healthy();
    assert!(fixture.supervisor.status().counters.repair_writes > 9600);
}

#[test]
fn d6_reveals_damaged_registers_even_with_repair_off() {
    for (host, least) in [
        (Host::Gpiomem, 20),
        (Host::Gpiochip, 19),
        (Host::Mcp23017, 12),
    ] {
        let revealed = (0..20).filter(|&seed| {
            let setup = Setup {
                repair_period: RepairPeriod::Off,
                plan: Plan::Plain,
                ..setup(CFAG320240C0, host, true)
            };
            let mut fixture = showing_noise(Fixture::with(setup, |spec| spec.seed = seed));
            fixture.run_for(SECOND / 2);
            fixture.panel.inject(Fault::CorruptRegisters);
            fixture.run_for(3 * SECOND);
            fixture.is_correct() && fixture.supervisor.status().counters.faults == 1
        });
        let revealed = revealed.count();
        assert!(revealed >= least, "{revealed} on {host:?}");
    }
}

#[test]
fn a_flag_that_sticks_costs_one_restart_and_no_redraw() {
    let mut fixture = showing_noise(Fixture::new(setup(CFAG320240C0, Host::Gpiomem, true)));
    fixture.run_for(2 * SECOND);
    fixture.panel.impair(Defect::StuckFlag(Level::High));
    assert_eq!(assert_unseen(&mut fixture, 40 * SECOND).restarts, 1);
}
