//! A call that exceeds a limit gets a clear error, and the picture does not change.

use super::python::Python;
use super::*;
use crate::support::Kind;

/// The same command, with 512 MB of address space.
fn capped(command: &Command) -> Command {
    let mut capped = Command::new("prlimit");
    capped.arg("--as=512000000").arg(command.get_program());
    capped.args(command.get_args());
    capped.current_dir(command.get_current_dir().unwrap());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => capped.env(name, value),
            None => capped.env_remove(name),
        };
    }
    capped
}

fn capped_daemon(panel: &str) -> Daemon {
    let mut daemon = Daemon::prepare(Kind::Session, &Daemon::emulated("main", panel));
    daemon.launch_as(&mut capped(&daemon.invocation()));
    daemon.script("text Before");
    daemon
}

#[test]
fn sixty_megabytes_on_standard_input_are_refused_by_text_and_shown_by_tail() {
    let daemon = capped_daemon(CHARACTERS);
    let mut input = vec![b'\r'; 60_000_000];
    for command in ["text", "notify"] {
        let output = capped(&daemon.command(&[command, "-"])).feed(&input);
        assert_eq!(output.status.code(), Some(1));
        assert_says(
            &String::from_utf8_lossy(&output.stderr),
            "limit of 65536 bytes",
        );
    }
    assert_eq!(daemon.lines()[0], "Before          ");
    input.extend(b"The end");
    assert!(
        capped(&daemon.command(&["tail"]))
            .feed(&input)
            .status
            .success()
    );
    assert_eq!(daemon.lines()[0], "The end         ");
}

/// Each call, and the figure that its error message and `docs/limits.md` both give.
#[rustfmt::skip]
const OVER_LIMIT: &[(&str, &str)] = &[
    ("display.SetText('x' * 65537)", "65536"),
    ("display.Notify('x' * 65537, 1000)", "65536"),
    ("display.SetText('x' * 30_000_000)", "3145728"),
    ("display.SetStyledText('x', {'font': 'x' * 600_000})", "524288"),
    ("display.SetPicture(4097, 1, [(bytes(513), 0)])", "4096"),
    ("display.SetPicture(8, 1, [(b'x', 100)] * 1001)", "1000"),
    ("display.SetPicture(4096, 4096, [(bytes(512 * 4096), 0), (bytes(512 * 4096), 0)])", "3145728"),
    ("display.SetPicture(4096, 2400, [(bytes(512 * 2400), 0)] * 2)", "2097152"),
    ("display.Draw(s, [('clear', {'width': 1, 'height': 1})] * 2049)", "2048"),
    ("display.WriteTerminal(s, bytes(65537))", "65536"),
    ("display.SetWidget(s, 'it', 'label', {'value': 'x' * 16385})", "16384"),
    ("display.SetWidget(s, 'it', 'qr', {'value': 'x' * 513})", "512"),
    ("[display.SetWidget(s, f'w{n}', 'label', {'y': 0}) for n in range(129)]", "128"),
    ("[display.CreateSurface({'hidden': True}) for _ in range(64)]", "64"),
];

#[test]
fn each_limit_is_named_and_documented() {
    let daemon = capped_daemon(SMALL);
    let before = daemon.glass();
    let page = fs::read_to_string(in_project("docs/limits.md")).unwrap();
    let mut python = Python::connect(&daemon);
    python.ok("(s := display.CreateSurface({'hidden': True}))");
    for (call, limit) in OVER_LIMIT {
        let refusal = python.refused("LimitExceeded", call);
        assert!(refusal.ends_with(&format!(" {limit}")), "{refusal}");
        assert_says(&page.replace(',', ""), &format!("| {limit} "));
    }
    assert_eq!(daemon.glass(), before);
    python.ok("display.SetText('x' * 65536)");
    assert_ne!(daemon.glass(), before);
}

#[test]
fn a_client_that_has_used_up_its_share_leaves_room_for_others() {
    let daemon = capped_daemon(CHARACTERS);
    let mut greedy = Python::connect(&daemon);
    let refusal = greedy.refused(
        "LimitExceeded",
        "[display.SetWidget(s, f'w{n}', 'label', {'y': 0, 'value': 'x' * 16000})
          for s in [display.CreateSurface({'hidden': True}) for _ in range(4)] for n in range(100)]",
    );
    assert_says(&refusal, "one client");
    daemon.script("surface set other\nwidget set other it label value=Room");
    assert_eq!(daemon.lines()[0], "Room            ");
}
