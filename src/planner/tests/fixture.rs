//! A planner wired straight to an emulated chip.

use fastrand::Rng;

use crate::clock::{MICROSECOND, Nanos};
use crate::controller::sed1335::LinePeriod;
use crate::controller::{Cycle, Detail, ProbeResult, Script};
use crate::emulator::Spec;
use crate::emulator::trace::{Entry, Event, Replay, Replayed};
use crate::frame::{Bitmap, Frame, Picture};
use crate::panel::catalogue::{BG16080A, CFAG320240C0};
use crate::panel::{Chip, Profile};
use crate::planner::{Costs, Plan, Planner, for_panel};

pub const GPIO: Costs = Costs::DIRECT;
pub const EXPANDER: Costs = Costs::EXPANDER;

#[derive(Clone, Debug)]
pub struct Setup {
    pub profile: Profile,
    pub plan: Plan,
    pub probe_result: ProbeResult,
    pub costs: Costs,
    pub write_time: Nanos,
    /// What the module really has.
    pub ram: usize,
}

impl Setup {
    pub fn sed1335(plan: Plan) -> Self {
        Self::probed(CFAG320240C0, plan, 32 << 10)
    }

    pub fn t6963c(plan: Plan) -> Self {
        Self::probed(BG16080A, plan, 8 << 10)
    }

    pub fn probed(profile: Profile, plan: Plan, ram: usize) -> Self {
        let probe_result = ProbeResult {
            ram,
            wraps: true,
            detail: Detail::Sed1335(LinePeriod { slots: 67 }),
        };
        // As on mapped registers.
        let write_time = match profile.chip {
            Chip::T6963c(_) => 15 * MICROSECOND,
            _ => 2 * MICROSECOND,
        };
        Self {
            write_time,
            profile,
            plan,
            probe_result,
            costs: GPIO,
            ram,
        }
    }

    /// A small glass of any shape, with anything from one frame of RAM to 64 KiB.
    pub fn random(random: &mut Rng) -> Self {
        let plan = [Plan::Plain, Plan::Safe, Plan::Safe, Plan::Full, Plan::Full][random.usize(..5)];
        let mut setup = [Self::sed1335, Self::sed1335, Self::t6963c][random.usize(..3)](plan);
        let Profile {
            width,
            height,
            chip,
            ..
        } = &mut setup.profile;
        let layout = match chip {
            Chip::Sed1335(chip) => {
                (chip.split_at_sl, chip.hdot_moves_right) = (random.bool(), random.u8(..8) == 0);
                &mut chip.layout
            }
            Chip::T6963c(chip) => &mut chip.layout,
            _ => unreachable!(),
        };
        layout.dual_scan = random.u8(..5) == 0;
        layout.pixels_per_byte = random.usize(5..14).min(8);
        *width = random.usize(1..=130);
        *height = random
            .usize(1..=70)
            .next_multiple_of(1 + usize::from(layout.dual_scan));
        let columns = width.div_ceil(layout.pixels_per_byte);
        layout.pitch = (random.u8(..4) == 0).then(|| columns + random.usize(..7));
        let least = (layout.pitch.unwrap_or(columns) * *height).next_power_of_two();
        layout.ram = (least << random.usize(..6).pow(2).div_ceil(3)).min(1 << 16);
        let wraps = random.bool();
        (setup.probe_result.ram, setup.probe_result.wraps) = (layout.ram, wraps);
        setup.ram = if wraps || random.bool() {
            layout.ram
        } else {
            1 << 16
        };
        setup.costs = if random.bool() { GPIO } else { EXPANDER };
        setup.write_time = (2 * MICROSECOND) << random.u8(..8);
        setup
    }

    pub fn size(&self) -> (usize, usize) {
        (self.profile.width, self.profile.height)
    }

    pub fn planner(&self) -> Box<dyn Planner> {
        let mut planner = for_panel(&self.profile, self.plan, self.probe_result, self.costs);
        planner.set_write_time(self.write_time);
        planner
    }

    /// The writes for each picture after the first, which sets the panel up.
    pub fn scripts(&self, pictures: impl IntoIterator<Item = Bitmap>) -> Vec<Script> {
        let mut planner = self.planner();
        let scripts = pictures.into_iter().map(|picture| {
            let mut script = Script::default();
            planner.update(&frame(picture), &mut script);
            script
        });
        scripts.collect::<Vec<_>>().split_off(1)
    }

    /// How many writes those scripts have in all.
    pub fn writes(&self, pictures: impl IntoIterator<Item = Bitmap>) -> usize {
        let scripts = self.scripts(pictures);
        scripts.iter().map(|script| script.cycles().len()).sum()
    }
}

pub fn frame(picture: Bitmap) -> Frame {
    Picture::Pixels(picture).into()
}

/// An emulated chip, full of noise that depends on a seed.
pub struct Module {
    replay: Replay,
    is_t6963c: bool,
}

impl Module {
    pub fn new(setup: &Setup, seed: u64) -> Self {
        let spec = Spec {
            ram: setup.ram,
            seed,
            ..Spec::for_profile(&setup.profile)
        };
        let mut module = Self {
            replay: Replay::new(&spec),
            is_t6963c: matches!(setup.profile.chip, Chip::T6963c(_)),
        };
        if module.is_t6963c {
            // Ending auto mode is the driver's job.
            module.feed(Event::Command(0xB2));
        }
        module
    }

    pub fn send(&mut self, cycles: &[Cycle]) {
        for &cycle in cycles {
            let outcome = self.feed(match cycle {
                Cycle::Command(opcode) => Event::Command(opcode),
                Cycle::Data(byte) => Event::Data(byte),
            });
            assert!(
                !matches!(outcome, Replayed::Ignored),
                "{cycle:?} was ignored"
            );
        }
    }

    pub fn glass(&mut self) -> Bitmap {
        match self.feed(Event::Frame) {
            Replayed::Frame(glass) => glass,
            _ => unreachable!(),
        }
    }

    /// The glass at a time after the start of the scan. Commands all arrive at that start.
    pub fn glass_at(&mut self, at: Nanos) -> Bitmap {
        let [glass, _] = [Some(at), Some(0)].map(|at| {
            let event = Event::Frame;
            self.replay.feed(Entry { event, at })
        });
        match glass {
            Replayed::Frame(glass) => glass,
            _ => unreachable!(),
        }
    }

    /// A script cut into whole commands.
    pub fn commands<'a>(&self, script: &'a Script) -> impl Iterator<Item = &'a [Cycle]> + use<'a> {
        let opcode_is_last = self.is_t6963c;
        (script.cycles())
            .chunk_by(move |a, b| matches!(if opcode_is_last { a } else { b }, Cycle::Data(_)))
    }

    fn feed(&mut self, event: Event) -> Replayed {
        self.replay.feed(Entry { event, at: None })
    }
}
