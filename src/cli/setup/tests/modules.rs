//! Setup is answered from the glass alone, and its file must then suit the module.

use super::saved;
use super::user::{User, inverted};
use crate::cli::setup::dialogue;
use crate::config::{self, Config};
use crate::display::{Playback, Setup};
use crate::emulator::appearance;
use crate::frame::{Bitmap, Picture};
use crate::port::wiring::{Transport, Wiring};
use crate::scene::turn;

/// Neither has the size of any module below.
const SED1335: &str = "panel = 'sed1335'\nwidth = 96\nheight = 48";
const T6963C: &str = "panel = 't6963c'\nwidth = 96\nheight = 48";

struct Found {
    text: String,
    config: Config,
    /// From the file that setup was given, whatever it has made of that.
    wiring: Wiring,
}

fn set_up(panel: &str, wiring: &str, module: &str) -> Found {
    let (_folder, file) = saved(&format!(
        "[display.main]\n{panel}\nwiring = {{ kind = 'emulated', {wiring}, module = {{ {module} }} }}\n"
    ));
    let wiring = config::load(&file).unwrap().displays["main"]
        .hardware
        .wiring
        .clone();
    dialogue::run(&mut User::default(), &file, None).unwrap();
    Found {
        text: std::fs::read_to_string(&file).unwrap(),
        config: config::load(&file).unwrap(),
        wiring,
    }
}

/// Checks that the file has each of `lines`, and that it gives exact pictures.
#[track_caller]
fn check(panel: &str, module: &str, lines: &[&str]) -> Found {
    let found = set_up(panel, "reads = false", module);
    found.assert_has(lines);
    assert!(found.is_exact(), "{}", found.text);
    found
}

impl Found {
    #[track_caller]
    fn assert_has(&self, lines: &[&str]) {
        for line in lines {
            assert!(
                self.text.lines().any(|it| it == *line),
                "no {line} in\n{}",
                self.text
            );
        }
    }

    /// Whether every frame looks as a client drew it.
    fn is_exact(&self) -> bool {
        let display = &self.config.displays["main"];
        let Transport::Emulated(emulated) = self.wiring.transport else {
            panic!("not emulated");
        };
        let setup = Setup {
            wiring: self.wiring.clone(),
            ..display.hardware.clone()
        };
        let (profile, rotation) = (&display.hardware.profile, display.scene.panel.rotation);
        let mut playback = Playback::start(setup, emulated, Default::default()).unwrap();
        let is_exact = frames(profile.width, profile.height)
            .into_iter()
            .all(|frame| {
                let drawn = turn(frame.clone(), 4 - rotation.quarters());
                playback.show(&Picture::Pixels(frame).into()).unwrap();
                let seen = appearance(&emulated.module.unwrap(), &playback.panel().glass());
                seen == if profile.negative {
                    drawn
                } else {
                    inverted(&drawn)
                }
            });
        is_exact && playback.figures().timing_violations == 0
    }

    /// Shows that the frames would have caught the other answer.
    #[track_caller]
    fn assert_needs(&self, line: &str, other: &str) {
        let mistaken = Self {
            text: String::new(),
            config: config::parse(
                &self
                    .text
                    .replace(&format!("\n{line}"), &format!("\n{other}")),
            )
            .unwrap(),
            wiring: self.wiring.clone(),
        };
        assert!(!mistaken.is_exact(), "{other} does as well as {line}");
    }
}

/// A scroll, a log under a title, a pan, pages that return, and tiles that come and go.
fn frames(width: usize, height: usize) -> Vec<Bitmap> {
    let mut random = fastrand::Rng::with_seed(12);
    let world = Bitmap::from_fn(width + 8, 4 * height, |_, _| random.bool());
    let view = |title: usize, left: usize, top: usize| {
        let row = |y| if y < title { y } else { top + y };
        Bitmap::from_fn(width, height, |x, y| world.get(left + x, row(y)))
    };
    let mut frames: Vec<_> = (0..3).map(|step| view(0, 0, 8 * step)).collect();
    frames.extend((1..4).map(|step| view(height / 3, 0, 8 * step)));
    frames.extend((0..6).map(|step| view(0, step, height)));
    frames.extend([2, 3, 2, 3, 2].map(|page| view(0, 0, page * height)));
    let background = view(0, 0, 2 * height);
    frames.extend((0..6).map(|step| {
        let is_flipped = |x, y| y / 8 == step % 3 && x < width / 2;
        Bitmap::from_fn(width, height, |x, y| {
            background.get(x, y) != is_flipped(x, y)
        })
    }));
    frames
}

const FULL: &str = "plan = \"full\"";

#[test]
fn the_readmes_module_gets_all_its_ram_and_the_full_plan() {
    let lines = [
        "ram = \"32 KiB\"",
        FULL,
        "negative = true",
        "split_at_sl = false",
        "half_tone = true",
    ];
    check("panel = 'cfag320240c0'", "", &lines);
}

#[test]
fn a_sed1335_with_both_other_readings() {
    let module =
        "width = 160, height = 80, ram = '16K', split_at_sl = true, hdot_moves_right = true";
    let found = check(SED1335, module, &["ram = \"16 KiB\"", FULL]);
    found.assert_needs("split_at_sl = true", "split_at_sl = false");
    found.assert_needs("hdot_moves_right = true", "hdot_moves_right = false");
}

