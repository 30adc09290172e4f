use std::fs;

use anyhow::Result;
use image::{DynamicImage, GrayAlphaImage, GrayImage, Luma, LumaA, Rgb, RgbImage};

use super::file::{self, Frame};
use super::render::{self, Style};
use super::tone;
use crate::frame::Bitmap;

const STYLE: Style = Style {
    size: (16, 8),
    white_is_on: true,
    shading: None,
    max_frames: 3,
};

fn show(images: Vec<DynamicImage>) -> Result<Vec<Bitmap>> {
    let count = images.len();
    let still = move |image| {
        Ok(Frame {
            count,
            ..Frame::still(image)
        })
    };
    let frames = render::render(Box::new(images.into_iter().map(still)), &STYLE)?;
    Ok(frames.into_iter().map(|(bitmap, _)| bitmap).collect())
}

fn lit(bitmap: &Bitmap) -> usize {
    bitmap.to_art().concat().matches('#').count()
}

/// The small pictures of the end-to-end tests.
fn samples() -> Vec<(String, Vec<u8>)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/image/pictures");
    let mut samples: Vec<_> = (fs::read_dir(folder).unwrap().map(Result::unwrap))
        .map(|entry| {
            (
                entry.file_name().into_string().unwrap(),
                fs::read(entry.path()).unwrap(),
            )
        })
        .filter(|(name, _)| name.starts_with("flag") || name.starts_with("steps"))
        .collect();
    samples.sort();
    assert!(!samples.is_empty());
    samples
}

fn convert(bytes: &[u8]) -> Result<Vec<Bitmap>> {
    let frames = render::render(file::decode(bytes)?, &STYLE)?;
    Ok(frames.into_iter().map(|(bitmap, _)| bitmap).collect())
}

#[test]
fn a_truncated_file_is_refused() {
    let mut random = fastrand::Rng::with_seed(7);
    for (name, bytes) in samples() {
        assert!(convert(&bytes).is_ok(), "{name}");
        for _ in 0..100 {
            // The last four bytes of a PNG are the checksum of the empty IEND chunk.
            let length = random.usize(..bytes.len() - 4);
            // A TIFF may end in tags that nothing needs.
            if let Ok(frames) = convert(&bytes[..length]) {
                assert!(name.ends_with("tiff"), "{length} bytes of {name}");
                assert_eq!(frames, convert(&bytes).unwrap(), "{length} bytes of {name}");
            }
        }
    }
}

#[test]
fn a_thumbnail_is_not_taken_for_the_end_of_a_jpeg() {
    let (_, photo) = samples()
        .into_iter()
        .find(|(name, _)| name == "flag-exif2.jpg")
        .unwrap();
    let thumbnail = b"\xFF\xE1\x00\x06\xFF\xDA\xFF\xD9";
    let whole = [&photo[..2], thumbnail, &photo[2..]].concat();
    assert_eq!(convert(&whole).unwrap().len(), 1);
    assert_eq!(
        convert(&[&whole[..], b"trailer"].concat()).unwrap().len(),
        1
    );
    assert_eq!(
        convert(&whole[..whole.len() - 9]).unwrap_err().to_string(),
        "it is cut short"
    );
}

#[test]
fn a_damaged_file_gives_a_picture_or_one_clean_line() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut refused = 0;
    for (name, whole) in samples() {
        for _ in 0..30 {
            let mut bytes = whole.clone();
            bytes[random.usize(..whole.len())] ^= 1 << random.u8(..4);
            if let Err(error) = convert(&bytes) {
                assert!(
                    !error.to_string().contains(char::is_control),
                    "{name}: {error}"
                );
                refused += 1;
            }
        }
    }
    assert!(refused > 50, "{refused}");
}

#[test]
fn small_dark_lettering_beside_a_large_bright_emblem_gets_a_white_background() {
    let logo = GrayAlphaImage::from_fn(16, 8, |x, _| match x {
        ..8 => LumaA([220, 255]),
        10 | 13 => LumaA([0, 255]),
        _ => LumaA([0, 0]),
    });
    assert_eq!(tone::contrasting_background(&logo.into()), Some(255));
}

