//! Going back, bad answers, and what becomes of the file.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::Result;

use super::saved;
use crate::cli::setup::console::{Console, Stopped};
use crate::cli::setup::dialogue;
use crate::cli::setup::draft::Draft;
use crate::config;
use crate::frame::Bitmap;

const INSTALLED: &str = include_str!("../../../../config/lcdfb.toml");

/// Types its lines, and then ends the input.
struct Typist<'a> {
    lines: std::str::Split<'a, char>,
    transcript: String,
}

impl Console for Typist<'_> {
    fn say(&mut self, text: &str) -> Result<()> {
        self.transcript += &format!("{text}\n");
        Ok(())
    }

    fn show(&mut self, _: &Bitmap) -> Result<()> {
        self.say("[card]")
    }

    fn read(&mut self, prompt: &str) -> Result<String> {
        let line = self.lines.next().ok_or(Stopped)?;
        self.say(&format!("{prompt}{line}"))?;
        Ok(line.into())
    }
}

/// Returns whether setup finished, and all that it printed. `lines` are separated by `;`.
fn typed(file: &Path, display: Option<&str>, lines: &str) -> (bool, String) {
    let mut typist = Typist {
        lines: lines.split(';'),
        transcript: String::new(),
    };
    let outcome = dialogue::run(&mut typist, file, display);
    if let Err(error) = &outcome {
        assert!(error.is::<Stopped>(), "{error:#}\n{}", typist.transcript);
    }
    (outcome.is_ok(), typist.transcript)
}

fn headings(transcript: &str) -> Vec<&str> {
    let lines = transcript.lines();
    lines
        .filter_map(|line| line.strip_prefix("== ")?.strip_suffix(" =="))
        .collect()
}

#[test]
fn other_displays_and_comments_are_kept_and_so_is_each_old_file() {
    let old = "# The till\n[Display.Till]\nPANEL = 'bg16080a' # spare\n# wide font\n\
               pixels_per_byte = 6\non_stop = 'keep'\n\n# Its wires\n[Display.Till.wiring]\n\
               kind = 'emulated'\nreads = false\n\n\
               [Display.door] # outside\npanel = 'apu0594'\nwiring.kind = 'emulated'\n";
    let (folder, file) = saved(old);
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    let (finished, transcript) = typed(&file, None, "1;4;6;1;2;1;2;2");
    assert!(finished, "{transcript}");
    let new = fs::read_to_string(&file).unwrap();
    let expected = "# The till\n[Display.Till]\n# wide font\nPANEL = \"apu0594\" # spare\n\
                    on_stop = 'keep'\ncontrast = 10\nnegative = true\n\n\
                    # Its wires\n[Display.Till.wiring]\nkind = \"emulated\"\n\n\
                    [Display.door] # outside\npanel = 'apu0594'\nwiring.kind = 'emulated'\n";
    assert_eq!(new, expected);
    assert!(transcript.find(expected).unwrap() < transcript.find("Write ").unwrap());
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o640
    );

    assert!(typed(&file, Some("DOOR"), "1;1;1;1;1;2").0);
    let backup = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        [backup("lcdfb.toml.bak"), backup("lcdfb.toml.bak2")],
        [old, &new]
    );
}

#[test]
fn a_display_is_added_to_any_shape_of_file() {
    let inline = "display = { main = { panel = 'apu0594', wiring = { kind = 'emulated' } } }";
    let dotted = "display.main.panel = 'apu0594'\ndisplay.main.wiring.kind = 'emulated'";
    for (old, displays) in [("", 1), (INSTALLED, 2), (inline, 2), (dotted, 2)] {
        let (_folder, file) = saved(old);
        let (finished, transcript) = typed(&file, Some("rear"), "3;5;1;1;1;2");
        assert!(finished, "{transcript}");
        let config = config::load(&file).unwrap();
        assert_eq!(config.displays.len(), displays);
        assert_eq!(config.displays["rear"].hardware.profile.name, "apu0594");
        let new = fs::read_to_string(&file).unwrap();
        assert!(
            old.lines()
                .filter(|it| it.starts_with('#'))
                .all(|it| new.contains(it))
        );
    }
}

