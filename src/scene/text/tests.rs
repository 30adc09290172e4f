use unicode_normalization::UnicodeNormalization;

use super::{Font, shape};
use crate::frame::Bitmap;
use crate::scene::Settings;
use crate::scene::tests::fixture::*;

const BDF: &str = "STARTFONT 2.1
COMMENT Two letters of different widths, and a glyph that no character uses
FONTBOUNDINGBOX 3 4 0 -1
STARTPROPERTIES 2
FONT_ASCENT 3
FONT_DESCENT 1
ENDPROPERTIES
CHARS 3
STARTCHAR j
ENCODING 106
DWIDTH 2 0
BBX 1 3 0 -1
BITMAP
80
80
80
ENDCHAR
STARTCHAR uni5C71
ENCODING 23665
DWIDTH 6 0
BBX 5 3 0 0
BITMAP
20
A8
F8
ENDCHAR
STARTCHAR spare
ENCODING -1
BBX 0 0 0 0
BITMAP
ENDCHAR
ENDFONT
";

fn shaped(text: &str) -> String {
    shape(text).into_iter().collect()
}

fn picture(text: &str, style: &str) -> Bitmap {
    Fixture::pixels(128, 64).text(text, style).bitmap()
}

fn with_font(font: Font, width: usize, height: usize) -> Fixture {
    let settings = Settings {
        font: Some("mine".to_owned()),
        fonts: [("mine".to_owned(), font)].into(),
        ..Settings::default()
    };
    Fixture::new(&glass(width, height), settings)
}

#[test]
fn encoding_variants_render_alike() {
    let clean = "Crème brûlée\nЙод, ώρα";
    let variants = [
        clean.nfd().collect(),
        clean.replace('\n', "\r\n"),
        format!("\u{FEFF}{clean}\r\n"),
        format!("{clean}\n"),
    ];
    for variant in variants {
        assert_eq!(picture(&variant, ""), picture(clean, ""));
        assert_eq!(
            Fixture::cells().text(&variant, "").grid(),
            Fixture::cells().text(clean, "").grid()
        );
    }
}

#[test]
fn each_grapheme_cluster_is_one_symbol() {
    assert_eq!(shaped("👨‍👩‍👧🇩🇪👍🏽"), "\u{FFFD}".repeat(3));
    assert_eq!(
        shaped("\u{2764}\u{FE0F} q\u{303}\u{323} \u{202E}a\u{200B}b\u{AD}"),
        "❤ q ab"
    );
    assert_eq!(shaped("a\tb\n12345678\tc"), "a       b\n12345678        c");
    assert_eq!(shaped("\x1B[31mred\0\x7F\u{9B}"), "^[[31mred^@^?\u{FFFD}");
}

#[test]
fn random_text_shapes_alike_in_both_normal_forms_and_without_controls() {
    let blocks = [
        0..0x250,
        0x300..0x500,
        0x1100..0x1200,
        0x1E00..0x2130,
        0xAC00..0xAD00,
        0x1F1E6..0x1F400,
    ];
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..5000 {
        let text: String = (0..6)
            .filter_map(|_| {
                let block = blocks[random.usize(..blocks.len())].clone();
                char::from_u32(random.u32(block))
            })
            .collect();
        let [composed, decomposed] =
            [text.nfc().collect::<String>(), text.nfd().collect()].map(|form| shaped(&form));
        assert_eq!(composed, decomposed, "{}", text.escape_unicode());
        assert!(
            composed
                .chars()
                .all(|symbol| symbol == '\n' || !symbol.is_control())
        );
    }
}

#[test]
fn every_built_in_font_has_the_promised_scripts() {
    for name in Font::built_in_names() {
        let font = Font::built_in(name).unwrap();
        let placeholder = font.glyph('\u{FFFD}');
        assert_eq!(font.glyph('漢').bitmap, placeholder.bitmap);
        assert_eq!(
            font.glyph('ẫ').bitmap == font.glyph('a').bitmap,
            font.line_height() < 13,
            "{name}"
        );
        for symbol in "ßØłıΩλЖя€£¥₽₹₴₺₿°─┼╔█░…→✓".chars() {
            let glyph = font.glyph(symbol);
            assert_ne!(glyph.bitmap, placeholder.bitmap, "{symbol} in {name}");
            assert_ne!(glyph.bitmap, font.glyph(' ').bitmap, "{symbol} in {name}");
        }
    }
    let expected = [
        "................................",
        "................................",
        ".#.#.#..###....##..#####..###...",
        ".#.#.#.#...#..#..#....#..##.##..",
        ".#.#.#.#...#.###...#####.#.#.#..",
        "..###..#...#..#.......#..###.#..",
        ".#.#.#.#...#.###...###...##.##..",
        ".#.#.#..#.#...#..#...#...#####..",
        ".#.#.#.##.##...##.....#..##.##..",
        "..........................###...",
        "................................",
        "................................",
    ];
    assert_eq!(Fixture::pixels(32, 12).text("ЖΩ€₹漢", "").art(), expected);
}

