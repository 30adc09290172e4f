//! Widgets, for which a client sends only values.

use super::python::Python;
use super::*;
use crate::support::wait_until;

#[test]
fn a_bar_and_a_chart_follow_their_values() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script(
        "surface set it
         widget set it level bar y=0 width=14 height=7 max=10
         widget set it past chart x=15 y=0 width=4 height=7 border=no step=1 min=0 max=7 fill=yes
         set it level=3 past=1,3
         set it level=6 past=7
         set it past=2",
    );
    assert_eq!(
        daemon.glass().trimmed(),
        [
            "##############...#.",
            "#............#...##",
            "#.######.....#...##",
            "#.######.....#..###",
            "#.######.....#..###",
            "#............#.####",
            "##############.####",
        ]
    );
    daemon.script("widget remove it level\nwidget remove it past");
    assert_eq!(daemon.glass().lit(), 0);
}

#[test]
fn every_kind_of_widget_draws_on_the_graphic_panels() {
    for panel in [LARGE, SMALL] {
        let daemon = Daemon::with_panel(panel);
        daemon.script("surface set it");
        let mut pictures = vec![daemon.glass()];
        for widget in [
            "label value=7",
            "number value=7",
            "bar value=7",
            "chart value=7,9",
            "clock",
            "icon value=bell",
            "qr value=7",
        ] {
            daemon.script(&format!("widget set it only {widget}"));
            let glass = daemon.glass();
            assert!(!pictures.contains(&glass), "{widget}: {glass:?}");
            pictures.push(glass);
        }
    }
}

#[test]
fn widgets_stack_on_the_character_panel_and_a_qr_code_is_refused_by_name() {
    let daemon = Daemon::with_panel(CHARACTERS);
    let mut python = Python::connect(&daemon);
    python.ok("(s := display.CreateSurface({}))");
    python.ok("display.SetWidget(s, 'where', 'label', {'align': 'center'})");
    python.ok(
        "display.SetWidget(s, 'heat', 'number', {'decimals': 1, 'unit': 'C', 'align': 'right'})",
    );
    python.ok("display.SetValues(s, {'where': 'Cellar', 'heat': 11.26})");
    let shown = ["     Cellar     ", "           11.3C"];
    assert_eq!(daemon.lines(), shown);

    let refusal = python.refused("Unsupported", "display.SetWidget(s, 'code', 'qr', {})");
    assert_eq!(refusal, "a character panel cannot show a QR code");
    python.refused("NotFound", "display.SetValues(s, {'heat': 1, 'wher': ''})");
    assert_eq!(daemon.lines(), shown);
}

#[test]
fn a_clock_and_a_long_label_move_with_no_client() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script(
        "surface set it
         widget set it time clock format=%S
         widget set it news label overflow=scroll value=abcdefghijklmnopqrstuvwxyz",
    );
    // Unlike a snapshot, reading the counters does not make the daemon compose a frame.
    let frames = || daemon.status("main")["counters"]["frames"].as_u64();
    let (before, first) = (daemon.lines(), frames().unwrap());
    wait_until("frames come by themselves", || frames() > Some(first + 3));
    for (row, old) in before.iter().enumerate() {
        wait_until("the row changes", || daemon.lines()[row] != *old);
    }
}