#[test]
fn bad_answers_are_asked_again_and_going_back_undoes_an_answer() {
    let (_folder, file) = saved("");
    let lines = "b;;0;99;-1;\u{1B}[A;3;5;n;1;1;2;b;1;2;B;1;2";
    let (finished, transcript) = typed(&file, None, lines);
    assert!(finished, "{transcript}");
    assert_eq!(transcript.matches("not one of the answers").count(), 5);
    assert!(transcript.contains("i2cdetect"));
    let asked = "Panel,Panel,Wiring,Check the wiring,LCD supply,Contrast,Contrast,Contrast,\
                 Polarity,The new file,Polarity,The new file,Report";
    assert_eq!(headings(&transcript).join(","), asked);
    assert!(
        fs::read_to_string(&file)
            .unwrap()
            .ends_with("contrast = 8\nnegative = false\n")
    );
}

#[test]
fn stopping_at_any_question_leaves_the_folder_as_it_was() {
    let (folder, file) = saved(INSTALLED);
    let answers = ["4", "1", "1", "1", "1"];
    for (count, last) in (0..=answers.len())
        .map(|count| (count, "q"))
        .chain([(5, "1"), (5, "")])
    {
        let lines = [&answers[..count], &[last]].concat().join(";");
        let (finished, transcript) = typed(&file, None, &lines);
        assert!(!finished, "{transcript}");
        assert_eq!(headings(&transcript).contains(&"Report"), count > 2);
        assert_eq!(fs::read_to_string(&file).unwrap(), INSTALLED);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_flickering_panel_is_repaired_seldom() {
    let panel = "panel = 'cfag320240c0'\nwidth = 64\nheight = 32";
    let (_folder, file) = saved(&format!(
        "[display.main]\n{panel}\nwiring.kind = 'emulated'\n"
    ));
    let (finished, transcript) = typed(&file, None, "1;1;2;1;32;1;3;2;1;2;2");
    assert!(finished, "{transcript}");
    let display = &config::load(&file).unwrap().filled_in["display"]["main"];
    assert_eq!(
        [&display["plan"], &display["repair_period"]],
        ["safe", "10m"]
    );
    for text in ["ram passed: 32 KiB", "ac_drive", "issue tracker"] {
        assert!(transcript.contains(text), "{transcript}");
    }
}

/// The input ends at the confirmation, so nothing is opened.
#[test]
fn every_wiring_on_offer_is_valid() {
    let buses = [
        ("1", ";1"),
        ("1", ";2"),
        ("2", ""),
        ("3", ";1"),
        ("3", ";2"),
        ("4", ";1"),
        ("5", ""),
    ];
    for ((panel, strap), way) in buses.into_iter().flat_map(|it| [(it, 1), (it, 2), (it, 3)]) {
        let (_folder, file) = saved("");
        let (_, transcript) = typed(&file, None, &format!("{panel};{way}{strap}"));
        assert!(
            transcript.contains("Is it wired exactly so"),
            "{transcript}"
        );
        assert_eq!(transcript.contains("safe to read"), way == 2);
    }
}

#[test]
fn every_wiring_on_offer_for_an_hd44780_is_valid() {
    for (panel, name) in [
        ("6", "hd44780-16x2"),
        ("7", "hd44780-20x4"),
        ("8;9", "hd44780"),
    ] {
        for (way, kind) in (1..).zip(["pcf8574", "pcf8574", "gpio", "gpio", "mcp23017"]) {
            let (_folder, file) = saved("");
            let (_, transcript) = typed(&file, None, &format!("{panel};{way}"));
            for text in [&format!("{name}, {kind} wiring"), "Is it wired exactly so"] {
                assert!(transcript.contains(text), "{transcript}");
            }
        }
    }
}

#[test]
fn wiring_cannot_be_driven_before_it_is_confirmed() {
    let mut draft = Draft::new(Path::new("lcdfb.toml"), INSTALLED).unwrap();
    assert!(draft.trial(&Vec::new()).is_err());
    draft.confirm_wiring().unwrap();
    draft.change_wiring("slowdown = 3");
    assert_eq!(draft.trial(&Vec::new()).unwrap().wiring.slowdown, 1.0);
}
