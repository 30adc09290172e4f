//! Pictures of a few flat colours, such as logos. Each colour becomes black or white as a whole.

use std::cell::Cell;
use std::mem::replace;

use image::{DynamicImage, GrayImage};

use super::tone::{self, Colour, brightness};

const MAX_COLOURS: usize = 10;
const MAX_NOISY_COLOURS: usize = 4;
/// With more greys than this, their shades are the point, as in a test card.
const MAX_GREYS: usize = 3;
/// How far a channel may stray from its colour: in a flat area, and beside an edge in a JPEG.
const EVENNESS: u8 = 3;
const NOISE: u8 = 24;
/// A colour this near to black or white stays so.
const NEARLY_PURE: u8 = 40;
/// Only so many pixels a side are looked at.
const SAMPLE_SIDE: u32 = 400;
/// Only so many of the commonest colours are tried, which bounds the time that a photo takes.
const CANDIDATES: usize = 400;
const BLACK: Colour = [0; 3];
const WHITE: Colour = [255; 3];

pub struct Palette {
    /// Each with the 0 or 255 that it becomes. The first covers the most, and is the paper.
    colours: Vec<(Colour, u8)>,
    /// The results of [`Self::grey`], by the top five bits of each channel.
    known: Vec<Cell<Option<u8>>>,
}

impl Palette {
    /// `None` unless the picture has flat areas of two or more colours, and no shaded ones.
    pub fn of(image: &DynamicImage, background: u8) -> Option<Self> {
        let sample = Sample::of(image, background);
        let mut colours = sample.flat_colours()?;
        // Thin lines and lettering have no flat area, and are mostly of these.
        for pure in [BLACK, WHITE] {
            if !colours.iter().any(|&it| distance(it, pure) <= NOISE) {
                colours.push(pure);
            }
        }
        if !sample.is_made_of(&colours) {
            colours.extend(sample.noisy_colours(&colours)?);
            (colours.len() <= MAX_COLOURS + 2).then_some(())?;
        }
        while colours.len() < MAX_COLOURS + 2
            && let Some(thin) = sample.thin_colour(&colours)
        {
            colours.push(thin);
        }
        Some(Self::new(split(&colours, &sample.borders(&colours))))
    }

    fn new(colours: Vec<(Colour, u8)>) -> Self {
        let known = vec![Cell::new(None); 1 << 15];
        Self { colours, known }
    }

    /// The picture in black and white. `scaled` gives it at its final size, in the greys that it is told.
    pub fn paint(&self, scaled: impl Fn(&dyn Fn(Colour) -> u8) -> GrayImage) -> GrayImage {
        let mut greys = scaled(&|colour| self.grey(colour));
        let (paper, paper_grey) = self.colours[0];
        let like_paper = |&(colour, grey): &(Colour, u8)| {
            let distinct = distance(colour, paper) > NEARLY_PURE;
            (colour, u8::from(distinct && grey == paper_grey) * 255)
        };
        let like_paper = Self::new(self.colours.iter().map(like_paper).collect());
        if like_paper.colours.iter().any(|it| it.1 > 0) {
            let shapes = scaled(&|colour| like_paper.grey(colour));
            restore(&mut greys, &shapes, paper_grey);
        }
        greys
    }

    /// Whether another frame of the animation has the same colours.
    pub fn suits(&self, image: &DynamicImage, background: u8) -> bool {
        let colours: Vec<_> = self.colours.iter().map(|it| it.0).collect();
        Sample::of(image, background).is_made_of(&colours)
    }

    /// A soft edge blends two colours, and becomes the same blend of what they become.
    fn grey(&self, colour: Colour) -> u8 {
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
        let colours: Vec<_> = self.colours.iter().map(|it| it.0).collect();
        let Blend {
            from, to, share, ..
        } = Blend::nearest(colour, &colours);
        let [from, to] = [from, to].map(|it| f32::from(self.colours[it].1));
        (from * (1.0 - share) + to * share).round() as u8
    }
}

/// A mix of two of the colours, by their indices.
struct Blend {
    from: usize,
    to: usize,
    share: f32,
    /// How far it is from the colour that was asked for.
    miss: f32,
}

impl Blend {
    fn nearest(colour: Colour, colours: &[Colour]) -> Self {
        let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let minus = |a: Colour, b: Colour| [0, 1, 2].map(|it| f32::from(a[it]) - f32::from(b[it]));
        let blend = |from: usize, to: usize| {
            let (line, point) = (
                minus(colours[to], colours[from]),
                minus(colour, colours[from]),
            );
            let share = (dot(point, line) / dot(line, line)).clamp(0.0, 1.0);
            let miss = [0, 1, 2].map(|it| point[it] - share * line[it]);
            let miss = dot(miss, miss).sqrt();
            Self {
                from,
                to,
                share,
                miss,
            }
        };
        let pairs = (1..colours.len()).flat_map(|from| (0..from).map(move |to| (from, to)));
        pairs.fold(blend(0, 1), |best, (from, to)| match blend(from, to) {
            other if other.miss < best.miss => other,
            _ => best,
        })
    }
}

