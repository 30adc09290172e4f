//! The command line as a new user meets it.

use super::*;
use crate::support::{Bus, Kind, lcdfb};

/// The command names in the top-level help.
fn commands(help: &str) -> Vec<&str> {
    let lines = help.lines();
    lines
        .take_while(|&line| line != "Options:")
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|&name| !["", "help"].contains(&name))
        .collect()
}

#[test]
fn every_command_has_an_example_a_completion_and_a_line_in_the_manual() {
    let help = lcdfb().arg("--help").ok();
    let manual = fs::read_to_string(in_project("docs/cli.md")).unwrap();
    let completions =
        ["bash", "zsh", "fish"].map(|shell| lcdfb().args(["completions", shell]).ok());
    assert!(commands(&help).len() > 20, "{help}");
    for command in commands(&help) {
        let help = lcdfb().args(["help", command]).ok();
        let examples = help.split_once("Example").unwrap_or_default().1;
        assert!(examples.contains(&format!(" {command}")), "{help}");
        assert_says(&manual, &format!("| `{command}"));
        completions.iter().for_each(|it| assert_says(it, command));
    }
}

#[test]
fn bash_completes_a_command() {
    let script = r#"source <("$0" completions bash)
        COMP_WORDS=(lcdfb inject power) COMP_CWORD=2
        _lcdfb lcdfb power inject
        echo "${COMPREPLY[@]}""#;
    let mut bash = Command::new("bash");
    bash.args(["-c", script, env!("CARGO_BIN_EXE_lcdfb")]);
    assert_eq!(bash.ok(), "power-loss\n");
}

#[test]
fn the_shell_session_in_the_manual_works() {
    let manual = fs::read_to_string(in_project("docs/cli.md")).unwrap();
    let (_, section) = manual.split_once("## Surfaces and widgets").unwrap();
    let session = section
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("sh")
        .unwrap();
    let daemon = Daemon::with_panel(LARGE);
    daemon.program("sh").args(["-ec", session]).ok();
    assert!(daemon.glass().lit() > 0);
}

#[test]
fn wrong_usage_is_status_2() {
    for line in [
        "txet",
        "text",
        "text two words",
        "notify x --timeout soon",
        "snapshot picture.jpg",
        "inject fire",
        "--bus car status",
    ] {
        let output = lcdfb().args(line.split(' ')).feed(b"");
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(output.stdout.is_empty() && !output.stderr.is_empty());
    }
}

#[test]
fn without_a_bus_or_a_daemon_the_error_says_what_to_do() {
    let complaint = lcdfb().args(["text", "Hello"]).fails();
    assert_says(&complaint, "cannot connect to the system bus");
    for (kind, advice) in [
        (Kind::System, "sudo systemctl start lcdfb"),
        (Kind::Session, "lcdfb demo"),
    ] {
        let bus = Bus::start(kind);
        for command in ["status", "clear", "reload"] {
            let complaint = bus.lcdfb(&[command]).fails();
            assert_says(&complaint, "no lcdfb daemon is running");
            assert_says(&complaint, advice);
        }
    }
}

#[test]
fn status_is_readable() {
    let daemon = Daemon::with_panel(LARGE);
    let status = daemon.ok(&["status"]);
    let words = Vec::from_iter(status.split_whitespace()).join(" ");
    for fact in [
        "main: ready",
        "panel cfag320240c0 (sed1335), 320x240",
        "write mode gated",
        "writes outside window 0",
    ] {
        assert_says(&words, fact);
    }
}

#[test]
fn a_png_looks_as_the_glass_does_and_a_failed_snapshot_spoils_no_file() {
    for (panel, ground) in [(LARGE, 0), (SMALL, 255)] {
        let daemon = Daemon::with_panel(panel);
        daemon.script("text Look\nsnapshot --scale=2 it.png");
        let (png, glass) = (
            ::image::open(daemon.path("it.png")).unwrap(),
            daemon.glass(),
        );
        let png = png.into_luma8();
        assert_eq!(png.width() as usize, 2 * glass.size().0);
        for (x, y, shade) in png.enumerate_pixels() {
            assert_eq!(
                shade[0] != ground,
                glass.get(x as usize / 2, y as usize / 2)
            );
        }
        fs::write(daemon.path("it.txt"), "old").unwrap();
        assert_says(&daemon.fails(&["snapshot", "it.txt"]), "character panel");
        assert_eq!(fs::read(daemon.path("it.txt")).unwrap(), b"old");
    }
}

#[test]
fn errors_escape_the_control_characters_in_a_file_name() {
    let daemon = Daemon::with_panel(SMALL);
    let name = "no\nsuch\x1b[2J/file.png";
    for words in [
        &["image", name][..],
        &["snapshot", name],
        &["play", "--panel", SMALL, name],
        &["decode", "--panel", SMALL, "--glass", "out.pbm", name],
        &["check", name],
        &["daemon", "--config", name],
        &["status", name],
    ] {
        let error = daemon.command(words).output().unwrap().stderr;
        let error = String::from_utf8(error).unwrap();
        assert_says(&error, r"no\nsuch\u{1b}[2J/file.png");
        assert!(
            !error.contains("no\n") && !error.contains('\x1b'),
            "{error}"
        );
    }
}
