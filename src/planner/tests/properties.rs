//! Long random runs of scrolls, flips, edits and noise, on every plan, layout and size of RAM.

use fastrand::Rng;

use super::fixture::{Module, Setup, frame};
use super::scenes::{Kind, reversed, scrolling_pane};
use crate::clock::{MICROSECOND, MILLISECOND};
use crate::controller::{Cycle, Script};
use crate::emulator::wrong_picture::WrongPictureMeter;
use crate::frame::{Bitmap, Frame, Picture};
use crate::panel::catalogue::{BG16080A, CFAG320240C0};
use crate::panel::{Chip, Profile};
use crate::planner::{Plan, Planner};

/// Scenes that replace each other, reverse, jump, get scribbled on and are blanked. Some are in
/// reverse video.
pub fn film(size: (usize, usize), seed: u64) -> impl Iterator<Item = Frame> {
    let mut random = Rng::with_seed(seed);
    let (mut kind, mut variant, mut time, mut step) = (Kind::Log, seed, 0, 1);
    std::iter::repeat_with(move || {
        match random.u8(..60) {
            0..4 => (kind, variant) = (Kind::ALL[random.usize(..10)], seed + random.u64(..3)),
            4 => step = -step,
            5 => time += random.i32(-9..9),
            _ => time += step,
        }
        let mut picture = match variant % 5 {
            // Two pictures take turns.
            0 => kind.picture(size, variant, time.rem_euclid(2)),
            1 => scrolling_pane(size, variant, time),
            _ => kind.picture(size, variant, time),
        };
        if variant % 3 == 0 {
            picture = reversed(&picture);
        }
        if random.u8(..8) == 0 {
            picture.set(
                random.usize(..size.0),
                random.usize(..size.1),
                random.bool(),
            );
        }
        let mut frame = frame(picture);
        frame.controls.blanked = random.u8(..30) == 0;
        frame
    })
}

fn look(frame: &Frame) -> Bitmap {
    match &frame.picture {
        Picture::Pixels(it) if frame.controls.blanked => Bitmap::blank(it.width(), it.height()),
        Picture::Pixels(picture) => picture.clone(),
        Picture::Cells(_) => unreachable!(),
    }
}

/// Sends what `step` adds to a script.
pub fn run<T>(module: &mut Module, step: impl FnOnce(&mut Script) -> T) -> T {
    let mut script = Script::default();
    let result = step(&mut script);
    module.send(script.cycles());
    result
}

pub fn begin_repair(planner: &mut dyn Planner, script: &mut Script) {
    planner.restart_scan(script);
    planner.set_registers(script);
    planner.begin_repair();
}

fn assert_shows(setup: &Setup, frames: impl Iterator<Item = Frame>) {
    let (mut planner, mut module) = (setup.planner(), Module::new(setup, 1));
    for frame in frames {
        run(&mut module, |script| planner.update(&frame, script));
        assert_eq!(module.glass(), look(&frame));
    }
}

pub fn each_setup(seeds: std::ops::Range<u64>, test: impl Fn(u64, &Setup, &mut dyn Planner)) {
    for seed in seeds {
        let setup = Setup::random(&mut Rng::with_seed(seed));
        // Only a failure shows this, and then the last line is the one that matters.
        println!("seed {seed}: {setup:?}");
        test(seed, &setup, &mut *setup.planner());
    }
}

#[test]
fn the_glass_equals_each_frame_and_an_unchanged_frame_sends_nothing() {
    each_setup(0..120, |seed, setup, planner| {
        let mut module = Module::new(setup, seed);
        for frame in film(setup.size(), seed).take(120) {
            run(&mut module, |script| planner.update(&frame, script));
            assert_eq!(module.glass(), look(&frame));
            let mut again = Script::default();
            planner.update(&frame, &mut again);
            assert_eq!(again.cycles(), []);
            if seed % 3 == 0 && frame.controls.blanked {
                planner.forget_hidden();
            }
        }
    });
}

#[test]
fn scrolling_crosses_the_end_of_ram_in_both_directions() {
    each_setup(200..260, |seed, setup, _| {
        let kind = [Kind::Console, Kind::Log][seed as usize % 2];
        let times = (0..60).chain((-60..60).rev());
        assert_shows(
            setup,
            times.map(|time| frame(kind.picture(setup.size(), seed, time))),
        );
    });
}

