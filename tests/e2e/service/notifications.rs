//! `lcdfb notify`, `dismiss` and `notifications`, and the warning about a covered result.

use super::*;
use crate::support::Run;

/// Standard error of a command that succeeds.
fn warning(daemon: &Daemon, command: &str) -> String {
    let output = daemon
        .command(&Vec::from_iter(command.split(' ')))
        .feed(b"");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn notifications_queue_by_priority_and_are_dismissed() {
    let daemon = Daemon::with_panel(CHARACTERS);
    assert_eq!(
        warning(&daemon, "notify Hot --name heat --priority 9 --timeout 0"),
        ""
    );
    for command in [
        "notify Later --queue --timeout 1h",
        "notify Plain --timeout 1h",
    ] {
        assert_says(
            &warning(&daemon, command),
            r#"covered by notification "heat""#,
        );
    }
    let list: serde_json::Value =
        serde_json::from_str(&daemon.ok(&["notifications", "--json"])).unwrap();
    let first = serde_json::json!({"notification": "heat", "priority": 9, "text": "Hot"});
    assert_eq!(list[0], first);
    assert_says(
        &daemon.fails(&["dismiss", "heta"]),
        r#"did you mean "heat"?"#,
    );
    for (command, shown) in [
        ("dismiss heat", "Plain"),
        ("dismiss", "Later"),
        ("dismiss --all", ""),
    ] {
        daemon.script(command);
        assert_eq!(daemon.lines()[0].trim_end(), shown);
    }
}

#[test]
fn a_command_whose_result_is_wholly_covered_says_so_and_succeeds() {
    let daemon = Daemon::with_panel(SMALL);
    let commands = [
        "text Hello",
        "surface set low y=50%",
        "widget set low a label",
        "set low a=1",
        "draw low clear",
    ];
    for command in commands {
        assert_eq!(warning(&daemon, command), "");
    }
    daemon.script("surface set lid priority=5");
    for command in commands {
        assert_says(
            &warning(&daemon, command),
            r#"covered by surface "lid" of priority 5"#,
        );
    }
}
