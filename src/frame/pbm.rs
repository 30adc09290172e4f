//! Reads and writes sequences of PBM images, in which 1 is a pixel on.

use std::io::{self, BufRead, Read, Write};

use super::Bitmap;

/// Far above any panel, and small enough that a forged header cannot exhaust memory.
const MAX_SIDE: usize = 8192;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("it is not a PBM image, which starts with P4 or P1")]
    NotPbm,
    #[error("its width and height must be numbers from 1 to {MAX_SIDE}")]
    BadSize,
    #[error("its pixels must be written as 0 or 1")]
    BadPixel,
    #[error("it is cut short")]
    CutShort,
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Appends `bitmap` as a binary (P4) image.
pub fn write(out: &mut impl Write, bitmap: &Bitmap) -> io::Result<()> {
    writeln!(out, "P4\n{} {}", bitmap.width(), bitmap.height())?;
    out.write_all(bitmap.bytes())
}

/// Reads the next image, binary (P4) or plain (P1). `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Result<Option<Bitmap>, Error> {
    let Some(first) = next_visible(input)? else {
        return Ok(None);
    };
    let binary = match (first, next_byte(input)?) {
        (b'P', Some(b'4')) => true,
        (b'P', Some(b'1')) => false,
        _ => return Err(Error::NotPbm),
    };
    let (width, height) = (side(input)?, side(input)?);
    if binary {
        let mut bytes = Vec::new();
        let length = width.div_ceil(8) * height;
        input.take(length as u64).read_to_end(&mut bytes)?;
        return Bitmap::from_bytes(width, height, bytes)
            .map(Some)
            .ok_or(Error::CutShort);
    }
    let mut bitmap = Bitmap::blank(width, height);
    for index in 0..width * height {
        match next_visible(input)?.ok_or(Error::CutShort)? {
            digit @ (b'0' | b'1') => bitmap.set(index % width, index / width, digit == b'1'),
            _ => return Err(Error::BadPixel),
        }
    }
    Ok(Some(bitmap))
}

/// Reads a number and the one white-space byte that ends it.
fn side(input: &mut impl BufRead) -> Result<usize, Error> {
    let mut value = 0;
    let mut byte = next_visible(input)?;
    loop {
        match byte.ok_or(Error::CutShort)? {
            digit @ b'0'..=b'9' if value <= MAX_SIDE => {
                value = value * 10 + usize::from(digit - b'0');
            }
            end if end.is_ascii_whitespace() && (1..=MAX_SIDE).contains(&value) => {
                return Ok(value);
            }
            _ => return Err(Error::BadSize),
        }
        byte = next_byte(input)?;
    }
}

/// The next byte that is neither white space nor in a comment.
fn next_visible(input: &mut impl BufRead) -> io::Result<Option<u8>> {
    loop {
        match next_byte(input)? {
            Some(b'#') => drop(input.skip_until(b'\n')?),
            Some(byte) if byte.is_ascii_whitespace() => {}
            other => return Ok(other),
        }
    }
}

fn next_byte(input: &mut impl BufRead) -> io::Result<Option<u8>> {
    input.bytes().next().transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binary_and_plain_images_follow_each_other() {
        let mut input = &b"P4\n# note\n3 2\n\xA0\x40P1 2 1\n0 1\n"[..];
        assert_eq!(read(&mut input).unwrap().unwrap().to_art(), ["#.#", ".#."]);
        assert_eq!(read(&mut input).unwrap().unwrap().to_art(), [".#"]);
        assert!(read(&mut input).unwrap().is_none());
    }

    #[test]
    fn errors_name_their_cause() {
        let error = |mut input: &[u8]| read(&mut input).unwrap_err();
        assert!(matches!(error(b"P5 1 1\n"), Error::NotPbm));
        assert!(matches!(error(b"P4 40000 40000\n"), Error::BadSize));
        assert!(matches!(error(b"P4 8 2\n\x00"), Error::CutShort));
        assert!(matches!(error(b"P1 1 1\n2"), Error::BadPixel));
    }

    #[test]
    fn random_images_round_trip_and_truncated_ones_are_rejected() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (width, height) = (random.usize(1..40), random.usize(1..9));
            let bitmap = Bitmap::from_fn(width, height, |_, _| random.bool());
            let mut file = Vec::new();
            write(&mut file, &bitmap).unwrap();
            assert_eq!(read(&mut &file[..]).unwrap(), Some(bitmap));
            assert!(read(&mut &file[..random.usize(1..file.len())]).is_err());
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_gives_no_more_pixels_than_it_has_bits() {
        let mut random = fastrand::Rng::with_seed(2);
        let (mut accepted, mut refused) = (0, 0);
        for _ in 0..5000 {
            let mut file = b"P4 # one\r\n9 2\nabcdP1\n3 2\n101\n# two\n0 1 0".to_vec();
            for _ in 0..random.usize(1..4) {
                let place = random.usize(..file.len());
                let noise = vec![random.choice(*b"P0149 #\n-\xFF").unwrap(); random.usize(..25)];
                file.splice(place..=place, noise);
            }
            let mut input = &file[..];
            while let Ok(Some(bitmap)) = read(&mut input).inspect_err(|_| refused += 1) {
                assert!((1..=8 * file.len()).contains(&(bitmap.width() * bitmap.height())));
                accepted += 1;
            }
        }
        assert!(accepted > 1000 && refused > 1000, "{accepted} {refused}");
    }
}
