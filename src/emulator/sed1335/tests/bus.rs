//! Reads, resets, straps, D6 and the safe window.

use super::{graphics, plain};
use crate::clock::{MILLISECOND, Nanos, SECOND, VirtualClock};
use crate::emulator::fixture::Fixture;
use crate::emulator::{Panel, Spec};
use crate::panel::catalogue::CFAG320240C0;
use crate::panel::{BusStyle, Level, Profile};
use crate::port::Line;

/// At 10 MHz with TC/R = 0x42: 60.4 us, of which the last 24.3 are idle.
const LINE: Nanos = 60_400;
const IDLE_FROM: Nanos = LINE - 24_300;

/// A lit chip whose scan started at time 0.
fn scanning(d6_idle: Level) -> Panel {
    let spec = Spec {
        d6_idle,
        ..Spec::for_profile(&CFAG320240C0)
    };
    let panel = Panel::new(spec, VirtualClock::default());
    panel.module().write(true, 0x40, 0..0);
    for parameter in [0x30, 0x87, 0x07, 0x27, 0x42, 0xEF, 0x28, 0x00] {
        panel.module().write(false, parameter, 0..0);
    }
    panel.module().write(true, 0x59, 0..0);
    panel
}

#[test]
fn d6_follows_the_scan_in_either_polarity_for_years() {
    for (d6_idle, idle) in [(Level::Low, 0x00), (Level::High, 0x40)] {
        let panel = scanning(d6_idle);
        for start in [0, LINE, 5_000_000 * SECOND * 604 / 10] {
            let d6 = [0, IDLE_FROM - 1, IDLE_FROM, LINE - 1]
                .map(|at| panel.module().status(start + at) & 0x40);
            assert_eq!(d6, [idle ^ 0x40, idle ^ 0x40, idle, idle]);
        }
    }
}

#[test]
fn the_window_opens_5_slots_into_the_idle_time_and_lasts_13_5_us() {
    let (opens, closes) = (IDLE_FROM + 4_500, IDLE_FROM + 4_500 + 13_500);
    for (strobe, outside) in [
        (opens..closes, 0),
        (opens - 1..closes, 1),
        (opens..closes + 1, 1),
        (opens..closes + LINE, 1),
        (0..120, 1),
    ] {
        let panel = scanning(Level::Low);
        panel.module().write(true, 0x4C, strobe.clone());
        assert_eq!(
            panel.counters().writes_outside_window,
            outside,
            "{strobe:?}"
        );
    }
}

#[test]
fn writes_that_switch_the_display_or_find_it_off_are_not_snow() {
    let panel = scanning(Level::Low);
    for opcode in [0x58, 0x42, 0x59, 0x40] {
        panel.module().write(true, opcode, 0..120);
    }
    assert_eq!(panel.counters().writes_outside_window, 0);
}

#[test]
fn d6_stands_still_while_the_display_is_off_unless_the_spec_says_otherwise() {
    for runs in [false, true] {
        let mut fixture = graphics(|spec| spec.d6_runs_while_off = runs);
        fixture.send("[58]");
        assert_eq!((0..50).any(|_| fixture.read(false) & 0x40 != 0), runs);
    }
}

#[test]
fn a_read_with_a0_high_is_a_data_read_and_needs_no_dummy() {
    let mut fixture = plain();
    fixture.send("[46] 34 12 [42] 11 22 33  [47]");
    assert_eq!([fixture.read(true), fixture.read(true)], [0x37, 0x12]);
    fixture.send("[46] 34 12 [43]");
    assert_eq!(fixture.read(true), 0x11);
    fixture.read(false);
    assert_eq!([fixture.read(true), fixture.read(true)], [0x22, 0x33]);
    assert_ne!(
        fixture.send("[47]").read(true),
        0x37,
        "the cursor has run ahead"
    );
    assert_eq!(
        (fixture.panel.counters().reads, fixture.violation()),
        (7, String::new())
    );
}

#[test]
fn the_bus_keepers_echo_the_last_byte_when_the_read_strobe_is_not_wired() {
    let profile = Profile {
        bus: BusStyle::Intel8080,
        ..CFAG320240C0
    };
    let mut fixture = Fixture::with(&profile, |spec| {
        spec.wired[Line::ReadOrEnable as usize] = false;
        spec.pull = Some(Level::High);
    });
    assert_eq!(fixture.send("[42] 5A").read(true), 0x5A);
    assert_eq!(fixture.panel.counters().reads, 0);
}

#[test]
fn a_module_with_the_other_strap_takes_no_byte() {
    use BusStyle::{Intel8080, Motorola6800};
    for (bus, strap) in [(Intel8080, Motorola6800), (Motorola6800, Intel8080)] {
        let mut fixture = Fixture::with(
            &Profile {
                bus,
                ..CFAG320240C0
            },
            |spec| spec.strap = strap,
        );
        fixture.send("[40] 30 87");
        assert_eq!(fixture.panel.counters().writes, 0);
        assert_ne!(fixture.violation(), "");
    }
}

#[test]
fn reset_takes_1_ms_and_3_ms_more_and_leaves_noise() {
    let mut fixture = plain();
    fixture.set(Line::Reset, false);
    assert_eq!(
        (fixture.panel.display_on(), fixture.panel.refresh_hz()),
        (false, 0.0)
    );
    fixture.reset(MILLISECOND);
    fixture.wait(2 * MILLISECOND);
    fixture.send("[40] 30 87 07 27 42 EF 28 00  [44] 00 00 F0 00 30 F0  [5B] 0C  [59] 04");
    assert_eq!(fixture.violation(), "");
    assert!(fixture.lit() > 10_000);
    fixture.reset(MILLISECOND);
    assert_eq!(
        fixture.send("[40]").violation(),
        "a byte came while the chip was busy"
    );

    let mut fixture = plain();
    fixture.reset(200_000);
    assert_eq!(fixture.violation(), "reset pulse 201700 ns, under 1000000");
}