#[test]
fn the_real_panels_show_each_frame_on_every_plan_and_size_of_ram() {
    let panels = [(CFAG320240C0, [16, 32, 64]), (BG16080A, [2, 8, 32])];
    let mut seed = 0;
    for (profile, sizes) in panels {
        for plan in [Plan::Plain, Plan::Safe, Plan::Full] {
            for (kibibytes, wraps) in sizes.into_iter().flat_map(|it| [(it, false), (it, true)]) {
                seed += 1;
                let mut setup = Setup::probed(profile.clone(), plan, kibibytes << 10);
                setup.probe_result.wraps = wraps;
                println!("seed {seed}: {setup:?}");
                assert_shows(&setup, film(setup.size(), seed).take(80));
            }
        }
    }
}

/// SED1335s at the limits of their registers: as tall, or as wide, as the chip can scan.
fn largest_sed1335s() -> impl Iterator<Item = Setup> {
    let sizes = [
        (320, 256),
        (72, 256),
        (72, 255),
        (72, 254),
        (1904, 20),
        (1912, 20),
    ];
    let with_each_reading = |size| [false, true].map(|split_at_sl| (size, split_at_sl));
    let setup = |((width, height), split_at_sl)| {
        let mut profile = Profile {
            width,
            height,
            ..CFAG320240C0
        };
        if let Chip::Sed1335(chip) = &mut profile.chip {
            chip.split_at_sl = split_at_sl;
        }
        println!("{profile:?}");
        Setup::probed(profile, Plan::Full, 32 << 10)
    };
    sizes.into_iter().flat_map(with_each_reading).map(setup)
}

#[test]
fn the_largest_glass_shows_each_frame() {
    for (seed, setup) in (0..).zip(largest_sed1335s()) {
        assert_shows(&setup, film(setup.size(), seed).take(100));
    }
}

#[test]
fn the_screen_splits_next_to_its_first_and_its_last_row() {
    for setup in largest_sed1335s() {
        let (width, height) = setup.size();
        let still = Kind::Noise.picture((width, height), 1, 0);
        let long = Kind::Noise.picture((width, height + 8), 2, 0);
        for moving in [1, 2, 3]
            .into_iter()
            .flat_map(|n| [0..height - n, n..height])
        {
            let picture = |time: usize| {
                Bitmap::from_fn(width, height, |x, y| match moving.contains(&y) {
                    true => long.get(x, y + time),
                    false => still.get(x, y),
                })
            };
            assert_shows(&setup, (0..8).map(picture).map(frame));
        }
    }
}

#[test]
fn a_window_runs_across_the_end_of_ram_only_where_a_probe_saw_it_wrap() {
    for wraps in [false, true] {
        let mut setup = Setup::sed1335(Plan::Safe);
        setup.probe_result.wraps = wraps;
        let pictures = || (0..120).map(|time| Kind::Console.picture(setup.size(), 1, time));
        let crosses = |script: &Script| match script.cycles() {
            &[
                ..,
                Cycle::Command(0x44),
                Cycle::Data(low),
                Cycle::Data(high),
            ] => usize::from(u16::from_le_bytes([low, high])) + 9600 > setup.ram,
            _ => false,
        };
        assert_eq!(setup.scripts(pictures()).iter().any(crosses), wraps);
        assert_shows(&setup, pictures().map(frame));
    }
}

/// Two chips that differ in all RAM that is off the glass must never look different.
#[test]
fn no_command_puts_stale_ram_on_the_glass() {
    each_setup(300..340, |seed, setup, planner| {
        let mut random = Rng::with_seed(seed);
        let mut twins = [1, 2].map(|noise| Module::new(setup, noise));
        for frame in film(setup.size(), seed).take(40) {
            let mut script = Script::default();
            planner.update(&frame, &mut script);
            for command in twins[0].commands(&script) {
                let [one, other] = twins.each_mut().map(|twin| {
                    twin.send(command);
                    twin.glass()
                });
                assert_eq!(one, other, "after {command:?} of {script}");
            }
            if random.bool() {
                // One twin keeps its old pictures, and the other gets noise in their place.
                planner.forget_hidden();
                twins[1] = Module::new(setup, random.u64(3..));
                script.clear();
                begin_repair(planner, &mut script);
                while planner.repair(usize::MAX, &mut script) {}
                twins.iter_mut().for_each(|twin| twin.send(script.cycles()));
            }
        }
    });
}

