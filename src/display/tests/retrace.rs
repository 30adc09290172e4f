//! Writes against the SED1335's D6 flag.

use std::cell::Cell;
use std::rc::Rc;

use super::fixture::{Fixture, setup};
use super::frames::Frames;
use crate::bus::{Connection, ParallelBus, idle_levels};
use crate::clock::{Clock, MICROSECOND, MILLISECOND, Nanos, SECOND, VirtualClock};
use crate::controller::{Controller, Script, sed1335};
use crate::display::Setup;
use crate::display::emulation::Emulation;
use crate::display::heartbeat::Heartbeat;
use crate::emulator::{Defect, Panel};
use crate::frame::Picture;
use crate::panel::catalogue::CFAG320240C0;
use crate::panel::{Chip, Level, Sed1335};
use crate::planner::{self, Costs, Plan};
use crate::port::wiring::Host;
use crate::port::{Line, Port, Result};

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

/// Simulates preemption at random, and counts it.
#[derive(Clone)]
struct Scheduler {
    clock: VirtualClock,
    one_in: u32,
    random: Rc<Cell<u64>>,
    stalls: Rc<Cell<u64>>,
    slept: Rc<Cell<Nanos>>,
}

impl Scheduler {
    fn new(panel: &Panel, one_in: u32) -> Self {
        Self {
            clock: panel.clock().clone(),
            one_in,
            random: Rc::default(),
            stalls: Rc::default(),
            slept: Rc::default(),
        }
    }

    fn preempt(&self) {
        let mut random = fastrand::Rng::with_seed(self.random.get());
        if random.u32(..self.one_in) == 0 {
            self.clock
                .advance(random.u64(MICROSECOND..300 * MICROSECOND));
            self.stalls.set(self.stalls.get() + 1);
        }
        self.random.set(random.get_seed());
    }
}

impl Clock for Scheduler {
    /// The stall comes after the reading, which is the worse case.
    fn now(&self) -> Nanos {
        self.spin_until(0)
    }

    fn spin_until(&self, deadline: Nanos) -> Nanos {
        let reading = self.clock.spin_until(deadline);
        self.preempt();
        reading
    }

    fn sleep(&self, span: Nanos) {
        self.slept.set(self.slept.get() + span);
        self.clock.sleep(span);
    }
}

/// Stalls between two bytes, where the driver can notice before it does harm.
struct StallingPort(Box<dyn Port>, Scheduler);

impl Port for StallingPort {
    fn set_data(&mut self, byte: u8) -> Result<()> {
        self.1.preempt();
        self.0.set_data(byte)
    }
    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        self.0.set_line(line, high)
    }
    fn release_data(&mut self) -> Result<()> {
        self.0.release_data()
    }
    fn drive_data(&mut self) -> Result<()> {
        self.0.drive_data()
    }
    fn read_data(&mut self) -> Result<u8> {
        self.0.read_data()
    }
    fn flush(&mut self) -> Result<()> {
        self.0.flush()
    }
    fn describe(&self) -> String {
        self.0.describe()
    }
}

struct Run {
    snow: u64,
    stalls: u64,
    share_asleep: f64,
}

/// Ten frames of noise. One in `between_bytes` data changes stalls, and one in `anywhere`
/// clock readings.
fn run_preempted(between_bytes: u32, anywhere: u32, one_core: bool) -> Run {
    let mut setup = gated();
    let emulation = Emulation::new(&setup, super::fixture::emulated(&setup), |_| ());
    let panel = &emulation.panel;
    let idle = idle_levels(setup.profile.bus, true);
    let Ok(Connection::Pins(port)) = emulation.connect(idle, &Heartbeat::default()) else {
        unreachable!()
    };
    let (in_port, in_clock) = (
        Scheduler::new(panel, between_bytes),
        Scheduler::new(panel, anywhere),
    );
    let port = Box::new(StallingPort(port, in_port.clone()));
    let bus = ParallelBus::new(
        port,
        Rc::new(in_clock.clone()),
        setup.profile.bus,
        sed1335::TIMING,
        1.0,
        true,
    );
    let mut driver = sed1335::Driver::new(bus, &CFAG320240C0, *chip(&mut setup), one_core);
    let probe_result = driver.start().unwrap();
    let mut planner = planner::for_panel(&CFAG320240C0, Plan::Plain, probe_result, Costs::DIRECT);

    let (started, slept) = (panel.clock().peek(), in_clock.slept.get());
    let mut frames = Frames::new(&CFAG320240C0, 2);
    for _ in 0..10 {
        let (frame, mut script) = (frames.fresh(), Script::default());
        planner.update(&frame, &mut script);
        driver.send(&script).unwrap();
        assert!(Picture::Pixels(panel.glass()) == frame.picture);
    }
    assert_eq!(driver.write_mode(), sed1335::GATED);
    assert_eq!(panel.counters().first_violation, None);
    Run {
        snow: panel.counters().writes_outside_window,
        stalls: in_port.stalls.get() + in_clock.stalls.get(),
        share_asleep: (in_clock.slept.get() - slept) as f64
            / (panel.clock().peek() - started) as f64,
    }
}

#[test]
fn a_thread_that_is_preempted_in_a_burst_waits_for_the_next_window() {
    let run = run_preempted(100, u32::MAX, false);
    assert!(run.stalls > 500);
    assert_eq!(run.snow, 0);
}

#[test]
fn preemption_within_a_strobe_affects_only_that_write() {
    let run = run_preempted(u32::MAX, 1000, false);
    assert!(run.stalls > 300);
    assert!(run.snow < run.stalls, "{} for {}", run.snow, run.stalls);
}

#[test]
fn a_single_core_is_shared() {
    let run = run_preempted(u32::MAX, u32::MAX, true);
    assert_eq!(run.snow, 0);
    assert!(run.share_asleep > 0.2, "{}", run.share_asleep);
}
