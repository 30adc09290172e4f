use std::process::Command;

use super::Font;
use crate::frame::Bitmap;
use crate::scene::limits;
use crate::scene::text::tests::{DEJAVU, MICRO_HEI, installed, trimmed, with_fonts};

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

/// One glyph for `A`: a square of 8 pixels.
const SQUARE: &str = "STARTFONT 2.1\nFONTBOUNDINGBOX 8 8 0 0\nSTARTPROPERTIES 2\nFONT_ASCENT 8\n\
    FONT_DESCENT 0\nENDPROPERTIES\nCHARS 1\nSTARTCHAR box\nENCODING 65\nDWIDTH 8 0\nBBX 8 8 0 0\n\
    BITMAP\nFF\n81\n81\n81\n81\n81\n81\nFF\nENDCHAR\nENDFONT\n";

fn read(bdf: &str) -> Result<Font, String> {
    Font::from_bytes(bdf.as_bytes(), None)
}

fn square() -> Bitmap {
    Bitmap::from_fn(8, 8, |x, y| x % 7 == 0 || y % 7 == 0)
}

fn drawn(fonts: &[Font], text: &str, style: &str) -> Bitmap {
    trimmed(&with_fonts(fonts, 320, 240).text(text, style).bitmap())
}

#[test]
fn a_bdf_font_keeps_its_widths_and_baseline() {
    let font = read(BDF).unwrap();
    let saved_on_windows = format!("\u{FEFF}{}", BDF.replace('\n', "\r\n"));
    assert_eq!(read(&saved_on_windows).unwrap(), font);
    let expected = [
        "..................",
        ".....#.....#####..",
        ".#.#.#.#.#.#...#..",
        ".#.#####.#.#####..",
        ".#.......#........",
        "..................",
    ];
    assert_eq!(with_fonts(&[font], 18, 6).text("j山j?", "").art(), expected);
}

