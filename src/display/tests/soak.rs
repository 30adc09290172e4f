//! Random faults among random updates, on every panel and wiring.
//!
//! `LCDFB_SOAK_FAULTS` sets how many, and `LCDFB_SOAK_SEED` which.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::fixture::{Fixture, emulated, every_setup};
use super::frames::Frames;
use crate::clock::{MILLISECOND, Nanos, SECOND};
use crate::display::session::Session;
use crate::display::{Fault, Setup};
use crate::emulator::Defect;
use crate::panel::Chip;
use crate::planner::Plan;
use crate::port::wiring::Host;

const FAULTS_PER_PANEL: u64 = 10;
const DETECTED_BOUND: Nanos = 3 * SECOND;

/// The bounds on undetected damage that the manual gives: to RAM, and to registers.
fn undetected_bounds(setup: &Setup) -> (Nanos, Nanos) {
    let Chip::Sed1335(_) = setup.profile.chip else {
        return (10 * SECOND, 10 * SECOND);
    };
    let ram = match emulated(setup).host {
        Host::Mcp23017 => 130 * SECOND,
        Host::Gpiochip => 60 * SECOND,
        _ => 10 * SECOND,
    };
    (ram, ram + 60 * SECOND)
}

struct Soak {
    fixture: Fixture,
    frames: Frames,
    random: Rng,
    /// The end of the step after which the glass became correct, if it has stayed correct.
    correct_since: Option<Nanos>,
    /// Drawing the glass after each of a long repair's many steps would take most of the time.
    look_every: Nanos,
    looked_at: Nanos,
}

impl Soak {
    fn new(setup: Setup, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let plan = random
            .choice([Plan::Plain, Plan::Safe, Plan::Full])
            .unwrap();
        let frames = Frames::new(&setup.profile, seed);
        let fixture = Fixture::with(Setup { plan, ..setup }, |spec| spec.seed = seed);
        let mut soak = Self {
            fixture,
            frames,
            random,
            correct_since: None,
            look_every: 0,
            looked_at: 0,
        };
        soak.update();
        soak
    }

    fn update(&mut self) {
        self.fixture.show(&self.frames.following());
        self.check_glass();
    }

    fn check_glass(&mut self) {
        self.looked_at = self.fixture.now();
        self.correct_since = self
            .fixture
            .is_correct()
            .then(|| self.correct_since.unwrap_or(self.fixture.now()));
    }

    /// Runs the display, with an update every two seconds or so.
    fn run_for(&mut self, span: Nanos) {
        let end = self.fixture.now() + span;
        while self.fixture.now() < end {
            let update_at = self.fixture.now() + self.random.u64(..4 * SECOND);
            while self.fixture.now() < update_at.min(end) {
                self.fixture.step(update_at.min(end));
                if self.fixture.now() - self.looked_at >= self.look_every {
                    self.check_glass();
                }
            }
            if update_at < end {
                self.update();
            }
        }
    }

    /// Returns the fault's name, when it ended, and the bound on its repair.
    fn inject_random_fault(&mut self) -> (&'static str, Nanos, Nanos) {
        let (panel, host) = (
            self.fixture.panel.clone(),
            emulated(&self.fixture.setup).host,
        );
        let on_i2c = matches!(host, Host::Mcp23017 | Host::I2c | Host::Pcf8574);
        let can_detect = self.fixture.setup.wiring.reads || host == Host::Mcp23017;
        let (ram_bound, registers_bound) = undetected_bounds(&self.fixture.setup);
        let after_power_loss = if can_detect {
            DETECTED_BOUND
        } else {
            registers_bound
        };
        let duration = self.random.u64(MILLISECOND..6 * SECOND);
        let inject = |fault| {
            panel.inject(fault);
            panel.clock().peek()
        };
        match self.random.u8(..if on_i2c { 8 } else { 6 }) {
            0 => ("power loss", inject(Fault::PowerLoss), after_power_loss),
            1 => ("corrupt memory", inject(Fault::CorruptMemory), ram_bound),
            2 => (
                "corrupt registers",
                inject(Fault::CorruptRegisters),
                registers_bound,
            ),
            3 => {
                inject(Fault::Unplug);
                self.run_for(duration);
                ("unplugged", inject(Fault::Plug), after_power_loss)
            }
            4 => (
                "stray strobe",
                self.corrupt_an_update(|after| Defect::StrayStrobe {
                    after_writes: after,
                }),
                ram_bound,
            ),
            5 => ("killed", self.kill_and_start(), 0),
            6 => (
                "one I2C error",
                self.corrupt_an_update(|after| Defect::I2cError {
                    after_bytes: after as usize,
                }),
                DETECTED_BOUND,
            ),
            _ => {
                let span = if self.random.u8(..10) == 0 {
                    120 * SECOND
                } else {
                    duration
                };
                let ended = self.fixture.now() + span;
                panel.impair(Defect::I2cErrors { span });
                self.run_for(span);
                ("I2C errors", ended, DETECTED_BOUND)
            }
        }
    }

