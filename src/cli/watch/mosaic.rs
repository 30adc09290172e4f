//! A bitmap as lines of text.

use crate::frame::{Bitmap, Rotation};
use crate::mirror::shade::Binarizer;
use crate::mirror::{Shading, scale};

/// The dots of a braille character.
const DOTS: (usize, usize) = (2, 4);

/// The fewest columns and rows that show every pixel of `picture`.
pub fn size_needed(picture: &Bitmap) -> (usize, usize) {
    (
        picture.width().div_ceil(DOTS.0),
        picture.height().div_ceil(DOTS.1),
    )
}

/// Fits `picture` into the given columns and rows: in half blocks where there is space for them, else
/// in braille, shrunk if need be.
pub fn lines(picture: &Bitmap, (columns, rows): (usize, usize)) -> Vec<String> {
    let fits = |space: (usize, usize)| picture.width() <= space.0 && picture.height() <= space.1;
    let dots = (columns.max(1) * DOTS.0, rows.max(1) * DOTS.1);
    if fits((columns, rows * 2)) {
        tile(picture, (1, 2), half_block)
    } else if fits(dots) {
        tile(picture, DOTS, braille)
    } else {
        tile(&shrink(picture, dots), DOTS, braille)
    }
}

/// As [`lines`], with the escape sequence `half` before characters whose dots are all `grey`, and
/// `full` before the rest. A character has one colour, so one with dots of both keeps the chequer.
pub fn in_colour(
    picture: &Bitmap,
    grey: &Bitmap,
    space: (usize, usize),
    [full, half]: [&str; 2],
) -> Vec<String> {
    let chequered = lines(picture, space).into_iter();
    if grey.is_blank() {
        return chequered.map(|line| format!("{full}{line}")).collect();
    }
    let [bright, dim] = [&picture.without(grey), grey].map(|part| lines(part, space));
    let line = |(chequered, (bright, dim)): (String, (String, String))| {
        let (mut line, mut was_grey) = (full.to_owned(), false);
        for (chequered, (bright, dim)) in chequered.chars().zip(bright.chars().zip(dim.chars())) {
            let is_grey = bright == ' ' && dim != ' ';
            if is_grey != std::mem::replace(&mut was_grey, is_grey) {
                line += if is_grey { half } else { full };
            }
            line.push(if is_grey { dim } else { chequered });
        }
        line
    };
    chequered
        .zip(bright.into_iter().zip(dim))
        .map(line)
        .collect()
}

fn tile(
    picture: &Bitmap,
    (width, height): (usize, usize),
    character: fn(&Bitmap, usize, usize) -> char,
) -> Vec<String> {
    let columns = || (0..picture.width()).step_by(width);
    let line = |y| columns().map(|x| character(picture, x, y)).collect();
    (0..picture.height()).step_by(height).map(line).collect()
}

fn half_block(picture: &Bitmap, x: usize, y: usize) -> char {
    match (picture.get(x, y), picture.get(x, y + 1)) {
        (false, false) => ' ',
        (true, false) => '▀',
        (false, true) => '▄',
        (true, true) => '█',
    }
}

fn braille(picture: &Bitmap, x: usize, y: usize) -> char {
    // Where the dot of each bit lies, lowest bit first.
    const OFFSETS: [(usize, usize); 8] = [
        (0, 0),
        (0, 1),
        (0, 2),
        (1, 0),
        (1, 1),
        (1, 2),
        (0, 3),
        (1, 3),
    ];
    let bits = OFFSETS.iter().rev().fold(0, |bits, (dx, dy)| {
        bits << 1 | u32::from(picture.get(x + dx, y + dy))
    });
    char::from_u32(0x2800 + bits)
        .filter(|_| bits != 0)
        .unwrap_or(' ')
}

fn shrink(picture: &Bitmap, space: (usize, usize)) -> Bitmap {
    let from = (picture.width(), picture.height());
    let to = scale::fit(from, space);
    let shading = match is_dithered(picture) {
        true => Shading::Dither,
        false => Shading::default(),
    };
    let mut binarizer = Binarizer::new(from, to, shading, Rotation::None, false);
    for y in 0..from.1 {
        let greys = (0..from.0).map(|x| u8::from(picture.get(x, y)) * 255);
        binarizer.set_row(y, &mut greys.collect::<Vec<_>>());
    }
    let mut shrunk = Bitmap::blank(to.0, to.1);
    binarizer.draw(&mut shrunk);
    shrunk
}

/// The sharpening that keeps text legible would turn a dithered photo into noise.
fn is_dithered(picture: &Bitmap) -> bool {
    let bytes = picture.bytes().iter();
    let edges = bytes.map(|byte| ((byte ^ byte >> 1) & 0x7F).count_ones() as usize);
    edges.sum::<usize>() > 2 * picture.bytes().len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_characters_get_finer_as_the_terminal_gets_smaller() {
        let corner = Bitmap::from_fn(4, 8, |x, y| x == 0 || y == 7);
        assert_eq!(lines(&corner, (4, 4)), ["█   ", "█   ", "█   ", "█▄▄▄"]);
        assert_eq!(lines(&corner, (4, 3)), ["⡇ ", "⣇⣀"]);
        assert_eq!(lines(&corner, (1, 1)), ["⣇"]);
        assert_eq!(lines(&corner, (0, 0)), ["⣇"]);
    }

    #[test]
    fn half_tone_is_solid_in_a_colour_of_its_own() {
        let grey = Bitmap::from_fn(4, 2, |x, y| x == 1 || x == 2 || (x, y) == (3, 1));
        let picture = Bitmap::from_fn(4, 2, |_, _| true).chequered(&grey);
        let lines = in_colour(&picture, &grey, (4, 1), ["<full>", "<half>"]);
        assert_eq!(lines, ["<full>█<half>██<full>█"]);
    }

    #[test]
    fn a_dithered_picture_keeps_its_tone_when_it_shrinks() {
        let quarter = Bitmap::from_fn(64, 64, |x, y| (x + 2 * y) % 4 == 0);
        let lit = shrink(&quarter, (16, 16)).to_art().concat();
        assert_eq!(lit.matches('#').count(), 64);
    }
}
