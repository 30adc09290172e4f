//! From a mirrored source to the emulated glass.

mod console;
mod recipes;
mod xvfb;

use std::fs::{self, File};
use std::io::Write;

use crate::support::{Art, Daemon, Run, wait_until};
use xvfb::Xvfb;

const XVFB: &str = r#"kind = "xvfb", path = "{dir}/Xvfb_screen0""#;
const FILE: &str = r#"kind = "file", path = "{dir}/main.fb", format = "gray8""#;

fn mirroring(panel: &str, keys: &str) -> Daemon {
    Daemon::start(&format!(
        "{}mirror = {{ {keys} }}\n",
        Daemon::emulated("main", panel)
    ))
}

fn noise(width: usize, height: usize, seed: u64) -> Art {
    let mut random = fastrand::Rng::with_seed(seed);
    let dots: Vec<_> = (0..width * height).map(|_| random.bool()).collect();
    Art::from_fn(width, height, |x, y| dots[y * width + x])
}

fn gray8(art: &Art) -> Vec<u8> {
    let dots = art.0.concat();
    dots.bytes()
        .map(|dot| u8::from(dot == b'#') * 255)
        .collect()
}

#[track_caller]
fn wait_for_log(daemon: &Daemon, words: &str) {
    wait_until(&format!("the log says {words:?}"), || {
        daemon.log().contains(words)
    });
}

#[test]
fn an_x_client_draws_pixel_for_pixel_and_status_text_comes_and_goes_above_it() {
    for depth in [16, 24] {
        let daemon = mirroring("cfag320240c0", XVFB);
        daemon.call(&["SetText", "s", "Door open"]).ok();
        let text = daemon.glass();
        daemon.call(&["Clear"]).ok();

        let server = Xvfb::start(&daemon, &format!("320x240x{depth}"));
        let picture = noise(320, 240, depth);
        // Orange is bright and azure is dark, unless red and blue get swapped.
        server.draw(&picture, "#ff8000", "#0080ff");
        assert_eq!(daemon.glass(), picture);

        daemon.call(&["SetText", "s", "Door open"]).ok();
        let both = daemon.glass();
        assert_ne!(both, picture);
        let text_shown = Art::from_fn(320, 240, |x, y| text.get(x, y) && both.get(x, y));
        assert!(text.lit() > 0 && text_shown == text, "{both:?}");

        daemon.call(&["Clear"]).ok();
        assert_eq!(daemon.glass(), picture);
    }
}

#[test]
fn an_x_server_may_come_late_go_and_return_in_another_mode() {
    let daemon = mirroring("bg16080a", XVFB);
    wait_for_log(&daemon, "does not exist");
    let picture = noise(160, 80, 1);
    let doubled = Art::from_fn(320, 160, |x, y| picture.get(x / 2, y / 2));
    for (screen, drawn) in [("160x80x8", &picture), ("320x160x24", &doubled)] {
        let server = Xvfb::start(&daemon, screen);
        server.draw(drawn, "white", "black");
        assert_eq!(daemon.glass(), picture, "{screen}");
        drop(server);
        wait_until("the glass is blank", || daemon.glass().lit() == 0);
    }
    assert_eq!(daemon.log().matches("does not exist").count(), 1);
    for geometry in ["160x80 with 8-bit", "320x160 with 32-bit"] {
        assert_eq!(daemon.log().matches(geometry).count(), 1);
    }
}

#[test]
fn colours_of_equal_brightness_are_legible_at_each_depth() {
    for depth in [8, 16, 24] {
        let daemon = mirroring("bg16080a", &format!("{XVFB}, legible = true"));
        let server = Xvfb::start(&daemon, &format!("160x80x{depth}"));
        let dots = noise(160, 80, depth);
        let lines = Art::from_fn(160, 80, |x, y| y % 10 < 7 && dots.get(x, y));
        server.draw(&lines, "#ff0000", "#008300");
        assert_eq!(daemon.glass(), lines, "{depth}");
    }
}

#[test]
fn a_region_is_cut_out_turned_and_inverted() {
    let keys = "region = { x = 3, y = 5, width = 80, height = 160 }, rotation = 90, invert = true";
    let daemon = mirroring("bg16080a", &format!("{XVFB}, {keys}"));
    // An odd width at depth 16 has padded rows.
    let server = Xvfb::start(&daemon, "101x200x16");
    let picture = noise(104, 200, 2);
    server.draw(&picture, "white", "black");
    assert_eq!(
        daemon.glass(),
        Art::from_fn(160, 80, |x, y| !picture.get(3 + y, 5 + 159 - x))
    );
}

#[test]
fn a_file_may_be_overwritten_renamed_over_or_mapped() {
    let daemon = mirroring("bg16080a", FILE);
    let path = daemon.path("main.fb");
    assert_eq!(fs::read(&path).unwrap(), [0; 160 * 80]);
    let pictures = [1, 2, 3].map(|seed| noise(160, 80, seed));

    fs::write(&path, gray8(&pictures[0])).unwrap();
    assert_eq!(daemon.glass(), pictures[0]);

    fs::write(daemon.path("next"), gray8(&pictures[1])).unwrap();
    fs::rename(daemon.path("next"), &path).unwrap();
    assert_eq!(daemon.glass(), pictures[1]);

    let script = "import mmap, sys\n\
                  with open(sys.argv[1], 'r+b') as file:\n  \
                  mmap.mmap(file.fileno(), 0)[:] = sys.stdin.buffer.read()";
    let mut python = daemon.bus.program("python3");
    let output = python
        .args(["-c", script])
        .arg(&path)
        .feed(&gray8(&pictures[2]));
    assert!(output.status.success());
    assert_eq!(daemon.glass(), pictures[2]);
    assert!(!daemon.log().contains("waiting"));
}

#[test]
fn a_truncated_file_keeps_its_picture_is_reported_once_and_recovers_by_itself() {
    let daemon = mirroring("bg16080a", FILE);
    let (before, after) = (noise(160, 80, 1), noise(160, 80, 2));
    fs::write(daemon.path("main.fb"), gray8(&before)).unwrap();
    assert_eq!(daemon.glass(), before);

    let mut file = File::create(daemon.path("main.fb")).unwrap();
    wait_for_log(&daemon, "is cut short: a whole picture takes 12800 bytes");
    for part in gray8(&after).chunks(4000) {
        assert_eq!(daemon.glass(), before);
        file.write_all(part).unwrap();
    }
    wait_for_log(&daemon, "the mirror is following");
    assert_eq!(daemon.glass(), after);
    assert_eq!(daemon.log().matches("cut short").count(), 1);
}

#[test]
fn a_file_that_grows_shows_its_first_picture_and_is_reported_once() {
    let daemon = mirroring("bg16080a", FILE);
    let mut file = File::create(daemon.path("main.fb")).unwrap();
    for seed in 1..5 {
        file.write_all(&gray8(&noise(160, 80, seed))).unwrap();
        assert_eq!(daemon.glass(), noise(160, 80, 1));
        let warnings = daemon.log().matches("only its first 12800 bytes").count();
        assert_eq!(warnings, usize::from(seed > 1));
    }
}

#[test]
fn text_works_while_a_framebuffer_is_absent() {
    let daemon = mirroring("bg16080a", r#"kind = "fbdev", path = "{dir}/fb1""#);
    wait_for_log(&daemon, "fb1\" does not exist");
    daemon.ok(&["text", "Hello"]);
    assert!(daemon.glass().lit() > 0);
    assert!(daemon.status("main").to_string().contains("does not exist"));
}
