//! Joins the bands of neighbouring columns into regions, so that a large letter or a bar gets
//! one tone all over.

use std::ops::Range;

use super::bands::{Band, MAX_BAR_HEIGHT, is_bright};
use super::cell::{Colour, WIDTH, alike, distance};

/// The widest stroke of a letter, in pixels. Anything thicker is a flat area.
const MAX_STROKE: usize = 48;
/// Large text differs from its page by at least this. A tinted panel differs by less.
const MIN_SHAPE_CONTRAST: u8 = 64;

/// A band's column, and its index in that column.
type Place = (usize, usize);

/// There is one for each band, and a union-find root holds the totals of all that are joined.
#[derive(Clone)]
struct Region {
    parent: usize,
    rows: Range<usize>,
    columns: Range<usize>,
    highest: Place,
    lowest: Place,
    area: usize,
    perimeter: usize,
    /// The part of the area that its own columns take for a hidden bar.
    bar_area: usize,
    inverted: bool,
}

#[derive(Default)]
pub struct Regions {
    regions: Vec<Region>,
    /// The index of each column's first region.
    starts: Vec<usize>,
    /// Each shape's top row, its region, and the band above it.
    shapes: Vec<(usize, usize, Place)>,
}

impl Regions {
    /// Takes the bands of each column, and the background at a column and row.
    pub fn find(
        &mut self,
        columns: &[Vec<Band>],
        colour: impl Fn(usize, usize) -> Option<Colour>,
        threshold: u8,
    ) {
        self.regions.clear();
        self.starts.clear();
        for (x, bands) in columns.iter().enumerate() {
            self.add_column(x, bands);
            if x > 0 {
                let is_joined = |y| {
                    let pair = colour(x - 1, y).zip(colour(x, y));
                    pair.is_some_and(|(left, right)| alike(left, right))
                };
                self.join_column(x, &columns[x - 1], bands, is_joined);
            }
        }
        self.shapes.clear();
        for (index, region) in self.regions.iter_mut().enumerate() {
            if region.parent == index {
                region.inverted =
                    region.rows.len() <= MAX_BAR_HEIGHT && 2 * region.bar_area > region.area;
                if let Some(outer) = region.band_around(columns, threshold) {
                    self.shapes.push((region.rows.start, index, outer));
                }
            }
        }
        // From the top down, so that a letter is decided before the holes in it.
        self.shapes.sort_unstable();
        for shape in 0..self.shapes.len() {
            let (_, index, outer) = self.shapes[shape];
            self.regions[index].inverted = !self.is_inverted(outer);
        }
    }

    /// Whether the band at `place` takes the opposite of the tone that the threshold gives it.
    pub fn is_inverted(&mut self, place: Place) -> bool {
        let root = self.root(place);
        self.regions[root].inverted
    }

    fn add_column(&mut self, x: usize, bands: &[Band]) {
        let start = self.regions.len();
        self.starts.push(start);
        let regions = bands.iter().enumerate().map(|(index, band)| Region {
            parent: start + index,
            rows: band.rows.clone(),
            columns: x..x + 1,
            highest: (x, index),
            lowest: (x, index),
            area: band.rows.len() * WIDTH,
            perimeter: 2 * (band.rows.len() + WIDTH),
            bar_area: band.rows.len() * WIDTH * usize::from(band.is_hidden_bar),
            inverted: false,
        });
        self.regions.extend(regions);
    }

    /// Joins the bands of column `x` to those on their left.
    fn join_column(
        &mut self,
        x: usize,
        left: &[Band],
        right: &[Band],
        is_joined: impl Fn(usize) -> bool,
    ) {
        let (mut l, mut r) = (0, 0);
        while let (Some(a), Some(b)) = (left.get(l), right.get(r)) {
            let shared = a.rows.start.max(b.rows.start)..a.rows.end.min(b.rows.end);
            if !shared.is_empty() && is_joined(shared.start) {
                self.join((x - 1, l), (x, r), shared.len());
            }
            if a.rows.end <= b.rows.end {
                l += 1;
            } else {
                r += 1;
            }
        }
    }

    fn join(&mut self, a: Place, b: Place, shared_rows: usize) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            self.regions[b].parent = a;
            let other = self.regions[b].clone();
            self.regions[a].include(&other);
        }
        self.regions[a].perimeter -= 2 * shared_rows;
    }

    fn root(&mut self, (x, band): Place) -> usize {
        let mut index = self.starts[x] + band;
        while self.regions[index].parent != index {
            let grandparent = self.regions[self.regions[index].parent].parent;
            self.regions[index].parent = grandparent;
            index = grandparent;
        }
        index
    }
}

impl Region {
    fn include(&mut self, other: &Self) {
        if other.rows.start < self.rows.start {
            (self.rows.start, self.highest) = (other.rows.start, other.highest);
        }
        if other.rows.end > self.rows.end {
            (self.rows.end, self.lowest) = (other.rows.end, other.lowest);
        }
        self.columns.start = self.columns.start.min(other.columns.start);
        self.columns.end = self.columns.end.max(other.columns.end);
        self.area += other.area;
        self.bar_area += other.bar_area;
        self.perimeter += other.perimeter;
    }

    /// Whether it runs across the screen or in from its side, as the page between two bars does.
    fn is_strip(&self, screen_columns: usize) -> bool {
        let Range { start, end } = self.columns;
        let bounds = self.columns.len() * WIDTH * self.rows.len();
        let is_wide_box = 2 * (end - start) > screen_columns && 8 * self.area > 7 * bounds;
        end - start == screen_columns || is_wide_box && (start == 0 || end == screen_columns)
    }

    /// The band above, if this is a shape that the threshold would lose in the colour around it.
    fn band_around(&self, columns: &[Vec<Band>], threshold: u8) -> Option<Place> {
        // A stroke's width is twice its area over its perimeter.
        if self.is_strip(columns.len()) || 2 * self.area > MAX_STROKE * self.perimeter {
            return None;
        }
        let ((x, first), (lowest_x, last)) = (self.highest, self.lowest);
        // A single row is an antialiased edge.
        let is_solid = |band: &Band| band.rows.len() > 1;
        let above = columns[x][..first].iter().rposition(is_solid)?;
        let below = (columns[lowest_x][last + 1..].iter()).find(|band| is_solid(band))?;
        let hides = |around: Colour, own: Colour| {
            is_bright(around, threshold) == is_bright(own, threshold)
                && distance(around, own) >= MIN_SHAPE_CONTRAST
        };
        (hides(columns[x][above].bottom, columns[x][first].top)
            && hides(below.top, columns[lowest_x][last].bottom))
        .then_some((x, above))
    }
}