#[test]
fn a_new_picture_or_a_scroll_appears_all_at_once() {
    let setup = Setup::sed1335(Plan::Safe);
    for kind in [Kind::Noise, Kind::Console] {
        let pictures = [0, 1, 2, 3, 4].map(|time| kind.picture(setup.size(), 1, time));
        let (mut planner, mut module) = (setup.planner(), Module::new(&setup, 1));
        let first = frame(pictures[0].clone());
        run(&mut module, |script| planner.update(&first, script));
        for old_and_new in pictures.windows(2) {
            let mut script = Script::default();
            planner.update(&frame(old_and_new[1].clone()), &mut script);
            for command in module.commands(&script) {
                module.send(command);
                assert!(old_and_new.contains(&module.glass()), "{kind:?} tears");
            }
        }
    }
}

/// Sends each frame a write at a time, and measures the glass on the way.
fn assert_no_wrong_picture(setup: &Setup, frames: impl Iterator<Item = Bitmap>) {
    let (mut planner, mut module) = (setup.planner(), Module::new(setup, 1));
    for (number, picture) in frames.enumerate() {
        let mut script = Script::default();
        planner.update(&frame(picture.clone()), &mut script);
        if number == 0 {
            module.send(script.cycles());
            continue;
        }
        let mut meter = WrongPictureMeter::new(module.glass(), picture.clone(), 0);
        for (count, &cycle) in (1..).zip(script.cycles()) {
            meter.note(count * setup.write_time, || module.glass());
            module.send(&[cycle]);
        }
        assert_eq!(module.glass(), picture);
        let wrong = meter.finish();
        let is_clean = wrong.time <= 10 * MILLISECOND && wrong.lasting_percent <= 2.0;
        assert!(is_clean, "frame {number}: {wrong:?}");
    }
}

#[test]
fn no_wrong_picture_lasts_on_a_bus_of_any_speed() {
    each_setup(500..580, |seed, setup, _| {
        let frames = film(setup.size(), seed).take(60).map(|mut frame| {
            frame.controls.blanked = false;
            look(&frame)
        });
        assert_no_wrong_picture(setup, frames);
    });
}

#[test]
fn a_pane_scrolls_through_all_of_ram_and_back_at_every_size_of_ram() {
    let mut seed = 0;
    for profile in [CFAG320240C0, BG16080A] {
        let profile = Profile {
            width: 96,
            height: 64,
            ..profile
        };
        for (power, wraps) in (10..=16).flat_map(|it| [(it, false), (it, true)]) {
            for microseconds in [2, 90] {
                seed += 1;
                let plan = [Plan::Safe, Plan::Full, Plan::Safe][seed as usize % 3];
                let mut setup = Setup::probed(profile.clone(), plan, 1 << power);
                setup.probe_result.wraps = wraps;
                setup.write_time = microseconds * MICROSECOND;
                println!("seed {seed}: {setup:?}");
                // A pane moves its window by at least 96 bytes a frame.
                let far = (1 << power.min(13)) / 96 + 10;
                let times = (0..far).chain((-20..far).rev());
                let panes = times.map(|time| scrolling_pane(setup.size(), seed, time));
                assert_no_wrong_picture(&setup, panes);
            }
        }
    }
}

#[test]
fn one_pass_of_repair_restores_everything_with_updates_in_between() {
    each_setup(400..500, |seed, setup, planner| {
        let mut random = Rng::with_seed(seed);
        let mut module = Module::new(setup, seed);
        let mut film = film(setup.size(), seed);
        let mut next = |planner: &mut dyn Planner, module: &mut Module| {
            let frame = film.next().unwrap();
            run(module, |script| planner.update(&frame, script));
            look(&frame)
        };
        for damage in 0..3 {
            let mut expected = next(planner, &mut module);
            module = Module::new(setup, 1000 + damage);
            run(&mut module, |script| begin_repair(planner, script));
            let budget = 1 + planner.relied_on() / random.usize(1..20);
            while run(&mut module, |script| planner.repair(budget, script)) {
                match random.u8(..20) {
                    0 => planner.forget_hidden(),
                    1..9 => expected = next(planner, &mut module),
                    _ => {}
                }
            }
            assert_eq!(module.glass(), expected);
            // Pages and glyphs that were hidden during the pass come back to the glass.
            for _ in 0..25 {
                let expected = next(planner, &mut module);
                assert_eq!(module.glass(), expected);
            }
        }
    });
}
