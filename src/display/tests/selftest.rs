//! Each result of the self-test, on a panel that has the fault.

use super::fixture::{Fixture, emulated, every_setup, setup};
use super::frames::Frames;
use crate::display::{Diagnosis, Fault, Outcome, Setup, test_pattern};
use crate::emulator::Defect;
use crate::panel::Level;
use crate::panel::catalogue::{APU0594, BG16080A, CFAG320240C0, HD44780_16X2};
use crate::port::wiring::Host;

fn with_outcome(diagnosis: &Diagnosis, outcome: Outcome) -> Vec<String> {
    let findings = diagnosis
        .findings
        .iter()
        .filter(|finding| finding.outcome == outcome);
    findings
        .map(|finding| format!("{}: {}", finding.check, finding.detail))
        .collect()
}

fn failures(fixture: &mut Fixture) -> Vec<String> {
    with_outcome(&fixture.supervisor.selftest(), Outcome::Failed)
}

fn parallel_with_reads() -> impl Iterator<Item = Setup> {
    every_setup().into_iter().filter(|setup| {
        setup.wiring.reads && !matches!(emulated(setup).host, Host::I2c | Host::Pcf8574)
    })
}

fn data_lines(setup: &Setup) -> Vec<u8> {
    let wired = setup.wiring.transport.data_lines();
    (0..8).filter(|line| wired >> line & 1 == 1).collect()
}

#[test]
fn a_healthy_panel_passes_and_gets_its_picture_back() {
    for setup in every_setup() {
        let mut fixture = Fixture::new(setup);
        fixture.show(&Frames::new(&fixture.setup.profile, 1).fresh());
        assert_eq!(failures(&mut fixture), [""; 0], "{}", fixture.name());
        fixture.assert_healthy();
    }
}

#[test]
fn ram_polarity_and_refresh_rate_are_reported() {
    let mut fixture = Fixture::with(setup(CFAG320240C0, Host::Gpiomem, true), |spec| {
        (spec.ram, spec.d6_idle, spec.oscillator_hz) = (16 * 1024, Level::High, 8_000_000);
    });
    let passed = with_outcome(&fixture.supervisor.selftest(), Outcome::Passed);
    assert_eq!(
        passed[3..],
        [
            "ram: 16 KiB, which wraps round",
            "retrace: D6 is high while the scan is idle",
            "refresh: 60.6 Hz, with the oscillator at 8.0 MHz"
        ]
    );
}

#[test]
fn a_write_only_panel_is_never_reported_present() {
    let mut fixture = Fixture::new(setup(BG16080A, Host::Gpiomem, false));
    let diagnosis = fixture.supervisor.selftest();
    assert_eq!(
        with_outcome(&diagnosis, Outcome::Passed),
        ["wiring: registers (BCM2711) is open"]
    );
    assert_eq!(
        with_outcome(&diagnosis, Outcome::Unchecked)[0],
        "panel: the wiring is write-only"
    );
    assert_eq!(fixture.panel.counters().reads, 0);
}

#[test]
fn a_missing_panel_is_named_whatever_holds_the_lines() {
    for setup in parallel_with_reads().filter(|setup| emulated(setup).host != Host::Mcp23017) {
        for pull in [None, Some(Level::Low), Some(Level::High)] {
            let mut fixture = Fixture::with(setup.clone(), |spec| spec.pull = pull);
            fixture.panel.inject(Fault::Unplug);
            let failures = failures(&mut fixture);
            assert!(
                failures.concat().starts_with("panel: no panel answers"),
                "{failures:?} {}",
                fixture.name()
            );
        }
    }
}

#[test]
fn a_silent_i2c_address_is_named() {
    for (profile, host, reads) in [
        (APU0594, Host::I2c, false),
        (BG16080A, Host::Mcp23017, true),
        (HD44780_16X2, Host::Pcf8574, false),
    ] {
        let mut fixture = Fixture::new(setup(profile, host, reads));
        fixture.panel.inject(Fault::Unplug);
        let failures = failures(&mut fixture).concat();
        assert!(
            failures.starts_with("wiring: ") && failures.contains("address"),
            "{failures}"
        );
    }
}

