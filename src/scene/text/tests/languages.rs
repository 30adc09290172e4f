use super::*;
use crate::scene::geometry::Rect;
use crate::scene::text::Pen;
use crate::scene::text::bidi::{Span, levels};
use crate::scene::text::wrap::Block;

/// The rows of a character panel, from left to right.
fn cells(text: &str, style: &str) -> Vec<String> {
    Fixture::cells().text(text, style).lines()
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

/// The lines of `text` in a width of so many characters.
fn wrapped(text: &str, characters: i64) -> Vec<String> {
    let (symbols, pen) = (shape(text), Pen::from(Font::built_in("6x13").unwrap()));
    let levels = levels(&symbols);
    let area = Rect::new(0, 0, 6 * characters, 1000);
    let block = Block::wrapped(Span::new(&symbols, &levels), pen, area);
    let lines = block.lines.iter();
    lines
        .map(|(span, _)| String::from_iter(span.symbols))
        .collect()
}

#[test]
fn hebrew_runs_from_the_right_with_numbers_latin_and_brackets_the_right_way_round() {
    let [shalom, olam] = ["שלום", "עולם"].map(reversed);
    let left = |text| cells(text, "align=left")[0].clone();
    assert_eq!(left("שלום עולם!"), format!("!{olam} {shalom}"));
    assert_eq!(left("שלום (21.5) Pi"), format!("Pi (21.5) {shalom}"));
    assert_eq!(left("Pi: שלום עולם."), format!("Pi: {olam} {shalom}."));
    assert_eq!(left("\u{200F}Pi שלום"), format!("{shalom} Pi"));
    assert_eq!(left("שָׁלוֹם"), shalom);
    assert_eq!(
        cells("שלום\nPi", ""),
        [format!("{shalom:>16}"), "Pi".into()]
    );
}

#[test]
fn a_wrapped_line_keeps_the_direction_of_its_paragraph() {
    let lines = cells("שלום עולם שלום Raspberry!", "");
    assert_eq!(lines[1], format!("{:>16}", "!Raspberry"));
}

#[test]
fn right_to_left_text_is_cut_on_the_left_and_scrolls_to_the_right() {
    let alphabet: String = ('א'..='ת').collect();
    let from = |first, count| String::from_iter(alphabet.chars().skip(first).take(count));
    assert_eq!(
        picture(&alphabet, "font=10x20; overflow=cut"),
        picture(&(from(0, 11) + "…"), "font=10x20")
    );
    let mut fixture = Fixture::cells();
    fixture.text(&alphabet, "overflow=scroll");
    assert_eq!(fixture.lines()[0], reversed(&from(0, 16)));
    fixture.wait(1500);
    assert_eq!(fixture.lines()[0], reversed(&from(1, 16)));
}

#[test]
fn arabic_joins_in_the_built_in_fonts() {
    let words = [
        ("مرحبا", "\u{FEE3}\u{FEAE}\u{FEA3}\u{FE92}\u{FE8E}"),
        ("سلام لا", "\u{FEB3}\u{FEFC}\u{FEE1} \u{FEFB}"),
        ("پیچ", "\u{FB58}\u{FBFF}\u{FB7B}"),
        ("ب\u{200C}ب\u{200D}", "\u{FE8F}\u{FE91}"),
    ];
    for style in ["font=10x20", "font=9x15", "font=6x10"] {
        for (word, forms) in words {
            assert_eq!(
                picture(word, style),
                picture(forms, style),
                "{word} {style}"
            );
        }
        assert_ne!(picture("بب", style), picture("\u{FE8F}\u{FE8F}", style));
    }
}

#[test]
fn marks_stand_on_their_letter_and_take_no_room() {
    let lit = |text| {
        picture(text, "font=10x20")
            .to_art()
            .concat()
            .matches('#')
            .count()
    };
    let width = |text| Pen::from(Font::built_in("10x20").unwrap()).width(&shape(text));
    for steps in [
        ["ท", "ที", "ที่"],
        ["ป", "ปู", "ปู่"],
        ["Q", "Q\u{303}", "Q\u{303}\u{301}"],
        ["ب", "بّ", "بَّ"],
    ] {
        assert!(steps.is_sorted_by(|a, b| lit(a) < lit(b)), "{steps:?}");
        assert_eq!(steps.map(width), [10; 3]);
    }
    assert_eq!(width("น้ำ"), 20);
}

#[test]
fn scripts_without_spaces_break_where_their_readers_expect() {
    assert_eq!(wrapped("a 今天天气很好", 5), ["a 今天天", "气很好"]);
    assert_eq!(wrapped("今天很好。明天", 4), ["今天很", "好。明天"]);
    assert_eq!(wrapped("今日は「晴れ」", 4), ["今日は", "「晴れ」"]);
    assert_eq!(wrapped("温度是Celsius", 8), ["温度是", "Celsius"]);
    assert_eq!(wrapped("ภาษาไทยง่าย", 5), ["ภาษา", "ไทยง่า", "ย"]);
    assert_eq!(wrapped("ไทย\u{200B}ง่าย", 4), ["ไทย\u{200B}", "ง่าย"]);
}

#[test]
fn any_mix_of_scripts_is_drawn_in_any_font() {
    let pool = Vec::from_iter(
        "aZ1 (),.-\n\tשָلاب\u{64E}٣ที่ำเक्षि中。「가\u{301}\u{200B}\u{200C}\u{200D}\u{200F}\u{202E}\u{202C}\u{2067}\u{2069}\u{1C}\u{600}👍"
            .chars(),
    );
    let (small, outline) = (Font::built_in("4x6").unwrap(), installed(DEJAVU, None));
    let mut fixtures = [
        Fixture::cells(),
        with_fonts(&[], 40, 30),
        with_fonts(&[small, outline.clone()], 9, 30),
        with_fonts(&[outline], 60, 30),
    ];
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..300 {
        let text: String = (0..random.usize(..24))
            .map(|_| pool[random.usize(..pool.len())])
            .collect();
        let overflow = ["wrap", "fit", "scroll", "cut"][random.usize(..4)];
        for fixture in &mut fixtures {
            let style = format!("overflow={overflow}");
            let composed = fixture
                .text(&text.nfc().collect::<String>(), &style)
                .frame();
            assert_eq!(fixture.text(&text, &style).frame(), composed, "{text:?}");
        }
    }
}
