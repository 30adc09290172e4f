use super::source::Source;
use super::template::Template;
use super::{Page, Reading};
use crate::panel::catalogue::APU0594;
use crate::scene::error::Result;
use crate::scene::tests::fixture::*;
use crate::scene::{Error, Settings};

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
fn a_stale_reading_is_discarded_but_a_chart_keeps_its_history() {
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
fn errors_in_a_page_name_their_cause() {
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