#[test]
fn a_dual_scan_sed1335() {
    let module = "width = 640, height = 200, ram = '64K', dual_scan = true, negative = true";
    check(
        SED1335,
        module,
        &[
            "ram = \"64 KiB\"",
            FULL,
            "hdot_moves_right = false",
            "half_tone = true",
        ],
    );
}

#[test]
fn a_sed1335_on_its_side_with_little_ram() {
    let module = "width = 256, height = 128, ram = '8K', mounting = 90, split_at_sl = true";
    check(
        SED1335,
        module,
        &["ram = \"8 KiB\"", FULL, "rotation = 270"],
    );
}

#[test]
fn a_sed1335_whose_ram_does_not_repeat() {
    let module = "width = 160, height = 160, ram = '16K', ram_repeats = false, mounting = 180";
    check(SED1335, module, &["ram = \"16 KiB\"", FULL]);
}

#[test]
fn a_sed1335_with_reads() {
    let module = "width = 192, height = 64, ram = '32K', hdot_moves_right = true";
    let found = set_up(SED1335, "reads = true, d6_idle = 'high'", module);
    found.assert_has(&["ram = \"32 KiB\"", FULL]);
    assert!(found.is_exact(), "{}", found.text);
}

#[test]
fn a_bg16080a_with_its_font_strap_high() {
    let lines = ["ram = \"8 KiB\"", "xor_tiles = true"];
    check("panel = 'bg16080a'", "pixels_per_byte = 6", &lines);
}

#[test]
fn a_t6963c_that_does_not_mix_by_xor() {
    let module = "width = 128, height = 64, ram = '32K', xor_tiles = false, negative = true";
    let found = check(T6963C, module, &["ram = \"32 KiB\""]);
    found.assert_needs("xor_tiles = false", "xor_tiles = true");
}

#[test]
fn a_t6963c_upside_down_with_five_pixels_a_byte() {
    let module = "width = 240, height = 128, ram = '64K', pixels_per_byte = 5, mounting = 180";
    check(T6963C, module, &["ram = \"64 KiB\"", "xor_tiles = true"]);
}

#[test]
fn a_dual_scan_t6963c() {
    let module = "width = 240, height = 200, ram = '16K', dual_scan = true, mounting = 270";
    check(T6963C, module, &["ram = \"16 KiB\"", "rotation = 90"]);
}

#[test]
fn a_t6963c_with_a_fixed_pitch() {
    let module = "width = 160, height = 64, pixels_per_byte = 7, columns = 40, fixed_pitch = true";
    let found = check(T6963C, module, &["ram = \"8 KiB\"", "xor_tiles = true"]);
    found.assert_needs("pitch = 40", "pitch = 'auto'");
}

#[test]
fn a_small_t6963c_behind_an_expander_whose_ram_does_not_repeat() {
    let module = "width = 160, height = 32, ram = '8K', ram_repeats = false, pixels_per_byte = 6";
    let found = set_up(T6963C, "reads = false, host = 'mcp23017'", module);
    found.assert_has(&["ram = \"8 KiB\""]);
    assert!(found.is_exact(), "{}", found.text);
}

#[test]
fn apu0594s_that_need_other_supplies_and_contrasts() {
    let module = "bias = '1/4', booster = false, contrast = 0, negative = true";
    let lines = [
        "bias = \"1/4\"",
        "booster = false",
        "contrast = 6",
        "negative = true",
    ];
    set_up("panel = 'apu0594'", "reads = false", module).assert_has(&lines);
    let found = set_up(
        "panel = 'apu0594'\ncontrast = 3",
        "reads = true",
        "contrast = 14",
    );
    found.assert_has(&["contrast = 7", "negative = false"]);
}

#[test]
fn hd44780s_with_each_backpack_rom_and_kind_of_row() {
    for (pin_map, rom, split_row) in [
        ("ywrobot", "a02", false),
        ("mjkdz", "a00", true),
        ("lcdproc", "a02", true),
    ] {
        let module = format!("pin_map = '{pin_map}', rom = '{rom}', split_row = {split_row}");
        let panel = "panel = 'hd44780'\ncolumns = 16\nrows = 1";
        let found = set_up(panel, "reads = false", &module);
        found.assert_has(&[
            &format!("rom = \"{rom}\""),
            &format!("split_row = {split_row}"),
        ]);
        let wiring = &found.config.filled_in["display"]["main"]["wiring"];
        assert_eq!(wiring["pin_map"], pin_map);
    }
    set_up(
        "panel = 'hd44780-20x4'",
        "host = 'gpiomem'",
        "negative = true",
    )
    .assert_has(&["rom = \"a00\"", "negative = true"]);
}

#[test]
fn an_sh1106_that_was_sold_as_an_ssd1306() {
    let module = "controller = 'sh1106', first_column = 0";
    let lines = ["panel = \"sh1106\"", "first_column = 0"];
    check("panel = 'ssd1306-128x64'", module, &lines);
}

#[test]
fn a_small_oled_upside_down_with_unusual_rows() {
    let module = "width = 128, height = 32, alternate_rows = true, mounting = 180";
    let panel = "panel = 'ssd1306'\nwidth = 128\nheight = 64";
    check(panel, module, &["alternate_rows = true", "rotation = 180"]);
}