#[test]
fn a_translucent_area_is_blended_before_it_is_dithered() {
    let translucent_sum = GrayAlphaImage::from_pixel(16, 8, LumaA([255, 64]));
    assert!((26..=34).contains(&lit(&show(vec![translucent_sum.into()]).unwrap()[0])));
}

#[test]
fn the_soft_edges_of_a_drawing_are_not_dithered() {
    let stripe = GrayImage::from_fn(16, 8, |x, _| Luma([[0, 100, 255, 150][x as usize % 4]]));
    assert_eq!(
        show(vec![stripe.into()]).unwrap()[0].to_art(),
        ["..##..##..##..##"; 8]
    );
}

#[test]
fn the_still_part_of_a_shaded_animation_stays_still() {
    let frame =
        |corner| GrayImage::from_fn(16, 8, |x, y| Luma([if x + y == 0 { corner } else { 90 }]));
    let mut frames = show(vec![frame(10).into(), frame(120).into()]).unwrap();
    frames.iter_mut().for_each(|frame| frame.set(0, 0, false));
    assert!(lit(&frames[0]) > 0);
    assert_eq!(frames[0], frames[1]);
}

#[test]
fn too_many_frames_are_refused() {
    let frames = |count| show(vec![GrayImage::new(1, 1).into(); count]);
    assert_eq!(frames(3).unwrap().len(), 3);
    assert!(
        frames(4)
            .unwrap_err()
            .to_string()
            .contains("limit of 3 frames")
    );
}

#[test]
fn a_logo_in_one_colour_is_solid_on_white_black_or_off_white_paper() {
    for (ink, paper, row) in [
        ([200, 20, 30], [255; 3], "#####......#####"),
        ([255, 220, 0], [255; 3], "#####......#####"),
        ([150; 3], [240, 238, 230], "#####......#####"),
        ([20, 40, 160], [0; 3], ".....######....."),
    ] {
        let colour = |x, _| Rgb(if (5..11).contains(&x) { ink } else { paper });
        let glass = show(vec![RgbImage::from_fn(16, 8, colour).into()]).unwrap();
        assert_eq!(glass[0].to_art(), [row; 8], "{ink:?}");
    }
}

#[test]
fn a_chart_keeps_its_pale_lines_beside_black_ones() {
    let chart = RgbImage::from_fn(64, 32, |x, _| match x {
        5 => Rgb([0; 3]),
        21 => Rgb([86, 180, 233]),
        41 => Rgb([240, 228, 66]),
        _ => Rgb([255; 3]),
    });
    let glass = show(vec![chart.into()]).unwrap();
    assert_eq!(glass[0].to_art(), ["#.###.####.#####"; 8]);
}

#[test]
fn black_lettering_on_a_coloured_patch_stays_visible() {
    let badge = RgbImage::from_fn(16, 8, |x, _| match x {
        1 => Rgb([0; 3]),
        ..7 => Rgb([255, 220, 0]),
        _ => Rgb([255; 3]),
    });
    let glass = &show(vec![badge.into()]).unwrap()[0];
    let white_in = |x| (0..8).filter(|&y| glass.get(x, y)).count();
    assert!(
        white_in(1) == 0 && white_in(0).min(white_in(2)) >= 5,
        "{glass:?}"
    );
}

#[test]
fn gif_frames_are_composed_with_their_offsets_transparency_and_disposal() {
    const KEEP: u8 = 1;
    const WIPE: u8 = 2;
    const UNDO: u8 = 3;
    // The LZW data of one pixel, by its index. Index 2 is the transparent one.
    const BLACK: u8 = 0x44;
    const WHITE: u8 = 0x4C;
    const CLEAR: u8 = 0x54;
    let mut gif = b"GIF89a\x10\0\x08\0\x81\0\0\0\0\0\xFF\xFF\xFF\0\0\0\0\0\0".to_vec();
    for (x, pixel, disposal) in [
        (0, WHITE, KEEP),
        (1, WHITE, WIPE),
        (2, WHITE, KEEP),
        (0, BLACK, UNDO),
        (2, CLEAR, KEEP),
    ] {
        gif.extend([0x21, 0xF9, 4, disposal << 2 | 1, 10, 0, 2, 0]);
        gif.extend([0x2C, x, 0, 0, 0, 1, 0, 1, 0, 0, 2, 2, pixel, 1, 0]);
    }
    gif.push(0x3B);
    let style = Style {
        max_frames: 5,
        ..STYLE
    };
    let frames = render::render(file::decode(&gif).unwrap(), &style).unwrap();
    let corners: Vec<_> = (frames.iter())
        .map(|(bitmap, _)| bitmap.to_art()[0][..3].to_owned())
        .collect();
    assert_eq!(corners, ["#..", "##.", "#.#", "..#", "#.#"]);
}

