//! Numbers and text files as people and sensors write them.

use super::*;
use crate::support::wait_until;

/// What a command that succeeds prints on standard error.
#[track_caller]
fn warnings(daemon: &Daemon, arguments: &[&str]) -> String {
    let output = daemon.command(arguments).feed(b"");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_chart_keeps_the_meaning_of_an_ambiguous_value_and_warns() {
    let daemon = Daemon::with_panel(CHARACTERS);
    daemon.script("surface set s\nwidget set s c chart height=9 min=1 max=8");
    for value in ["c=2, 4", "c=6", "c=8,0 °C"] {
        assert_eq!(warnings(&daemon, &["set", "s", value]), "");
    }
    assert_eq!(daemon.lines()[0].trim(), "▂▄▆█");
    assert_says(&warnings(&daemon, &["set", "s", "c=21,5"]), "write 21.5");
    assert_eq!(daemon.lines()[0].trim(), "█▅");
    assert_says(&warnings(&daemon, &["set", "s", "c="]), "erases");
    assert_eq!(daemon.lines()[0], BLANK_LINE);
    let again = ["widget", "set", "s", "c", "chart", "value=1,234"];
    assert_says(&warnings(&daemon, &again), "1234 or 1.234");
    for _ in 0..2 {
        (daemon.call(&["SetValues", "sa{sv}", "s", "1", "c", "s", "21,5"])).ok();
    }
    assert_eq!(daemon.logged("write 21.5"), 1);

    let page = "pages = [{ widgets = [{ kind = 'chart', value = '21,5' }] }]";
    daemon.configure(&(Daemon::emulated("main", CHARACTERS) + page));
    assert_says(&warnings(&daemon, &["check", "lcdfb.toml"]), "write 21.5");
}

#[test]
fn a_unit_or_a_decimal_comma_does_not_change_a_number() {
    let daemon = Daemon::with_panel(SMALL);
    daemon.script("surface set s\nwidget set s n number unit=°C\nwidget set s b bar");
    let shown = |value| {
        daemon.ok(&["set", "s", value]);
        daemon.frame()
    };
    assert_eq!(shown("n=21.5 °C"), shown("n=21.5"));
    assert_ne!(shown("n=1,234"), shown("n=1.234"));
    assert_eq!(shown("b=71%"), shown("b=71"));
    for value in ["b=21,5", "b=21.5 °C"] {
        assert_ne!(shown("b=0"), shown(value));
        assert_eq!(shown(value), shown("b=21.5"));
    }
    assert_says(&daemon.fails(&["set", "s", "b=1,234"]), "1234 or 1.234");
    daemon.script("panel backlight=40%");
    assert_eq!(daemon.json(&["panel"])["backlight"], 40);
}

#[test]
fn the_configuration_takes_the_same_numbers_and_flags() {
    let keys = "backlight = '40 %'\nidle_timeout = '1,5min'\nidle_blanks = 'no'\nprivate = 'yes'";
    let daemon = Daemon::start(&(Daemon::emulated("main", SMALL) + keys));
    let main = &daemon.json(&["check", "lcdfb.toml"])["display"]["main"];
    let values = ["backlight", "idle_timeout", "idle_blanks", "private"].map(|key| &main[key]);
    assert_eq!(
        serde_json::json!(values),
        serde_json::json!([40, "1m 30s", false, true])
    );
}

#[test]
fn sources_read_files_from_the_field() {
    let page = |widget| format!("pages = [{{ refresh = '100ms', widgets = [{widget}] }}]");
    let daemon = Daemon::with_panel(CHARACTERS);
    let w1_slave = |verdict| {
        let bytes = "50 01 4b 46 7f ff 0c 10 1c";
        format!("{bytes} : crc=1c {verdict}\n{bytes} t=21000\n").into_bytes()
    };
    let label = "{ value = '{file:{dir}/it}' }";
    let bar = "{ kind = 'bar', value = '{file:{dir}/it}', height = 9 }";
    let temperature = "{ value = '{temperature:{dir}/it}' }";
    let cases: [(_, &[u8], _); 9] = [
        (label, b"Raspberry Pi 4\0", "Raspberry Pi 4"),
        (label, b"21.5 \xB0C\n", "21.5 °C"),
        (label, b"\xFF\xFE7\x001\0\r\0\n\0", "71"),
        (bar, b" 71%\n", "███████████▍"),
        (bar, b"21,5\n", "███▍"),
        (temperature, &w1_slave("YES"), "21.0"),
        (temperature, b"-40\n", "0.0"),
        (temperature, &w1_slave("NO"), "?"),
        (bar, b"12:30\n", ""),
    ];
    for (widget, file, shown) in cases {
        fs::write(daemon.path("new"), file).unwrap();
        fs::rename(daemon.path("new"), daemon.path("it")).unwrap();
        daemon.configure(&(Daemon::emulated("main", CHARACTERS) + &page(widget)));
        daemon.script("reload");
        wait_until(shown, || daemon.lines().concat().trim() == shown);
    }
    assert_says(&daemon.log(), "checksum is wrong");
    wait_until("it is logged", || daemon.logged(r#"not "12:30""#) == 1);

    let text = daemon.command(&["text", "-"]).feed(b"Raspberry Pi 4\0");
    assert!(text.status.success());
    assert_eq!(daemon.lines()[0].trim(), "Raspberry Pi 4");
}