#[test]
fn a_bdf_mistake_names_its_line() {
    let mistakes = [
        (
            "STARTFONT",
            "FONT",
            "not a BDF, PCF, PSF, TrueType or OpenType font",
        ),
        (
            "BBX 1 3 0 -1",
            "BBX 40000 40000 0 0",
            "line 12: 40000 pixels across a glyph is over the limit of 1024",
        ),
        (
            "A8",
            "G8",
            "line 24: expected ENDCHAR or hexadecimal digits",
        ),
        ("DWIDTH 2 0", "DWIDTH", "line 11: expected 1 number(s)"),
        (
            &BDF[BDF.find("F8").unwrap()..],
            "",
            "line 24: the file ends within a glyph",
        ),
    ];
    for (right, wrong, message) in mistakes {
        let error = read(&BDF.replace(right, wrong)).unwrap_err();
        assert_eq!(error, message);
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
        match read(&file) {
            Ok(font) => {
                with_fonts(&[font], 12, 8)
                    .text(
                        "j山j? jjjjjjj",
                        ["overflow=scroll", "overflow=fit"][accepted % 2],
                    )
                    .frame();
                accepted += 1;
            }
            Err(error) => assert!(!error.is_empty()),
        }
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn a_loose_bdf_font_draws_whole_glyphs() {
    let changes = [
        ("FONT_ASCENT 8", "FONT_ASCENT 0"),
        ("FONT_ASCENT 8", "FONT_ASCENT 4"),
        ("FONT_ASCENT 8", "FONT_ASCENT 800"),
        ("FONT_ASCENT 8", "FONT_ASCENT \"8.0\""),
        ("FONT_DESCENT 0", "FONT_DESCENT -3"),
        ("BBX 8 8 0 0", "BBX 8 8 -2 0"),
        ("BBX 8 8 0 0", "BBX 8 8 3 -5"),
        ("BBX 8 8 0 0", "BBX 8 5 0 0"),
        ("BBX 8 8 0 0", "BBX 16 12 0 0"),
        ("BBX 8 8 0 0\n", ""),
        ("DWIDTH 8 0", "DWIDTH 0 0"),
        ("DWIDTH 8 0", "DWIDTH 3 0"),
        ("ENDFONT\n", ""),
        ("ENDCHAR\n", ""),
        (
            "FONTBOUNDINGBOX 8 8 0 0",
            "FONTBOUNDINGBOX 324 175 -122 -47",
        ),
        ("FONTBOUNDINGBOX 8 8 0 0", "FONTBOUNDINGBOX \"8 8 0 0\""),
        ("FONTBOUNDINGBOX 8 8 0 0\n", ""),
        (
            "ENDFONT",
            "STARTCHAR del\nENCODING 127\nBBX 0 2 0 0\nBITMAP\n0\n0\nENDCHAR\nENDFONT",
        ),
        ("FF\n", "ff00\n"),
        ("\n", "\r"),
    ];
    for (strict, loose) in changes {
        for (code, text) in [("65", "A"), ("197", "Å")] {
            let file = SQUARE.replace("65", code).replace(strict, loose);
            let fonts = [read(&file).expect(loose)];
            for style in ["", "align=right; valign=bottom", "overflow=scroll"] {
                assert_eq!(drawn(&fonts, text, style), square(), "{loose} {style}");
            }
        }
    }
}

#[test]
fn legacy_codes_are_converted_or_refused_by_name() {
    let font = |charset: &str, code: u32| {
        let (registry, encoding) = charset.rsplit_once('-').unwrap();
        let properties =
            format!("CHARSET_REGISTRY \"{registry}\"\nCHARSET_ENCODING \"{encoding}\"\nENDPROP");
        read(&(SQUARE.replace("65", &code.to_string())).replace("ENDPROP", &properties))
    };
    let codes = [
        ("GB2312.1980-0", 0x5650, '中'),
        ("gb2312.1980-1", 0xD6D0, '中'),
        ("GBK-0", 0x8140, '丂'),
        ("KSC5601.1987-0", 0x3021, '가'),
        ("JISX0208.1983-0", 0x2422, 'あ'),
        ("JISX0212.1990-0", 0x3021, '丂'),
        ("JISX0201.1976-0", 0xB1, 'ｱ'),
        ("Big5.ETen-0", 0xA4A4, '中'),
        ("KOI8-R", 0xF6, 'Ж'),
        ("KOI8-U", 0xA4, 'є'),
        ("ISO8859-2", 0xB3, 'ł'),
        ("ISO8859-9", 0xF0, 'ğ'),
        ("ISO8859-15", 0xA4, '€'),
        ("TIS620.2533-0", 0xA1, 'ก'),
        ("Microsoft-CP1251", 0xC6, 'Ж'),
        ("IBM-CP437", 0xFE, '■'),
    ];
    for (charset, code, symbol) in codes {
        let face = font(charset, code).unwrap().face;
        assert!(face.find(symbol).is_some(), "{charset}");
        let misread = char::from_u32(code).and_then(|it| face.find(it));
        assert_eq!(misread, None, "{charset}");
    }
    let refusal = font("CNS11643.1992-1", 0x4421).unwrap_err();
    assert!(refusal.contains("CNS11643.1992-1 cannot be"), "{refusal}");
}

#[test]
fn a_pcf_font_equals_its_bdf_source_in_every_order_of_bits_and_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("font.bdf");
    let wide = SQUARE.replace("BBX 8 8 0 0", "BBX 20 8 1 0\nSWIDTH 1 0");
    let wide = (wide.replace("\nFF", "\nF0F1A0").replace("\n81", "\n8142C0"))
        .replace("FONTBOUNDINGBOX", "FONT f\nSIZE 8 75 75\nFONTBOUNDINGBOX")
        .replace(
            "DWIDTH 8 0\nBBX 20 8 1 0\nSWIDTH 1 0",
            "SWIDTH 1 0\nDWIDTH 200 0\nBBX 20 8 1 0",
        );
    for bdf in [wide.replace("200", "22"), wide] {
        std::fs::write(&source, &bdf).unwrap();
        for options in ["-p1 -m -M", "-p2 -l -L", "-p4 -u1 -m -L", "-p4 -u1 -l -M"] {
            let mut compile = Command::new("bdftopcf");
            let pcf = compile.args(options.split(' ')).arg(&source).output();
            let pcf = Font::from_bytes(&pcf.unwrap().stdout, None);
            assert_eq!(pcf, Ok(read(&bdf).unwrap()), "{options}");
        }
    }
}

#[test]
fn debians_pcf_and_psf_fonts_match_the_built_in_ones() {
    let text = "Grease Hat: 21°";
    let built_in = |name| Font::built_in(name).unwrap();
    let pairs = [
        ("fonts/X11/misc/6x13.pcf.gz", "6x13"),
        ("fonts/X11/misc/10x20-ISO8859-15.pcf.gz", "10x20"),
        ("consolefonts/Lat15-Fixed13.psf.gz", "8x13"),
    ];
    for (file, name) in pairs {
        let fonts = [installed(file, None)];
        assert_eq!(
            drawn(&fonts, text, ""),
            drawn(&[built_in(name)], text, ""),
            "{file}"
        );
    }
    let version_2 = installed("consolefonts/Uni2-Terminus24x12.psf.gz", None);
    assert_eq!((version_2.cell_width(), version_2.line_height()), (12, 24));
    assert!(version_2.face.find('Ж').is_some());
}

#[test]
fn a_fallback_supplies_what_a_font_lacks_and_the_line_grows_for_it() {
    let small = Font::built_in("6x10").unwrap();
    let chinese = installed("fonts/X11/misc/gb24st.pcf.gz", None);
    let both = [small.clone(), read(SQUARE).unwrap(), chinese.clone()];
    assert_eq!(drawn(&both, "Aé", ""), drawn(&[small], "Aé", ""));
    assert_eq!(drawn(&both, "中\n文", ""), drawn(&[chinese], "中\n文", ""));
}

#[test]
fn a_blank_glyph_gives_way_to_a_fallback() {
    let blank = "STARTCHAR 066\nENCODING 66\nDWIDTH 8 0\nBBX 0 0 0 0\nBITMAP\nENDCHAR\nENDFONT";
    let font = read(&SQUARE.replace("ENDFONT", blank)).unwrap();
    let small = Font::built_in("6x10").unwrap();
    let both = [font.clone(), small.clone()];
    assert_eq!(drawn(&both, "A", ""), square());
    assert_eq!(drawn(&both, "B", ""), drawn(&[small], "B", ""));
    assert_eq!(drawn(&[font], "AB", ""), square());
}

#[test]
fn a_missing_space_is_not_as_wide_as_the_widest_glyph() {
    let glyph = |code, advance| format!("STARTCHAR\nENCODING {code}\nDWIDTH {advance}\nENDCHAR\n");
    let others = glyph(66, 8) + &glyph(67, 60);
    let font = read(&SQUARE.replace("ENDFONT", &others)).unwrap();
    assert_eq!(drawn(&[font], "A A", "").width(), 24);
}

#[test]
fn an_outline_fallback_without_a_size_takes_that_of_the_text() {
    let height = |name, size| {
        let fonts = [Font::built_in(name).unwrap(), installed(MICRO_HEI, size)];
        drawn(&fonts, "中", "").height()
    };
    assert!(height("10x20", None) >= height("7x13", None) + 4);
    assert_eq!(height("10x20", Some(30)), height("7x13", Some(30)));
}

#[test]
fn fit_makes_smooth_large_letters_from_outlines() {
    let letter = drawn(&[installed(DEJAVU, None)], "V", "overflow=fit");
    assert!(letter.height() > 140, "{}", letter.height());
    // An enlarged bitmap would have steps of many pixels.
    let edge = |y| (0..letter.width()).find(|&x| letter.get(x, y)).unwrap();
    assert!((1..letter.height()).all(|y| edge(y).abs_diff(edge(y - 1)) <= 1));
}

#[test]
fn small_outline_letters_have_stems_of_one_pixel() {
    let letter = drawn(&[installed(DEJAVU, Some(11))], "H", "").to_art();
    let (stems, bar) = ("#....#", "######");
    assert_eq!(
        letter,
        [stems, stems, stems, bar, stems, stems, stems, stems]
    );
}

#[test]
fn other_files_are_refused_with_the_cause() {
    let ttf = std::fs::read(format!("/usr/share/{DEJAVU}")).unwrap();
    let huge_glyphs = format!(
        "STARTCHAR\nENCODING 65\nBBX 1024 1024 0 0\nBITMAP\n{}",
        "0\n".repeat(1024)
    );
    let huge_glyphs = format!("STARTFONT\n{}", huge_glyphs.repeat(200));
    let files: [(&[u8], _, _); 7] = [
        (&ttf[..ttf.len() / 2], None, "cut short"),
        (b"\x01fcp\xFF\xFF\xFF\xFF", None, "cut short"),
        (b"\x36\x04\x00\x10", None, "cut short"),
        (b"wOF2", None, "WOFF"),
        (SQUARE.as_bytes(), Some(12), "takes a size"),
        (huge_glyphs.as_bytes(), None, "bytes of glyphs is over"),
        (&vec![0; limits::FONT_FILE + 1], None, "bytes long"),
    ];
    for (file, size, cause) in files {
        let refusal = Font::from_bytes(file, size).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
