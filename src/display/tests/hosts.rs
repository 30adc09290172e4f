//! The bus and the gate on each Pi: stores that land early or late, clocks that step, and stalls.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::fixture::{emulated, setup};
use super::frames::Frames;
use crate::bus::{Connection, OpenBus, ParallelBus, idle_levels};
use crate::clock::{Clock, MICROSECOND, MILLISECOND, Nanos, VirtualClock};
use crate::controller::{self, Controller, CpuBudget, Script, sed1335};
use crate::display::emulation::Emulation;
use crate::display::heartbeat::Heartbeat;
use crate::emulator::Panel;
use crate::emulator::host::Landing;
use crate::frame::Picture;
use crate::panel::catalogue::{APU0594, BG16080A, CFAG320240C0};
use crate::panel::{BusStyle, Profile};
use crate::planner::{self, Costs, Plan, Planner};
use crate::port::wiring::Host;
use crate::port::{Accesses, Line, Port, Result};

const PIS: [Host; 4] = [Host::Gpiomem, Host::Pi4With32Bits, Host::Pi5, Host::PiZero];
const LANDINGS: [Landing; 3] = [Landing::Early, Landing::Late, Landing::Mixed];
const STYLES: [BusStyle; 2] = [BusStyle::Intel8080, BusStyle::Motorola6800];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stalls {
    Never,
    /// Where the driver can notice before it does harm.
    BetweenBytes,
    /// After any reading of the clock, and before any access.
    Anywhere,
}

/// What the host does to the thread, and what the thread does with the host.
struct Machine {
    clock: VirtualClock,
    stalls: Cell<Stalls>,
    stall_one_in: Cell<u32>,
    random: RefCell<fastrand::Rng>,
    stall_count: Cell<u64>,
    /// Added to each padding store, as by a processor at its idle speed.
    slowness: Cell<Nanos>,
    real_time: Cell<bool>,
    real_time_polls: Cell<u64>,
    slept: Cell<Nanos>,
    woke: Cell<Nanos>,
    longest_awake: Cell<Nanos>,
}

impl Machine {
    fn may_stall(&self, place: Stalls) {
        let mut random = self.random.borrow_mut();
        if self.stalls.get() == place && random.u32(..self.stall_one_in.get()) == 0 {
            let longest = if random.bool() { 2 } else { 300 } * MICROSECOND;
            self.clock.advance(random.u64(1..longest));
            self.stall_count.update(|count| count + 1);
        }
    }
}

impl Clock for Machine {
    fn now(&self) -> Nanos {
        self.spin_until(0)
    }

    fn spin_until(&self, deadline: Nanos) -> Nanos {
        let reading = self.clock.spin_until(deadline);
        self.may_stall(Stalls::Anywhere);
        reading
    }

    fn sleep(&self, span: Nanos) {
        let awake = self.clock.peek() - self.woke.get();
        self.longest_awake.update(|longest| longest.max(awake));
        self.slept.update(|slept| slept + span);
        self.clock.sleep(span);
        self.woke.set(self.clock.peek());
    }
}

struct StallingPort(Box<dyn Port>, Rc<Machine>);

impl StallingPort {
    fn after_any_stall(&mut self) -> &mut dyn Port {
        self.1.may_stall(Stalls::Anywhere);
        &mut *self.0
    }
}

impl Port for StallingPort {
    fn set_data(&mut self, byte: u8) -> Result<()> {
        self.1.may_stall(Stalls::BetweenBytes);
        self.after_any_stall().set_data(byte)
    }
    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        self.after_any_stall().set_line(line, high)
    }
    fn release_data(&mut self) -> Result<()> {
        self.after_any_stall().release_data()
    }
    fn drive_data(&mut self) -> Result<()> {
        self.after_any_stall().drive_data()
    }
    fn read_data(&mut self) -> Result<u8> {
        let real_time = u64::from(self.1.real_time.get());
        self.1.real_time_polls.update(|polls| polls + real_time);
        self.after_any_stall().read_data()
    }
    fn flush(&mut self) -> Result<()> {
        self.after_any_stall().flush()
    }
    fn pad(&mut self, stores: u32) {
        self.1
            .clock
            .advance(Nanos::from(stores) * self.1.slowness.get());
        self.after_any_stall().pad(stores);
    }
    fn take_accesses(&mut self) -> Accesses {
        self.0.take_accesses()
    }
    fn store_spacing(&self) -> Nanos {
        self.0.store_spacing()
    }
    fn describe(&self) -> String {
        self.0.describe()
    }
}

