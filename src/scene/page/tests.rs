use super::Page;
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

#[test]
fn a_page_shows_its_readings_beneath_the_status() {
    let widgets = [
        "label: value={{{hostname}}} {load}",
        "bar: max=4; value={load}",
    ];
    let mut fixture = Fixture::new(&APU0594, settings(&widgets));
    fixture.deliver("hostname", Some("pi"));
    assert_eq!(fixture.lines(), ["{pi} ?", ""]);
    fixture.deliver("load", Some("1.00"));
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
        fixture.deliver("load", text);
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
    assert_eq!(page("key=Up, Down", &[]).unwrap_err().option(), Some("key"));
    assert_eq!(page("expire=5s", &[]).unwrap_err().option(), Some("expire"));
    assert_eq!(
        settings(&["label", "qr: value={ip}"])
            .check(&APU0594)
            .unwrap_err()
            .to_string(),
        "page \"home\": widget 2: a character panel cannot show a QR code"
    );
}

/// Pages that each show their name, and have a second widget called `note`.
fn named_pages(pages: &[(&str, &str)]) -> Settings {
    let page = |&(name, given): &(&str, &str)| {
        let mut page = Page::new(name, options(given)).unwrap();
        page.add("label", options(&format!("value={name}")))
            .unwrap();
        page.add("label", options("name=note; value=-")).unwrap();
        page
    };
    Settings {
        pages: pages.iter().map(page).collect(),
        ..Settings::default()
    }
}

fn after_keys(fixture: &mut Fixture, keys: &str) -> String {
    let shown = keys.split(' ').map(|key| {
        fixture.frame();
        fixture.scene.switch_page(key, &fixture.now);
        fixture.lines()[0].clone()
    });
    shown.collect()
}

#[test]
fn keys_switch_pages_only_while_one_is_on_show() {
    let pages = [
        ("a", ""),
        ("b", "hidden=yes; key=F2"),
        ("c", ""),
        ("d", "key=F1; arrows=no"),
    ];
    let mut fixture = Fixture::new(&APU0594, named_pages(&pages));
    assert_eq!(
        after_keys(&mut fixture, "Right Up Enter F2 F1 Left"),
        "caaadd"
    );
    assert_eq!(fixture.sleeps_for(), Some(35_000));
    assert_eq!(fixture.scene.show_page("next", &fixture.now).unwrap(), "a");
    fixture.surface("", &["label: value=x"]);
    assert_eq!(after_keys(&mut fixture, "Right F1"), "xx");
    for (page, cause) in [("a", "covered"), ("b", "is hidden"), ("e", "unknown page")] {
        let refusal = fixture.scene.show_page(page, &fixture.now).unwrap_err();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}

#[test]
fn a_page_appears_at_once_when_its_condition_holds() {
    let pages = [("a", ""), ("hot", "when={cpu} > 90; turn=0")];
    let mut fixture = Fixture::new(&APU0594, named_pages(&pages));
    assert_eq!(after_keys(&mut fixture, "Right"), "a");
    fixture.deliver("cpu", Some("91"));
    assert_eq!(fixture.lines()[0], "hot");
    assert_eq!(after_keys(&mut fixture, "Right Right"), "ahot");
    fixture.deliver("cpu", Some("90"));
    assert_eq!(fixture.lines()[0], "a");
}

#[test]
fn a_pages_name_addresses_it_and_its_values_survive() {
    let settings = named_pages(&[("one", ""), ("two", "")]);
    let mut fixture = Fixture::new(&APU0594, settings.clone());
    let id = fixture.try_surface("name=two").unwrap();
    assert_eq!(fixture.scene.find_surface("two"), Ok(id));
    fixture.set(id, "note={load}").unwrap();
    assert_eq!(fixture.lines(), ["two", "{load}"]);
    let refusal = fixture.try_surface("name=two; when={file:/a} = 1");
    assert!(matches!(refusal, Err(Error::NotOwner(_))));

    let mut next = Fixture::new(&APU0594, settings);
    next.scene
        .restore(fixture.scene.saved(&fixture.now), &next.now);
    assert_eq!(next.lines(), ["two", "{load}"]);
    next.try_surface("name=two; hidden=yes").unwrap();
    assert_eq!(next.lines(), ["one", "-"]);
    let saved = serde_json::to_string(&next.scene.saved(&next.now)).unwrap();
    let mut next = Fixture::new(&APU0594, named_pages(&[("two", "")]));
    (next.scene).restore(serde_json::from_str(&saved).unwrap(), &next.now);
    assert_eq!(next.lines(), ["", ""]);
    next.scene
        .apply(named_pages(&[("two", "hidden=no")]), &next.now);
    assert_eq!(next.lines(), ["two", "{load}"]);
}

#[test]
fn a_saved_surface_with_a_pages_name_keeps_it_until_it_is_removed() {
    let mut old = Fixture::cells();
    old.surface("name=two", &["label: value=mine"]);
    let mut fixture = Fixture::new(&APU0594, named_pages(&[("two", "")]));
    let losses = fixture
        .scene
        .restore(old.scene.saved(&old.now), &fixture.now);
    assert_eq!(losses, [""; 0]);
    let id = fixture.try_surface("name=two; padding=0").unwrap();
    fixture.set(id, "a=still mine").unwrap();
    assert_eq!(fixture.lines()[0], "still mine");
    (fixture
        .scene
        .remove_surface(&fixture.client, id, &fixture.now))
    .unwrap();
    let page = fixture.scene.find_surface("two").unwrap();
    fixture.set(page, "note=page").unwrap();
    assert_eq!(fixture.lines(), ["two", "page"]);
}

#[test]
fn a_key_that_focus_takes_switches_no_page() {
    let mut fixture = Fixture::new(&APU0594, named_pages(&[("a", ""), ("b", "")]));
    let prompt = fixture.surface("y=9; focus=yes", &[]);
    let after_key = |fixture: &mut Fixture| {
        fixture.frame();
        fixture.scene.press("Right", &fixture.now);
        fixture.lines()[0].clone()
    };
    assert_eq!(after_key(&mut fixture), "a");
    (fixture
        .scene
        .remove_surface(&fixture.client, prompt, &fixture.now))
    .unwrap();
    assert_eq!(after_key(&mut fixture), "b");
}