    fn corrupt_an_update(&mut self, defect: impl Fn(u32) -> Defect) -> Nanos {
        let started = self.fixture.now();
        self.fixture.panel.impair(defect(self.random.u32(..40)));
        self.fixture.show(&self.frames.fresh());
        self.fixture.panel.mend();
        started
    }

    /// Returns the moment at which the new daemon's first frame is done.
    fn kill_and_start(&mut self) -> Nanos {
        self.fixture.restart();
        let mut session = Session::connect(&self.fixture.hardware(), true).unwrap();
        let frame = self.frames.fresh();
        session
            .run(|planner, script| {
                planner.update(&frame, script);
                let max_cycles = if self.random.bool() {
                    40
                } else {
                    script.cycles().len()
                };
                script.cut_at(self.random.usize(1..max_cycles));
            })
            .unwrap();
        drop(session);
        self.update();
        self.fixture.now()
    }

    /// Returns the fault's name and bound, and the time that repair took.
    fn fault_and_repair(&mut self) -> ((&'static str, Nanos), Nanos) {
        let fault_free = self.random.u64(..8 * SECOND);
        self.run_for(fault_free);
        let (name, ended, bound) = self.inject_random_fault();
        (self.correct_since, self.look_every) = (None, bound / 200);
        self.check_glass();
        self.run_for((ended + bound).saturating_sub(self.fixture.now()));
        self.look_every = SECOND;
        let taken = self.correct_since.map(|since| since.saturating_sub(ended));
        assert!(
            taken.is_some_and(|taken| taken <= bound),
            "{name}: {taken:?} ns on {}",
            self.fixture.name()
        );

        // Damage could be hiding in a cached page.
        for frame in self.frames.recent().to_vec() {
            self.fixture.show(&frame);
            assert!(
                self.fixture.is_correct(),
                "{name}: a damaged page on {}",
                self.fixture.name()
            );
        }
        ((name, bound), taken.unwrap_or_default())
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

#[test]
fn the_picture_is_back_within_its_bound_after_every_fault() {
    let setups = every_setup();
    let (faults, first_seed) = (
        setting("LCDFB_SOAK_FAULTS", FAULTS_PER_PANEL * setups.len() as u64),
        setting("LCDFB_SOAK_SEED", 0),
    );
    let mut worst = BTreeMap::new();
    let seeds = first_seed..first_seed + faults.div_ceil(FAULTS_PER_PANEL);
    for seed in seeds {
        eprint!("\rseed {seed} ");
        let mut soak = Soak::new(setups[seed as usize % setups.len()].clone(), seed);
        for _ in 0..FAULTS_PER_PANEL {
            let (kind, taken) = soak.fault_and_repair();
            let (count, longest) = worst.entry(kind).or_insert((0, 0));
            (*count, *longest) = (*count + 1, taken.max(*longest));
        }
        assert_eq!(
            soak.fixture.panel.counters().first_violation,
            None,
            "seed {seed} on {}",
            soak.fixture.name()
        );
    }
    for ((name, bound), (count, longest)) in worst {
        println!(
            "{name}: {count} faults, at worst {} of {} ms",
            longest / MILLISECOND,
            bound / MILLISECOND
        );
    }
}
