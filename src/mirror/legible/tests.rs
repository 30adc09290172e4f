use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, ascii};
use embedded_graphics::prelude::Point;

use super::*;
use crate::mirror::encoding::{Colour, brightness};

const SIZE: (usize, usize) = (163, 100);
const TEXT: &str = "Mem[|||72%] jumpy_WWMM#g (eth0) TTL=64 quick {brown} fox";
const BLACK: Colour = [0; 3];
const WHITE: Colour = [255; 3];

/// A terminal's colours, two faint greys, and three that are as bright as pure red.
const COLOURS: [Colour; 14] = [
    BLACK,
    WHITE,
    [0, 205, 0],
    [0, 0, 238],
    [205, 205, 0],
    [205, 0, 205],
    [0, 205, 205],
    [127; 3],
    [229; 3],
    [40; 3],
    [255, 0, 0],
    [0, 131, 0],
    [0, 82, 255],
    [77; 3],
];

/// A font, and whether it is antialiased by drawing it at two thirds of its size.
#[derive(Clone, Copy)]
struct Style(&'static MonoFont<'static>, bool);

const STYLES: [Style; 6] = [
    Style(&ascii::FONT_4X6, false),
    Style(&ascii::FONT_6X10, false),
    Style(&ascii::FONT_6X13_BOLD, false),
    Style(&ascii::FONT_10X20, false),
    Style(&ascii::FONT_9X18_BOLD, true),
    Style(&ascii::FONT_10X20, true),
];

impl Style {
    fn line_height(self) -> usize {
        self.0.character_size.height as usize * 2 / if self.1 { 3 } else { 2 }
    }

    /// Antialiased text needs more contrast, or its edges pass for the background.
    fn shows(self, foreground: Colour, background: Colour) -> bool {
        let needed = if self.1 { 48 } else { 16 };
        (0..3).any(|channel| foreground[channel].abs_diff(background[channel]) >= needed)
    }

    /// The ninths of each pixel that a screen full of text covers.
    fn coverage(self) -> Vec<u8> {
        let Self(font, antialiased) = self;
        let size = font.character_size;
        let (width, height) = (size.width as usize, size.height as usize);
        let is_foreground = |x: usize, y: usize, line: usize| {
            let letter = TEXT.as_bytes()[(x / width + 11 * line) % TEXT.len()];
            let glyph = font.glyph_mapping.index(letter.into());
            let (x, y) = (glyph % 16 * width + x % width, glyph / 16 * height + y);
            (font.image.pixel(Point::new(x as i32, y as i32))).is_some_and(|it| it.is_on())
        };
        let step = if antialiased { 3 } else { 2 };
        picture(|x, y| {
            let (line, y) = (y / self.line_height(), y % self.line_height());
            let at = |pixel: usize, third: usize| (3 * pixel + third) * step / 6;
            let covered = (0..9).filter(|n| is_foreground(at(x, n % 3), at(y, n / 3), line));
            covered.count() as u8
        })
    }
}

fn picture<T>(mut pixel: impl FnMut(usize, usize) -> T) -> Vec<T> {
    let indices = 0..SIZE.0 * SIZE.1;
    indices.map(|i| pixel(i % SIZE.0, i / SIZE.0)).collect()
}

fn blend(foreground: Colour, background: Colour, ninths: u8) -> Colour {
    let share = |colour: u8, ninths: u8| u16::from(colour) * u16::from(ninths);
    std::array::from_fn(|i| {
        ((share(foreground[i], ninths) + share(background[i], 9 - ninths)) / 9) as u8
    })
}

fn redraw(legible: &mut Legible, colours: &[Colour], rows: Range<usize>, dots: &mut [bool]) {
    for y in rows {
        legible.set_row(y, |row| {
            for (word, &[red, green, blue]) in row.iter_mut().zip(&colours[y * SIZE.0..]) {
                *word = u32::from_be_bytes([0, red, green, blue]);
            }
        });
    }
    legible.update(|y, greys| {
        for (dot, grey) in dots[y * SIZE.0..].iter_mut().zip(greys) {
            *dot = *grey == 255;
        }
    });
}

fn convert(colours: &[Colour]) -> Vec<bool> {
    let mut dots = vec![false; colours.len()];
    redraw(&mut Legible::new(SIZE, 128), colours, 0..SIZE.1, &mut dots);
    dots
}

/// The wrong dots as a percentage of the foreground, where the background is to be `white` or not.
fn error(dots: &[bool], coverage: &[u8], white: bool) -> f64 {
    let foreground = coverage.iter().map(|&ninths| ninths > 4);
    let wrong =
        (foreground.clone().zip(dots)).filter(|&(foreground, &dot)| dot != (foreground != white));
    100.0 * wrong.count() as f64 / foreground.filter(|&foreground| foreground).count() as f64
}

