//! The pixel shift.

use std::collections::BTreeSet;

use super::fixture::*;
use crate::frame::{Bitmap, Effect, Frame, Picture};
use crate::scene::Error;

const INTERVAL: u64 = 180_000;

fn lit(picture: &Bitmap) -> Vec<(i64, i64)> {
    let all = (0..picture.height()).flat_map(|y| (0..picture.width()).map(move |x| (x, y)));
    let lit = all.filter(|&(x, y)| picture.get(x, y));
    lit.map(|(x, y)| (x as i64, y as i64)).collect()
}

impl Fixture {
    /// Mirrors these pixels, and returns how far they are shifted. All must be there, and a
    /// snapshot must have them in their own places.
    fn offset_of(&mut self, dots: &[(usize, usize)]) -> (i64, i64) {
        let (width, height) = self.scene.size();
        let drawn = Bitmap::from_fn(width, height, |x, y| dots.contains(&(x, y)));
        self.scene.set_mirror(Some(drawn.clone()), &self.now);
        let shown = self.bitmap();
        let (before, after) = (lit(&drawn), lit(&shown));
        let (dx, dy) = (after[0].0 - before[0].0, after[0].1 - before[0].1);
        let moved = before.iter().map(|(x, y)| (x + dx, y + dy));
        assert_eq!(after, Vec::from_iter(moved));
        let snapshot = self.scene.unshifted(Picture::Pixels(shown).into());
        assert_eq!(snapshot.picture, Picture::Pixels(drawn));
        (dx, dy)
    }
}

#[test]
fn the_picture_visits_every_place_that_its_margins_allow_a_pixel_at_a_time() {
    for (dots, columns, rows) in [
        ([(9, 9), (99, 50)], -2..=2, -2..=2),
        ([(0, 0), (99, 50)], 0..=2, 0..=2),
        ([(1, 9), (126, 63)], -1..=1, -2..=0),
        ([(0, 9), (127, 50)], 0..=0, -2..=2),
        ([(9, 0), (99, 63)], -2..=2, 0..=0),
        ([(0, 0), (127, 63)], 0..=0, 0..=0),
    ] {
        let mut it = Fixture::oled();
        let mut path = vec![it.offset_of(&dots)];
        for _ in 0..45 {
            assert_eq!(it.sleeps_for(), Some(INTERVAL.into()));
            it.wait(INTERVAL);
            path.push(it.offset_of(&dots));
        }
        let places: BTreeSet<_> =
            (columns.flat_map(|x| rows.clone().map(move |y| (x, y)))).collect();
        let stride = u64::from(places.len() > 1);
        for step in path.windows(2) {
            let distance = step[0].0.abs_diff(step[1].0) + step[0].1.abs_diff(step[1].1);
            assert_eq!(distance, stride, "{path:?}");
        }
        assert_eq!(path[0], (0, 0));
        assert_eq!(BTreeSet::from_iter(path), places);
    }
}

#[test]
fn the_picture_gives_way_at_an_edge_and_does_not_shake() {
    let mut it = Fixture::oled();
    for x in 0..=2 {
        assert_eq!(it.offset_of(&[(9, 9)]), (x, 0));
        it.wait(INTERVAL - 1);
        assert_eq!(it.offset_of(&[(10, 9)]), (x, 0));
        it.wait(u64::from(x < 2));
    }
    assert_eq!(it.offset_of(&[(9, 9), (126, 9)]), (1, 0));
    assert_eq!(it.offset_of(&[(9, 9), (127, 9)]), (0, 0));
    assert_eq!(it.offset_of(&[(9, 9)]), (0, 0));
}

#[test]
fn a_move_is_no_activity_and_nothing_wakes_for_an_empty_or_blanked_glass() {
    let mut it = Fixture::oled();
    it.panel("idle_timeout=4min").unwrap();
    assert_eq!(it.sleeps_for(), Some(240_000));
    it.wait(10 * INTERVAL);
    assert_eq!(it.offset_of(&[(9, 9)]), (0, 0));
    let revision = it.scene.revision();
    it.wait(INTERVAL);
    assert_eq!(it.offset_of(&[(9, 9)]), (1, 0));
    it.wait(60_000);
    assert!(it.frame().controls.blanked);
    assert_eq!((it.sleeps_for(), it.scene.revision()), (None, revision));
}

#[test]
fn any_graphic_panel_shifts_on_request() {
    let mut it = Fixture::pixels(61, 30);
    it.offset_of(&[(59, 9)]);
    assert_eq!(it.sleeps_for(), None);
    it.panel("pixel_shift=yes").unwrap();
    for offset in [(0, 0), (1, 0), (1, 1)] {
        assert_eq!(it.offset_of(&[(59, 9)]), offset);
        it.wait(INTERVAL);
    }
    it.panel("pixel_shift=no").unwrap();
    assert_eq!((it.offset_of(&[(59, 9)]), it.sleeps_for()), ((0, 0), None));
    let refused = Fixture::cells().panel("pixel_shift=yes");
    assert!(matches!(refused, Err(Error::Unsupported(_))));
}

#[test]
fn both_pictures_of_a_blinking_frame_move_together_within_the_narrower_margin() {
    let dot = |at| Picture::Pixels(Bitmap::from_fn(128, 64, |x, y| (x, y) == at));
    let blinking = |first, second| Frame {
        effect: Some(Effect::Blink(dot(second))),
        ..Frame::from(dot(first))
    };
    let mut it = Fixture::oled();
    for (left, down) in [(0, 0), (0, 1), (1, 1), (2, 1), (2, 2)] {
        let mut frame = blinking((9, 9), (127, 9));
        it.scene.shift_frame(&mut frame, &it.now);
        assert_eq!(
            frame,
            blinking((9 - left, 9 + down), (127 - left, 9 + down))
        );
        it.wait(INTERVAL);
    }
}