/// Of all ways to make each colour black or white, the one that keeps most of the visible borders.
fn split(colours: &[Colour], borders: &[Vec<i64>]) -> Vec<(Colour, u8)> {
    // White on a coloured shape has to turn black if that shape stands on black paper.
    let is_enclosed = |index: usize| {
        index > 0 && borders[index][0] == 0 && borders[index].iter().any(|&length| length > 0)
    };
    let is_white = |way: u32, index: usize| match colours[index] {
        _ if is_enclosed(index) => way >> index & 1 == 1,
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

/// A colour that is used both on ink and on paper would vanish on one. So each of its `shapes` that
/// stands on paper becomes ink.
fn restore(greys: &mut GrayImage, shapes: &GrayImage, paper: u8) {
    let (width, area) = (greys.width() as usize, greys.len());
    let (greys, shapes): (&mut [u8], &[u8]) = (greys, shapes);
    let mut seen = vec![false; area];
    for start in 0..area {
        if shapes[start] < 128 || replace(&mut seen[start], true) {
            continue;
        }
        let (mut shape, mut next, mut outline, mut on_ink) = (vec![start], 0, 0, 0);
        while let Some(&place) = shape.get(next) {
            next += 1;
            for other in around(place, 1, width, area) {
                if shapes[other] < 128 {
                    outline += 1;
                    on_ink += usize::from(greys[other] ^ paper >= 128);
                } else if !replace(&mut seen[other], true) {
                    shape.push(other);
                }
            }
        }
        if on_ink * 8 < outline {
            shape.into_iter().for_each(|place| greys[place] = !paper);
        }
    }
}

/// The places of the pixels `reach` away in the four directions, as far as there are any.
fn around(place: usize, reach: usize, width: usize, area: usize) -> impl Iterator<Item = usize> {
    let (x, down) = (place % width, reach * width);
    let left = (x >= reach).then(|| place - reach);
    let right = (x + reach < width).then_some(place + reach);
    let below = Some(place + down).filter(|&it| it < area);
    [left, right, place.checked_sub(down), below]
        .into_iter()
        .flatten()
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

    fn around(&self, place: usize, reach: usize) -> impl Iterator<Item = usize> {
        around(place, reach, self.width, self.pixels.len())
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
        areas.truncate(CANDIDATES);
        let within = |colour, reach| -> usize {
            let near = areas.iter().filter(|it| distance(it[0], colour) <= reach);
            near.map(|area| area.len()).sum()
        };
        let mut colours = Vec::new();
        for area in &areas {
            if index_of(area[0], &colours).is_some() {
                continue;
            }
            // A gentle gradient has flat places too, but of many near colours.
            let (same, near) = (within(area[0], 2 * EVENNESS), within(area[0], NOISE));
            if same * 4000 > self.pixels.len() && same * 2 > near {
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
        self.other_areas(colours).len() * 50 <= self.pixels.len()
    }

    /// The colours of the other areas, if those are small and not shaded. In a JPEG, no part of
    /// coloured lettering is flat.
    fn noisy_colours(&self, colours: &[Colour]) -> Option<Vec<Colour>> {
        let (mut rest, mut noisy) = (self.other_areas(colours), Vec::<Colour>::new());
        let area = Some(rest.len()).filter(|area| area * 10 <= self.pixels.len())?;
        while rest.len() * 8 > area {
            // Shading would have colours between these.
            let is_distinct = |&new: &Colour| noisy.iter().all(|&it| distance(it, new) > 3 * NOISE);
            let near = |&new: &Colour| {
                rest.iter()
                    .filter(|&&it| distance(it, new) <= NOISE)
                    .count()
            };
            let tried = rest.iter().copied().step_by(rest.len().div_ceil(64));
            let commonest = tried.filter(is_distinct).max_by_key(near)?;
            (noisy.len() < MAX_NOISY_COLOURS).then_some(())?;
            rest.retain(|&it| distance(it, commonest) > NOISE);
            noisy.push(commonest);
        }
        Some(noisy)
    }

    /// The pixels of other colours that lie away from edges.
    fn other_areas(&self, colours: &[Colour]) -> Vec<Colour> {
        let is_other = |&colour| index_of(colour, colours).is_none();
        let other: Vec<_> = self.pixels.iter().map(is_other).collect();
        let in_area = |&place: &usize| {
            let mut near = self.around(place, 1).chain(self.around(place, 2));
            other[place] && near.all(|it| other[it])
        };
        let places = (0..other.len()).filter(in_area);
        places.map(|place| self.pixels[place]).collect()
    }

    /// The colour furthest from every blend of `colours`, if enough pixels are far from them.
    fn thin_colour(&self, colours: &[Colour]) -> Option<Colour> {
        let step = self.pixels.len().div_ceil(20_000);
        let others =
            (self.pixels.iter().step_by(step)).filter(|&&it| index_of(it, colours).is_none());
        let misses = others.map(|&it| (Blend::nearest(it, colours).miss as u32, it));
        let far: Vec<_> = misses.filter(|it| it.0 > NEARLY_PURE.into()).collect();
        let furthest = far.iter().max()?;
        (far.len() * step * 1000 > self.pixels.len()).then_some(furthest.1)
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
