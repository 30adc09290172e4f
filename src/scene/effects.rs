//! The options `blink` and `dim`, and pictures that keep track of them while they are stacked.

use std::iter;

use super::buffer::{self, Buffer};
use super::geometry::Rect;
use super::options::Reader;
use super::raster::Ink;
use super::value::Value;
use crate::frame::{Bitmap, Cell};

/// Of a widget or a surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    blink: Option<Blink>,
    /// Its lit pixels are grey.
    dim: bool,
}

/// What happens for half of the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Blink {
    Hide,
    Invert,
}

impl Effects {
    pub fn read(options: &mut Reader) -> Self {
        let blink = |value: &Value| match value.flag() {
            Ok(blinks) => Ok(blinks.then_some(Blink::Hide)),
            _ if (value.text()).is_ok_and(|word| word.eq_ignore_ascii_case("invert")) => {
                Ok(Some(Blink::Invert))
            }
            _ => Err(value.must_be("yes, no or invert")),
        };
        Self {
            blink: options.get("blink", blink).flatten(),
            dim: options.flag("dim").unwrap_or(false),
        }
    }
}

/// A picture that may blink and have grey pixels. Until it does, it is one buffer.
#[derive(Clone)]
pub struct Phases {
    pub first: Phase,
    /// The other half of a blink. `None` is the same as the first.
    pub second: Option<Phase>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Phase {
    pub lit: Buffer,
    /// The lit pixels that are not grey. `None` is all of them.
    full: Option<Buffer>,
}

impl Phases {
    pub fn new(lit: Buffer) -> Self {
        Self {
            first: Phase { lit, full: None },
            second: None,
        }
    }

    /// As [`Buffer::fill`].
    pub fn fill(&mut self, area: Rect, ink: Ink) {
        for phase in self.iter_mut() {
            phase.lit.fill(area, ink);
            phase.set_tone(area, false);
        }
    }

    /// Draws `tile` at `area`, changing nothing outside `clip`.
    pub fn draw(&mut self, tile: &Buffer, area: Rect, clip: Rect, ink: Ink, effects: Effects) {
        let Effects { blink, dim } = effects;
        if blink.is_some() {
            self.split();
        }
        let clip = clip.intersection(area);
        self.first.draw(tile, area, clip, ink, dim);
        if let Some(second) = self.second.as_mut().filter(|_| blink != Some(Blink::Hide)) {
            second.draw(tile, area, clip, ink, dim);
            if blink == Some(Blink::Invert) {
                second.invert(clip, dim);
            }
        }
    }

    /// Puts a surface's picture on top, with the effects of the surface as a whole.
    pub fn stack(&mut self, layer: &Self, area: Rect, ink: Ink, effects: Effects) {
        if effects != Effects::default() {
            return self.stack(&layer.with(effects), area, ink, Effects::default());
        }
        if layer.second.is_some() {
            self.split();
        }
        self.first.stack(&layer.first, area, ink);
        if let Some(second) = &mut self.second {
            second.stack(layer.second.as_ref().unwrap_or(&layer.first), area, ink);
        }
    }

    /// Drops the buffers that no longer differ, as when what blinked has been covered.
    pub fn simplify(&mut self) {
        for Phase { lit, full } in self.iter_mut() {
            full.take_if(|full| full == lit);
        }
        self.second.take_if(|second| *second == self.first);
    }

    fn with(&self, Effects { blink, dim }: Effects) -> Self {
        let (mut phases, bounds) = (self.clone(), self.first.lit.bounds());
        match blink {
            Some(Blink::Hide) => phases.second = Some(Self::new(self.first.blank()).first),
            Some(Blink::Invert) => phases.split().invert(bounds, false),
            None => {}
        }
        for phase in phases.iter_mut().filter(|_| dim) {
            phase.set_tone(bounds, true);
        }
        phases
    }

    /// Returns the second phase, which from now on can differ from the first.
    fn split(&mut self) -> &mut Phase {
        self.second.get_or_insert_with(|| self.first.clone())
    }

    fn iter_mut(&mut self) -> impl Iterator<Item = &mut Phase> {
        iter::once(&mut self.first).chain(&mut self.second)
    }
}

impl Phase {
    /// The lit pixels that are grey, if it may have any.
    pub fn grey(&self) -> Option<Bitmap> {
        match (&self.lit, &self.full) {
            (Buffer::Pixels(lit), Some(Buffer::Pixels(full))) => Some(lit.without(full)),
            _ => None,
        }
    }

    fn draw(&mut self, tile: &Buffer, area: Rect, clip: Rect, ink: Ink, dim: bool) {
        let corner = (area.x, area.y);
        if dim {
            self.keep_tones();
        }
        if let Some(full) = &mut self.full {
            match (ink, dim) {
                (Ink::Opaque, true) => full.fill(clip, Ink::Off),
                (Ink::Flip, true) => full.paste(tile, corner, clip, Ink::Off),
                // A grey pixel is flipped off like any lit one, so a label shows on a dim bar.
                (Ink::Flip, false) => {
                    let mut turned_on = tile.clone();
                    turned_on.paste(&self.lit, (-area.x, -area.y), tile.bounds(), Ink::Off);
                    full.paste(tile, corner, clip, Ink::Off);
                    full.paste(&turned_on, corner, clip, Ink::On);
                }
                (Ink::On, true) => {}
                _ => full.paste(tile, corner, clip, ink),
            }
        }
        self.lit.paste(tile, corner, clip, ink);
    }

    /// Under a transparent layer, the brighter of two pixels shows.
    fn stack(&mut self, layer: &Self, area: Rect, ink: Ink) {
        let corner = (area.x, area.y);
        if layer.full.is_some() {
            self.keep_tones();
        }
        if let Some(full) = &mut self.full {
            full.paste(layer.full.as_ref().unwrap_or(&layer.lit), corner, area, ink);
        }
        self.lit.paste(&layer.lit, corner, area, ink);
    }

    fn invert(&mut self, area: Rect, dim: bool) {
        match &mut self.lit {
            Buffer::Pixels(_) => self.lit.fill(area, Ink::Flip),
            Buffer::Cells(grid) => {
                let before = grid.clone();
                let inverted = |column, row| before.get(column, row).map(Cell::inverted);
                grid.edit(buffer::in_cells(area), inverted);
            }
        }
        self.set_tone(area, dim);
    }

    /// Makes all the lit pixels of `area` grey, or none.
    fn set_tone(&mut self, area: Rect, dim: bool) {
        if dim {
            self.keep_tones();
        }
        match &mut self.full {
            Some(full) if dim => full.fill(area, Ink::Off),
            Some(full) => full.paste(&self.lit, (0, 0), area, Ink::Opaque),
            None => {}
        }
    }

    /// Cells have no grey.
    fn keep_tones(&mut self) {
        if self.full.is_none() && matches!(self.lit, Buffer::Pixels(_)) {
            self.full = Some(self.lit.clone());
        }
    }

    fn blank(&self) -> Buffer {
        self.lit.blank_like(self.lit.bounds())
    }
}
