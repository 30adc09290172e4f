//! Random calls with awkward options, on every kind of panel.

use fastrand::Rng;

use super::fixture::*;
use crate::scene::Settings;
use crate::scene::error::Result;

const PLACE: &str = "x y width height";
const LABEL: &str = "font scale align valign overflow speed border invert";
const WIDGETS: [(&str, &str); 10] = [
    ("label", LABEL),
    ("number", "decimals unit align font caption"),
    ("bar", "min max direction border caption"),
    ("chart", "min max step fill axis caption"),
    ("clock", "format align font"),
    ("icon", "invert border"),
    ("image", "align invert border caption"),
    ("qr", "invert caption"),
    ("menu", "items caption font border"),
    (
        "entry",
        "secret type min max max_length caption font invert",
    ),
];
const OPERATIONS: [(&str, &str); 9] = [
    ("clear", PLACE),
    ("invert", PLACE),
    ("cursor", PLACE),
    ("scroll", "x y width height dx dy"),
    ("text", "x y text font scale ink"),
    ("line", "x y x2 y2 stroke ink"),
    ("rectangle", "x y width height radius fill stroke"),
    ("circle", "x y radius fill stroke"),
    ("number", "x y width height value"),
];

fn value(random: &mut Rng, name: &str) -> &'static str {
    let choices = match name {
        "font" => "4x6|10x20|7x13-bold",
        "align" => "left|center|right",
        "valign" => "top|middle|bottom",
        "overflow" => "wrap|fit|scroll|cut",
        "direction" => "left|up|down",
        "format" => "%T|%a %e %b|",
        "type" => "text|digits|number",
        "blink" => "yes|no|invert",
        "dim" => "yes|no",
        "ink" => "on|off|invert",
        "secret" | "axis" | "border" | "invert" | "fill" | "transparent" | "hidden" => "yes|no",
        "scale" | "speed" | "decimals" | "step" | "stroke" | "padding" => "1|2|8",
        "turn" => "0|1|2|8",
        "min" | "max" => "0|1|-1.7e308|1.7e308|5e-324",
        "items" | "value" | "text" | "unit" | "caption" => {
            "|8|-0.04|1e308|1.8806734821172377|1 2 3|bell|0003000201ff8000ff0040|é漢\tx\n\n y|a long text - that goes on and on"
        }
        _ => "0|1|2|5|9|17|30|60|-1|-8|2147483647|-2147483648",
    };
    random
        .choice(choices.split('|').collect::<Vec<_>>())
        .unwrap()
}

/// Each option is given with a chance of `odds` in 4.
fn some_of(random: &mut Rng, names: &str, odds: u8) -> String {
    let mut given = Vec::new();
    for name in names.split(' ') {
        if random.u8(..4) < odds {
            given.push(format!("{name}={}", value(random, name)));
        }
    }
    given.join("; ")
}

pub fn call(fixture: &mut Fixture, random: &mut Rng) -> Result<()> {
    let name = format!("name=s{}", random.u8(..3));
    let id = fixture.try_surface(&name)?;
    let widget = ["a", "b", "c"][random.usize(..3)];
    match random.u8(..12) {
        0 => {
            let rest = some_of(
                random,
                "x y width height priority transparent hidden padding font turn blink dim",
                1,
            );
            fixture.try_surface(&format!("{name}; {rest}")).map(drop)
        }
        1 => fixture
            .scene
            .remove_widget(&fixture.client, id, widget, &fixture.now),
        2 if random.bool() => fixture
            .scene
            .remove_surface(&fixture.client, id, &fixture.now),
        2 => fixture.panel(&format!("rotation={}", random.u32(..4) * 90)),
        3 => (fixture.scene).set_text(
            value(random, "text"),
            &options(&some_of(random, LABEL, 1)),
            &fixture.now,
        ),
        4 => (fixture.scene).write_terminal(
            &fixture.client,
            id,
            value(random, "text").as_bytes(),
            &fixture.now,
        ),
        5 | 6 => fixture.set(id, &format!("{widget}={}", value(random, "value"))),
        7 | 8 => {
            let (kind, names) = random.choice(OPERATIONS).unwrap();
            fixture.draw(id, &[&format!("{kind}: {}", some_of(random, names, 3))])
        }
        _ => {
            let (kind, names) = random.choice(WIDGETS).unwrap();
            let given = [(PLACE, 1), ("blink dim", 1), (names, 1), ("value", 3)]
                .map(|(names, odds)| some_of(random, names, odds));
            fixture.widget(id, widget, &format!("{kind}: {}", given.join("; ")))
        }
    }
}

#[test]
fn an_error_changes_nothing_and_a_partial_repaint_equals_a_full_one() {
    let mut random = Rng::with_seed(5);
    for mut fixture in [
        Fixture::pixels(160, 80),
        Fixture::pixels(37, 21),
        Fixture::pixels(1, 1),
        Fixture::cells(),
    ] {
        let mut refusals = 0;
        for _ in 0..2000 {
            fixture.wait(random.u64(..700));
            (0..3).for_each(|number| _ = fixture.surface(&format!("name=s{number}"), &[]));
            let before = fixture.frame();
            if call(&mut fixture, &mut random).is_err() {
                assert_eq!(fixture.frame(), before);
                refusals += 1;
            }
            let in_part = fixture.frame();
            assert!(
                fixture
                    .scene
                    .next_wake()
                    .is_none_or(|wake| wake > fixture.now.instant)
            );
            // Applying settings throws away every cached picture.
            fixture.scene.apply(Settings::default(), &fixture.now);
            assert_eq!(fixture.frame(), in_part);
        }
        assert!((200..1600).contains(&refusals), "{refusals}");
    }
}
