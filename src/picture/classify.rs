//! Classifies a picture as a photo or a drawing, and separates a drawing's ink from its paper.

use image::{DynamicImage, GrayImage};

use super::tone::{self, Tone};

/// Greys closer than this count as the same paper, or for plain black or white.
const TOLERANCE: u8 = 24;
/// An area is evenly shaded if no pixel is further than this from its middle one.
const EVENNESS: u8 = 12;
/// Fewer than one pixel in this many are ignored.
const NEGLIGIBLE: usize = 500;

/// A drawing's dominant colour, if that is near black or white.
#[derive(Clone, Copy)]
pub struct Paper {
    /// 0 or 255, so that XOR gives a grey's distance from it.
    pure: u8,
    /// How far the paper itself is from pure.
    offset: u8,
    /// The distance at which ink counts as solid.
    solid: u8,
}

impl Paper {
    pub fn of(image: &DynamicImage, background: u8) -> Option<Self> {
        let mut counts = [0; 256];
        tone::for_each_row(image, |_, tones| {
            for tone in tones {
                counts[usize::from(tone.over(background))] += 1;
            }
        });
        let median = upper_quantile(&counts, 2)?;
        let pure = if median < 128 { 0 } else { 255 };
        let offset = Some(median ^ pure).filter(|&offset| offset < TOLERANCE)?;
        if pure > 0 {
            counts.reverse();
        }
        counts[..usize::from(offset + TOLERANCE)].fill(0);
        let strongest = upper_quantile(&counts, NEGLIGIBLE)?;
        Some(Self {
            pure,
            offset,
            // JPEG overshoots at edges, so flat ink falls a little short of the strongest.
            solid: strongest - strongest / 8,
        })
    }

    /// Makes the paper pure and its strongest ink solid, so that a logo in one colour is crisp.
    pub fn stretch(self, grey: u8) -> u8 {
        let distance = u32::from((grey ^ self.pure).saturating_sub(self.offset));
        (distance * 255 / u32::from(self.solid - self.offset)).min(255) as u8 ^ self.pure
    }

    /// As [`Self::stretch`], but colour counts too, so that a chart keeps its yellow line.
    pub fn ink(self, tone: Tone, background: u8) -> u8 {
        let grey = tone.over(background);
        let by_brightness = self.stretch(grey) ^ self.pure;
        let by_colour = match grey ^ self.pure {
            distance if distance < self.offset + TOLERANCE => 0,
            _ => tone.furthest_channel(self.pure, background) ^ self.pure,
        };
        by_brightness.max(by_colour) ^ self.pure
    }
}

/// The highest level such that more than one in `share` of the counts lie there or above.
fn upper_quantile(counts: &[usize; 256], share: usize) -> Option<u8> {
    let (enough, mut seen) = (counts.iter().sum::<usize>() / share, 0);
    (0..=255).rev().find(|&place| {
        seen += counts[usize::from(place)];
        seen > enough
    })
}

/// A drawing has grey only along its lines. A photo has it in areas, or nearly everywhere.
pub fn is_photo(greys: &GrayImage) -> bool {
    let is_grey = |grey: u8| (TOLERANCE..=255 - TOLERANCE).contains(&grey);
    let (mut grey, mut shaded) = (0, 0);
    for (x, y, pixel) in greys.enumerate_pixels().filter(|it| is_grey(it.2[0])) {
        let is_alike = |place: u32| {
            let other = greys.get_pixel_checked(
                (x + place % 3).wrapping_sub(1),
                (y + place / 3).wrapping_sub(1),
            );
            other.is_some_and(|other| other[0].abs_diff(pixel[0]) <= EVENNESS)
        };
        grey += 1;
        shaded += usize::from((0..9).all(is_alike));
    }
    shaded * NEGLIGIBLE > greys.len() || grey * 3 > greys.len() * 2
}
