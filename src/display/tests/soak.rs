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
use crate::planner::Plan;
use crate::port::wiring::Host;

const FAULTS_PER_PANEL: u64 = 10;
const SOON: Nanos = 3 * SECOND;
const IN_THE_END: Nanos = 10 * SECOND;

struct Soak {
    fixture: Fixture,
    frames: Frames,
    random: Rng,
    /// The end of the step after which the glass became right, while it has stayed right.
    right_since: Option<Nanos>,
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
            right_since: None,
        };
        soak.update();
        soak
    }

    fn update(&mut self) {
        self.fixture.show(&self.frames.following());
        self.look();
    }

    fn look(&mut self) {
        self.right_since = self
            .fixture
            .is_right()
            .then(|| self.right_since.unwrap_or(self.fixture.now()));
    }

    /// Runs the display, with an update every two seconds or so.
    fn live(&mut self, span: Nanos) {
        let end = self.fixture.now() + span;
        while self.fixture.now() < end {
            let update_at = self.fixture.now() + self.random.u64(..4 * SECOND);
            while self.fixture.now() < update_at.min(end) {
                self.fixture.step(update_at.min(end));
                self.look();
            }
            if update_at < end {
                self.update();
            }
        }
    }

    /// Returns the fault's name, when it ended, and the bound on its repair.
    fn strike(&mut self) -> (&'static str, Nanos, Nanos) {
        let (panel, host) = (
            self.fixture.panel.clone(),
            emulated(&self.fixture.setup).host,
        );
        let on_i2c = matches!(host, Host::Mcp23017 | Host::I2c);
        let can_tell = self.fixture.setup.wiring.reads || host == Host::Mcp23017;
        let after_power_loss = if can_tell { SOON } else { IN_THE_END };
        let a_while = self.random.u64(MILLISECOND..6 * SECOND);
        let inject = |fault| {
            panel.inject(fault);
            panel.clock().peek()
        };
        match self.random.u8(..if on_i2c { 8 } else { 6 }) {
            0 => ("power loss", inject(Fault::PowerLoss), after_power_loss),
            1 => ("corrupt memory", inject(Fault::CorruptMemory), IN_THE_END),
            2 => (
                "corrupt registers",
                inject(Fault::CorruptRegisters),
                IN_THE_END,
            ),
            3 => {
                inject(Fault::Unplug);
                self.live(a_while);
                ("unplugged", inject(Fault::Plug), after_power_loss)
            }
            4 => (
                "stray strobe",
                self.spoil_an_update(|after| Defect::StrayStrobe {
                    after_writes: after,
                }),
                IN_THE_END,
            ),
            5 => ("killed", self.kill_and_start(), 0),
            6 => (
                "one I2C error",
                self.spoil_an_update(|after| Defect::I2cError {
                    after_bytes: after as usize,
                }),
                SOON,
            ),
            _ => {
                let span = if self.random.u8(..10) == 0 {
                    120 * SECOND
                } else {
                    a_while
                };
                let ended = self.fixture.now() + span;
                panel.impair(Defect::I2cErrors { span });
                self.live(span);
                ("I2C errors", ended, SOON)
            }
        }
    }

    fn spoil_an_update(&mut self, defect: impl Fn(u32) -> Defect) -> Nanos {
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
                let reach = if self.random.bool() {
                    40
                } else {
                    script.cycles().len()
                };
                script.cut_at(self.random.usize(1..reach));
            })
            .unwrap();
        drop(session);
        self.update();
        self.fixture.now()
    }

    /// Returns the fault's name and bound, and the time that repair took.
    fn suffer(&mut self) -> ((&'static str, Nanos), Nanos) {
        let calm = self.random.u64(..8 * SECOND);
        self.live(calm);
        let (name, ended, bound) = self.strike();
        self.right_since = None;
        self.look();
        self.live((ended + bound).saturating_sub(self.fixture.now()));
        let taken = self.right_since.map(|since| since.saturating_sub(ended));
        assert!(
            taken.is_some_and(|taken| taken <= bound),
            "{name}: {taken:?} ns on {}",
            self.fixture.name()
        );

        // Damage could be hiding in a cached page.
        for frame in self.frames.recent().to_vec() {
            self.fixture.show(&frame);
            assert!(
                self.fixture.is_right(),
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
    let (faults, first_seed) = (
        setting("LCDFB_SOAK_FAULTS", 320),
        setting("LCDFB_SOAK_SEED", 0),
    );
    let mut worst = BTreeMap::new();
    let seeds = first_seed..first_seed + faults.div_ceil(FAULTS_PER_PANEL);
    let setups = every_setup();
    for seed in seeds {
        eprint!("\rseed {seed} ");
        let mut soak = Soak::new(setups[seed as usize % setups.len()].clone(), seed);
        for _ in 0..FAULTS_PER_PANEL {
            let (kind, taken) = soak.suffer();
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
