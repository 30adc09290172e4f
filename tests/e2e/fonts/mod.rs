//! Font files and locales, from the configuration to the glass.

use std::fs::{self, File};
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rustix::process::Signal;

use crate::support::*;

const MICRO_HEI: &str = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc";

fn config(keys: &str) -> String {
    Daemon::emulated("main", "cfag320240c0") + keys
}

fn shown(daemon: &Daemon, words: &[&str]) -> Art {
    daemon.ok(&[&["text"], words].concat());
    daemon.glass().trimmed()
}

#[test]
fn loose_bdf_files_draw_their_whole_glyph() {
    let files = [
        ("gb2312", "中"),
        ("no-endfont", "A"),
        ("overhang", "A"),
        ("quoted-bbox", "A"),
        ("tall-glyph", "A"),
        ("wide-bbox", "A"),
        ("zero-ascent", "A"),
        ("zero-width-rows", "A"),
    ];
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/fonts");
    let keys = files.map(|(name, _)| format!("fonts.{name} = '{folder}/{name}.bdf'\n"));
    let daemon = Daemon::start(&config(&keys.concat()));
    let square = Art::from_fn(8, 8, |x, y| x % 7 == 0 || y % 7 == 0);
    for (name, text) in files {
        assert_eq!(
            shown(&daemon, &[text, &format!("font={name}")]),
            square,
            "{name}"
        );
    }
    assert_ne!(shown(&daemon, &["噐", "font=gb2312"]), square);
}

#[test]
fn fonts_are_known_by_content_and_outlive_their_files() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        (MICRO_HEI, "中文"),
        ("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "Жук"),
        ("/usr/share/fonts/X11/misc/gb24st.pcf.gz", "天气"),
        ("/usr/share/consolefonts/Uni2-Terminus16.psf.gz", "Łódź"),
    ];
    let copy = |index: usize| folder.path().join(index.to_string());
    let mut keys = String::new();
    for (index, (file, _)) in files.iter().enumerate() {
        fs::copy(file, copy(index)).unwrap();
        keys += &format!(
            "fonts.copy{index} = {:?}\nfonts.kept{index} = '{file}'\n",
            copy(index)
        );
    }
    let daemon = Daemon::start(&config(&keys));
    for (index, (_, text)) in files.into_iter().enumerate() {
        File::create(copy(index)).unwrap();
        let line = |text, name| shown(&daemon, &[text, &format!("font={name}{index}")]);
        assert_eq!(line(text, "copy"), line(text, "kept"));
        assert_ne!(line(text, "copy"), line("\u{FFFD}\u{FFFD}", "copy"));
    }
}

#[test]
fn one_line_mixes_scripts_through_the_fallbacks() {
    let daemon = Daemon::start(&config(&format!(
        "fonts.cjk = {{ file = '{MICRO_HEI}', size = 24, index = 1 }}\nfallback_fonts = ['CJK']\n"
    )));
    let (alone, mixed) = (
        shown(&daemon, &["中", "font=cjk"]),
        shown(&daemon, &["A中"]),
    );
    assert!((20..=24).contains(&alone.size().1), "{alone:?}");
    assert_eq!(mixed.lit(), shown(&daemon, &["A"]).lit() + alone.lit());
}

#[test]
fn a_font_that_unpacks_beyond_the_limit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (font, file) = (folder.path().join("big"), folder.path().join("lcdfb.toml"));
    let packed = |bytes: &[u8]| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    fs::write(&file, config("fonts.big = 'big'\n")).unwrap();
    for start in [&b"STARTFONT"[..], b"OTTO"] {
        fs::write(
            &font,
            [packed(start), packed(&[0; 1 << 20]).repeat(1024)].concat(),
        )
        .unwrap();
        let refusal = lcdfb().arg("check").arg(&file).fails();
        assert!(refusal.contains("over 33554432 bytes"), "{refusal}");
    }
}

#[test]
fn clocks_and_pages_follow_the_locale_through_a_reload() {
    let config = |locale| {
        let widgets = "[{ value = '{time:%B}' }, { kind = 'clock', format = '%B' }]";
        Daemon::emulated("main", "apu0594")
            + &format!("locale = '{locale}'\npages = [{{ widgets = {widgets} }}]\n")
    };
    let speaks = |daemon: &Daemon, ending| {
        wait_until(ending, || {
            daemon
                .lines()
                .iter()
                .all(|line| line.trim().ends_with(ending))
        });
    };
    // Every month ends alike in these two languages.
    let daemon = Daemon::start(&config("fi_FI.UTF-8"));
    speaks(&daemon, "kuu");
    daemon.configure(&config("lv"));
    daemon.process().signal(Signal::HUP);
    speaks(&daemon, "s");
}
