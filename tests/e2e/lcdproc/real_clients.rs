//! Unmodified third-party clients.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use super::fixture::{Fixture, PANELS};
use super::peers::fetched;
use crate::support::{Process, wait_until};

/// `address_flag` differs from program to program.
fn start(fixture: &Fixture, program: &str, address_flag: &str, config: &str) -> Process {
    let file = fixture.daemon.path("client.conf");
    fs::write(&file, config).unwrap();
    Process::spawn(
        Command::new(fetched(&format!("usr/bin/{program}")))
            .args([
                "-f",
                address_flag,
                "127.0.0.1",
                "-p",
                &fixture.port.to_string(),
            ])
            .arg("-c")
            .arg(file)
            .current_dir(fixture.daemon.path(""))
            .stderr(Stdio::null()),
    )
}

#[track_caller]
fn press_until_chosen(fixture: &Fixture, key: &str, entry: &str) {
    wait_until(&format!("{entry} is chosen"), || {
        fixture.press(key);
        let mut entries = fixture.rows().into_iter().skip(1);
        entries.any(|row| row.contains(entry) && !row.starts_with(' '))
    });
}

#[test]
fn lcdproc_shows_its_screens_and_its_menu() {
    for panel in PANELS {
        let fixture = Fixture::start(panel, "turn = 'off'");
        let config = "[Load]\nActive=false\n[Iface]\nActive=false\n[About]\nActive=false\n\
                      [CPU]\nActive=true\n[Memory]\nActive=true\n\
                      [TimeDate]\nActive=true\nTimeFormat=\"at %H:%M\"\n";
        let _lcdproc = start(&fixture, "lcdproc", "-s", config);
        fixture.shows(&["CPU", "%"]);
        fixture.press("Right");
        fixture.shows(&["M", "S"]);
        fixture.press("Right");
        fixture.shows(&["at "]);

        // Its menu turns the first screen off, so the second now follows the last.
        press_until_chosen(&fixture, "Escape", "LCDproc");
        fixture.press("Enter");
        fixture.shows(&["CPU"]);
        fixture.press("Enter Escape Escape Right");
        fixture.shows(&["M", "S"]);
    }
}

#[test]
fn lcdexec_runs_the_command_that_the_buttons_choose() {
    let config = r#"
        [lcdexec]
        Shell=/bin/sh
        DisplayName=Tools
        [MainMenu]
        Entry=Save
        Entry=Other
        [Save]
        DisplayName=Save
        Exec="echo right >saved"
        Feedback=yes
        [Other]
        DisplayName=Other
        Exec="echo wrong >saved"
        Parameter=LEVEL
        [LEVEL]
        DisplayName=Level
        Type=Slider
        Value=5
        MinValue=0
        MaxValue=9
    "#;
    for panel in PANELS {
        let fixture = Fixture::still(panel);
        let _lcdexec = start(&fixture, "lcdexec", "-a", config);
        // The menu arrives item by item.
        press_until_chosen(&fixture, "Escape", "Tools");
        fixture.press("Enter");
        press_until_chosen(&fixture, "Down", "Other");
        fixture.press("Enter");
        press_until_chosen(&fixture, "Down", "Apply!");
        fixture.press("Up Enter Up Up");
        fixture.shows(&["Level", "7"]);
        fixture.press("Enter Escape Up Enter");
        wait_until("the command has run", || {
            fs::read(fixture.daemon.path("saved")).is_ok_and(|saved| saved == b"right\n")
        });
        fixture.shows(&["Save", "succe"]);
    }
}

#[test]
fn pylcddc_adds_updates_and_deletes_a_screen() {
    for panel in PANELS {
        let fixture = Fixture::still(panel);
        let mut python = Process::spawn(
            Command::new("python3")
                .args(["-c", include_str!("pylcddc_client.py")])
                .arg(fixture.port.to_string())
                .env("PYTHONPATH", fetched("python"))
                .stdin(Stdio::piped())
                .stdout(Stdio::piped()),
        );
        let mut said = BufReader::new(python.stdout.take().unwrap()).lines();
        let width = fixture.rows()[0].chars().count();
        assert_eq!(said.next().unwrap().unwrap(), format!("{width} wide"));
        for words in [["Player", "Intro"], ["Player", "Outro"]] {
            fixture.shows(&words);
            writeln!(python.stdin.as_ref().unwrap()).unwrap();
        }
        assert_eq!(said.next().unwrap().unwrap(), "deleted");
        fixture.shows_exactly(&[]);
        writeln!(python.stdin.as_ref().unwrap()).unwrap();
        assert!(python.ended().success());
    }
}

#[test]
fn lcdproc_uses_all_four_rows_of_a_20x4() {
    let fixture = Fixture::start("hd44780-20x4", "turn = 'off'");
    let config = "[Load]\nActive=false\n[Iface]\nActive=false\n[About]\nActive=false\n\
                  [Memory]\nActive=false\n[TimeDate]\nActive=false\n[CPU]\nActive=true\n";
    let _lcdproc = start(&fixture, "lcdproc", "-s", config);
    fixture.wait_for("the CPU screen for four rows", |rows| {
        rows[0].contains("CPU") && rows[3].starts_with("0%") && rows[3].ends_with("100%")
    });
}
