//! The glass equals the frame, whatever the panel and its wiring.

use fastrand::Rng;

use super::fixture::{Fixture, every_setup, setup};
use super::frames::Frames;
use crate::clock::SECOND;
use crate::display::Setup;
use crate::display::session::Session;
use crate::frame::Bitmap;
use crate::panel::catalogue::{BG16080A, CFAG320240C0};
use crate::panel::{Chip, Layout, Level, Profile, Sed1335, T6963c};
use crate::planner::Plan;
use crate::port::wiring::Host;

fn play(fixture: &mut Fixture, seed: u64) {
    let mut frames = Frames::new(&fixture.setup.profile, seed);
    for _ in 0..8 {
        fixture.show(&frames.following());
        fixture.assert_healthy();
    }
    assert_eq!(
        fixture.supervisor.status().counters.faults,
        0,
        "{}",
        fixture.name()
    );
    if fixture.supervisor.status().write_mode == "gated" {
        assert_eq!(
            fixture.panel.counters().writes_outside_window,
            0,
            "{}",
            fixture.name()
        );
    }
}

#[test]
fn random_frames_reach_every_panel_on_every_wiring() {
    for (seed, setup) in (0..).zip(every_setup()) {
        let mut fixture = Fixture::new(setup);
        play(&mut fixture, seed);
        assert!(fixture.setup.wiring.reads || fixture.panel.counters().reads == 0);
    }
}

/// A module as a user might describe it, with its bus style and host.
fn odd_module(random: &mut Rng) -> Setup {
    let sed1335 = random.bool();
    let (pixels_per_byte, dual_scan) = (random.usize(5..=8), random.u8(..4) == 0);
    let (width, half) = (random.usize(9..=240), random.usize(4..=40));
    let height = if dual_scan {
        2 * half
    } else {
        half + random.usize(..=half)
    };
    let columns = width.div_ceil(pixels_per_byte);
    let pitch = random.bool().then(|| columns + random.usize(..9));
    let layout = Layout {
        ram: 8192 << random.u8(..4),
        pixels_per_byte,
        pitch,
        dual_scan,
    };
    let mut profile = Profile {
        name: "odd",
        width,
        height,
        ..if sed1335 { CFAG320240C0 } else { BG16080A }
    };
    profile.chip = match profile.chip {
        Chip::Sed1335(chip) => {
            let hz = random.u32(2_000_000..=10_000_000);
            profile.bus = if random.bool() {
                profile.bus
            } else {
                profile.bus.other()
            };
            Chip::Sed1335(Sed1335 {
                layout,
                oscillator_hz: hz,
                slowest_oscillator_hz: hz,
                ..chip
            })
        }
        _ => Chip::T6963c(T6963c {
            layout,
            oscillator_hz: random.u32(1_000_000..=5_000_000),
            xor_tiles: true,
        }),
    };
    let host = random
        .choice([Host::Gpiomem, Host::Gpiochip, Host::Mcp23017])
        .unwrap();
    let plan = random
        .choice([Plan::Plain, Plan::Safe, Plan::Full])
        .unwrap();
    Setup {
        plan,
        ..setup(profile, host, random.bool())
    }
}

#[test]
fn random_frames_reach_modules_of_odd_sizes() {
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let d6_idle = if random.bool() {
            Level::Low
        } else {
            Level::High
        };
        let mut fixture = Fixture::with(odd_module(&mut random), |spec| {
            (spec.seed, spec.d6_idle) = (seed, d6_idle)
        });
        play(&mut fixture, seed);
    }
}

#[test]
fn an_unchanged_frame_sends_nothing() {
    for setup in every_setup() {
        let mut fixture = Fixture::new(setup);
        let frame = Frames::new(&fixture.setup.profile, 1).fresh();
        fixture.show(&frame);
        let before = fixture.supervisor.status().counters.writes;
        fixture.run_for(2 * SECOND);
        fixture.show(&frame);
        assert_eq!(
            fixture.supervisor.status().counters.writes,
            before,
            "{}",
            fixture.name()
        );
    }
}

#[test]
fn blanking_keeps_the_scan_running_and_the_picture_in_ram() {
    for profile in [CFAG320240C0, BG16080A] {
        let mut fixture = Fixture::new(setup(profile.clone(), Host::Gpiomem, true));
        let mut frame = Frames::new(&profile, 1).fresh();
        fixture.show(&frame);
        assert!(fixture.panel.backlight());
        let before = fixture.supervisor.status().counters.writes;

        (frame.controls.blanked, frame.controls.backlight) = (true, 0);
        fixture.show(&frame);
        fixture.run_for(20 * SECOND);
        assert_eq!(
            fixture.panel.glass(),
            Bitmap::blank(profile.width, profile.height)
        );
        assert!(fixture.panel.refresh_hz() >= 59.9 && !fixture.panel.backlight());

        frame.controls = Default::default();
        fixture.show(&frame);
        fixture.assert_healthy();
        assert!(fixture.supervisor.status().counters.writes - before < 20);
    }
}

#[test]
fn a_clone_that_is_slower_than_its_profile_needs_the_slowdown() {
    let violations = |slowdown| {
        let mut setup = setup(CFAG320240C0, Host::Gpiomem, false);
        setup.wiring.slowdown = slowdown;
        let mut fixture = Fixture::with(setup, |spec| spec.oscillator_hz = 3_000_000);
        fixture.show(&Frames::new(&CFAG320240C0, 1).fresh());
        fixture.panel.counters().timing_violations
    };
    assert!(violations(1.0) > 0);
    assert_eq!(violations(3.0), 0);
}

#[test]
fn the_heartbeat_moves_within_a_frame() {
    for host in [Host::Gpiochip, Host::Mcp23017] {
        let fixture = Fixture::new(setup(BG16080A, host, false));
        let hardware = fixture.hardware();
        let mut session = Session::connect(&hardware, true).unwrap();
        let frame = Frames::new(&BG16080A, 3).fresh();

        let before = hardware.heartbeat.count();
        let writes = session.show(&frame).unwrap().writes as u64;
        let beats = hardware.heartbeat.count() - before;
        assert!(
            writes > 1000 && beats > writes / 500,
            "{host:?}: {beats} in {writes}"
        );
    }
}
