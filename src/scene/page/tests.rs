use std::path::Path;
use std::sync::mpsc;

use rustix::fs::{CWD, FileType, Mode};

use super::source::{Source, uptime};
use super::template::Template;
use super::{Page, Reading, Sampler};
use crate::panel::catalogue::APU0594;
use crate::scene::error::Result;
use crate::scene::tests::fixture::*;
use crate::scene::{Error, Settings, limits};

fn page(given: &str, widgets: &[&str]) -> Result<Page> {
    let mut page = Page::new("home", options(given))?;
    for (kind, options) in widgets.iter().copied().map(described) {
        page.add(&kind, options)?;
    }
    Ok(page)
}

fn settings(widgets: &[&str]) -> Settings {
    let pages = vec![page("", widgets).unwrap()];
    Settings {
        pages,
        ..Settings::default()
    }
}

fn deliver(fixture: &mut Fixture, source: &str, text: Option<&str>) {
    let feed = page("", &[]).unwrap().feed(&Source::parse(source).unwrap());
    let text = text.map(str::to_owned);
    fixture
        .scene
        .take_reading(Reading { feed, text }, &fixture.now);
}

fn read(source: &str, path: &Path) -> std::io::Result<String> {
    Source::parse(&format!("{source}:{}", path.display()))
        .unwrap()
        .read()
}

#[test]
fn a_page_shows_its_readings_beneath_the_status() {
    let widgets = [
        "label: value={{{hostname}}} {load}",
        "bar: max=4; value={load}",
    ];
    let mut fixture = Fixture::new(&APU0594, settings(&widgets));
    deliver(&mut fixture, "hostname", Some("pi"));
    assert_eq!(fixture.lines(), ["{pi} ?", ""]);
    deliver(&mut fixture, "load", Some("1.00"));
    assert_eq!(fixture.lines(), ["{pi} 1.00", "████"]);
    assert_eq!(fixture.text("status", "").lines(), ["status", "████"]);

    fixture.scene.apply(settings(&widgets), &fixture.now);
    assert_eq!(fixture.lines(), ["status", "████"]);
    let id = fixture.scene.surfaces().next().unwrap().id;
    assert!(matches!(
        fixture.scene.check_owner(&client("root", 0), id),
        Err(Error::NotOwner(_))
    ));
    fixture
        .scene
        .apply(settings(&["label", "label: value=new"]), &fixture.now);
    assert_eq!(fixture.lines(), ["status", "new"]);
}

#[test]
fn a_widget_that_the_status_would_cut_in_two_is_left_out() {
    let picture = |first| {
        let mut fixture = Fixture::new(&glass(160, 80), settings(&[first, "label: value=stays"]));
        fixture.text("Hello", "").bitmap()
    };
    assert_eq!(picture("label: value=goes; overflow=fit"), picture("label"));
}

#[test]
fn a_source_that_falls_silent_stops_looking_live_but_a_chart_keeps_its_past() {
    let mut fixture = Fixture::new(
        &APU0594,
        settings(&["label: value={load}", "chart: value={load}"]),
    );
    for text in [Some("1"), None, Some(""), Some("2")] {
        deliver(&mut fixture, "load", text);
    }
    assert_eq!(fixture.lines(), ["2", "              ▁█"]);
    assert_eq!(fixture.sleeps_for(), Some(12_000));
    fixture.wait(12_000);
    assert_eq!(fixture.lines(), ["?", "              ▁█"]);
    assert_eq!(fixture.sleeps_for(), None);
}

#[test]
fn mistakes_in_a_page_are_named() {
    let mistakes = [
        (
            "label: value={hostnam}",
            r#"`value` has the unknown source "hostnam"; did you mean "hostname"?"#,
        ),
        (
            "label: value={file:motd}",
            "`value` needs a path from the root, as in {file:/path}",
        ),
        (
            "label: value={ip",
            "`value` has a brace without its partner; write {{ or }} for a brace itself",
        ),
        ("bar: value=much", r#"`value` must be a number, not "much""#),
        (
            "clock: value={time}",
            "`value` is not for a clock, which shows the time",
        ),
    ];
    for (widget, message) in mistakes {
        assert_eq!(page("", &[widget]).unwrap_err().to_string(), message);
    }
    assert_eq!(page("expire=5s", &[]).unwrap_err().option(), Some("expire"));
    assert_eq!(
        settings(&["label", "qr: value={ip}"])
            .check(&APU0594)
            .unwrap_err()
            .to_string(),
        "page \"home\": widget 2: a character panel cannot show a QR code"
    );
}

#[test]
fn files_are_read_within_bounds_and_a_fifo_is_never_opened() {
    let folder = tempfile::tempdir().unwrap();
    let [file, fifo] = ["file", "fifo"].map(|name| folder.path().join(name));
    std::fs::write(&file, "47236\r\n").unwrap();
    assert_eq!(read("file", &file).unwrap(), "47236");
    assert_eq!(read("temperature", &file).unwrap(), "47.2");
    std::fs::write(&file, "€".repeat(100_000)).unwrap();
    assert_eq!(
        read("file", &file).unwrap(),
        "€".repeat(limits::SOURCE_FILE / 3)
    );
    rustix::fs::mknodat(CWD, &fifo, FileType::Fifo, Mode::RWXU, 0).unwrap();
    assert_eq!(
        read("file", &fifo).unwrap_err().to_string(),
        "it is not a plain file"
    );
}

#[test]
fn facts_about_the_machine_are_read() {
    let read = |source| Source::parse(source).unwrap().read();
    let hostname = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap();
    assert_eq!(read("hostname").unwrap(), hostname.trim());
    assert_eq!(read("ip:lo").unwrap(), "127.0.0.1");
    assert!(read("ip:absent0").is_err());
    assert!(read("load").unwrap().parse::<f64>().unwrap() >= 0.0);
    assert!(read("memory").unwrap().parse::<u8>().unwrap() <= 100);
    assert_eq!([uptime(3900), uptime(200_000)], ["1h 05m", "2d 7h"]);
}

#[test]
fn a_sampler_follows_a_file_until_it_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("late");
    let label = format!("label: value={{file:{}}}", file.display());
    let (sender, readings) = mpsc::channel();
    let pages = [page("refresh=100ms", &[&label]).unwrap()];
    let sampler = Sampler::start(&pages, move |reading| _ = sender.send(reading.text));
    let next = || readings.recv_timeout(millis(20_000));
    assert_eq!(next(), Ok(None));
    std::fs::write(&file, "here").unwrap();
    assert!((0..200).any(|_| next().unwrap().as_deref() == Some("here")));
    drop(sampler);
    assert!((0..200).any(|_| next() == Err(mpsc::RecvTimeoutError::Disconnected)));
}

#[test]
fn any_text_survives_a_template_once_its_braces_are_doubled() {
    let pieces = ["{", "}", "ip", "time", ":", "%", "é", "file:/", " "];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5000 {
        let text: String = (0..random.usize(..8))
            .map(|_| random.choice(pieces).unwrap())
            .collect();
        if let Ok(template) = Template::parse(&text) {
            assert!(template.fill(|_| None).len() <= text.len());
        }
        let doubled = text.replace('{', "{{").replace('}', "}}");
        assert_eq!(Template::parse(&doubled).unwrap().fill(|_| None), text);
    }
}
