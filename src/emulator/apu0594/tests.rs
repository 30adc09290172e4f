use crate::clock::MILLISECOND;
use crate::emulator::characters::Characters;
use crate::emulator::fixture::Fixture;
use crate::panel::catalogue::APU0594;
use crate::panel::{BusStyle, Profile};

const START_UP: &str = "[24] [04] [08] [C0] [88] [12]  [20] [C0] [06] [01] [80] [0C]";

fn started() -> Fixture {
    let mut fixture = Fixture::new(&APU0594);
    fixture.send(START_UP);
    fixture
}

fn shown(fixture: &Fixture) -> Characters {
    fixture.panel.characters().unwrap()
}

fn text(fixture: &Fixture) -> [String; 2] {
    let lines = fixture.panel.text().unwrap();
    [0, 1].map(|row| lines[row].trim_end().into())
}

/// Section 2-18.
#[test]
fn the_datasheets_example_shows_its_two_lines_once_the_booster_runs() {
    for bus in [BusStyle::Intel8080, BusStyle::Motorola6800] {
        let mut fixture = Fixture::new(&Profile { bus, ..APU0594 });
        fixture.reset(10_000);
        fixture.send("[20] [01] [0E] [06]  41 4E 50 45 43  [90]  4C 43 44 44 52 49 56 45 52");
        assert_eq!((text(&fixture), fixture.lit()), (Default::default(), 0));
        fixture.send("[24] [12] [20]");
        assert_eq!(text(&fixture), ["ANPEC", "LCDDRIVER"]);
        assert_eq!(fixture.art(54, 15, 6, 3), ["......", "#####.", "......"]);
        assert_eq!(shown(fixture.send("[02]")).cursor, Some((0, 0)));
        assert_eq!(fixture.violation(), "");
    }
}

#[test]
fn the_datasheets_glyph_shows_at_two_codes_and_ram_writes_stay_in_cgram() {
    let mut fixture = started();
    fixture.send("[48] 11 11 11 0A 04 04 E4 00  41");
    assert_eq!(fixture.lit(), 0);
    fixture.send("[80] 01 09");
    let letter = [
        "#...#", "#...#", "#...#", ".#.#.", "..#..", "..#..", "..#..", ".....",
    ];
    assert_eq!(
        [fixture.art(0, 0, 5, 8), fixture.art(6, 0, 5, 8)],
        [letter; 2]
    );
    assert_eq!(
        fixture.send("[01] 01").art(0, 0, 5, 8),
        letter,
        "clear spares CGRAM"
    );
}

#[test]
fn glyphs_read_as_their_character_and_untrusted_codes_as_a_marker() {
    let mut fixture = started();
    fixture.send("[40]");
    crate::emulator::font::glyph('é')
        .into_iter()
        .for_each(|row| fixture.write(false, row));
    fixture.send("[80] 00 01 10 7D 5C 7E DF FF");
    assert_eq!(
        text(&fixture)[0],
        "é\u{FFFD}▶}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}"
    );
}

#[test]
fn hd44780_sequences_have_other_effects() {
    let mut fixture = started();
    fixture.send("2D [C0] 42 [90] 43");
    assert_eq!(text(&fixture), ["-B", "C"]);
    let dash = fixture.art(0, 0, 5, 8);
    fixture.send("[38]");
    assert_eq!(text(&fixture), ["-B", ""]);
    let stretched: Vec<_> = dash
        .iter()
        .flat_map(|row| [row.clone(), row.clone()])
        .collect();
    assert_eq!(fixture.art(0, 0, 5, 16), stretched);
    assert_eq!(text(fixture.send("[24] [05]")), ["-B", ""]);
    fixture.send("[04] [14]");
    assert_eq!((fixture.lit(), fixture.panel.refresh_hz()), (0, 0.0));
    assert_eq!(text(fixture.send("[12]")), ["-B", "C"]);
}

#[test]
fn with_re_left_set_an_address_is_a_contrast_and_the_glass_fades() {
    let mut fixture = started();
    fixture.send("41 [24] [83]");
    assert_eq!(
        (shown(&fixture).contrast, text(&fixture)),
        (3, ["A".into(), "".into()])
    );
    assert_eq!(fixture.send("[80]").lit(), 0);
    assert_eq!(fixture.send("[88] [1A]").lit(), 0, "the bias is wrong");
}

#[test]
fn ddram_is_one_ring() {
    let mut fixture = started();
    fixture.send("[9F] 5A 41  [90] 42");
    assert_eq!(text(&fixture), ["A", "B              Z"]);
    assert_eq!(
        text(fixture.send("[18]")),
        ["               B", "              ZA"]
    );
    assert_eq!(text(fixture.send("[1C] [1C]")), ["ZA", " B"]);
    assert_eq!(
        text(fixture.send("[01] [8F] [07] 31 32"))[0],
        "             12"
    );
    assert_eq!(
        text(fixture.send("[01] [04] [83] 31 32 [10] 33"))[0],
        "3 21"
    );
}

#[test]
fn icons_need_plus_and_annunciators_need_da() {
    let mut fixture = started();
    fixture.send("[E1]  [24] [40] 10 00*14 E1  [C8]");
    assert_eq!(
        (shown(&fixture).icons, shown(&fixture).annunciators),
        (0, 0)
    );
    fixture.send("[0C] [E8] [20] [01]");
    assert_eq!(shown(&fixture).icons, 1 << 79 | 1);
    assert_eq!(shown(&fixture).annunciators, 0b10_0010_0001);
}

#[test]
fn all_on_beats_reverse_and_a_cell_may_blink() {
    let mut fixture = started();
    assert_eq!(fixture.send("[0D]").looks(), 2);
    assert_eq!(
        fixture.send("[0C] 41 [24] [0A]").art(6, 0, 6, 1),
        ["#####."]
    );
    assert!(fixture.lit() < 32 * 40);
    assert_eq!(fixture.send("[0B]").lit(), 32 * 40);
}

#[test]
fn reads_return_ram_and_the_address_counter() {
    let mut fixture = started();
    fixture.send("[91] 48 69 [91]");
    assert_eq!([fixture.read(true), fixture.read(true)], *b"Hi");
    assert_eq!(fixture.read(false) & 0xBF, 0x13);
    assert_eq!(fixture.violation(), "");
}

#[test]
fn clear_keeps_the_chip_busy_and_acl_resets_it() {
    let mut fixture = started();
    fixture.send("[01]").pause = MILLISECOND / 4;
    assert_eq!(fixture.read(false) & 0x80, 0x80);
    assert_eq!(text(fixture.send("41 42"))[0], "B");
    assert_eq!(fixture.violation(), "a byte came while the chip was busy");
    fixture.send("[24] [13]");
    assert_eq!(
        (fixture.panel.display_on(), shown(&fixture).contrast),
        (false, 15)
    );
}

#[test]
fn the_start_up_sequence_works_from_any_state_and_ram_starts_as_noise() {
    for seed in 0..50 {
        let mut fixture = Fixture::with(&APU0594, |spec| spec.seed = seed);
        assert!(fixture.send("[24] [04] [08] [88] [12] [20] [0C]").lit() > 100);
        assert_eq!(text(fixture.send(START_UP).send("4F 4B")), ["OK", ""]);
    }
}
