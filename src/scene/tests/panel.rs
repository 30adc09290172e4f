use super::fixture::*;
use crate::frame::{Bitmap, Controls};
use crate::scene::{Error, Settings};

#[test]
fn rotation_turns_what_clients_draw_and_leaves_the_mirror() {
    let mut fixture = Fixture::pixels(6, 4);
    fixture.scene.set_mirror(
        Some(Bitmap::from_fn(6, 4, |x, y| (x, y) == (2, 2))),
        &fixture.now,
    );
    let id = fixture.surface("transparent=yes", &[]);
    fixture.draw(id, &["line: x2=2; y2=0"]).unwrap();
    let turns = [
        (90, (4, 6), [".....#", ".....#", "..#..#", "......"]),
        (180, (6, 4), ["......", "......", "..#...", "...###"]),
        (270, (4, 6), ["......", "#.....", "#.#...", "#....."]),
        (0, (6, 4), ["###...", "......", "..#...", "......"]),
    ];
    for (degrees, size, picture) in turns {
        fixture.panel(&format!("rotation={degrees}")).unwrap();
        assert_eq!(fixture.scene.size(), size);
        assert_eq!(fixture.art(), picture);
    }
}

#[test]
fn a_mirrored_program_dims_and_blanks_but_hides_no_notification() {
    let mut fixture = Fixture::pixels(64, 32);
    fixture.panel("backlight=40").unwrap();
    let ask = |fixture: &mut Fixture, blanked, backlight| {
        let asked = Controls {
            blanked,
            backlight,
            contrast: None,
        };
        fixture.scene.set_mirror_controls(asked, &fixture.now);
        let controls = fixture.frame().controls;
        (controls.blanked, controls.backlight)
    };
    assert_eq!(ask(&mut fixture, false, 50), (false, 20));
    assert_eq!(ask(&mut fixture, false, 1), (false, 1));
    assert_eq!(ask(&mut fixture, true, 100), (true, 0));
    let now = &fixture.now;
    fixture.scene.notify("Fire", millis(1000), now).unwrap();
    assert_eq!(ask(&mut fixture, true, 100), (false, 40));
}

#[test]
fn an_idle_panel_goes_dark_until_a_client_or_the_mirror_changes_something() {
    let mut fixture = Fixture::pixels(64, 32);
    let state = |fixture: &mut Fixture| {
        let Controls {
            blanked, backlight, ..
        } = fixture.frame().controls;
        (blanked, backlight)
    };
    fixture.surface("", &["clock: format=%T"]);
    fixture.panel("idle_timeout=1min; backlight=40").unwrap();
    fixture.wait(59_999);
    assert_eq!(state(&mut fixture), (false, 40));
    fixture.wait(1);
    assert_eq!(state(&mut fixture), (true, 0));
    assert_eq!(fixture.sleeps_for(), None);

    fixture
        .scene
        .set_mirror(Some(checkered(64, 32)), &fixture.now);
    assert_eq!(state(&mut fixture), (false, 40));
    fixture.wait(60_000);
    fixture
        .scene
        .set_mirror(Some(checkered(64, 32)), &fixture.now);
    assert_eq!(state(&mut fixture), (true, 0));

    fixture
        .scene
        .notify("long", millis(90_000), &fixture.now)
        .unwrap();
    fixture.wait(80_000);
    assert_eq!(state(&mut fixture), (false, 40));

    fixture.panel("idle_blanks=no").unwrap();
    fixture.wait(60_000);
    assert_eq!(state(&mut fixture), (false, 0));
    fixture.panel("blanked=yes").unwrap();
    assert_eq!(state(fixture.text("stays dark", "")), (true, 0));
}

#[test]
fn each_panel_takes_only_the_settings_that_it_has() {
    let mut fixture = Fixture::cells();
    fixture
        .panel("icons=0,79; annunciators=9; double_height=on; contrast=3")
        .unwrap();
    let cells = fixture.grid();
    assert_eq!(
        (cells.icons, cells.annunciators, cells.double_height),
        (1 << 79 | 1, 1 << 9, true)
    );
    assert_eq!(fixture.frame().controls.contrast, Some(3));
    assert_eq!(
        fixture.panel("icons=80").unwrap_err().option(),
        Some("icons")
    );
    assert!(matches!(
        fixture.panel("rotation=180"),
        Err(Error::Unsupported(_))
    ));

    let mut fixture = Fixture::pixels(8, 8);
    for setting in [
        "icons=1",
        "annunciators=1",
        "double_height=on",
        "contrast=3",
    ] {
        let refused = fixture.panel(&format!("backlight=0; {setting}"));
        assert!(matches!(refused, Err(Error::Unsupported(_))));
    }
    assert_eq!(fixture.frame().controls, Controls::default());
}

#[test]
fn new_settings_keep_content_and_unrelated_client_changes() {
    let mut fixture = Fixture::pixels(64, 32);
    fixture.surface("y=16", &["bar: value=50"]);
    fixture.panel("backlight=10; idle_timeout=1h").unwrap();
    fixture.text("kept", "").frame();
    let mut settings = Settings {
        font: Some("5x8".to_owned()),
        ..Settings::default()
    };
    settings.panel.backlight = 70;
    fixture.scene.apply(settings, &fixture.now);

    let mut expected = Fixture::pixels(64, 32);
    expected.surface("y=16", &["bar: value=50"]);
    assert_eq!(fixture.bitmap(), expected.text("kept", "font=5x8").bitmap());
    assert_eq!(fixture.scene.panel().backlight, 70);
    assert_eq!(fixture.scene.panel().idle_timeout, Some(millis(3_600_000)));
}
