use super::*;
use crate::clock::{MILLISECOND, VirtualClock};
use crate::emulator::Panel;
use crate::emulator::fixture::{Fixture, violation};
use crate::panel::Profile;
use crate::panel::catalogue::{APU0594, BG16080A, CFAG320240C0};

const SED_6800: Profile = CFAG320240C0;
const SED_8080: Profile = Profile {
    bus: BusStyle::Intel8080,
    ..CFAG320240C0
};

/// Pins that toggle, each at its own time after the chip has been left alone for long.
struct Waveform {
    panel: Panel,
    outputs: Outputs,
    strobe: u32,
    origin: Nanos,
}

impl Waveform {
    /// Selected and without a transceiver.
    fn new(profile: &Profile) -> Self {
        let mut spec = Spec::for_profile(profile);
        spec.wired[Line::Transceiver as usize] = false;
        let (levels, strobe) = match profile.bus {
            BusStyle::Intel8080 => (
                RESET | READ_OR_ENABLE | WRITE_OR_DIRECTION,
                WRITE_OR_DIRECTION,
            ),
            BusStyle::Motorola6800 => (RESET, READ_OR_ENABLE),
        };
        let mut waveform = Self {
            panel: Panel::new(spec, VirtualClock::default()),
            outputs: Outputs {
                levels,
                driven: u32::MAX,
            },
            strobe,
            origin: 0,
        };
        waveform.toggle(0, 0).origin = MILLISECOND;
        waveform
    }

    fn toggle(&mut self, pins: u32, at: Nanos) -> &mut Self {
        self.outputs.levels ^= pins;
        self.panel.drive(self.outputs, self.origin + at);
        self
    }

    fn strobe(&mut self, at: Nanos) -> &mut Self {
        self.toggle(self.strobe, at)
    }

    fn turn_data(&mut self, at: Nanos) -> &mut Self {
        self.outputs.driven ^= DATA;
        self.toggle(0, at)
    }

    /// Starts a status read, or a data read on the T6963C, at 5 us.
    fn start_read(&mut self) -> &mut Self {
        let direction = if self.strobe == READ_OR_ENABLE {
            WRITE_OR_DIRECTION
        } else {
            0
        };
        self.turn_data(0)
            .toggle(direction, 0)
            .toggle(READ_OR_ENABLE, 5_000)
    }

    fn sample(&mut self, at: Nanos) -> &mut Self {
        self.panel.sample(0, self.origin + at);
        self
    }
}

/// Each chip accepts `draw` with its least time, and names the fault at one nanosecond less.
fn check(
    name: &str,
    limits: &[(Profile, Nanos)],
    draw: impl Fn(&mut Waveform, Nanos) -> &mut Waveform,
) {
    for (profile, least) in limits {
        let outcome = |time| violation(&draw(&mut Waveform::new(profile), time).panel);
        assert_eq!(outcome(*least), "", "{profile:?}");
        if let Some(less) = least.checked_sub(1) {
            assert!(
                outcome(less).contains(name),
                "{profile:?}: {}",
                outcome(less)
            );
        }
    }
}

#[test]
fn strobe_width() {
    let limits = [
        (SED_8080, 120),
        (SED_6800, 120),
        (BG16080A, 80),
        (APU0594, 1000),
    ];
    check("strobe width", &limits, |pins, time| {
        pins.strobe(0).strobe(time)
    });
}

#[test]
fn address_setup_and_hold() {
    let limits = [
        (SED_8080, 0),
        (SED_6800, 0),
        (BG16080A, 100),
        (APU0594, 1000),
    ];
    check("address setup", &limits, |pins, time| {
        pins.toggle(ADDRESS, 0).strobe(time)
    });
    let limits = [
        (SED_8080, 10),
        (SED_6800, 0),
        (BG16080A, 10),
        (APU0594, 1000),
    ];
    check("address hold", &limits, |pins, time| {
        pins.strobe(0).strobe(1000).toggle(ADDRESS, 1000 + time)
    });
}

#[test]
fn select_setup_and_hold() {
    check(
        "select setup",
        &[(SED_8080, 0), (APU0594, 1000)],
        |pins, time| pins.toggle(SELECT, 0).toggle(SELECT, 10).strobe(10 + time),
    );
    let limits = [
        (SED_8080, 10),
        (SED_6800, 0),
        (BG16080A, 0),
        (APU0594, 1000),
    ];
    check("select hold", &limits, |pins, time| {
        pins.strobe(0).strobe(1000).toggle(SELECT, 1000 + time)
    });
}

#[test]
fn data_setup_runs_to_the_edge_that_may_latch() {
    check(
        "data setup",
        &[(SED_8080, 120), (BG16080A, 80)],
        |pins, time| pins.strobe(0).toggle(0x01, 500).strobe(500 + time),
    );
    check(
        "data setup",
        &[(SED_6800, 100), (APU0594, 1000)],
        |pins, time| pins.toggle(0x01, 0).strobe(time),
    );
}

