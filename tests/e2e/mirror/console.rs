//! A console mirror, on files that stand in for `vcsa` and `vcsu`.

use std::fs;

use crate::support::{Daemon, wait_until};

#[test]
fn a_console_shows_on_a_character_panel_and_makes_the_display_private() {
    let mirror = "mirror = { kind = 'console', path = '{dir}/vcsa7' }";
    let daemon = Daemon::start(&(Daemon::emulated("main", "apu0594") + mirror));
    let status = daemon.status("main").to_string();
    assert!(status.contains("does not exist"), "{status}");
    assert!(status.contains("\"private\""), "{status}");

    let text = ["first", "café ──", "login:"].map(|row| format!("{row:20}"));
    let vcsu = Vec::from_iter(
        text.concat()
            .chars()
            .flat_map(|it| u32::from(it).to_ne_bytes()),
    );
    fs::write(daemon.path("vcsu7"), vcsu).unwrap();
    let cells = 0x073F_u16.to_ne_bytes().repeat(60);
    for (row, lines) in [(0, ["first", "café ──"]), (2, ["café ──", "login:"])] {
        fs::write(
            daemon.path("vcsa7"),
            [&[3, 20, 0, row], &cells[..]].concat(),
        )
        .unwrap();
        let lines = lines.map(|line| format!("{line:16}\n")).concat();
        wait_until(&lines, || {
            daemon.ok(&["snapshot", "frame.txt"]);
            fs::read_to_string(daemon.path("frame.txt")).unwrap() == lines
        });
    }
    fs::remove_file(daemon.path("vcsa7")).unwrap();
    wait_until("it is blank", || daemon.lines().concat().trim().is_empty());
}
