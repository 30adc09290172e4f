//! Compares lines in outline fonts with those that Pango and FreeType draw.

use std::process::Command;

use super::*;

const SIZE: u16 = 24;

fn by_pango(family: &str, text: &str) -> Bitmap {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("line.png");
    let status = Command::new("pango-view")
        .env("LC_ALL", "C.UTF-8")
        .args(["-q", "--antialias=none", "--hinting=full", "--pixels"])
        .args([format!("--font={family} {SIZE}"), format!("--text={text}")])
        .arg("-o")
        .arg(&file)
        .status();
    assert!(status.expect("pango-view").success());
    let picture = image::open(file).unwrap().into_luma8();
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    let dark = |x, y| picture.get_pixel(x as u32, y as u32)[0] < 128;
    trimmed(&Bitmap::from_fn(width, height, dark))
}

/// The share of lit pixels that have one at most a pixel away in the other picture, stretched to
/// the same width because the two round advances differently.
fn likeness(a: &Bitmap, b: &Bitmap) -> f64 {
    let share = |a: &Bitmap, b: &Bitmap| {
        let pixels = (0..a.height()).flat_map(|y| (0..a.width()).map(move |x| (x, y)));
        let lit: Vec<_> = pixels.filter(|&(x, y)| a.get(x, y)).collect();
        let has_match = |&&(x, y): &&(usize, usize)| {
            let x = x * b.width() / a.width();
            let around = |place: usize| place.saturating_sub(1)..=place + 1;
            around(x).any(|x| around(y).any(|y| b.get(x, y)))
        };
        lit.iter().filter(has_match).count() as f64 / lit.len() as f64
    };
    share(a, b).min(share(b, a))
}

#[test]
fn right_to_left_and_cjk_lines_look_as_pango_draws_them() {
    let (dejavu, micro_hei) = (("DejaVu Sans", DEJAVU), ("WenQuanYi Micro Hei", MICRO_HEI));
    let lines = [
        (dejavu, "שלום (עולם) 21.5 Pi!"),
        (dejavu, "السلام عليكم 123 مرحبا"),
        (dejavu, "Room حرارة 7 office"),
        (micro_hei, "今天天气很好，温度21度。"),
        (micro_hei, "こんにちは世界"),
    ];
    for ((family, file), text) in lines {
        let mut fixture = with_fonts(&[installed(file, Some(SIZE))], 320, 64);
        let mut ours = |text: &str| trimmed(&fixture.text(text, "").bitmap());
        let (line, expected) = (ours(text), by_pango(family, text));
        let shown = format!("{line:?}\n{expected:?}");
        assert!(line.width().abs_diff(expected.width()) <= 6, "{shown}");
        let alike = likeness(&line, &expected);
        // The measure must be able to tell a wrong order.
        let wrong = likeness(&ours(&String::from_iter(text.chars().rev())), &expected);
        println!("{text}: {alike:.3}, and {wrong:.3} backwards");
        assert!(alike > 0.95 && wrong < 0.85, "{alike} {wrong}\n{shown}");
    }
}
