//! What `legible = true` costs, beside the threshold.

use std::hint::black_box;
use std::time::Instant;

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::ascii::FONT_6X10;
use embedded_graphics::prelude::Point;

use crate::mirror::converter::Converter;
use crate::mirror::layout::Layout;
use crate::mirror::settings::Settings;
use crate::{GLASS, ROUNDS, noise};

const MAX_RATIO: f64 = 3.0;

/// Prints the table, and fails if a new frame costs too much.
pub fn compare(layout: &Layout, settings: &Settings) -> anyhow::Result<()> {
    println!("\n| every row changes | threshold µs | legible µs | ratio |\n|---|--:|--:|--:|");
    let mut worst: f64 = 0.0;
    for (name, frames) in [
        ("noise", [1, 2].map(noise)),
        ("coloured text with selection bars", [1, 2].map(text)),
        ("a gradient", [0, 99].map(gradient)),
    ] {
        let [threshold, legible] = time_in_turns(layout, settings, &frames)?;
        let ratio = legible / threshold;
        println!("| {name} | {threshold:.0} | {legible:.0} | {ratio:.1} |");
        worst = worst.max(ratio);
    }
    anyhow::ensure!(
        worst <= MAX_RATIO,
        "legible costs over {MAX_RATIO} times the threshold"
    );
    Ok(())
}

/// Medians in microseconds. The two take turns, so that a busy machine slows both alike.
fn time_in_turns(
    layout: &Layout,
    settings: &Settings,
    frames: &[Vec<u8>; 2],
) -> anyhow::Result<[f64; 2]> {
    let new = |legible| {
        Converter::new(
            layout,
            &Settings {
                legible,
                ..settings.clone()
            },
            GLASS,
        )
    };
    let mut runs = [(new(false)?, Vec::new()), (new(true)?, Vec::new())];
    for frame in frames.iter().cycle().take(ROUNDS) {
        for (converter, times) in &mut runs {
            let start = Instant::now();
            for (y, row) in black_box(frame).chunks_exact(layout.stride).enumerate() {
                converter.take_row(y, row);
            }
            black_box(converter.picture());
            times.push(start.elapsed());
        }
    }
    Ok(runs.map(|(_, mut times)| times.select_nth_unstable(ROUNDS / 2).1.as_secs_f64() * 1e6))
}

fn frame(colour: impl Fn(usize, usize) -> u32) -> Vec<u8> {
    let pixels = (0..GLASS.0 * GLASS.1).map(|i| colour(i % GLASS.0, i / GLASS.0));
    pixels.flat_map(u32::to_le_bytes).collect()
}

/// A full screen of letters, with a bar on every sixth line.
fn text(seed: usize) -> Vec<u8> {
    frame(|x, y| {
        let glyph =
            fastrand::Rng::with_seed((seed + 7 * (x / 6) + 999 * (y / 10)) as u64).usize(..95);
        let at = Point::new(
            (glyph % 16 * 6 + x % 6) as i32,
            (glyph / 16 * 10 + y % 10) as i32,
        );
        let is_ink = FONT_6X10.image.pixel(at).is_some_and(|it| it.is_on());
        match (is_ink, (y / 10 + seed).is_multiple_of(6)) {
            (true, true) => 0,
            (true, false) => [0xFF_0000, 0xAA_AAAA, 0xFF_FF55][x / 60 % 3],
            (false, true) => 0x00_AA00,
            (false, false) => [0x00_00AA, 0x20_2020][seed % 2],
        }
    })
}

fn gradient(shift: usize) -> Vec<u8> {
    frame(|x, y| u32::from_le_bytes([(x / 2) as u8, y as u8, (shift + y / 2) as u8, 0]))
}
