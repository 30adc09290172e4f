//! The APU0594's text, glyphs and settings.

use super::fixture::{Fixture, setup};
use super::frames::cells;
use crate::clock::SECOND;
use crate::frame::{Frame, Picture};
use crate::panel::catalogue::APU0594;
use crate::port::wiring::Host;

fn fixture() -> Fixture {
    Fixture::new(setup(APU0594, Host::I2c, false))
}

fn text(rows: [&str; 2]) -> Frame {
    Picture::Cells(cells(rows)).into()
}

#[test]
fn one_changed_cell_costs_an_address_and_a_code() {
    let mut fixture = fixture();
    fixture.show(&text(["21.5 °C", "12:00"]));
    let before = fixture.panel.counters().writes;
    fixture.show(&text(["21.5 °C", "12:01"]));
    fixture.assert_healthy();
    assert_eq!(fixture.panel.counters().writes - before, 2);
}

#[test]
fn eight_glyphs_go_to_the_characters_that_need_them_most() {
    let mut fixture = fixture();
    fixture.show(&text(["Café юджлфцшя", "λ Ünï"]));
    assert_eq!(
        fixture.panel.text().unwrap(),
        ["Cafe юджлфцшя   ", "? Uni           "]
    );
    fixture.show(&text(["Café", "λ Ünï"]));
    fixture.assert_healthy();
}

#[test]
fn contrast_double_height_and_blanking_reach_the_chip() {
    let mut fixture = fixture();
    let mut tall = cells(["TALL", ""]);
    (tall.double_height, tall.icons, tall.annunciators) = (true, 1 << 79 | 1, 0b10_0000_0001);
    let mut frame = Frame::from(Picture::Cells(tall));
    frame.controls.contrast = Some(11);
    fixture.show(&frame);
    fixture.assert_healthy();
    assert_eq!(fixture.panel.characters().unwrap().contrast, 11);

    frame.controls.blanked = true;
    fixture.show(&frame);
    let shown = fixture.panel.characters().unwrap();
    assert_eq!(
        (
            shown.lines().concat().trim(),
            shown.icons,
            shown.annunciators
        ),
        ("", 0, 0)
    );
    // HALT has stopped the oscillator. Repair and new text do not wake the chip.
    frame.picture = Picture::Cells(cells(["Awake", ""]));
    fixture.show(&frame);
    fixture.run_for(20 * SECOND);
    assert!(fixture.panel.refresh_hz() < 1.0);

    frame.controls.blanked = false;
    fixture.show(&frame);
    fixture.assert_healthy();
}
