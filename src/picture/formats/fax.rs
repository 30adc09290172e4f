//! The rows of a fax, by ITU-T T.4 and T.6. The `fax` crate has the codes, but of these codings it
//! decodes only Group 4 and whole pages of one-dimensional Group 3.

use fax::maps::{Mode, black, mode, white};
use fax::{BitReader, ByteReader};

#[derive(Clone, Copy)]
pub enum Coding {
    /// Runs, with each row starting on a byte.
    Runs,
    /// Runs, with a mark before each row.
    Group3,
    /// A bit after that mark says whether the row is runs or differences.
    Group3Mixed,
    /// Differences from the row above.
    Group4,
}

/// Fills `strip` with 0 for white and 1 for black. `None` if the data is damaged.
pub fn decode(
    data: impl Iterator<Item = u8>,
    coding: Coding,
    width: usize,
    strip: &mut [u8],
) -> Option<()> {
    // The tables look further ahead than the last code reaches.
    let mut bits = ByteReader::new(data.chain([0; 2]).map(Ok::<_, ()>)).ok()?;
    // Where the colour changes, starting from white.
    let mut above = Vec::new();
    for row in strip.chunks_exact_mut(width) {
        above = match has_runs(&mut bits, coding)? {
            true => runs(&mut bits, width)?,
            false => differences(&mut bits, width, &above)?,
        };
        for black in above.chunks(2) {
            row[black[0]..*black.get(1).unwrap_or(&width)].fill(1);
        }
    }
    Some(())
}

/// Reads what comes before a row.
fn has_runs(bits: &mut impl BitReader, coding: Coding) -> Option<bool> {
    match coding {
        Coding::Runs => bits.consume(bits.bits_to_byte_boundary()).ok()?,
        Coding::Group3 | Coding::Group3Mixed => while !bit(bits)? {},
        Coding::Group4 => return Some(false),
    }
    match coding {
        Coding::Group3Mixed => bit(bits),
        _ => Some(true),
    }
}

fn bit(bits: &mut impl BitReader) -> Option<bool> {
    let bit = bits.peek(1)?;
    bits.consume(1).ok().map(|()| bit == 1)
}

fn runs(bits: &mut impl BitReader, width: usize) -> Option<Vec<usize>> {
    let mut changes = Vec::new();
    let mut x = 0;
    while x < width && changes.len() <= width {
        x = run(bits, x, width, &mut changes)?;
    }
    (x == width).then_some(changes)
}

/// Reads a run that starts at `x`, notes its end and returns that.
fn run(
    bits: &mut impl BitReader,
    mut x: usize,
    width: usize,
    changes: &mut Vec<usize>,
) -> Option<usize> {
    loop {
        let length = match changes.len() % 2 {
            0 => white::decode(bits)?,
            _ => black::decode(bits)?,
        };
        x = Some(x + usize::from(length)).filter(|&end| end <= width)?;
        if length < 64 {
            changes.push(x);
            return Some(x);
        }
    }
}

fn differences(bits: &mut impl BitReader, width: usize, above: &[usize]) -> Option<Vec<usize>> {
    let mut changes = Vec::new();
    // `None` is just left of the row.
    let mut x = None;
    while x < Some(width) && changes.len() <= width + 1 {
        // The next change above that is to the other colour, and the one after it.
        let next = above.partition_point(|&change| Some(change) <= x);
        let next = next + (next + changes.len()) % 2;
        let [first, second] = [next, next + 1].map(|it| *above.get(it).unwrap_or(&width));
        x = Some(match mode::decode(bits)? {
            Mode::Pass => second,
            Mode::Horizontal => {
                let middle = run(bits, x.unwrap_or(0), width, &mut changes)?;
                run(bits, middle, width, &mut changes)?
            }
            Mode::Vertical(shift) => {
                let change = first.checked_add_signed(shift.into());
                changes.push(change.filter(|&it| x <= Some(it) && it <= width)?);
                change?
            }
            Mode::Extension | Mode::EOF => return None,
        });
    }
    (x == Some(width)).then_some(changes)
}
