//! Pictures of a few flat colours, such as logos. Each colour becomes black or white as a whole.

use std::cell::Cell;

use image::DynamicImage;

use super::tone::{self, Colour, brightness};

const MAX_COLOURS: usize = 10;
/// With more greys than this, their shades are the point, as in a test card.
const MAX_GREYS: usize = 3;
/// How far a channel may stray from its colour: in a flat area, and beside an edge in a JPEG.
const EVENNESS: u8 = 3;
const NOISE: u8 = 24;
/// A colour this near to black or white stays so.
const NEARLY_PURE: u8 = 40;
/// Only so many pixels a side are looked at.
const SAMPLE_SIDE: u32 = 400;
const BLACK: Colour = [0; 3];
const WHITE: Colour = [255; 3];

pub struct Palette {
    /// Each with the 0 or 255 that it becomes.
    colours: Vec<(Colour, u8)>,
    /// The results of [`Self::grey`], by the top five bits of each channel.
    known: Vec<Cell<Option<u8>>>,
}

impl Palette {
    /// `None` unless the picture has flat areas of two or more colours, and no shaded ones.
    pub fn of(image: &DynamicImage, background: u8) -> Option<Self> {
        let sample = Sample::of(image, background);
        let mut colours = sample.flat_colours()?;
        // Thin lines and lettering have no flat area.
        for pure in [BLACK, WHITE] {
            if !colours.iter().any(|&it| distance(it, pure) <= NOISE) {
                colours.push(pure);
            }
        }
        sample.is_made_of(&colours).then(|| Self {
            colours: split(&colours, &sample.borders(&colours)),
            known: vec![Cell::new(None); 1 << 15],
        })
    }

    /// Whether another frame of the animation has the same colours.
    pub fn suits(&self, image: &DynamicImage, background: u8) -> bool {
        let colours: Vec<_> = self.colours.iter().map(|it| it.0).collect();
        Sample::of(image, background).is_made_of(&colours)
    }

    /// A soft edge blends two colours, and becomes the same blend of what they become.
    pub fn grey(&self, colour: Colour) -> u8 {
        let place = (colour.iter()).fold(0, |place, &it| place << 5 | usize::from(it >> 3));
        let known = &self.known[place];
        let grey = known.get().unwrap_or_else(|| self.unblend(colour));
        known.set(Some(grey));
        grey
    }

    fn unblend(&self, colour: Colour) -> u8 {
        let nearest = self.colours.iter().min_by_key(|it| distance(it.0, colour));
        if let Some(&(_, grey)) = nearest.filter(|it| distance(it.0, colour) <= NOISE / 2) {
            return grey;
        }
        let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let minus = |a: Colour, b: Colour| [0, 1, 2].map(|it| f32::from(a[it]) - f32::from(b[it]));
        let (mut least, mut grey) = (f32::MAX, 0.0);
        for (index, &(from, first)) in self.colours.iter().enumerate() {
            for &(to, second) in &self.colours[..index] {
                let (line, point) = (minus(to, from), minus(colour, from));
                let share = (dot(point, line) / dot(line, line)).clamp(0.0, 1.0);
                let miss = [0, 1, 2].map(|it| point[it] - share * line[it]);
                if dot(miss, miss) < least {
                    least = dot(miss, miss);
                    grey = f32::from(first) * (1.0 - share) + f32::from(second) * share;
                }
            }
        }
        grey.round() as u8
    }
}

/// Of all ways to make each colour black or white, the one that keeps most of the visible borders.
fn split(colours: &[Colour], borders: &[Vec<i64>]) -> Vec<(Colour, u8)> {
    let is_white = |way: u32, index: usize| match colours[index] {
        colour if distance(colour, WHITE) <= NEARLY_PURE => true,
        colour if distance(colour, BLACK) <= NEARLY_PURE => false,
        _ => way >> index & 1 == 1,
    };
    let worth = |&way: &u32| -> i64 {
        let indices = 0..colours.len();
        let (whites, blacks): (Vec<_>, Vec<_>) = indices.partition(|&it| is_white(way, it));
        let kept = |white: usize, black: usize| {
            let [light, dark] = [white, black].map(|it| i64::from(brightness(colours[it])));
            // A border counts for more if its brighter side is the white one.
            let contrast = 2 * i64::from(distance(colours[white], colours[black])) + light - dark;
            borders[white][black] * contrast
        };
        let each = whites
            .iter()
            .flat_map(|&white| blacks.iter().map(move |&black| (white, black)));
        each.map(|(white, black)| kept(white, black)).sum()
    };
    let best = (0..1 << colours.len()).max_by_key(worth).unwrap_or(0);
    let greys = (0..).map(|index| u8::from(is_white(best, index)) * 255);
    colours.iter().copied().zip(greys).collect()
}

