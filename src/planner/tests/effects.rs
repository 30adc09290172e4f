//! Blinking and half-tone on a SED1335's second layer, among ordinary frames.

use fastrand::Rng;

use super::fixture::{Module, Setup, frame};
use super::properties::{begin_repair, each_setup, film, run};
use super::scenes::Kind;
use crate::controller::Script;
use crate::frame::{Bitmap, Effect, Frame, Picture};
use crate::panel::Profile;
use crate::panel::catalogue::CFAG320240C0;
use crate::planner::{Plan, Planner};

/// 67 slots of 9 clocks and one more, at 10 MHz.
const LINE_NANOS: u64 = 60_400;

fn blinking(steady: &Bitmap, pixels: &Bitmap) -> Frame {
    Frame {
        effect: Some(Effect::Blink(Picture::Pixels(steady.clone()))),
        ..frame(steady.xor(pixels))
    }
}

fn dim(picture: &Bitmap, grey: &Bitmap) -> Frame {
    Frame {
        effect: Some(Effect::HalfTone(grey.clone())),
        ..frame(picture.chequered(grey))
    }
}

/// A film in which effects come, change, move and go.
fn film_with_effects(size: (usize, usize), seed: u64) -> impl Iterator<Item = Frame> {
    let mut random = Rng::with_seed(seed);
    let (mut kind, mut pixels) = (seed % 3, Kind::Noise.picture(size, seed, 0));
    film(size, seed).map(move |plain| {
        if random.u8(..9) == 0 {
            kind = random.u64(..3);
        }
        if random.u8(..6) == 0 {
            let (left, top) = (random.usize(..size.0), random.usize(..size.1));
            let is_inside = |x, y| (left..left + 40).contains(&x) && (top..top + 12).contains(&y);
            pixels = Bitmap::from_fn(size.0, size.1, |x, y| is_inside(x, y) && random.bool());
        }
        let Picture::Pixels(picture) = &plain.picture else {
            unreachable!()
        };
        let frame = match kind {
            0 => blinking(picture, &pixels),
            1 => dim(picture, &pixels),
            _ => return plain,
        };
        let controls = plain.controls;
        Frame { controls, ..frame }
    })
}

fn flashes(setup: &Setup) -> bool {
    let blank = Bitmap::blank(setup.size().0, setup.size().1);
    let mut planner = setup.planner();
    planner.update(&blinking(&blank, &blank), &mut Script::default());
    planner.blinks()
}

/// Looks at the glass in each half of a flash of 4 frames, and of one of 32.
#[track_caller]
fn assert_shows(module: &mut Module, frame: &Frame, flashes: bool) {
    let Picture::Pixels(picture) = &frame.picture else {
        unreachable!()
    };
    for scan in [0, 2, 16] {
        let expected = match frame.effect.as_ref().filter(|_| flashes) {
            _ if frame.controls.blanked => Bitmap::blank(picture.width(), picture.height()),
            Some(Effect::Blink(Picture::Pixels(other))) if scan == 16 => other.clone(),
            Some(Effect::HalfTone(grey)) if scan == 2 => picture.without(grey),
            Some(Effect::HalfTone(grey)) => picture.without(grey).xor(grey),
            _ => picture.clone(),
        };
        let at = (2 * scan + 1) * picture.height() as u64 * LINE_NANOS / 2;
        assert_eq!(module.glass_at(at), expected, "in scan {scan}");
    }
}

fn assert_plays(setup: &Setup, seed: u64, frames: usize) {
    let (mut planner, mut module) = (setup.planner(), Module::new(setup, seed));
    let flashes = flashes(setup);
    for frame in film_with_effects(setup.size(), seed).take(frames) {
        run(&mut module, |script| planner.update(&frame, script));
        assert_shows(&mut module, &frame, flashes);
        let blinks = matches!(frame.effect, Some(Effect::Blink(_)));
        assert_eq!(planner.blinks(), flashes && blinks);
        assert_eq!(script(&mut *planner, &frame), "");
        if seed.is_multiple_of(3) && frame.controls.blanked {
            planner.forget_hidden();
        }
    }
}

