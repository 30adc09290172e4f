//! X bitmaps: C source with a width, a height and an array of bits.

use std::iter;

use anyhow::{Context, Result, ensure};
use image::{DynamicImage, GrayImage};

use super::{contains, start};
use crate::picture::file::{TRUNCATED, check_size};

pub fn is_one(bytes: &[u8]) -> bool {
    let text = start(bytes);
    matches!(text.trim_ascii_start(), [b'#' | b'/', ..])
        && [&b"define"[..], b"width", b"height"]
            .iter()
            .all(|word| contains(text, word))
}

/// A set bit is black.
pub fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let mut tokens = tokens(bytes);
    let (mut width, mut height, mut element_bits) = (None, None, 8);
    loop {
        match tokens.next().context(TRUNCATED)? {
            b"{" => break,
            // X10's form.
            b"short" => element_bits = 16,
            b"define" => match tokens.next().context(TRUNCATED)? {
                name if name.ends_with(b"width") => width = tokens.next().and_then(number),
                name if name.ends_with(b"height") => height = tokens.next().and_then(number),
                _ => {}
            },
            _ => {}
        }
    }
    let (width, height) = (width.zip(height)).context("it states no width or no height")?;
    let mut greys = Vec::with_capacity(check_size((width, height))? as usize);
    for _ in 0..height {
        for x in (0..width).step_by(element_bits as usize) {
            let token = tokens.next().filter(|&it| it != b"}").context(TRUNCATED)?;
            let element = number(token).filter(|it| it >> element_bits == 0);
            let element = element.context("its array holds something that is not a row's bits")?;
            let bits = 0..element_bits.min(width - x);
            greys.extend(bits.map(|bit| if element >> bit & 1 == 1 { 0 } else { 255 }));
        }
    }
    ensure!(tokens.any(|it| it == b"}"), TRUNCATED);
    let image = GrayImage::from_raw(width, height, greys);
    Ok(image.context(TRUNCATED)?.into())
}

/// Words, numbers and braces, without comments.
fn tokens(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-.".contains(byte) || *byte > 127;
    iter::from_fn(move || {
        loop {
            let skipped = match text {
                [] => return None,
                [b'{' | b'}', ..] => return text.split_off(..1),
                [b'/', b'*', rest @ ..] => rest.windows(2).position(|it| it == b"*/")? + 4,
                [b'/', b'/', ..] => text.iter().position(|&it| it == b'\n')?,
                _ => match text.iter().take_while(|it| in_word(it)).count() {
                    0 => 1,
                    length => return text.split_off(..length),
                },
            };
            text = &text[skipped..];
        }
    })
}

fn number(token: &[u8]) -> Option<u32> {
    let (digits, radix) = match token {
        [b'0', b'x' | b'X', digits @ ..] => (digits, 16),
        [b'0', b'b' | b'B', digits @ ..] => (digits, 2),
        digits => (digits, 10),
    };
    u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}