#[test]
fn a_cell_carries_its_dots_if_the_font_has_them() {
    let cells = Fixture::cells().text("Ж漢", "").grid().rows.remove(0);
    let zhe = [
        0b00000, 0b10101, 0b10101, 0b01110, 0b10101, 0b10101, 0b10101, 0b00000,
    ];
    assert_eq!((cells[0].symbol, cells[0].dots), ('Ж', Some(zhe)));
    assert_eq!((cells[1].symbol, cells[1].dots), ('漢', None));
}

#[test]
fn lines_break_at_spaces_and_hyphens_and_else_between_characters() {
    let lines = |text: &str| Fixture::cells().text(text, "").lines();
    assert_eq!(lines("The quick brown   fox"), ["The quick brown", "fox"]);
    assert_eq!(
        lines("a truly well-known fox"),
        ["a truly well-", "known fox"]
    );
    assert_eq!(lines("Temperatures -12"), ["Temperatures -12", ""]);
    assert_eq!(lines("Outside it is -12"), ["Outside it is", "-12"]);
    assert_eq!(lines("The price is 100\u{A0}€"), ["The price is", "100 €"]);
    assert_eq!(lines("  indented\n\nlost"), ["  indented", ""]);
    assert_eq!(
        lines(&"e\u{301}".repeat(40)),
        ["é".repeat(16), "é".repeat(16)]
    );
}

#[test]
fn text_shrinks_to_fit_unless_its_font_is_named_and_then_ends_in_an_ellipsis() {
    let seven = "1\n2\n3\n4\n5\n6\n7";
    assert_eq!(picture("short", ""), picture("short", "font=6x10"));
    assert_eq!(picture(seven, ""), picture(seven, "font=5x8"));
    assert_eq!(
        picture(seven, "font=10x20"),
        picture("1\n2\n3…", "font=10x20")
    );
    assert_eq!(
        picture("much too long a line", "font=10x20; overflow=cut"),
        picture("much too lo…", "font=10x20")
    );
    assert_eq!(
        picture("Hot", "overflow=fit"),
        picture("Hot", "font=10x20; scale=3")
    );
    assert_eq!(
        picture("Hot", "overflow=fit; font=5x8"),
        picture("Hot", "font=5x8; scale=7")
    );
}

#[test]
fn a_bdf_font_keeps_its_widths_and_baseline() {
    let font = Font::from_bdf(BDF.as_bytes()).unwrap();
    let saved_on_windows = format!("\u{FEFF}{}", BDF.replace('\n', "\r\n"));
    assert_eq!(Font::from_bdf(saved_on_windows.as_bytes()).unwrap(), font);
    let expected = [
        "..................",
        ".....#.....#####..",
        ".#.#.#.#.#.#...#..",
        ".#.#####.#.#####..",
        ".#.......#........",
        "..................",
    ];
    assert_eq!(with_font(font, 18, 6).text("j山j?", "").art(), expected);
}

#[test]
fn a_bdf_mistake_names_its_line() {
    let mistakes = [
        (
            "STARTFONT",
            "\x01fcp",
            "line 1: a BDF font starts with STARTFONT; convert a PCF font with pcf2bdf",
        ),
        (
            "BBX 1 3 0 -1",
            "BBX 40000 40000 0 0",
            "line 12: expected 4 whole number(s) of at most 255",
        ),
        (
            "A8",
            "G8",
            "line 24: expected ENDCHAR or 2 hexadecimal digits",
        ),
        (
            "A8\n",
            "",
            "line 25: the glyph has 2 rows, but its BBX says 3",
        ),
        ("ENCODING 106\n", "", "line 12: the glyph has no ENCODING"),
        ("ENDFONT\n", "", "line 31: the file ends before ENDFONT"),
    ];
    for (right, wrong, message) in mistakes {
        let error = Font::from_bdf(BDF.replace(right, wrong).as_bytes()).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn a_damaged_bdf_font_is_refused_or_can_be_drawn() {
    let words = [
        "0",
        "-1",
        "255",
        "-255",
        "99999999999",
        "",
        "\n",
        "ENDCHAR",
        "BITMAP",
        "FF",
    ];
    let mut random = fastrand::Rng::with_seed(6);
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut pieces: Vec<_> = BDF
            .split_inclusive([' ', '\n'])
            .map(str::to_owned)
            .collect();
        for _ in 0..3 {
            let piece = random.choice(&mut pieces).unwrap();
            piece.replace_range(..piece.len() - 1, random.choice(words).unwrap());
        }
        let file = pieces.concat();
        match Font::from_bdf(file.as_bytes()) {
            Ok(font) => {
                with_font(font, 12, 8)
                    .text(
                        "j山j? jjjjjjj",
                        ["overflow=scroll", "overflow=fit"][accepted % 2],
                    )
                    .frame();
                accepted += 1;
            }
            Err(error) => assert!((1..=file.lines().count()).contains(&error.line)),
        }
    }
    assert!(accepted > 100, "{accepted}");
}