fn distance(a: Colour, b: Colour) -> u8 {
    (a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1]))).max(a[2].abs_diff(b[2]))
}

fn index_of(colour: Colour, colours: &[Colour]) -> Option<usize> {
    colours.iter().position(|&it| distance(it, colour) <= NOISE)
}

/// Single pixels on a grid, since averaging them would make new colours.
struct Sample {
    pixels: Vec<Colour>,
    width: usize,
}

impl Sample {
    fn of(image: &DynamicImage, background: u8) -> Self {
        let step = image.width().max(image.height()).div_ceil(SAMPLE_SIDE) as usize;
        let mut pixels = Vec::new();
        tone::for_rows(image, step, |_, tones| {
            pixels.extend(tones.iter().step_by(step).map(|it| it.colour(background)));
        });
        let width = (image.width() as usize).div_ceil(step);
        Self { pixels, width }
    }

    /// The places of the pixels `reach` away in the four directions, as far as there are any.
    fn around(&self, place: usize, reach: usize) -> impl Iterator<Item = usize> {
        let (x, down) = (place % self.width, reach * self.width);
        let left = (x >= reach).then(|| place - reach);
        let right = (x + reach < self.width).then_some(place + reach);
        let below = Some(place + down).filter(|&it| it < self.pixels.len());
        [left, right, place.checked_sub(down), below]
            .into_iter()
            .flatten()
    }

    fn flat_colours(&self) -> Option<Vec<Colour>> {
        let is_flat = |&(place, &colour): &(usize, &Colour)| {
            (self.around(place, 1)).all(|it| distance(self.pixels[it], colour) <= EVENNESS)
        };
        let flat = self.pixels.iter().enumerate().filter(is_flat);
        let mut flat: Vec<Colour> = flat.map(|it| *it.1).collect();
        flat.sort_unstable();
        let mut areas: Vec<_> = flat.chunk_by(PartialEq::eq).collect();
        areas.sort_by_key(|area| std::cmp::Reverse(area.len()));
        let within = |colour, reach| -> usize {
            let near = areas.iter().filter(|it| distance(it[0], colour) <= reach);
            near.map(|area| area.len()).sum()
        };
        let mut colours = Vec::new();
        let large = |area: &&&[Colour]| area.len() * 2000 > self.pixels.len();
        for area in areas.iter().take_while(large) {
            // A gentle gradient has flat places too, but of many near colours.
            if index_of(area[0], &colours).is_none()
                && within(area[0], EVENNESS) * 5 > within(area[0], NOISE) * 3
            {
                colours.push(area[0]);
            }
        }
        let is_grey = |&&it: &&Colour| {
            distance(it, [it[1]; 3]) <= NOISE / 2
                && distance(it, BLACK).min(distance(it, WHITE)) > NEARLY_PURE
        };
        let are_few = (2..=MAX_COLOURS).contains(&colours.len())
            && colours.iter().filter(is_grey).count() <= MAX_GREYS;
        are_few.then_some(colours)
    }

    /// Whether other colours occur only along edges.
    fn is_made_of(&self, colours: &[Colour]) -> bool {
        let is_other = |&colour| index_of(colour, colours).is_none();
        let other: Vec<_> = self.pixels.iter().map(is_other).collect();
        let in_area = |&place: &usize| {
            let mut near = self.around(place, 1).chain(self.around(place, 2));
            other[place] && near.all(|it| other[it])
        };
        (0..other.len()).filter(in_area).count() * 100 <= other.len()
    }

    /// For each two colours, the length along which they meet.
    fn borders(&self, colours: &[Colour]) -> Vec<Vec<i64>> {
        let indices: Vec<_> = self
            .pixels
            .iter()
            .map(|&it| index_of(it, colours))
            .collect();
        let mut borders = vec![vec![0; colours.len()]; colours.len()];
        for (place, &own) in indices.iter().enumerate() {
            // Across a soft edge, if there is one.
            let right = indices[place + 1..]
                .iter()
                .take(self.width - 1 - place % self.width);
            let below = indices.iter().skip(place + self.width).step_by(self.width);
            for other in [
                right.take(4).flatten().next(),
                below.take(4).flatten().next(),
            ] {
                if let (Some(own), Some(&other)) = (own, other) {
                    borders[own][other] += 1;
                    borders[other][own] += 1;
                }
            }
        }
        borders
    }
}
