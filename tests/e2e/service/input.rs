//! Focus, `lcdfb menu`, `lcdfb ask`, and the locker example.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use rustix::process::Signal;

use super::*;
use crate::support::{Kind, Process, wait_until};

impl Daemon {
    #[track_caller]
    fn press(&self, keys: &str) {
        self.script(&format!("key press {keys}"));
    }

    #[track_caller]
    fn wait_for_focus_on(&self, widget: &str) {
        wait_until(&format!("the {widget} has focus"), || {
            let listed = self.json(&["surface", "list"]);
            let mut listed = listed.as_array().unwrap().iter();
            listed.any(|it| it["focused"] == true && it["widgets"][0] == widget)
        });
    }

    /// Starts `menu` or `ask`, and waits until it takes keys.
    #[track_caller]
    fn prompt(&self, words: &str) -> Process {
        let mut command = self.command(&Vec::from_iter(words.split(' ')));
        let process = Process::spawn(command.stdout(Stdio::piped()));
        self.wait_for_focus_on(if words.starts_with("menu") {
            "menu"
        } else {
            "entry"
        });
        process
    }

    /// Starts `key listen`, and presses `Ready` until it is heard.
    #[track_caller]
    fn listen(&self, options: &[&str]) -> Process {
        let output = File::create(self.path("heard")).unwrap();
        let process = Process::spawn(
            self.command(&["key", "listen"])
                .args(options)
                .stdout(output),
        );
        wait_until("it listens", || {
            self.press("Ready");
            self.read("heard").contains("Ready")
        });
        process
    }

    #[track_caller]
    fn assert_heard(&self, keys: &str) {
        self.press("Last");
        wait_until("the last key is heard", || {
            self.read("heard").contains("Last")
        });
        assert_eq!(
            self.read("heard").replace("Ready\n", ""),
            format!("{keys}Last\n")
        );
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }
}

#[track_caller]
fn answer(mut process: Process) -> (Option<i32>, String) {
    let (status, mut text) = (process.ended(), String::new());
    process
        .stdout
        .take()
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    (status.code(), text)
}

#[test]
fn menu_and_ask_print_their_answers_on_every_panel() {
    for panel in PANELS {
        let daemon = Daemon::with_panel(panel);
        for (command, keys, status, text) in [
            (
                "menu --title Drink Tea Milk Soup",
                "Up Up Enter",
                0,
                "Milk\n",
            ),
            ("menu --index --default B A B", "Enter", 0, "2\n"),
            ("menu A B", "Down Escape", 1, ""),
            ("ask Name", "a # é Backspace 7 Enter", 0, "a#7\n"),
            ("ask --max 20 Age", "Up Up Enter Up Enter Enter", 0, "10\n"),
        ] {
            let process = daemon.prompt(command);
            assert!(daemon.glass().lit() > 0);
            daemon.press(keys);
            assert_eq!(answer(process), (Some(status), text.into()), "{command}");
        }
        assert_eq!(daemon.glass().lit(), 0);
    }
}

#[test]
fn a_prompt_ends_at_its_timeout_and_when_the_daemon_stops() {
    let mut daemon = Daemon::with_panel(CHARACTERS);
    assert_eq!(daemon.fails(&["menu", "--timeout", "300ms", "A"]), "");
    let process = daemon.prompt("ask Name");
    daemon.stop(Signal::TERM);
    assert_eq!(answer(process), (Some(1), String::new()));
}

#[test]
fn a_secret_reaches_its_owner_and_nothing_else() {
    let mut daemon = Daemon::prepare(Kind::Session, &Daemon::emulated("main", CHARACTERS));
    daemon.launch_as(daemon.invocation().env("LCDFB_LOG", "trace"));
    let _bystander = daemon.listen(&[]);
    let process = daemon.prompt("ask --secret PIN");
    daemon.press("ж ю Up");
    assert_eq!(daemon.lines()[1].trim_end(), "***_");
    daemon.script("surface set alarm priority=9\nkey press я\nsurface remove alarm");
    daemon.press("Enter Enter");
    assert_eq!(answer(process), (Some(0), "жю0\n".into()));

    drop(daemon.prompt("menu Killed"));
    wait_until("its surface goes", || daemon.surfaces().is_empty());
    daemon.assert_heard("");
    assert!(!daemon.log().contains(['ж', 'ю', 'я']));
}

#[test]
fn a_named_entry_keeps_its_focus_over_a_restart_but_not_what_was_typed() {
    let mut daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("surface set door focus=yes\nwidget set door code entry caption=Code");
    daemon.press("4 2");
    assert_eq!(daemon.lines()[1].trim_end(), "42_");
    daemon.stop(Signal::TERM);
    daemon.launch();
    daemon.wait_for_focus_on("code");
    assert_eq!(daemon.lines()[1].trim_end(), "_");
    let _owner = daemon.listen(&["--surface", "door"]);
    daemon.press("7 F1 Enter");
    daemon.assert_heard("F1\ncode=7\n");
}

#[test]
fn the_locker_opens_with_its_pin_and_takes_no_digit_under_an_alarm() {
    let script = in_project("examples/locker.sh");
    assert!(fs::read_to_string(&script).unwrap().lines().count() < 40);
    let daemon = Daemon::with_panel(LARGE);
    let _bystander = daemon.listen(&[]);
    let locker = || daemon.program(script.to_str().unwrap());
    let output = File::create(daemon.path("opened")).unwrap();
    let mut running = Process::spawn(locker().stdout(output));
    daemon.wait_for_focus_on("menu");
    assert!(daemon.glass().crop(0, 0, 320, 60).lit() > 500, "no logo");

    daemon.press("Enter");
    daemon.wait_for_focus_on("entry");
    daemon.press("1 1 1 1 Enter");
    daemon.wait_for_focus_on("menu");
    daemon.press("Down Enter");
    daemon.wait_for_focus_on("entry");
    daemon.press("4 7");
    let half_typed = daemon.glass();
    locker().args(["alarm", "Door 3 is open"]).ok();
    assert_ne!(daemon.glass(), half_typed);
    daemon.press("9 Enter");
    daemon.script("surface remove alarm");
    assert_eq!(daemon.glass(), half_typed);
    daemon.press("1 1 Enter");
    daemon.wait_for_focus_on("menu");
    assert_eq!(daemon.read("opened"), "open: Send a parcel\n");

    daemon.press("Up Enter");
    daemon.wait_for_focus_on("entry");
    daemon.press("4 7 1 1 Enter");
    assert!(running.ended().success());
    daemon.assert_heard("");
}