#[derive(Clone, Debug)]
struct Case {
    profile: Profile,
    host: Host,
    landing: Landing,
    stalls: Stalls,
    reads: bool,
    oscillator_hz: Option<u32>,
    slowness: Nanos,
}

impl Case {
    fn gated(host: Host) -> Self {
        Self {
            profile: CFAG320240C0,
            host,
            landing: Landing::Mixed,
            stalls: Stalls::Never,
            reads: true,
            oscillator_hz: None,
            slowness: 0,
        }
    }

    /// `profile` on every Pi, with every landing and each bus style that it has.
    fn all(profile: &Profile, stalls: Stalls) -> Vec<Self> {
        let mut cases = Vec::new();
        for bus in STYLES
            .into_iter()
            .filter(|bus| profile.facts().buses.contains(bus))
        {
            for host in PIS {
                cases.extend(LANDINGS.map(|landing| Self {
                    profile: Profile {
                        bus,
                        ..profile.clone()
                    },
                    landing,
                    stalls,
                    ..Self::gated(host)
                }));
            }
        }
        cases
    }

    fn start(&self) -> Run {
        let (profile, reads) = (&self.profile, self.reads);
        let setup = setup(profile.clone(), self.host, reads);
        let mut emulation = Emulation::new(&setup, emulated(&setup), |spec| {
            spec.oscillator_hz = self.oscillator_hz.unwrap_or(spec.oscillator_hz);
        });
        emulation.landing = self.landing;
        let machine = Rc::new(Machine {
            clock: emulation.panel.clock().clone(),
            stalls: self.stalls.into(),
            stall_one_in: 5_000.into(),
            random: fastrand::Rng::with_seed(6).into(),
            stall_count: 0.into(),
            slowness: self.slowness.into(),
            real_time: false.into(),
            real_time_polls: 0.into(),
            slept: 0.into(),
            woke: 0.into(),
            longest_awake: 0.into(),
        });
        let idle = idle_levels(profile.bus, true);
        let Ok(Connection::Pins(port)) = emulation.connect(idle, &Heartbeat::default()) else {
            unreachable!()
        };
        let port = Box::new(StallingPort(port, Rc::clone(&machine)));
        let timing = controller::timing(profile.chip).unwrap();
        let bus = ParallelBus::new(port, machine.clone(), profile.bus, timing, 1.0, reads);
        let scheduler = Rc::clone(&machine);
        let budget = CpuBudget::new(emulation.board.cores, move |wanted| {
            scheduler.real_time.set(wanted);
        });
        let mut controller =
            controller::for_panel(profile, OpenBus::Parallel(bus), budget).unwrap();
        let probe_result = controller.start().unwrap();
        // No scan could be measured between stalls that come this often.
        machine.stall_one_in.set(match self.stalls {
            Stalls::Anywhere => 500,
            _ => 100,
        });
        Run {
            planner: planner::for_panel(profile, Plan::Plain, probe_result, Costs::DIRECT),
            frames: Frames::new(profile, 2),
            panel: emulation.panel.clone(),
            controller,
            machine,
        }
    }
}

struct Run {
    controller: Box<dyn Controller>,
    planner: Box<dyn Planner>,
    frames: Frames,
    panel: Panel,
    machine: Rc<Machine>,
}

impl Run {
    /// Shows a frame of noise, and returns its bus time.
    fn noise(&mut self) -> Nanos {
        let (frame, mut script) = (self.frames.fresh(), Script::default());
        self.planner.update(&frame, &mut script);
        let started = self.panel.clock().peek();
        self.controller.send(&script).unwrap();
        let bus_time = self.panel.clock().peek() - started;
        self.controller.rest();
        match &frame.picture {
            Picture::Pixels(pixels) => assert!(self.panel.glass() == *pixels),
            Picture::Cells(cells) => assert_eq!(cells.lines(), self.panel.text().unwrap()),
        }
        bus_time
    }

    /// Shows two frames of noise within the timing, and returns the bus time of the second.
    fn two_frames(&mut self, case: &Case) -> Nanos {
        self.noise();
        let bus_time = self.noise();
        assert_eq!(self.panel.counters().first_violation, None, "{case:?}");
        bus_time
    }

    fn gated_snow(&self, case: &Case) -> u64 {
        assert_eq!(self.controller.write_mode(), sed1335::GATED, "{case:?}");
        self.panel.counters().writes_outside_window
    }
}

