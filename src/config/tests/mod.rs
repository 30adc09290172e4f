mod extremes;
mod mistakes;
mod mutations;
mod protection;
mod settings;

use super::{Config, DisplayConfig, parse};

const EMULATED: &str = "wiring = { kind = 'emulated' }";
const DATA: &str = "data = [20, 21, 22, 23, 24, 25, 26, 27]";

/// A file with one display, whose `keys` start on line 2.
fn file(keys: &str) -> String {
    format!("[display.main]\n{keys}\n")
}

/// An emulated display with `keys` from line 3 on.
fn emulated(panel: &str, keys: &str) -> String {
    file(&format!("panel = '{panel}'\n{keys}\n{EMULATED}"))
}

/// A display whose wiring is on line 3.
fn wired(panel: &str, wiring: &str) -> String {
    file(&format!("panel = '{panel}'\nwiring = {{ {wiring} }}"))
}

fn on_gpio(panel: &str, pins: &str) -> String {
    wired(panel, &format!("kind = 'gpio', {DATA}, {pins}"))
}

fn on_expander(address: &str, more: &str) -> String {
    let pins = "data = [0, 1, 2, 3, 4, 5, 6, 7], a0 = 8, wr = 9";
    let wiring = format!("kind = 'mcp23017', address = {address}, {pins}, {more}");
    wired("bg16080a", &wiring)
}

#[track_caller]
fn config(text: &str) -> Config {
    match parse(text) {
        Ok(config) => config,
        Err(error) => panic!("{error}\n{text}"),
    }
}

#[track_caller]
fn display(text: &str) -> DisplayConfig {
    config(text).displays["main"].clone()
}

#[test]
fn the_packaged_file_has_pages_for_four_rows_two_and_one() {
    let packaged = include_str!("../../../config/lcdfb.toml");
    for (panel, names) in [
        ("'hd44780-20x4'", &["server"][..]),
        ("'hd44780-16x2'", &["server", "usage"]),
        ("'hd44780'\ncolumns = 8\nrows = 1", &["server"]),
    ] {
        let text = packaged.replace("panel = \"cfag320240c0\"", &format!("panel = {panel}"));
        let pages = display(&text).scene.pages;
        assert_eq!(Vec::from_iter(pages.iter().map(|it| it.name())), names);
    }
}