#[test]
fn the_wrong_strap_is_named_without_a_write() {
    for setup in parallel_with_reads().filter(|setup| setup.profile.facts().buses.len() > 1) {
        for pull in [None, Some(Level::Low), Some(Level::High)] {
            let strap = setup.profile.bus.other();
            let mut fixture = Fixture::with(setup.clone(), |spec| {
                (spec.strap, spec.pull) = (strap, pull)
            });
            let failures = failures(&mut fixture).concat();
            assert!(
                failures.contains(&format!("strapped for the {}", strap.name())),
                "{failures} {}",
                fixture.name()
            );
            assert_eq!(fixture.panel.counters().writes, 0);
        }
    }
}

#[test]
fn each_faulty_data_line_is_named() {
    for setup in parallel_with_reads() {
        let lines = data_lines(&setup);
        for (index, &line) in lines.iter().enumerate() {
            let other = lines[(index + 3) % lines.len()];
            for (defect, verdict) in [
                (
                    Defect::StuckLine(line, Level::Low),
                    format!("D{line} is stuck low"),
                ),
                (
                    Defect::StuckLine(line, Level::High),
                    format!("D{line} is stuck high"),
                ),
                (Defect::OpenLine(line), format!("D{line} is open")),
                (
                    Defect::ShortedLines(line, other),
                    format!("D{} is shorted to D{}", line.min(other), line.max(other)),
                ),
            ] {
                let mut fixture = Fixture::new(setup.clone());
                fixture.panel.impair(defect);
                assert_eq!(
                    failures(&mut fixture),
                    [format!("data-lines: {verdict}")],
                    "{}",
                    fixture.name()
                );
            }
        }
    }
}

#[test]
fn an_open_line_is_named_when_a_resistor_holds_it() {
    for setup in parallel_with_reads().filter(|setup| emulated(setup).host == Host::Gpiomem) {
        for (line, pull) in data_lines(&setup)
            .into_iter()
            .flat_map(|line| [(line, Level::Low), (line, Level::High)])
        {
            let mut fixture = Fixture::with(setup.clone(), |spec| spec.pull = Some(pull));
            fixture.panel.impair(Defect::OpenLine(line));
            let failures = failures(&mut fixture).concat();
            assert!(
                failures.contains(&format!("D{line}")),
                "{failures} {pull:?} {}",
                fixture.name()
            );
        }
    }
}

#[test]
fn a_faulty_data_line_behind_a_backpack_fails_the_panel() {
    for line in 4..8 {
        let mut fixture = Fixture::new(setup(HD44780_16X2, Host::Pcf8574, true));
        fixture.panel.impair(Defect::StuckLine(line, Level::High));
        assert!(failures(&mut fixture).concat().contains("data lines"));
    }
}

#[test]
fn stuck_flags_and_missing_ram_are_named() {
    let mut fixture = Fixture::new(setup(CFAG320240C0, Host::Gpiomem, true));
    fixture.panel.impair(Defect::StuckFlag(Level::Low));
    assert_eq!(
        failures(&mut fixture),
        ["retrace: D6 is stuck: it does not follow the scan"]
    );

    let mut fixture = Fixture::new(setup(BG16080A, Host::Gpiomem, true));
    fixture.panel.impair(Defect::StuckFlag(Level::Low));
    assert!(
        failures(&mut fixture)
            .concat()
            .contains("never becomes ready")
    );

    let mut fixture = Fixture::with(setup(CFAG320240C0, Host::Gpiomem, true), |spec| {
        spec.ram = 8192
    });
    assert_eq!(
        failures(&mut fixture),
        ["panel: the panel has 8192 bytes of RAM, but one frame takes 9600"]
    );
}

#[test]
fn the_pattern_has_a_border_and_tells_its_corners_apart() {
    let pattern = test_pattern(160, 80);
    assert!((0..160).all(|x| pattern.get(x, 0) && pattern.get(x, 79)));
    assert!((0..80).all(|y| pattern.get(0, y) && pattern.get(159, y)));
    let corners = [(3, 9), (156, 9), (3, 70), (156, 70)].map(|(x, y)| pattern.get(x, y));
    assert_eq!(corners, [true, false, false, false]);
}