fn assert_snow_free(oscillator_hz: u32, allowed_ms: impl Fn(Host) -> u64) {
    for mut case in Case::all(&CFAG320240C0, Stalls::Never) {
        case.oscillator_hz = Some(oscillator_hz);
        let mut run = case.start();
        let bus_time = run.two_frames(&case);
        assert_eq!(run.gated_snow(&case), 0, "{case:?}");
        assert!(run.panel.refresh_hz() >= 60.0, "{case:?}");
        assert!(
            bus_time <= allowed_ms(case.host) * MILLISECOND,
            "{bus_time} ns: {case:?}"
        );
    }
}

#[test]
fn every_pi_is_snow_free_at_10_mhz_however_its_stores_land() {
    assert_snow_free(10_000_000, |host| match host {
        Host::Gpiomem => 20,
        Host::PiZero => 160,
        _ => 70,
    });
}

#[test]
fn every_pi_is_snow_free_at_8_mhz_however_its_stores_land() {
    assert_snow_free(8_000_000, |_| 500);
}

#[test]
fn a_thread_that_is_preempted_in_a_burst_waits_for_the_next_window() {
    for case in Case::all(&CFAG320240C0, Stalls::BetweenBytes) {
        let mut run = case.start();
        run.two_frames(&case);
        assert!(run.machine.stall_count.get() > 100);
        assert_eq!(run.gated_snow(&case), 0, "{case:?}");
    }
}

#[test]
fn preemption_within_a_strobe_breaks_no_timing_and_affects_only_that_write() {
    for case in Case::all(&CFAG320240C0, Stalls::Anywhere) {
        let mut run = case.start();
        run.two_frames(&case);
        let (snow, stalls) = (run.gated_snow(&case), run.machine.stall_count.get());
        assert!(stalls > 300);
        assert!(snow < stalls / 2, "{snow} for {stalls}: {case:?}");
    }
}

#[test]
fn writes_without_the_gate_keep_every_chips_timing_on_every_pi() {
    let wirings = [
        (CFAG320240C0, false),
        (BG16080A, false),
        (BG16080A, true),
        (APU0594, false),
        (APU0594, true),
    ];
    for (profile, reads) in wirings {
        for case in Case::all(&profile, Stalls::Anywhere) {
            let case = Case { reads, ..case };
            let mut run = case.start();
            run.two_frames(&case);
            assert_eq!(run.machine.real_time_polls.get(), 0);
        }
    }
}

#[test]
fn a_host_that_speeds_up_after_it_was_measured_is_followed() {
    let mut run = Case {
        slowness: 20,
        ..Case::gated(Host::Gpiomem)
    }
    .start();
    run.machine.slowness.set(0);
    run.noise();
    let violations = run.panel.counters().timing_violations;
    run.noise();
    assert!(violations < 20, "{violations}");
    assert_eq!(run.panel.counters().timing_violations, violations);
}

#[test]
fn real_time_priority_is_held_to_measure_and_to_send_and_not_between() {
    let mut run = Case::gated(Host::Gpiomem).start();
    let measuring = run.machine.real_time_polls.take();
    assert!(measuring > 1_000 && !run.machine.real_time.get());
    run.noise();
    let (reads, _) = (
        run.panel.counters().reads,
        run.machine.real_time_polls.take(),
    );
    run.noise();
    assert_eq!(
        run.machine.real_time_polls.get(),
        run.panel.counters().reads - reads
    );
    assert!(!run.machine.real_time.get());
}

/// The kernel stops a real-time thread that takes more than 95% of a second.
#[test]
fn a_long_animation_rests_on_every_pi() {
    for host in PIS {
        let (least_share, longest_ms) = match host {
            Host::PiZero => (0.24, 4),
            _ => (0.07, 250),
        };
        let mut run = Case {
            oscillator_hz: Some(8_000_000),
            ..Case::gated(host)
        }
        .start();
        run.noise();
        let (started, _) = (run.panel.clock().peek(), run.machine.slept.take());
        // The first frame is written with the display off, at normal priority.
        run.machine.woke.set(started);
        run.machine.longest_awake.take();
        (0..4).for_each(|_| _ = run.noise());
        let share = run.machine.slept.get() as f64 / (run.panel.clock().peek() - started) as f64;
        assert!(share > least_share, "{host:?}: {share}");
        let awake = run.machine.longest_awake.get();
        assert!(awake < longest_ms * MILLISECOND, "{host:?}: {awake} ns");
    }
}