#[test]
fn data_hold() {
    let limits = [
        (SED_8080, 5),
        (SED_6800, 0),
        (BG16080A, 40),
        (APU0594, 1000),
    ];
    check("data hold", &limits, |pins, time| {
        pins.strobe(0).strobe(1000).toggle(0x80, 1000 + time)
    });
}

#[test]
fn the_sed1335s_cycle_time_depends_on_the_command_and_binds_both_edges() {
    for (opcode, intel, motorola) in [(0x42, 515, 515), (0x40, 515, 515), (0x46, 720, 550)] {
        let limits = [(SED_8080, intel), (SED_6800, motorola)];
        check("cycle time", &limits, |pins, time| {
            pins.toggle(ADDRESS | opcode, 0)
                .strobe(1000)
                .strobe(1120)
                .strobe(1000 + time)
        });
        check("cycle time", &limits, |pins, time| {
            pins.toggle(ADDRESS | opcode, 0).strobe(1000).strobe(9000);
            pins.strobe(9200).strobe(9000 + time)
        });
    }
    check("cycle time", &[(SED_8080, 515)], |pins, time| {
        pins.start_read()
            .toggle(READ_OR_ENABLE, 5120)
            .toggle(READ_OR_ENABLE, 5000 + time)
    });
}

#[test]
fn access_and_release() {
    let limits = [
        (SED_8080, 50),
        (SED_6800, 85),
        (BG16080A, 150),
        (APU0594, 1000),
    ];
    check("access time", &limits, |pins, time| {
        pins.start_read()
            .sample(5000)
            .sample(5000 + time)
            .toggle(READ_OR_ENABLE, 7000)
    });
    let limits = [
        (SED_8080, 50),
        (SED_6800, 50),
        (BG16080A, 50),
        (APU0594, 1000),
    ];
    check("both sides drive", &limits, |pins, time| {
        pins.start_read()
            .toggle(READ_OR_ENABLE, 7000)
            .turn_data(7000 + time)
    });
}

#[test]
fn pins_that_change_together_have_no_setup_time() {
    let mut pins = Waveform::new(&BG16080A);
    pins.toggle(ADDRESS | WRITE_OR_DIRECTION, 0);
    assert_eq!(violation(&pins.panel), "address setup 0 ns, under 100");
}

#[test]
fn nothing_may_move_during_a_strobe() {
    for (profile, moved, what) in [
        (SED_8080, ADDRESS, "the address changed during a strobe"),
        (SED_6800, 0x01, "the data changed during a strobe"),
        (
            SED_6800,
            WRITE_OR_DIRECTION,
            "the direction changed during a strobe",
        ),
    ] {
        assert_eq!(
            violation(&Waveform::new(&profile).strobe(0).toggle(moved, 500).panel),
            what
        );
    }
    let mut pins = Waveform::new(&SED_8080);
    pins.turn_data(0).strobe(1000).strobe(2000);
    assert_eq!(violation(&pins.panel), "a write while the data lines float");
}

#[test]
fn select_gates_the_strobe_and_may_pulse_with_it() {
    let mut pins = Waveform::new(&BG16080A);
    pins.toggle(SELECT, 0).strobe(1000).strobe(2000);
    assert_eq!(pins.panel.counters().writes, 0);
    pins.toggle(SELECT | WRITE_OR_DIRECTION, 3000)
        .toggle(SELECT | WRITE_OR_DIRECTION, 3080);
    assert_eq!(
        (pins.panel.counters().writes, violation(&pins.panel)),
        (1, String::new())
    );
}

#[test]
fn a_read_contends_with_driven_pins_and_a_transceiver_that_faces_the_panel() {
    let mut pins = Waveform::new(&SED_8080);
    pins.toggle(READ_OR_ENABLE, 0);
    assert_eq!(violation(&pins.panel), "both sides drive the data lines");

    let mut fixture = Fixture::new(&SED_8080);
    fixture.hold_read(false, |fixture| fixture.set(Line::Transceiver, true));
    assert_eq!(fixture.violation(), "both sides drive the data lines");

    let mut fixture = Fixture::new(&SED_8080);
    fixture.set(Line::Transceiver, false);
    assert_eq!(fixture.violation(), "both sides drive the data lines");
}

#[test]
fn any_read_on_write_only_wiring_is_a_violation() {
    for profile in [SED_6800, BG16080A, APU0594] {
        let mut fixture = Fixture::with(&profile, |spec| spec.reads = false);
        fixture.read(false);
        assert_eq!(fixture.violation(), "a read on write-only wiring");
    }
}

#[test]
fn unwired_lines_are_tied() {
    let mut fixture = Fixture::with(&BG16080A, |spec| {
        spec.wired = [true, false, true, false, false, false, true, false, false];
    });
    for line in [Line::ReadOrEnable, Line::Reset, Line::Transceiver] {
        fixture.set(line, false);
    }
    fixture.set(Line::Select, true);
    fixture.set(Line::Backlight, true);
    assert!(fixture.send("[B2] [98]").panel.display_on() && fixture.panel.backlight());
    assert_eq!(fixture.violation(), "");
}
