//! The surfaces of a display: stacking order, and the rotation of full-screen surfaces.

use std::collections::BTreeMap;
use std::time::Instant;

use super::composite::Composite;
use super::context::RenderContext;
use super::geometry::Rect;
use super::now::Now;
use super::surface::{Owner, Surface};

/// Never used twice, and higher for a newer surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SurfaceId(pub u64);

/// Higher is on top: the priority, and then the newest surface that asks for focus.
type Rank = (i64, Option<SurfaceId>);

pub fn rank(id: SurfaceId, surface: &Surface) -> Rank {
    (surface.layout.priority, surface.layout.focus.then_some(id))
}

#[derive(Default)]
pub struct Stack {
    surfaces: BTreeMap<SurfaceId, Surface>,
    last_id: u64,
    /// The full-screen surface being shown, and since when.
    turn: Option<(SurfaceId, Instant)>,
}

/// What can be seen, from the bottom up.
pub struct Layers {
    pub below_status: Vec<SurfaceId>,
    pub status: bool,
    pub above_status: Vec<SurfaceId>,
    pub next_turn: Option<Instant>,
    /// The turn has passed to another surface, in a rotation that will stop.
    pub lasting_turn: bool,
}

impl Stack {
    pub fn get(&self, id: SurfaceId) -> Option<&Surface> {
        self.surfaces.get(&id)
    }

    pub fn get_mut(&mut self, id: SurfaceId) -> Option<&mut Surface> {
        self.surfaces.get_mut(&id)
    }

    pub fn iter(&self) -> impl Iterator<Item = (SurfaceId, &Surface)> {
        self.surfaces.iter().map(|(&id, surface)| (id, surface))
    }

    pub fn surfaces_mut(&mut self) -> impl Iterator<Item = &mut Surface> {
        self.surfaces.values_mut()
    }

    pub fn insert(&mut self, surface: Surface) -> SurfaceId {
        self.last_id += 1;
        self.surfaces.insert(SurfaceId(self.last_id), surface);
        SurfaceId(self.last_id)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(SurfaceId, &Surface) -> bool) {
        self.surfaces.retain(|&id, surface| keep(id, surface));
    }

    pub fn arrange(&mut self, context: &RenderContext) {
        (self.surfaces.values_mut()).for_each(|surface| surface.arrange(context));
    }

    /// The topmost surface that asks for focus and is not hidden, though it may be covered.
    pub fn focus(&self) -> Option<(SurfaceId, &Surface)> {
        self.iter()
            .filter(|(_, it)| it.layout.focus && !it.is_hidden() && !it.area.is_empty())
            .max_by_key(|&(id, surface)| rank(id, surface))
    }

    /// The surfaces of a higher rank.
    pub fn above(&self, id: SurfaceId) -> impl Iterator<Item = &Surface> {
        let own = self.get(id).map(|surface| rank(id, surface));
        (self.iter()).filter_map(move |(id, it)| (Some(rank(id, it)) > own).then_some(it))
    }

    /// Shows `id` at once, if it is one of the full-screen surfaces in rotation.
    pub fn show_now(&mut self, id: SurfaceId, glass: Rect, now: Instant) {
        if self.top_fullscreen(glass, |_| true).contains(&id) {
            self.turn = Some((id, now));
        }
    }

    /// The full-screen surfaces that take turns, oldest first, and the one whose turn it is.
    pub fn rotation(&self, glass: Rect, now: Instant) -> (Vec<SurfaceId>, Option<SurfaceId>) {
        let rotation = self.top_fullscreen(glass, |_| true);
        let current = self.turn_at(&rotation, now).map(|(id, _)| id);
        (rotation, current)
    }

    /// The surface that had the last turn, unless that was a page.
    pub fn client_on_show(&self) -> Option<SurfaceId> {
        let (id, _) = self.turn?;
        (self.get(id)?.owner != Owner::Configuration).then_some(id)
    }

