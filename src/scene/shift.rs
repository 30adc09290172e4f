//! Moves the picture by a pixel every few minutes, so that an OLED wears evenly.
//!
//! It moves only into rows and columns that are unlit, so no pixel is lost and clients keep the
//! whole glass.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use super::geometry::Rect;
use super::raster::{self, Ink};
use super::{Now, Scene};
use crate::frame::{Bitmap, Effect, Frame, Picture};

const INTERVAL: Duration = Duration::from_secs(3 * 60);
/// The farthest that the picture goes in each direction, in pixels.
const REACH: i64 = 2;

#[derive(Default)]
pub struct Shift {
    x: Axis,
    y: Axis,
    /// `None` until there is something to move.
    pub next_move: Option<Instant>,
}

#[derive(Default)]
struct Axis {
    offset: i64,
    backwards: bool,
}

impl Shift {
    fn advance(&mut self, frame: &mut Frame, now: Instant) {
        let is_waiting = self.next_move.is_some_and(|next| now < next);
        if is_waiting && (self.x.offset, self.y.offset) == (0, 0) {
            return;
        }
        let narrowest = (bitmaps(frame).filter_map(|bitmap| margins(bitmap)))
            .reduce(|a, b| std::array::from_fn(|side| a[side].min(b[side])));
        let Some(narrowest) = narrowest else {
            if !is_waiting {
                *self = Self::default();
            }
            return;
        };
        let [left, top, right, bottom] = narrowest.map(|margin| REACH.min(margin as i64));
        let (columns, rows) = (-left..=right, -top..=bottom);
        // It does not return when there is room again, or text that scrolls past an edge would
        // shake the whole picture.
        self.x.retreat(&columns);
        self.y.retreat(&rows);
        if !is_waiting && self.next_move.replace(now + INTERVAL).is_some() {
            self.step(&columns, &rows);
        }
    }

    /// Goes along a row, and at its end to the next row. An axis that is blocked turns round, and
    /// so gets a second try.
    fn step(&mut self, columns: &RangeInclusive<i64>, rows: &RangeInclusive<i64>) {
        if !(self.x.advance(columns) || self.y.advance(rows) || self.y.advance(rows)) {
            self.x.advance(columns);
        }
    }
}

impl Axis {
    fn retreat(&mut self, room: &RangeInclusive<i64>) {
        self.offset = self.offset.clamp(*room.start(), *room.end());
    }

    /// Moves on by a pixel, or else turns round and returns false.
    fn advance(&mut self, room: &RangeInclusive<i64>) -> bool {
        let next = self.offset + if self.backwards { -1 } else { 1 };
        let fits = room.contains(&next);
        if fits {
            self.offset = next;
        } else {
            self.backwards = !self.backwards;
        }
        fits
    }
}

impl Scene {
    pub(super) fn shift_frame(&mut self, frame: &mut Frame, now: &Now) {
        if self.panel.pixel_shift {
            self.shift.advance(frame, now.instant);
            move_by(frame, (self.shift.x.offset, self.shift.y.offset));
        } else {
            self.shift = Shift::default();
        }
    }

    /// The last frame, back where clients drew it.
    pub fn unshifted(&self, mut frame: Frame) -> Frame {
        move_by(&mut frame, (-self.shift.x.offset, -self.shift.y.offset));
        frame
    }
}

/// Everything in a frame that must move together.
fn bitmaps(frame: &mut Frame) -> impl Iterator<Item = &mut Bitmap> {
    let pixels = match &mut frame.picture {
        Picture::Pixels(pixels) => Some(pixels),
        Picture::Cells(_) => None,
    };
    let effect = match &mut frame.effect {
        Some(Effect::Blink(Picture::Pixels(pixels)) | Effect::HalfTone(pixels)) => Some(pixels),
        Some(Effect::Blink(Picture::Cells(_))) | None => None,
    };
    pixels.into_iter().chain(effect)
}

fn move_by(frame: &mut Frame, offset: (i64, i64)) {
    for bitmap in bitmaps(frame).filter(|_| offset != (0, 0)) {
        let mut moved = Bitmap::blank(bitmap.width(), bitmap.height());
        raster::blit(&mut moved, bitmap, offset, Rect::of(bitmap), Ink::On);
        *bitmap = moved;
    }
}

/// The unlit columns or rows at the left, top, right and bottom. `None` if nothing is lit.
fn margins(picture: &Bitmap) -> Option<[usize; 4]> {
    let is_lit = |&y: &usize| picture.row(y).iter().any(|&byte| byte != 0);
    let top = (0..picture.height()).find(is_lit)?;
    let bottom = (0..picture.height()).rfind(is_lit)?;
    let mut columns = vec![0_u8; picture.stride()];
    for y in top..=bottom {
        (columns.iter_mut().zip(picture.row(y))).for_each(|(all, byte)| *all |= byte);
    }
    let is_lit = |&x: &usize| columns[x / 8] & (0x80_u8 >> (x % 8)) != 0;
    let left = (0..picture.width()).find(is_lit)?;
    let right = (0..picture.width()).rfind(is_lit)?;
    let (last_x, last_y) = (picture.width() - 1, picture.height() - 1);
    Some([left, top, last_x - right, last_y - bottom])
}
