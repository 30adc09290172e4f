//! What is particular to a format, and logos.

use std::fs;
use std::io::Write;

use flate2::write::GzEncoder;

use super::{NEGATIVE, POSITIVE, capped, picture, show, white_flag};
use crate::support::{Art, Daemon, Run};

fn svg(content: &str) -> Vec<u8> {
    let root = r#"<svg xmlns="http://www.w3.org/2000/svg" width="160" height="80">"#;
    format!("{root}{content}</svg>").into()
}

#[track_caller]
fn show_svg(daemon: &Daemon, content: &str) -> Art {
    fs::write(daemon.path("it.svg"), svg(content)).unwrap();
    daemon.ok(&["image", "it.svg"]);
    daemon.glass()
}

#[test]
fn the_same_square_in_each_format_gives_the_same_glass() {
    let daemon = Daemon::with_panel(NEGATIVE);
    let square = Art::from_fn(320, 240, |x, y| {
        !((80..240).contains(&x) && (60..180).contains(&y))
    });
    let formats = ["png", "svg", "webp", "ico", "xbm", "tiff"].map(|it| format!("square.{it}"));
    for name in formats
        .iter()
        .map(String::as_str)
        .chain(["unknown-extension.gif"])
    {
        daemon.ok(&["clear"]);
        assert_eq!(show(&daemon, name), square, "{name}");
    }
}

#[test]
fn a_pbm_on_negative_glass_keeps_its_meaning_with_a_note() {
    let pbm = picture("square.pbm");
    for (panel, options, noted, as_png) in [
        (NEGATIVE, &[][..], true, false),
        (NEGATIVE, &["--invert"], false, true),
        (POSITIVE, &[], false, true),
    ] {
        let daemon = Daemon::with_panel(panel);
        let png = show(&daemon, "square.png");
        let output = daemon.command(&["image", &pbm]).args(options).feed(b"");
        let note = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{note}");
        assert_eq!(note.contains("--invert"), noted, "{note}");
        let (glass, (width, height)) = (daemon.glass(), png.size());
        assert_eq!(
            glass,
            Art::from_fn(width, height, |x, y| png.get(x, y) == as_png)
        );
    }
}

#[test]
fn a_logo_of_flat_colours_is_solid_even_as_a_jpeg() {
    let glass = show(&Daemon::with_panel(POSITIVE), "logo-colours.jpg");
    let lit = |x, y, side| glass.crop(x, y, side, side).lit();
    // The outer discs, the square in the middle one, and the ring around that.
    assert_eq!(
        [lit(14, 26, 28), lit(118, 26, 28)],
        [28 * 28; 2],
        "{glass:?}"
    );
    assert_eq!([lit(74, 34, 12), lit(62, 36, 8)], [0, 8 * 8], "{glass:?}");
    assert_eq!(glass.crop(0, 0, 160, 16).lit(), 0);
}

#[test]
fn an_svg_shows_its_text_and_what_it_embeds_but_no_other_file() {
    let daemon = Daemon::with_panel(POSITIVE);
    for family in ["sans-serif", "No Such Font"] {
        let text = format!(r#"<text x="9" y="60" font-size="60" font-family="{family}">HI</text>"#);
        let (width, height) = show_svg(&daemon, &text).trimmed().size();
        assert!(
            (45..85).contains(&width) && (36..48).contains(&height),
            "{width}x{height}"
        );
    }

    let png = fs::read(picture("flag-1bit.png")).unwrap();
    let escaped: String = png.iter().map(|byte| format!("%{byte:02X}")).collect();
    let image = |href: &str| format!(r#"<image width="160" height="80" href="{href}"/>"#);
    let embedded = image(&format!("data:image/png,{escaped}"));
    assert_eq!(show_svg(&daemon, &embedded), white_flag());

    fs::write(daemon.path("other.png"), png).unwrap();
    fs::write(
        daemon.path("other.svg"),
        svg("<rect id='all' width='160' height='80'/>"),
    )
    .unwrap();
    let dot = "<rect x='4' y='4' width='4' height='4'/>";
    for other in [
        image("other.png"),
        image(daemon.path("other.svg").to_str().unwrap()),
        "<use href='other.svg#all'/>".into(),
    ] {
        assert_eq!(show_svg(&daemon, &(other + dot)).lit(), 16);
    }
    fs::write(daemon.path("link.svg"), svg(&image("other.png"))).unwrap();
    assert!(
        daemon
            .fails(&["image", "link.svg"])
            .contains("no other file")
    );
}

#[test]
fn what_is_too_large_too_complex_or_unsupported_is_refused_within_512_mb() {
    let daemon = Daemon::with_panel(POSITIVE);
    let levels = |count, level: fn(usize) -> String| (1..count).map(level).collect::<String>();
    let copies = levels(12, |it| {
        format!(
            "<g id='{it}'>{}</g>",
            format!("<use href='#{}'/>", it + 1).repeat(10)
        )
    });
    let clips = levels(5000, |it| {
        format!("<clipPath id='{it}' clip-path='url(#{})'/>", it + 1)
    });
    let entities = levels(9, |it| {
        format!("<!ENTITY e{it} '{}'>", format!("&e{};", it + 1).repeat(10))
    });
    let filter = |primitives: String| {
        svg(&format!(
            "<filter id='f' x='-2' y='-2' width='5' height='5'>{primitives}</filter>
             <rect width='160' height='80' filter='url(#f)'/>"
        ))
    };
    let floods = levels(200, |it| format!("<feFlood result='r{it}'/>"));
    let merged = levels(200, |it| format!("<feMergeNode in='r{it}'/>"));
    let mut gzip = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&svg(&" ".repeat(5 << 20))).unwrap();
    let tile = "<pattern id='p' width='9000' height='9000' patternUnits='userSpaceOnUse'>
        <rect width='9' height='9'/></pattern><defs><rect id='r' width='9' height='9' fill='url(#p)'/></defs>";
    let frame = b"\x2C\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0";
    let gif = [b"GIF89a\0\x10\0\x10\0\0\0", &frame.repeat(20)[..], b";"].concat();

    for (input, cause) in [
        (svg(&copies), "100000 elements"),
        (svg(&clips), "200 levels"),
        (
            svg(&("<g>".repeat(9000) + &"</g>".repeat(9000))),
            "200 levels",
        ),
        (
            [format!("<!DOCTYPE svg [{entities}]>").into(), svg("&e1;")].concat(),
            "entities",
        ),
        (svg(&format!("{tile}<use href='#r'/>")), "a pattern"),
        (
            svg(&format!(
                "{tile}<filter id='f'><feImage href='#r'/></filter><circle r='9' filter='url(#f)'/>"
            )),
            "a pattern",
        ),
        (
            filter("<feTurbulence baseFrequency='1' numOctaves='255'/>".repeat(9)),
            "too complex",
        ),
        (
            filter(floods + &format!("<feMerge>{merged}</feMerge>")),
            "too complex",
        ),
        (gzip.finish().unwrap(), "4 MiB"),
        (gif, "200 megapixels"),
        (
            b"#define a_width 30000\n#define a_height 30000\n{}".into(),
            "too large",
        ),
        (
            b"\0\0\0\x1CftypavifXXXX".into(),
            "AVIF, is not supported; convert it with: avifdec",
        ),
        (
            b"%PDF-1.7".into(),
            "PDF, is not supported; convert it with: pdftoppm",
        ),
    ] {
        let output = capped(&daemon, "-").feed(&input);
        let error = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{cause}: {error}");
        assert!(error.contains(cause), "{cause}: {error}");
    }
}