#[test]
fn text_of_any_colour_on_any_background_keeps_its_shape() {
    assert!(COLOURS[10..].iter().all(|&it| brightness(it) == 77));
    for (index, style) in STYLES.into_iter().enumerate() {
        let coverage = style.coverage();
        for background in COLOURS {
            for foreground in COLOURS
                .into_iter()
                .filter(|&foreground| style.shows(foreground, background))
            {
                let colours: Vec<_> = coverage
                    .iter()
                    .map(|&it| blend(foreground, background, it))
                    .collect();
                let error = error(&convert(&colours), &coverage, brightness(background) >= 128);
                assert!(
                    error <= 5.0,
                    "{foreground:?} on {background:?} in {index}: {error}%"
                );
            }
        }
    }
}

/// The bars have no margin, and the text is as dense as text gets, so a few miss the goal.
#[test]
fn a_selection_bar_is_seen_and_its_text_keeps_its_shape() {
    let (mut random, mut errors) = (fastrand::Rng::with_seed(1), Vec::new());
    for style in STYLES {
        let (coverage, line) = (style.coverage(), style.line_height() * SIZE.0);
        for _ in 0..100 {
            let mut colours = COLOURS;
            random.shuffle(&mut colours);
            let [page, bar, foreground, ..] = colours;
            let selected_foreground = [page, foreground][random.usize(..2)];
            if !style.shows(selected_foreground, bar) {
                continue;
            }
            let start = line * random.usize(..coverage.len() / line);
            let selected = start..start + line;
            let colour = |(i, &ninths)| match selected.contains(&i) {
                true => blend(selected_foreground, bar, ninths),
                false => blend(foreground, page, ninths),
            };
            let dots = convert(&coverage.iter().enumerate().map(colour).collect::<Vec<_>>());
            let at_edge = start == 0 || selected.end + line > dots.len();
            let error = |white| error(&dots[selected.clone()], &coverage[selected.clone()], white);
            // At the edge of the screen a bar may pass for the page.
            let tones = [page, if at_edge { bar } else { page }].map(|it| brightness(it) >= 128);
            errors.push(error(!tones[0]).min(error(tones[1] == at_edge)));
        }
    }
    let over = |limit| errors.iter().filter(|&&error| error > limit).count();
    let counts = (errors.len(), over(5.0), over(10.0));
    println!("bars, those with over 5% wrong, and those with over 10%: {counts:?}");
    assert!(counts.0 > 550 && counts.1 <= 13 && counts.2 == 0);
}

/// Strokes of 16 pixels or more pass for a background, and the holes between them for bars.
#[test]
fn large_digits_keep_their_shape() {
    let font = &ascii::FONT_6X13_BOLD;
    for scale in [4, 6, 8, 10] {
        for digits in [b"80", b"47", b"25", b"19"] {
            let coverage = picture(|x, y| {
                let (x, y) = (
                    x.wrapping_sub(21) / scale,
                    (y + 2 * scale).wrapping_sub(5) / scale,
                );
                let is_on = |&digit: &u8| {
                    let glyph = font.glyph_mapping.index(digit.into());
                    let at = Point::new(
                        (glyph % 16 * 6 + x % 7) as i32,
                        (glyph / 16 * 13 + y) as i32,
                    );
                    font.image.pixel(at).is_some_and(|it| it.is_on())
                };
                9 * u8::from(x % 7 < 6 && y < 13 && digits.get(x / 7).is_some_and(is_on))
            });
            for (text, page) in [([255, 0, 0], [0, 0, 170]), ([255, 165, 0], WHITE)] {
                let colours: Vec<_> = coverage.iter().map(|&it| blend(text, page, it)).collect();
                let error = error(&convert(&colours), &coverage, page == WHITE);
                assert!(error <= 5.0, "{digits:?} at {scale} on {page:?}: {error}%");
            }
        }
    }
}

#[test]
fn a_tall_button_is_seen_but_a_tinted_one_stays_with_the_page() {
    let button = picture(|x, y| (20..110).contains(&x) && (20..75).contains(&y));
    for (colour, is_seen) in [([255, 165, 0], true), ([240, 240, 200], false)] {
        let colours: Vec<_> = button
            .iter()
            .map(|&on| if on { colour } else { WHITE })
            .collect();
        let expected: Vec<_> = button.iter().map(|&on| !(on && is_seen)).collect();
        assert!(convert(&colours) == expected, "{colour:?}");
    }
}

