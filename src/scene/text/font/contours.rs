//! Turns the outline of a glyph into pixels of one bit.
//!
//! A pixel is lit if its centre is inside. A stroke that passes between two centres lights the
//! nearer one, which general-purpose rasterizers do not do and without which small letters break up.

use skrifa::outline::OutlinePen;

use crate::frame::Bitmap;
use crate::scene::geometry::Rect;

/// x and y, with y downwards.
type Point = [f32; 2];

/// Straight edges.
#[derive(Default)]
pub struct Contours {
    edges: Vec<[Point; 2]>,
    start: Point,
    end: Point,
}

impl Contours {
    /// The pixels whose centres it may cover, no further than `reach` from the origin.
    pub fn bounds(&self, reach: i64) -> Rect {
        let [(left, right), (top, bottom)] = [0, 1].map(|axis| {
            let values = || self.edges.as_flattened().iter().map(|point| point[axis]);
            let [low, high] = [f32::min, f32::max].map(|it| values().reduce(it).unwrap_or(0.0));
            let pixel = |value: f32| (value as i64).clamp(-reach, reach);
            match (pixel((low - 0.5).ceil()), pixel((high + 0.5).floor())) {
                (first, end) if first < end || low == high => (first, end),
                _ => {
                    let middle = pixel(low.midpoint(high).floor());
                    (middle, middle + 1)
                }
            }
        });
        Rect::between(left, top, right, bottom)
    }

    pub fn fill(&self, area: Rect) -> Bitmap {
        let mut bitmap = Bitmap::blank(area.width as usize, area.height as usize);
        if area.is_empty() {
            return bitmap;
        }
        let (corner, size) = ([area.x, area.y], [area.width, area.height]);
        // Along the rows, and then along the columns for the thin strokes that lie flat.
        for (along, across) in [(0, 1), (1, 0)] {
            for line in 0..size[across] {
                let pixel = |place: f32| {
                    let place = (place as i64).saturating_sub(corner[along]);
                    place.clamp(0, size[along] - 1) as usize
                };
                let at = |place| [(place, line as usize), (line as usize, place)][along];
                for (from, to) in self.spans(along, (corner[across] + line) as f32 + 0.5) {
                    let (first, last) = ((from - 0.5).ceil(), (to - 0.5).floor());
                    let lit = |place| {
                        let (x, y) = at(pixel(place));
                        bitmap.get(x, y)
                    };
                    let (first, last) = match first <= last {
                        true if along == 0 => (first, last),
                        false if !lit(first) && !lit(last) => {
                            let middle = from.midpoint(to).floor();
                            (middle, middle)
                        }
                        _ => continue,
                    };
                    for (x, y) in (pixel(first)..=pixel(last)).map(at) {
                        bitmap.set(x, y, true);
                    }
                }
            }
        }
        bitmap
    }

    /// Where a line along an axis, at `level` on the other, is inside by the non-zero rule.
    fn spans(&self, along: usize, level: f32) -> Vec<(f32, f32)> {
        let crossing = |[from, to]: &[Point; 2]| {
            let (before, after) = (from[1 - along] - level, to[1 - along] - level);
            ((before <= 0.0) != (after <= 0.0)).then(|| {
                let place = from[along] + (to[along] - from[along]) * before / (before - after);
                (place, if before < after { 1 } else { -1 })
            })
        };
        let mut crossings: Vec<_> = self.edges.iter().filter_map(crossing).collect();
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut spans, mut winding, mut start) = (Vec::new(), 0, 0.0);
        for (place, turn) in crossings {
            if winding == 0 {
                start = place;
            }
            winding += turn;
            if winding == 0 && start < place {
                spans.push((start, place));
            }
        }
        spans
    }

    fn line(&mut self, to: Point) {
        self.edges.push([self.end, to]);
        self.end = to;
    }

    /// A Bézier curve, in enough pieces to stay within a small part of a pixel.
    fn curve<const N: usize>(&mut self, controls: [Point; N]) {
        let step = |pair: &[Point]| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
        let length: f32 = controls.windows(2).map(step).sum();
        let pieces = ((3.0 * length.sqrt()) as u8).clamp(2, 48);
        for piece in 1..pieces {
            let (t, mut points) = (f32::from(piece) / f32::from(pieces), controls);
            for index in (1..N).rev().flat_map(|count| 0..count) {
                let (from, to) = (points[index], points[index + 1]);
                points[index] = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * t);
            }
            self.line(points[0]);
        }
        self.line(controls[N - 1]);
    }
}

impl OutlinePen for Contours {
    fn move_to(&mut self, x: f32, y: f32) {
        self.close();
        (self.start, self.end) = ([x, -y], [x, -y]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.line([x, -y]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve([self.end, [x1, -y1], [x, -y]]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve([self.end, [x1, -y1], [x2, -y2], [x, -y]]);
    }

    fn close(&mut self) {
        if self.end != self.start {
            self.line(self.start);
        }
    }
}
