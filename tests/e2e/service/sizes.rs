//! Character panels of other sizes than 16x2.

use super::*;

fn hd44780(columns: usize, rows: usize) -> Daemon {
    let size = format!("columns = {columns}\nrows = {rows}");
    Daemon::start(&(Daemon::emulated("main", "hd44780") + &size))
}

#[test]
fn text_and_the_self_test_fill_every_size() {
    for (columns, rows) in [(8, 1), (16, 1), (40, 2), (16, 4), (20, 4)] {
        let daemon = hd44780(columns, rows);
        let lines = Vec::from_iter(
            ["a", "b", "c", "d"][..rows]
                .iter()
                .map(|it| it.repeat(columns)),
        );
        daemon.ok(&["text", &lines.join(" ")]);
        assert_eq!(daemon.lines(), lines);

        daemon.ok(&["selftest"]);
        let has_both_ends = |line: &String| line.starts_with('<') && line.ends_with('>');
        assert!(daemon.lines().iter().all(has_both_ends), "{columns}x{rows}");
    }
}

#[test]
fn widgets_share_four_rows() {
    let daemon = hd44780(20, 4);
    daemon.script("surface set s\nwidget set s n number value=4 align=left");
    let rows = || Vec::from_iter(daemon.lines().iter().map(|it| it.trim_end().to_owned()));
    assert_eq!(rows(), ["", "█▂█", "  █", ""]);
    daemon.script(
        "widget set s a label value=one
         widget set s b bar value=50
         widget set s c label value=end",
    );
    assert_eq!(rows(), ["4", "one", "██████████", "end"]);
}