#[test]
fn the_page_between_a_title_and_a_moving_bar_keeps_its_tone() {
    for top in [20, 30, 40, 60] {
        let bar = picture(|x, y| x < 144 && (top..top + 10).contains(&y));
        let colours = picture(|x, y| match (x, y) {
            (144.., _) => [40; 3],
            (_, ..10) => [170, 0, 0],
            _ if bar[y * SIZE.0 + x] => [0, 0, 238],
            _ => BLACK,
        });
        let below_title = 10 * SIZE.0..;
        assert!(
            convert(&colours)[below_title.clone()] == bar[below_title],
            "{top}"
        );
    }
}

#[test]
fn lines_are_kept_in_both_directions() {
    for thickness in [1, 2, 3, 7, 12] {
        for start in 40..48 {
            let on = |at: usize| (start..start + thickness).contains(&at);
            for dots in [picture(|x, _| on(x)), picture(|_, y| on(y))] {
                let colour = |&on: &bool| if on { [255, 0, 0] } else { [0, 0, 170] };
                let colours: Vec<_> = dots.iter().map(colour).collect();
                assert!(convert(&colours) == dots, "{thickness} at {start}");
            }
        }
    }
}

#[test]
fn flat_areas_stay_flat_beside_each_other_and_under_noise() {
    let mut random = fastrand::Rng::with_seed(2);
    for (index, a) in COLOURS.into_iter().enumerate() {
        for b in COLOURS {
            let colours = picture(|x, y| if (x < 70 + index) == (y < 50) { a } else { b });
            let expected: Vec<_> = colours.iter().map(|&it| brightness(it) >= 128).collect();
            assert!(convert(&colours) == expected, "{a:?} and {b:?}");
        }
    }
    for level in [30, 200] {
        let noisy = picture(|_, y| [0; 3].map(|_| level + y as u8 / 4 + random.u8(..8)));
        assert!(convert(&noisy).iter().all(|&dot| dot == (level > 128)));
    }
}

/// Paints a rectangle with two of `palette`, in some proportion, and returns its rows.
fn scribble(
    random: &mut fastrand::Rng,
    colours: &mut [Colour],
    palette: &[Colour],
) -> Range<usize> {
    let mut span = |side: usize| {
        let start = random.usize(..side);
        start..random.usize(start..side) + 1
    };
    let (columns, rows) = (span(SIZE.0), span(SIZE.1));
    let pair = [0; 2].map(|_| palette[random.usize(..palette.len())]);
    let rarity = 1 << random.usize(..8);
    for y in rows.clone() {
        colours[y * SIZE.0..][columns.clone()]
            .fill_with(|| pair[usize::from(random.usize(..rarity) == 0)]);
    }
    rows
}

#[test]
fn black_and_white_is_unchanged() {
    let (mut random, mut colours) = (fastrand::Rng::with_seed(3), picture(|_, _| BLACK));
    for _ in 0..200 {
        scribble(&mut random, &mut colours, &[BLACK, WHITE]);
        let expected: Vec<_> = colours.iter().map(|&it| it == WHITE).collect();
        assert!(convert(&colours) == expected);
    }
}

#[test]
fn redrawing_changed_rows_equals_drawing_afresh() {
    let (mut random, mut colours) = (fastrand::Rng::with_seed(4), picture(|_, _| BLACK));
    let (mut legible, mut dots) = (Legible::new(SIZE, 128), picture(|_, _| false));
    redraw(&mut legible, &colours, 0..SIZE.1, &mut dots);
    for _ in 0..200 {
        let rows = scribble(&mut random, &mut colours, &COLOURS);
        redraw(&mut legible, &colours, rows, &mut dots);
        assert!(dots == convert(&colours));
    }
}

#[test]
fn changing_a_letter_moves_no_dot_more_than_four_pixels_away() {
    let mut random = fastrand::Rng::with_seed(5);
    for style in STYLES {
        let colour = |&ninths: &u8| blend([255, 0, 0], [0, 0, 170], ninths);
        let before: Vec<_> = style.coverage().iter().map(colour).collect();
        let dots = convert(&before);
        for _ in 0..20 {
            let (left, top) = (random.usize(4..SIZE.0), random.usize(4..SIZE.1));
            let within = |x, y, margin| {
                (left - margin..left + 6 + margin).contains(&x)
                    && (top - margin..top + 10 + margin).contains(&y)
            };
            let after = convert(&picture(|x, y| match within(x, y, 0) {
                true => [[0, 0, 170], WHITE][random.usize(..2)],
                false => before[y * SIZE.0 + x],
            }));
            let moved = |i: &usize| dots[*i] != after[*i];
            let mut moved = (0..dots.len()).filter(moved);
            assert!(moved.all(|i| within(i % SIZE.0, i / SIZE.0, 4)));
        }
    }
}
