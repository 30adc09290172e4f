mod languages;
mod pango;
mod widgets;

use std::io::Read;

use flate2::read::GzDecoder;
use unicode_normalization::UnicodeNormalization;

use super::{Font, shape};
use crate::frame::Bitmap;
use crate::scene::Settings;
use crate::scene::tests::fixture::*;

fn shaped(text: &str) -> String {
    shape(text).into_iter().collect()
}

fn picture(text: &str, style: &str) -> Bitmap {
    Fixture::pixels(128, 64).text(text, style).bitmap()
}

pub fn with_fonts(fonts: &[Font], width: usize, height: usize) -> Fixture {
    let names = (0..fonts.len()).map(|index| format!("font{index}"));
    let settings = Settings {
        font: names.clone().next(),
        fallback_fonts: names.clone().skip(1).collect(),
        fonts: names.zip(fonts.iter().cloned()).collect(),
        ..Settings::default()
    };
    Fixture::new(&glass(width, height), settings)
}

/// A font of Debian's, which scripts/test installs.
pub fn installed(path: &str, size: Option<u16>) -> Font {
    let mut file = std::fs::read(format!("/usr/share/{path}")).expect(path);
    if path.ends_with(".gz") {
        let packed = std::mem::take(&mut file);
        GzDecoder::new(&packed[..]).read_to_end(&mut file).unwrap();
    }
    Font::from_bytes(&file, size).expect(path)
}

pub const DEJAVU: &str = "fonts/truetype/dejavu/DejaVuSans.ttf";
pub const MICRO_HEI: &str = "fonts/truetype/wqy/wqy-microhei.ttc";

/// Only the rows and columns from the first lit pixel to the last.
pub fn trimmed(bitmap: &Bitmap) -> Bitmap {
    let pixels = || (0..bitmap.height()).flat_map(|y| (0..bitmap.width()).map(move |x| [x, y]));
    let lit: Vec<_> = pixels().filter(|&[x, y]| bitmap.get(x, y)).collect();
    let [(left, right), (top, bottom)] = [0, 1].map(|axis| {
        let places = || lit.iter().map(|pixel| pixel[axis]);
        (
            places().min().expect("a lit pixel"),
            places().max().unwrap() + 1,
        )
    });
    Bitmap::from_fn(right - left, bottom - top, |x, y| {
        bitmap.get(left + x, top + y)
    })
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
fn emoji_sequences_controls_and_tabs_become_symbols() {
    assert_eq!(shaped("👨‍👩‍👧🇩🇪👍🏽"), "\u{FFFD}".repeat(3));
    assert_eq!(
        shaped("\u{2764}\u{FE0F} q\u{303}\u{323} \u{202E}a\u{200B}b\u{AD}"),
        "❤ q\u{323}\u{303} ab"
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
        let glyph = |symbol: char| picture(&symbol.to_string(), &format!("font={name}"));
        let placeholder = glyph('\u{FFFD}');
        assert_eq!(glyph('漢'), placeholder);
        let is_small = Font::built_in(name).unwrap().line_height() < 13;
        assert_eq!(glyph('ẫ') == glyph('a'), is_small, "{name}");
        for symbol in "ßØłıΩλЖя€£¥₽₹₴₺₿°─┼╔█░…→✓אعก".chars()
        {
            assert_ne!(glyph(symbol), placeholder, "{symbol} in {name}");
            assert_ne!(glyph(symbol), glyph(' '), "{symbol} in {name}");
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
