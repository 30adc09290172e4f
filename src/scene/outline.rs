//! The icons as shapes, which stay smooth at any size.
//!
//! A line of `outlines.txt` is a name and its shapes, on a square of 24 units. A `-` erases.
//!
//! | shape | numbers |
//! |---|---|
//! | `box` | left, top, right, bottom, and optionally the radius of its corners |
//! | `disc` | x, y, radius |
//! | `polygon` | x and y of each corner |
//! | `line` | width, then x and y of each point |
//! | `arc` | width, x, y, radius, and two angles in degrees clockwise from the top |

use super::geometry::Rect;
use super::raster::{self, Ink};
use crate::frame::Bitmap;

const UNITS: f32 = 24.0;
/// Degrees between the corners that stand for a curve.
const CURVE_STEP: f32 = 7.5;

type Point = [f32; 2];

pub struct Outline(Vec<(Vec<Point>, Ink)>);

impl Outline {
    pub fn named(name: &str) -> Option<Self> {
        let mut lines = include_str!("outlines.txt").lines();
        let shapes = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
        let mut all = Vec::new();
        for shape in shapes.split(';').map(str::trim) {
            let ink = if shape.starts_with('-') {
                Ink::Off
            } else {
                Ink::On
            };
            let mut words = shape.trim_start_matches('-').split(' ');
            let kind = words.next()?;
            let numbers: Vec<_> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
            all.extend(polygons(kind, &numbers)?.into_iter().map(|it| (it, ink)));
        }
        Some(Self(all))
    }

    pub fn draw(&self, side: usize) -> Bitmap {
        let mut bitmap = Bitmap::blank(side, side);
        for (corners, ink) in &self.0 {
            let scaled = corners
                .iter()
                .map(|it| it.map(|units| units * side as f32 / UNITS));
            fill(&mut bitmap, &scaled.collect::<Vec<_>>(), *ink);
        }
        bitmap
    }
}

fn polygons(kind: &str, numbers: &[f32]) -> Option<Vec<Vec<Point>>> {
    Some(match (kind, numbers) {
        ("box", &[left, top, right, bottom, ref radius @ ..]) => {
            let radius = radius.first().copied().unwrap_or(0.0);
            let [left, top, right, bottom] =
                [left + radius, top + radius, right - radius, bottom - radius];
            let centres = [[right, top], [right, bottom], [left, bottom], [left, top]];
            let corners = centres.into_iter().zip([0.0, 90.0, 180.0, 270.0]);
            vec![
                corners
                    .flat_map(|(centre, from)| curve(centre, radius, from, from + 90.0))
                    .collect(),
            ]
        }
        ("disc", &[x, y, radius]) => vec![curve([x, y], radius, 0.0, 360.0).collect()],
        ("polygon", corners) => vec![corners.as_chunks().0.to_vec()],
        ("line", &[width, ref points @ ..]) => {
            let segment = |pair: &[Point]| {
                let (start, end) = (pair[0], pair[1]);
                let heading = (end[0] - start[0]).atan2(start[1] - end[1]).to_degrees();
                cap(end, width, heading)
                    .chain(cap(start, width, heading + 180.0))
                    .collect()
            };
            points.as_chunks().0.windows(2).map(segment).collect()
        }
        ("arc", &[width, x, y, radius, from, to]) => {
            let end = |angle| on_circle([x, y], radius, angle);
            let band = curve([x, y], radius + width / 2.0, from, to)
                .chain(cap(end(to), width, to + 90.0))
                .chain(curve([x, y], radius - width / 2.0, to, from))
                .chain(cap(end(from), width, from - 90.0));
            vec![band.collect()]
        }
        _ => return None,
    })
}

/// The round end of a line that points towards `heading`.
fn cap(end: Point, width: f32, heading: f32) -> impl Iterator<Item = Point> {
    curve(end, width / 2.0, heading - 90.0, heading + 90.0)
}

fn curve(centre: Point, radius: f32, from: f32, to: f32) -> impl Iterator<Item = Point> {
    let steps = ((to - from).abs() / CURVE_STEP).round().max(1.0);
    (0..=steps as u32)
        .map(move |step| on_circle(centre, radius, from + (to - from) * step as f32 / steps))
}

fn on_circle([x, y]: Point, radius: f32, angle: f32) -> Point {
    let (sine, cosine) = angle.to_radians().sin_cos();
    [x + radius * sine, y - radius * cosine]
}

/// Inks the pixels whose centres lie in the polygon.
fn fill(bitmap: &mut Bitmap, corners: &[Point], ink: Ink) {
    // A centre on an edge counts on either side, whatever the rounding, so symmetry is kept.
    const SLACK: f32 = 0.01;
    let mut crossings = Vec::new();
    for row in 0..bitmap.height() {
        let y = row as f32
            + 0.5
            + if 2 * row < bitmap.height() {
                SLACK
            } else {
                -SLACK
            };
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let crossed = edges.filter(|(from, to)| (from[1] < y) != (to[1] < y));
        crossings.clear();
        crossings.extend(crossed.map(|([x0, y0], [x1, y1])| x0 + (x1 - x0) * (y - y0) / (y1 - y0)));
        crossings.sort_unstable_by(f32::total_cmp);
        for [left, right] in crossings.as_chunks().0 {
            let [left, right] = [left - SLACK, right + SLACK].map(|x| x.round() as i64);
            raster::fill(
                bitmap,
                Rect::between(left, row as i64, right, row as i64 + 1),
                ink,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::icons::ICONS;

    fn drawn(name: &str, side: usize) -> Bitmap {
        Outline::named(name).expect(name).draw(side)
    }

    #[test]
    fn every_icon_has_an_outline_of_its_own() {
        let all: Vec<_> = ICONS.iter().map(|icon| drawn(icon.name, 22)).collect();
        for (index, icon) in ICONS.iter().enumerate() {
            assert!(all[index].to_art().concat().contains('#'), "{}", icon.name);
            assert!(!all[..index].contains(&all[index]), "{}", icon.name);
        }
    }

    #[test]
    fn a_large_disc_is_within_a_pixel_of_a_circle() {
        let disc = drawn("record", 240);
        for (x, y) in (0..240).flat_map(|x| (0..240).map(move |y| (x, y))) {
            let beyond = (x as f32 - 119.5).hypot(y as f32 - 119.5) - 95.0;
            assert!(beyond.abs() < 0.5 || disc.get(x, y) == (beyond < 0.0));
        }
    }

    #[test]
    fn a_symmetric_icon_is_symmetric_at_every_size() {
        for name in ["arrow-up", "checkbox-off", "pause", "home", "ethernet"] {
            for side in 22..64 {
                let icon = drawn(name, side);
                let mirrored = Bitmap::from_fn(side, side, |x, y| icon.get(side - 1 - x, y));
                assert_eq!(icon, mirrored, "{name}");
            }
        }
    }
}
