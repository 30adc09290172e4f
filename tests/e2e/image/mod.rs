//! `lcdfb image`, on pictures that Pillow made (see `pictures/make.py`).

mod formats;
mod widget;

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use crate::support::{Art, Daemon, Run, wait_until};

const POSITIVE: &str = "bg16080a";
const NEGATIVE: &str = "cfag320240c0";

fn picture(name: &str) -> String {
    format!(
        "{}/tests/e2e/image/pictures/{name}",
        env!("CARGO_MANIFEST_DIR")
    )
}

fn show(daemon: &Daemon, name: &str) -> Art {
    daemon.ok(&["image", &picture(name)]);
    daemon.glass()
}

fn in_flag(x: usize, y: usize) -> bool {
    ((16..32).contains(&x) && (16..80).contains(&y))
        || ((16..96).contains(&x) && (16..48).contains(&y))
}

/// On positive glass a pixel that is on is dark.
fn white_flag() -> Art {
    Art::from_fn(160, 80, |x, y| !in_flag(x, y))
}

/// `lcdfb image` with 512 MB of address space.
fn capped(daemon: &Daemon, file: &str) -> Command {
    let mut command = daemon.bus.program("prlimit");
    command.args(["--as=512000000", env!("CARGO_BIN_EXE_lcdfb"), "image", file]);
    command
}

#[test]
fn every_format_and_orientation_gives_the_same_glass() {
    let daemon = Daemon::with_panel(POSITIVE);
    let names = fs::read_dir(picture("")).unwrap();
    let names = names.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let flags: Vec<_> = names.filter(|name| name.starts_with("flag")).collect();
    assert_eq!(flags.len(), 35);
    for name in flags {
        daemon.ok(&["clear"]);
        assert_eq!(show(&daemon, &name), white_flag(), "{name}");
    }
}

#[test]
fn a_picture_is_known_by_its_content_and_may_be_inverted() {
    let daemon = Daemon::with_panel(POSITIVE);
    fs::copy(picture("flag.gif"), daemon.path("flag.png")).unwrap();
    daemon.ok(&["image", "--invert", "flag.png"]);
    assert_eq!(daemon.glass(), Art::from_fn(160, 80, in_flag));
    let bytes = fs::read(picture("flag-cmyk.jpg")).unwrap();
    assert!(
        daemon
            .command(&["image", "-"])
            .feed(&bytes)
            .status
            .success()
    );
    assert_eq!(daemon.glass(), white_flag());
    daemon.ok(&["clear"]);
    assert_eq!(daemon.glass().lit(), 0);
}

#[test]
fn black_and_white_logos_on_a_transparent_background_keep_their_colour_on_either_glass() {
    let daemon = Daemon::with_panel(POSITIVE);
    assert_eq!(show(&daemon, "logo-white.png"), white_flag());
    assert_eq!(
        show(&daemon, "logo-black.png"),
        Art::from_fn(160, 80, in_flag)
    );

    let daemon = Daemon::with_panel(NEGATIVE);
    let doubled = |x: usize, y: usize| y >= 40 && in_flag(x / 2, (y - 40) / 2);
    assert_eq!(
        show(&daemon, "logo-white.png"),
        Art::from_fn(320, 240, doubled)
    );
    assert_eq!(
        show(&daemon, "logo-black.png"),
        Art::from_fn(320, 240, |x, y| !doubled(x, y))
    );
}

#[test]
fn a_24_megapixel_photo_is_dithered_the_right_way_round_within_512_mb() {
    for (panel, expected) in [(NEGATIVE, [12, 37, 62, 87]), (POSITIVE, [87, 62, 37, 12])] {
        let daemon = Daemon::with_panel(panel);
        capped(&daemon, &picture("ramp-24mp.png")).ok();
        let glass = daemon.glass();
        let (band, middle) = (glass.size().0 / 4, glass.size().1 / 2);
        for (index, expected) in expected.into_iter().enumerate() {
            let percent = glass.crop(index * band, middle - 25, band, 50).lit() * 2 / band;
            assert!(
                percent.abs_diff(expected) <= 2,
                "{panel}: {percent}% in band {index}"
            );
        }
    }
}

#[test]
fn a_threshold_takes_the_place_of_the_dither() {
    let daemon = Daemon::with_panel(POSITIVE);
    fs::write(daemon.path("greys.pgm"), "P2 2 1 255 60 90\n").unwrap();
    daemon.ok(&["image", "--threshold", "80", "greys.pgm"]);
    assert_eq!(daemon.glass(), Art::from_fn(160, 80, |x, _| x < 80));
}

#[test]
fn a_snapshot_shows_the_same_glass_again() {
    for (panel, width, height) in [(NEGATIVE, 320, 240), (POSITIVE, 160, 80)] {
        let daemon = Daemon::with_panel(panel);
        let mut pbm = format!("P4\n{width} {height}\n").into_bytes();
        let mut random = fastrand::Rng::with_seed(6);
        pbm.extend((0..width / 8 * height).map(|_| random.u8(..)));
        fs::write(daemon.path("noise.pbm"), &pbm).unwrap();
        daemon.ok(&["image", "noise.pbm"]);
        for file in ["again.pbm", "again.png"] {
            daemon.ok(&["snapshot", file]);
            daemon.ok(&["clear"]);
            daemon.ok(&["image", file]);
            assert_eq!(daemon.glass(), Art::from_pbm(&pbm), "{panel} {file}");
        }
    }
}

#[test]
fn an_animation_plays_on_without_trails_after_the_command_has_returned() {
    let daemon = Daemon::with_panel(POSITIVE);
    let square = |left| {
        Art::from_fn(160, 80, |x, y| {
            (left..left + 16).contains(&x) && (8..24).contains(&y)
        })
    };
    for name in ["steps.gif", "steps.webp"] {
        daemon.ok(&["image", "--invert", &picture(name)]);
        let (steps, mut seen) = ([8, 48, 88].map(square), HashSet::new());
        wait_until("every step has been shown", || {
            let glass = daemon.glass();
            let step = steps.iter().position(|step| *step == glass);
            seen.insert(step.unwrap_or_else(|| panic!("{glass:?}")));
            seen.len() == steps.len()
        });
    }
}

#[test]
fn bad_pictures_are_refused_within_512_mb_and_the_glass_stays() {
    let daemon = Daemon::with_panel(POSITIVE);
    show(&daemon, "flag.gif");
    let bytes = |name| fs::read(picture(name)).unwrap();
    for (input, cause) in [
        (bytes("huge.png"), "too large at 40000x40000"),
        (bytes("ramp-24mp.png")[..50_000].to_vec(), "cut short"),
        (bytes("flag-progressive.jpg")[..600].to_vec(), "cut short"),
        (vec![0; 60_000_000], "48 MiB"),
        (b"words".to_vec(), "not a PNG, JPEG, GIF, BMP, PNM, SVG"),
        (Vec::new(), "empty"),
    ] {
        let output = capped(&daemon, "-").feed(&input);
        let error = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{error}");
        assert!(
            error.contains("standard input") && error.contains(cause),
            "{error}"
        );
    }
    assert!(
        daemon
            .fails(&["image", "absent.png"])
            .contains("absent.png")
    );
    assert_eq!(daemon.glass(), white_flag());
}

#[test]
fn a_character_panel_refuses_pictures() {
    let error = Daemon::with_panel("apu0594").fails(&["image", &picture("flag.gif")]);
    assert!(error.contains("character"), "{error}");
}
