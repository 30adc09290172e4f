//! The daemon on a real bus, called by its own commands and by clients that we did not write.

mod access;
mod buffers;
mod clock;
mod commands;
mod dead_mount;
mod descriptors;
mod drawing;
mod effects;
mod examples;
mod faults;
mod input;
mod limits;
mod misbehaving;
mod notifications;
mod pages;
mod panel;
mod python;
mod recipes;
mod reference;
mod refusals;
mod reload;
mod run;
mod sizes;
mod state;
mod stop;
mod surfaces;
mod systemd;
mod terminal;
mod text;
mod values;
mod widgets;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rustix::fs::{CWD, FileType, Mode};

use crate::support::{Daemon, Run};

const LARGE: &str = "cfag320240c0";
const SMALL: &str = "bg16080a";
const CHARACTERS: &str = "apu0594";
const PANELS: [&str; 3] = [LARGE, SMALL, CHARACTERS];

const BLANK_LINE: &str = "                ";

impl Daemon {
    /// Runs `lcdfb` commands, one a line, whose arguments hold no spaces.
    #[track_caller]
    fn script(&self, lines: &str) {
        for line in lines.lines() {
            self.ok(&Vec::from_iter(line.split_whitespace()));
        }
    }

    #[track_caller]
    fn json(&self, arguments: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.command(arguments).arg("--json").ok()).unwrap()
    }

    #[track_caller]
    fn surfaces(&self) -> Vec<String> {
        let listed = self.json(&["surface", "list"]);
        let listed = listed.as_array().unwrap().iter();
        listed
            .map(|it| it["surface"].as_str().unwrap().into())
            .collect()
    }

    /// Any program, with the built binary on its path.
    fn program(&self, program: &str) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_lcdfb")).parent().unwrap();
        let path = format!("{}:{}", built.display(), std::env::var("PATH").unwrap());
        let mut command = self.bus.program(program);
        command.env("PATH", path).current_dir(self.path(""));
        command
    }

    /// How many times `words` occurs in the log.
    fn logged(&self, words: &str) -> usize {
        self.log().matches(words).count()
    }
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "{words:?} is not in:\n{text}");
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A sysfs backlight in the test's folder, which can make a display's thread hang.
struct Backlight(PathBuf);

impl Backlight {
    /// The configuration of a display that uses this backlight.
    fn display(name: &str) -> String {
        let wiring = r#"{ kind = "emulated", backlight_device = "{dir}/light" }"#;
        format!("[display.{name}]\npanel = \"{SMALL}\"\nwiring = {wiring}\n")
    }

    fn new(daemon: &Daemon) -> Self {
        let light = Self(daemon.path("light"));
        fs::create_dir(&light.0).unwrap();
        fs::write(light.0.join("max_brightness"), "200\n").unwrap();
        fs::write(light.0.join("brightness"), "").unwrap();
        light
    }

    fn brightness(&self) -> String {
        fs::read_to_string(self.0.join("brightness")).unwrap()
    }

    /// Makes the next change of brightness hang until [`unblock`](Self::unblock).
    fn block(&self) {
        let path = self.0.join("max_brightness");
        fs::remove_file(&path).unwrap();
        rustix::fs::mknodat(CWD, &path, FileType::Fifo, Mode::RWXU, 0).unwrap();
    }

    fn unblock(&self) {
        fs::write(self.0.join("max_brightness"), "200\n").unwrap();
    }
}
