//! What repair costs a healthy panel, and what the display reports while its panel is offline.

use std::time::Duration;

use super::fixture::{Fixture, every_setup, setup};
use super::frames::Frames;
use crate::clock::{MILLISECOND, SECOND};
use crate::display::{Fault, RepairPeriod, Setup, State};
use crate::emulator::Defect;
use crate::panel::Level;
use crate::panel::catalogue::{BG16080A, CFAG320240C0};
use crate::port::wiring::Host;

fn showing_noise(setup: Setup) -> Fixture {
    let mut fixture = Fixture::new(setup);
    fixture.show(&Frames::new(&fixture.setup.profile, 1).fresh());
    fixture
}

#[test]
fn injected_damage_can_be_seen_and_is_then_repaired() {
    for setup in every_setup() {
        let mut fixture = showing_noise(Setup {
            repair_period: RepairPeriod::Stated(Duration::from_secs(8)),
            ..setup
        });
        for fault in [
            Fault::PowerLoss,
            Fault::CorruptMemory,
            Fault::CorruptRegisters,
        ] {
            fixture.run_for(3300 * MILLISECOND);
            fixture.supervisor.inject(fault).unwrap();
            let taken = fixture.time_to_repair();
            assert!(
                (SECOND..10 * SECOND).contains(&taken),
                "{fault:?} took {taken} ns on {}",
                fixture.name()
            );
        }
    }
}

#[test]
fn repair_never_disturbs_a_healthy_panel() {
    for setup in every_setup() {
        let mut fixture = showing_noise(setup);
        fixture.panel.take_longest_dark();
        let until = fixture.now() + 20 * SECOND;
        while fixture.now() < until {
            fixture.step(until);
            fixture.assert_healthy();
        }
        let counters = fixture.supervisor.status().counters;
        assert!(
            counters.repair_writes > 0 && counters.faults == 0,
            "{}",
            fixture.name()
        );
        assert!(
            fixture.panel.take_longest_dark() < 2 * MILLISECOND,
            "{}",
            fixture.name()
        );
    }
}

#[test]
fn hidden_ram_is_repaired_only_while_the_picture_changes() {
    let mut fixture = showing_noise(setup(CFAG320240C0, Host::Gpiomem, true));
    let mut frames = Frames::new(&CFAG320240C0, 2);
    let mut writes_in_a_period = |changing: bool| {
        let before = fixture.supervisor.status().counters.repair_writes;
        for _ in 0..2 {
            if changing {
                fixture.show(&frames.fresh());
            }
            fixture.run_for(4 * SECOND);
        }
        fixture.assert_healthy();
        fixture.supervisor.status().counters.repair_writes - before
    };
    assert!(writes_in_a_period(true) > 32_768);
    writes_in_a_period(false);
    assert!((9600..10_000).contains(&writes_in_a_period(false)));
}

#[test]
fn one_bad_read_does_not_restart_the_panel() {
    let mut fixture = showing_noise(setup(CFAG320240C0, Host::Gpiomem, true));
    // It doubles the low byte of the first address that the check sends.
    fixture
        .panel
        .impair(Defect::StrayStrobe { after_writes: 1 });
    fixture.run_for(2 * SECOND);
    fixture.assert_healthy();
    assert_eq!(fixture.supervisor.status().counters.faults, 0);
}

#[test]
fn a_whole_new_frame_does_not_hide_a_power_loss() {
    let mut fixture = showing_noise(setup(CFAG320240C0, Host::Gpiochip, true));
    fixture.run_for(SECOND + MILLISECOND);
    fixture.panel.inject(Fault::PowerLoss);
    fixture.show(&Frames::new(&CFAG320240C0, 2).fresh());
    fixture.assert_healthy();
}

#[test]
fn frames_are_accepted_while_the_panel_is_offline_and_the_latest_one_returns() {
    let mut fixture = showing_noise(setup(BG16080A, Host::Gpiomem, true));
    fixture.panel.inject(Fault::Unplug);
    fixture.run_for(2 * SECOND);
    assert_eq!(fixture.supervisor.status().state, State::Waiting);
    assert!(
        fixture
            .supervisor
            .status()
            .reason
            .contains("lcdfb selftest")
    );

    fixture.show(&Frames::new(&BG16080A, 2).fresh());
    fixture.panel.inject(Fault::Plug);
    assert!(fixture.time_to_repair() < SECOND);
    assert_eq!(
        (
            fixture.supervisor.status().state,
            fixture.supervisor.status().reason.as_str()
        ),
        (State::Ready, "")
    );
}

#[test]
fn a_busy_flag_that_never_clears_costs_a_bounded_wait() {
    let mut fixture = showing_noise(setup(BG16080A, Host::Gpiomem, true));
    fixture.panel.impair(Defect::StuckFlag(Level::Low));
    let started = fixture.now();
    fixture.show(&Frames::new(&BG16080A, 2).fresh());
    assert!(fixture.now() - started < 50 * MILLISECOND);
    assert_eq!(fixture.supervisor.status().state, State::Waiting);
    assert!(fixture.supervisor.status().reason.contains("busy"));
}

#[test]
fn on_a_slow_bus_repair_takes_a_third_and_reports_the_real_period() {
    let period = RepairPeriod::Stated(Duration::from_secs(2));
    let mut fixture = showing_noise(Setup {
        repair_period: period,
        ..setup(CFAG320240C0, Host::Mcp23017, false)
    });
    fixture.run_for(60 * SECOND);
    let status = fixture.supervisor.status().clone();
    // A write takes 36 clocks at 400 kHz.
    assert!(status.counters.repair_writes * 90_000 < 20 * SECOND);
    let real = status.repair_bounds.unwrap().any;
    assert!((5..=8).contains(&real.as_secs()), "{real:?}");
    fixture.panel.inject(Fault::CorruptMemory);
    assert!(Duration::from_nanos(fixture.time_to_repair()) <= real);
}

#[test]
fn repair_can_be_turned_off() {
    let mut fixture = showing_noise(Setup {
        repair_period: RepairPeriod::Off,
        ..setup(CFAG320240C0, Host::Gpiomem, false)
    });
    let writes = fixture.panel.counters().writes;
    fixture.run_for(60 * SECOND);
    assert_eq!(
        (
            fixture.panel.counters().writes,
            fixture.supervisor.status().repair_bounds
        ),
        (writes, None)
    );
}

#[test]
fn only_a_panel_that_has_answered_a_read_is_confirmed() {
    for setup in every_setup() {
        let expected = ["unconfirmed", "confirmed"][usize::from(setup.wiring.reads)];
        let fixture = showing_noise(setup);
        let status = fixture.supervisor.status();
        assert_eq!((status.state, status.presence), (State::Ready, expected));
    }
}
