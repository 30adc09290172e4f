//! Reads the digits and capitals in a picture, wherever they are and whatever their size.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::cli::setup::canvas::{GLYPH, write};
use crate::frame::Bitmap;

#[derive(Debug)]
pub struct Word {
    pub text: String,
    pub top: usize,
    /// Just past the last glyph.
    pub right: usize,
}

/// Pixels that touch, as offsets from their top left.
struct Shape {
    left: usize,
    top: usize,
    pixels: Vec<(usize, usize)>,
}

static GLYPHS: LazyLock<HashMap<Vec<(usize, usize)>, char>> = LazyLock::new(|| {
    let glyph = |symbol: char| {
        let mut picture = Bitmap::blank(GLYPH.0, GLYPH.1);
        write(&mut picture, &symbol.to_string(), (0, 0), 1);
        (shapes(picture).remove(0).pixels, symbol)
    };
    ('0'..='9').chain('A'..='Z').map(glyph).collect()
});

fn shapes(mut picture: Bitmap) -> Vec<Shape> {
    let (width, mut shapes) = (picture.width(), Vec::new());
    for seed in (0..width * picture.height()).map(|index| (index % width, index / width)) {
        if !picture.get(seed.0, seed.1) {
            continue;
        }
        let (mut pending, mut pixels) = (vec![seed], Vec::new());
        while let Some((x, y)) = pending.pop() {
            if picture.get(x, y) {
                picture.set(x, y, false);
                pixels.push((x, y));
                let around = |at: usize| at.saturating_sub(1)..=at + 1;
                pending.extend(around(x).flat_map(|x| around(y).map(move |y| (x, y))));
            }
        }
        let (left, top) = (pixels.iter().map(|it| it.0).min().unwrap(), seed.1);
        let mut pixels: Vec<_> = pixels.iter().map(|(x, y)| (x - left, y - top)).collect();
        pixels.sort_unstable();
        shapes.push(Shape { left, top, pixels });
    }
    shapes
}

/// The words that stand upright in `picture`.
pub fn words(picture: &Bitmap) -> Vec<Word> {
    let mut shapes = shapes(picture.clone());
    shapes.sort_by_key(|shape| (shape.top, shape.left));
    let mut words: Vec<Word> = Vec::new();
    for Shape { left, top, pixels } in shapes {
        let height = pixels.iter().map(|it| it.1 + 1).max().unwrap();
        let scale = (height / GLYPH.1).max(1);
        let corners = pixels.iter().filter(|(x, y)| x % scale + y % scale == 0);
        let shrunk: Vec<_> = corners.map(|(x, y)| (x / scale, y / scale)).collect();
        let Some(&symbol) = GLYPHS.get(&shrunk) else {
            continue;
        };
        let right = left + GLYPH.0 * scale;
        match words.last_mut() {
            Some(word) if word.top == top && left <= word.right + 2 * scale => {
                word.text.push(symbol);
                word.right = right;
            }
            _ => words.push(Word {
                text: symbol.into(),
                top,
                right,
            }),
        }
    }
    words
}
