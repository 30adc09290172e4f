//! How several programs share one glass.

use serde_json::json;

use super::python::Python;
use super::*;
use crate::support::wait_until;

#[test]
fn surfaces_stack_by_priority_and_a_transparent_one_shows_what_is_beneath() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script(
        "surface set top x=2 y=1 width=4 height=3 priority=2
         draw top rectangle x=1 y=1 width=2 height=1
         surface set ground width=10 height=5 priority=1
         draw ground rectangle width=5 height=5 fill=yes",
    );
    assert_eq!(
        daemon.glass().crop(0, 0, 7, 5),
        [
            "#####..", //
            "##.....", //
            "##.##..", //
            "##.....", //
            "#####..",
        ]
    );
    daemon.script("surface set top transparent=yes x=4");
    assert_eq!(
        daemon.glass().crop(0, 0, 7, 5),
        [
            "#####..", //
            "#####..", //
            "#######", //
            "#####..", //
            "#####..",
        ]
    );
    daemon.script("surface remove ground");
    assert_eq!(daemon.glass().trimmed(), ["##"]);
    assert_eq!(
        daemon.json(&["surface", "list"]),
        json!([{
            "surface": "top", "name": "top", "uid": rustix::process::geteuid().as_raw(),
            "x": 4, "y": 1, "width": 4, "height": 3, "priority": 2, "visible": true, "widgets": [],
        }])
    );
}

#[test]
fn an_unnamed_surface_belongs_to_its_connection_and_is_removed_with_it() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let (mut owner, mut other) = (Python::connect(&daemon), Python::connect(&daemon));
    let surface = owner.ok("(s := display.CreateSurface({'height': 9}))");
    owner.ok("display.SetWidget(s, 'it', 'label', {'value': 'mine'})");
    owner.ok("display.CreateSurface({'name': 'kept', 'y': 9})");
    owner.ok("display.SetWidget('kept', 'it', 'label', {'value': 'named'})");
    for call in [
        "SetValues(S, {'it': 'stolen'})",
        "SetWidget(S, 'it', 'label', {})",
        "RemoveWidget(S, 'it')",
        "Draw(S, [('clear', {})])",
        "WriteTerminal(S, b'x')",
        "ConfigureSurface(S, {'hidden': True})",
        "RemoveSurface(S)",
    ] {
        let call = call.replace("(S", &format!("('{surface}'"));
        other.refused("NotOwner", &format!("display.{call}"));
    }
    assert_eq!(daemon.lines(), ["mine            ", "named           "]);

    drop(owner);
    wait_until("its surface goes", || daemon.lines()[0] == BLANK_LINE);
    other.ok("display.SetValues('kept', {'it': 'by name'})");
    assert_eq!(daemon.lines(), [BLANK_LINE, "by name         "]);
}

#[test]
fn a_surface_expires_when_its_updates_stop() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script(
        "text Idle
         surface set reading expire=1h
         widget set reading it label value=42",
    );
    assert_eq!(daemon.lines()[0], "42              ");
    daemon.script("surface set reading expire=200ms");
    wait_until("it expires", || daemon.lines()[0] == "Idle            ");
    assert_says(&daemon.fails(&["set", "reading", "it=43"]), "\"reading\"");
}

#[test]
fn full_screen_surfaces_of_equal_priority_alternate_until_one_is_raised() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script(
        "surface set one turn=300ms
         widget set one it label value=One
         surface set two turn=300ms
         widget set two it label value=Two",
    );
    for turn in ["One", "Two", "One"] {
        wait_until(turn, || daemon.lines()[0].trim() == turn);
    }
    daemon.script("surface set one priority=1");
    assert_eq!(daemon.lines()[0].trim(), "One");
    assert_eq!(daemon.json(&["surface", "list"])[1]["visible"], false);
}

#[test]
fn a_page_of_the_configuration_needs_no_client_and_lies_beneath_the_status() {
    let page =
        r#"pages = [{ refresh = "100ms", widgets = [{ value = "Tank {file:{dir}/level}" }] }]"#;
    let daemon = Daemon::start(&(Daemon::emulated("main", CHARACTERS) + page));
    for level in ["71", "70"] {
        fs::write(daemon.path("level"), level).unwrap();
        wait_until(level, || {
            daemon.lines()[0].trim() == format!("Tank {level}")
        });
    }
    let page = &daemon.surfaces()[0];
    assert_says(&daemon.fails(&["surface", "remove", page]), "configuration");
    daemon.script("text Above");
    assert_eq!(daemon.lines()[0], "Above           ");
}