#[test]
fn flat_colours_are_solid_and_keep_their_borders() {
    let (red, blue, yellow, white) = ([220, 30, 30], [20, 60, 200], [255, 210, 0], [255; 3]);
    for (stripes, row) in [
        ([white, red, white, yellow], "####....####...."),
        ([blue, yellow, blue, yellow], "....####....####"),
        ([[0; 3], red, [0; 3], blue], "....####....####"),
        ([white, red, yellow, blue], "####....####...."),
    ] {
        let logo = RgbImage::from_fn(64, 32, |x, _| Rgb(stripes[x as usize / 16]));
        for count in [1, 2] {
            let glass = show(vec![logo.clone().into(); count]).unwrap();
            assert_eq!(glass[count - 1].to_art(), [row; 8], "{stripes:?}");
        }
    }
}

#[test]
fn a_colour_that_is_used_on_ink_and_on_paper_shows_on_both() {
    let logo = RgbImage::from_fn(64, 32, |x, _| match x / 4 {
        1 | 3 | 5 | 7 => Rgb([20, 60, 200]),
        2 | 4 | 6 | 11 | 12 => Rgb([255, 210, 0]),
        _ => Rgb([255; 3]),
    });
    let glass = show(vec![logo.into()]).unwrap();
    assert_eq!(glass[0].to_art(), ["#.#.#.#.###..###"; 8]);
}

#[test]
fn white_on_a_coloured_shape_shows_where_the_paper_is_black() {
    let logo = RgbImage::from_fn(64, 32, |x, _| match x / 4 {
        4 => Rgb([255; 3]),
        1..8 => Rgb([224, 48, 48]),
        _ => Rgb([0; 3]),
    });
    let glass = show(vec![logo.into()]).unwrap();
    assert_eq!(glass[0].to_art(), [".###.###........"; 8]);
}

#[test]
fn lettering_with_the_noise_of_a_jpeg_is_solid_unlike_a_small_shaded_area() {
    let logo = |stroke: fn(u8, u8) -> [u8; 3]| {
        DynamicImage::from(RgbImage::from_fn(160, 80, |x, y| match x {
            ..50 => Rgb([220, 30, 30]),
            100..110 => Rgb(stroke(x as u8, y as u8)),
            _ => Rgb([255; 3]),
        }))
    };
    let noisy = logo(|x, y| [30, 100 + (x + y) % 2 * 10, 200]);
    assert_eq!(
        show(vec![noisy]).unwrap()[0].to_art(),
        [".....#####.#####"; 8]
    );
    let shaded = logo(|_, y| [30, 3 * y, 200]);
    assert!(super::flat::Palette::of(&shaded, 0).is_none());
}

#[test]
fn a_gradient_or_a_scale_of_greys_is_no_logo() {
    let gentle = GrayImage::from_fn(256, 64, |x, _| Luma([100 + x as u8 / 6]));
    let steps = GrayImage::from_fn(256, 64, |x, _| Luma([x as u8 / 32 * 36]));
    let framed = GrayImage::from_fn(256, 64, |x, y| match x {
        ..100 => Luma([255]),
        100..200 => Luma([0]),
        _ => Luma([x as u8 - 190 + 2 * y as u8]),
    });
    for image in [gentle, steps, framed] {
        assert!(super::flat::Palette::of(&image.into(), 0).is_none());
    }
}
