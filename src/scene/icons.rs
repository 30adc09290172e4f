//! The icons, and extra glyphs that the built-in fonts lack.

use std::sync::LazyLock;

use crate::frame::{Bitmap, Cell, Dots};

pub struct Icon {
    pub name: &'static str,
    /// What stands for the icon in the text of a character panel.
    symbol: char,
    pub small: Bitmap,
    pub large: Bitmap,
}

impl Icon {
    pub fn cell(&self) -> Cell {
        Cell {
            symbol: self.symbol,
            dots: Some(dots(&self.small)),
        }
    }
}

pub static ICONS: LazyLock<Vec<Icon>> = LazyLock::new(|| {
    let mut icons = Vec::new();
    for (heading, rows) in strips(include_str!("icons.txt")) {
        for (index, pair) in heading.chunks(2).enumerate() {
            icons.push(Icon {
                name: pair[1],
                symbol: pair[0].chars().next().unwrap_or('?'),
                small: drawing(&rows[11..], index),
                large: drawing(&rows[..11], index),
            });
        }
    }
    icons
});

const EXTRA_GLYPHS: &str = "\
₹     ₽     ₴     ₺     ₿     ✓     ✗
##### .###. .###. .#... .#.#. ..... .....
...#. .#..# ....# .#.#. ####. ....# #...#
##### .#..# ##### .##.. .#..# ....# .#.#.
...#. ####. ..#.. ##.#. .###. ...#. ..#..
###.. .#... ##### .##.# .#..# #..#. .#.#.
..#.. ####. #.... ##..# ####. .##.. #...#
...#. .#... .###. .###. .#.#. ..#.. .....";

/// A drawing of 5 by 7 dots.
pub fn extra_glyph(symbol: char) -> Option<Bitmap> {
    let heading = EXTRA_GLYPHS.lines().next()?.split_whitespace();
    let index = heading
        .flat_map(str::chars)
        .position(|extra_glyph| extra_glyph == symbol)?;
    Some(drawing(
        &EXTRA_GLYPHS.lines().skip(1).collect::<Vec<_>>(),
        index,
    ))
}

/// The top left corner of a bitmap as the dots of a cell.
pub fn dots(bitmap: &Bitmap) -> Dots {
    std::array::from_fn(|y| (0..5).fold(0, |row, x| row << 1 | u8::from(bitmap.get(x, y))))
}

/// Each paragraph is a line of words above drawings that stand side by side.
fn strips(text: &str) -> impl Iterator<Item = (Vec<&str>, Vec<&str>)> {
    text.split("\n\n").map(|strip| {
        let mut lines = strip.lines();
        let heading = lines.next().unwrap_or_default().split_whitespace();
        (heading.collect(), lines.collect())
    })
}

fn drawing(rows: &[&str], index: usize) -> Bitmap {
    let rows: Vec<_> = (rows.iter())
        .filter_map(|row| row.split_whitespace().nth(index))
        .map(str::as_bytes)
        .collect();
    Bitmap::from_fn(rows[0].len(), rows.len(), |x, y| rows[y][x] == b'#')
}