fn script(planner: &mut dyn Planner, frame: &Frame) -> String {
    let mut script = Script::default();
    planner.update(frame, &mut script);
    script.to_string()
}

#[test]
fn effects_show_among_ordinary_frames_on_every_layout() {
    each_setup(600..680, |seed, setup, _| assert_plays(setup, seed, 80));
}

#[test]
fn the_chip_flashes_wherever_ram_holds_two_frames_unless_the_plan_is_plain() {
    // A frame has 704 bytes, or 768 with room to pan.
    let profile = Profile {
        width: 88,
        height: 64,
        ..CFAG320240C0
    };
    let mut seed = 0;
    for (power, wraps) in (10..=16).flat_map(|it| [(it, false), (it, true)]) {
        for plan in [Plan::Plain, Plan::Safe, Plan::Full] {
            seed += 1;
            let mut setup = Setup::probed(profile.clone(), plan, 1 << power);
            setup.probe_result.wraps = wraps;
            println!("seed {seed}: {setup:?}");
            assert_eq!(flashes(&setup), power > 10 && plan != Plan::Plain);
            assert_plays(&setup, seed, 80);
        }
    }
}

#[test]
fn repair_restores_both_layers_and_no_command_shows_stale_ram() {
    each_setup(700..740, |seed, setup, planner| {
        let flashes = flashes(setup);
        let mut twins = [1, 2].map(|noise| Module::new(setup, noise));
        for (number, frame) in (0..20).zip(film_with_effects(setup.size(), seed)) {
            let mut script = Script::default();
            planner.update(&frame, &mut script);
            for command in twins[0].commands(&script) {
                twins.iter_mut().for_each(|twin| twin.send(command));
                assert_eq!(twins[0].glass(), twins[1].glass(), "after {command:?}");
            }
            if number % 4 == 3 {
                planner.forget_hidden();
                twins[1] = Module::new(setup, 3 + number);
                script.clear();
                begin_repair(planner, &mut script);
                while planner.repair(usize::MAX, &mut script) {}
                twins.iter_mut().for_each(|twin| twin.send(script.cycles()));
                assert_shows(&mut twins[1], &frame, flashes);
            }
        }
    });
}

/// Section 16.5 of the datasheet: FP3-2 is 10 for 2 Hz, and DISP ON takes 34 for half-tone.
#[test]
fn the_second_layer_gets_the_datasheets_bytes() {
    let blank = Bitmap::blank(320, 240);
    let dot = Bitmap::from_fn(320, 240, |x, y| (x, y) == (0, 0));
    let mut planner = Setup::sed1335(Plan::Safe).planner();
    let mut next = |frame: Frame| script(&mut *planner, &frame);
    next(frame(blank.clone()));
    let blink = "C46 80 5A C42 80 C44 00 00 F0 80 5A C5B 0D C59 24";
    assert_eq!(next(blinking(&blank, &dot)), blink);
    assert_eq!(next(dim(&blank, &dot)), "C59 04 C5B 0C C5B 0C C59 34");
    assert_eq!(next(frame(blank)), "C59 04 C5B 0C");
}

#[test]
fn a_console_still_scrolls_under_an_alarm() {
    let alarm = Bitmap::from_fn(320, 240, |x, y| x > 240 && y < 16);
    for wraps in [false, true] {
        let mut setup = Setup::sed1335(Plan::Safe);
        setup.probe_result.wraps = wraps;
        let mut plain = Setup::sed1335(Plan::Plain).planner();
        let (mut planner, mut module) = (setup.planner(), Module::new(&setup, 1));
        let mut writes = [0; 2];
        for time in 0..120 {
            let frame = blinking(&Kind::Console.picture((320, 240), 1, time), &alarm);
            let mut scripts = [Script::default(), Script::default()];
            planner.update(&frame, &mut scripts[0]);
            plain.update(&frame, &mut scripts[1]);
            module.send(scripts[0].cycles());
            if time % 20 == 0 {
                assert_shows(&mut module, &frame, true);
            }
            for (writes, script) in writes.iter_mut().zip(&scripts).filter(|_| time > 0) {
                *writes += script.cycles().len();
            }
        }
        println!("{writes:?}");
        assert!(3 * writes[0] < writes[1], "{writes:?}");
    }
}
