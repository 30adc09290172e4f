use super::fixture::*;
use crate::frame::Rotation;
use crate::scene::{Saved, Settings};

fn stored(fixture: &Fixture) -> String {
    serde_json::to_string(&fixture.scene.saved(&fixture.now)).unwrap()
}

fn restore(fixture: &mut Fixture, json: &str) -> Vec<String> {
    let saved = serde_json::from_str(json).unwrap();
    let losses = fixture.scene.restore(saved, &fixture.now);
    fixture.scene.follow_clock(&fixture.now);
    losses
}

fn populated() -> Fixture {
    let mut fixture = Fixture::pixels(128, 64);
    fixture.panel("rotation=180; backlight=30").unwrap();
    fixture.text("Status", "align=right");
    let widgets = [
        "chart: value=1 5 2",
        "number: value=4.25; decimals=1",
        "qr: value=A; y=0; width=30",
    ];
    let id = fixture.surface("name=board; y=12; width=90; expire=1h", &widgets);
    fixture
        .draw(id, &["circle: x=60; y=9; radius=7", "cursor: x=70; y=2"])
        .unwrap();
    let log = fixture.surface("name=log; x=90; y=12", &[]);
    fixture.write(log, "\x1B[7mone \x1B[0;4mtwo\n\x1B[0;44m3\n");
    fixture
}

#[test]
fn named_surfaces_the_status_and_the_panel_come_back_as_they_were() {
    let mut old = populated();
    let expected = old.frame();
    old.surface("", &["label: value=private"]);
    old.scene.notify("passing", millis(5000), &old.now).unwrap();
    let mut new = Fixture::pixels(128, 64);
    assert_eq!(restore(&mut new, &stored(&old)), [""; 0]);
    assert_eq!(new.frame(), expected);
    assert_eq!(stored(&new), stored(&old));
}

#[test]
fn a_stored_state_of_this_form_stays_readable() {
    let mut fixture = Fixture::pixels(8, 3);
    let json = r#"{
        "status": {"picture": [[{"width": 8, "height": 1, "rows": "a5"}, 0]]},
        "surfaces": [{
            "uid": 1000, "options": {"name": "a", "y": 2}, "expires": null, "terminal": null,
            "drawing": {"pixels": {"width": 8, "height": 1, "rows": "01"}},
            "widgets": [{"name": "b", "kind": "bar", "options": {"border": false, "value": 25}}]
        }],
        "panel": {"backlight": 5}, "configured": {"backlight": 100}
    }"#;
    assert_eq!(restore(&mut fixture, json), [""; 0]);
    assert_eq!(fixture.art(), ["........", "#.#..#.#", "##.....#"]);
    assert_eq!(fixture.frame().controls.backlight, 5);
}

#[test]
fn expiry_goes_by_the_wall_clock_but_never_grows() {
    let mut old = Fixture::cells();
    old.wait(3_600_000);
    old.surface("name=job; expire=60s", &["label: value=live"]);
    let left_after = |milliseconds| {
        let mut new = Fixture::cells();
        new.wait(milliseconds);
        restore(&mut new, &stored(&old));
        (new.lines()[0].clone(), new.sleeps_for())
    };
    assert_eq!(left_after(3_645_000), ("live".to_owned(), Some(15_000)));
    assert_eq!(left_after(3_660_000), (String::new(), None));
    assert_eq!(left_after(0), ("live".to_owned(), Some(60_000)));
}

#[test]
fn a_different_panel_restores_what_it_can_and_reports_the_rest() {
    let mut new = Fixture::cells();
    assert_eq!(
        restore(&mut new, &stored(&populated())),
        [
            "surface \"board\": its drawing is for another kind of panel",
            "surface \"board\": widget \"c\": a character panel cannot show a QR code"
        ]
    );
    assert_eq!(new.lines()[0], "          Status");
    assert_eq!(
        (new.scene.panel().rotation, new.scene.panel().backlight),
        (Rotation::None, 30)
    );
}

#[test]
fn cells_keep_their_own_dots() {
    let mut old = Fixture::cells();
    let id = old.surface("name=drawn", &[]);
    old.draw(
        id,
        &["text: text=é", "icon: x=6; width=6; height=9; value=bell"],
    )
    .unwrap();
    let mut new = Fixture::cells();
    restore(&mut new, &stored(&old));
    assert_eq!(new.lines(), ["é⍾", ""]);
    assert_eq!(new.frame(), old.frame());
}

#[test]
fn an_edited_configuration_wins_over_a_saved_setting() {
    let mut settings = Settings::default();
    settings.panel.rotation = Rotation::Quarter;
    let mut new = Fixture::new(&glass(128, 64), settings);
    restore(&mut new, &stored(&populated()));
    assert_eq!(
        (new.scene.panel().rotation, new.scene.panel().backlight),
        (Rotation::Quarter, 30)
    );
}

#[test]
fn the_revision_changes_only_with_saved_state() {
    let mut fixture = Fixture::cells();
    let mut last = fixture.scene.revision();
    let mut moved =
        |fixture: &Fixture| std::mem::replace(&mut last, fixture.scene.revision()) != last;
    fixture.surface("", &["clock"]);
    fixture
        .scene
        .notify("passing", millis(1), &fixture.now)
        .unwrap();
    fixture.frame();
    assert!(!moved(&fixture));
    assert!(moved(fixture.text("status", "")));
    fixture.panel("backlight=1").unwrap();
    assert!(moved(&fixture));
    fixture.surface("name=job; expire=1", &[]);
    assert!(moved(&fixture));
    fixture.wait(1000);
    fixture.frame();
    assert!(moved(&fixture));
}

#[test]
fn forged_values_are_dropped_or_harmless() {
    let json = stored(&populated());
    let forgeries = [
        "0",
        "-1",
        "1e308",
        "9223372036854775807",
        "-9223372036854775808",
        "\"\"",
        "[]",
        "null",
        "true",
    ];
    let mut restored = 0;
    for (colon, _) in json.match_indices("\":") {
        let start = colon + 2;
        let end = start + json[start..].find([',', '}']).unwrap();
        for forgery in forgeries {
            let forged = [&json[..start], forgery, &json[end..]].concat();
            if let Ok(saved) = serde_json::from_str::<Saved>(&forged) {
                let mut fixture = Fixture::pixels(128, 64);
                fixture.scene.restore(saved, &fixture.now);
                fixture.scene.follow_clock(&fixture.now);
                assert!(
                    fixture.sleeps_for().is_none_or(|sleep| sleep <= 3_600_000),
                    "{forged}"
                );
                restored += 1;
            }
        }
    }
    assert!(restored > 200, "{restored}");
}