    /// Whose turn it would be if all connections closed, where there is more than one candidate.
    /// Also returns whether that rotation will stop.
    pub fn saved_turn(&self, glass: Rect, now: Instant) -> Option<(&Surface, bool)> {
        let rotation = self.top_fullscreen(glass, |it| !matches!(it.owner, Owner::Connection(_)));
        let (id, _) = self.turn_at(&rotation, now)?;
        (rotation.len() > 1).then(|| (&self.surfaces[&id], self.will_stop(&rotation)))
    }

    pub fn layers(&mut self, glass: Rect, now: Instant) -> Layers {
        let top_fullscreen = self.top_fullscreen(glass, |_| true);
        let turn = self.turn_at(&top_fullscreen, now);
        let next_turn = (turn.filter(|_| top_fullscreen.len() > 1)).and_then(|it| self.end_of(it));
        let base = turn.map(|(id, _)| id);
        let lasting_turn = base != self.turn.map(|(id, _)| id) && self.will_stop(&top_fullscreen);
        self.turn = turn.or(self.turn);
        let floor = base.map_or((i64::MIN, None), |id| rank(id, &self.surfaces[&id]));
        let mut shown = Vec::new();
        for (&id, surface) in &mut self.surfaces {
            let rank = rank(id, surface);
            let waits = top_fullscreen.contains(&id) && Some(id) != base;
            if waits || surface.is_hidden() || rank < floor || surface.area.is_empty() {
                surface.drop_cache();
            } else {
                // A full-screen surface lies beneath smaller ones of the same rank.
                shown.push((rank, Some(id) != base, id));
            }
        }
        shown.sort_unstable();
        let below = shown.partition_point(|&((priority, _), ..)| priority < 0);
        let mut below_status: Vec<_> = shown.into_iter().map(|(.., id)| id).collect();
        Layers {
            above_status: below_status.split_off(below),
            below_status,
            status: floor.0 < 0,
            next_turn,
            lasting_turn,
        }
    }

    pub fn show(
        &mut self,
        id: SurfaceId,
        composite: &mut Composite,
        context: &RenderContext,
        now: &Now,
    ) {
        if let Some(surface) = self.get_mut(id) {
            surface.show(composite, context, now);
        }
    }

    /// Of the surfaces that hide everything beneath them, those of the highest rank.
    fn top_fullscreen(&self, glass: Rect, counts: fn(&Surface) -> bool) -> Vec<SurfaceId> {
        let full = || {
            self.iter().filter(|(_, surface)| {
                let Surface { area, layout, .. } = surface;
                counts(surface) && *area == glass && !layout.transparent && !surface.is_hidden()
            })
        };
        let top = full().map(|(id, surface)| rank(id, surface)).max();
        full()
            .filter(|&(id, surface)| Some(rank(id, surface)) == top)
            .map(|(id, _)| id)
            .collect()
    }

    /// Whose turn it is and since when: the next surface's, once the last one's time is up.
    fn turn_at(&self, rotation: &[SurfaceId], now: Instant) -> Option<(SurfaceId, Instant)> {
        let first = *rotation.first()?;
        if self.turn.is_none_or(|(last, _)| !rotation.contains(&last)) {
            // What covered them has gone. A client's newest surface that never gives way was on
            // show before it came.
            let stays = |it: &Surface| it.layout.turn.is_none() && it.owner != Owner::Configuration;
            if let Some(&id) = rotation.iter().rfind(|id| stays(&self.surfaces[id])) {
                return Some((id, now));
            }
        }
        let Some(turn @ (last, _)) = self.turn.filter(|_| rotation.len() > 1) else {
            return Some((first, now));
        };
        if rotation.contains(&last) && self.end_of(turn).is_none_or(|end| now < end) {
            return Some(turn);
        }
        let next = rotation.iter().copied().find(|&id| id > last);
        Some((next.unwrap_or(first), now))
    }

    fn end_of(&self, (id, since): (SurfaceId, Instant)) -> Option<Instant> {
        Some(since + self.surfaces[&id].layout.turn?)
    }

    /// Whether one of these surfaces never gives way.
    fn will_stop(&self, rotation: &[SurfaceId]) -> bool {
        (rotation.iter()).any(|id| self.surfaces[id].layout.turn.is_none())
    }
}
