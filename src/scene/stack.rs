//! The surfaces of a display: stacking order, and the rotation of full-screen surfaces.

use std::collections::BTreeMap;
use std::time::Instant;

use super::composite::Composite;
use super::context::RenderContext;
use super::geometry::Rect;
use super::now::Now;
use super::surface::Surface;

/// Never used twice, and higher for a newer surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SurfaceId(pub u64);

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

    /// Shows `id` at once, if it is one of the full-screen surfaces in rotation.
    pub fn show_now(&mut self, id: SurfaceId, glass: Rect, now: Instant) {
        if self.top_fullscreen(glass).contains(&id) {
            self.turn = Some((id, now));
        }
    }

    pub fn layers(&mut self, glass: Rect, now: Instant) -> Layers {
        let top_fullscreen = self.top_fullscreen(glass);
        let next_turn = self.take_turns(&top_fullscreen, now);
        let base = self
            .turn
            .map(|(id, _)| id)
            .filter(|id| top_fullscreen.contains(id));
        let floor = base.map_or(i64::MIN, |id| self.surfaces[&id].layout.priority);
        let mut shown = Vec::new();
        for (&id, surface) in &mut self.surfaces {
            let priority = surface.layout.priority;
            let waits = top_fullscreen.contains(&id) && Some(id) != base;
            if waits || surface.layout.hidden || priority < floor || surface.area.is_empty() {
                surface.drop_cache();
            } else {
                // A full-screen surface lies beneath smaller ones of the same priority.
                shown.push((priority, Some(id) != base, id));
            }
        }
        shown.sort_unstable();
        let below = shown.partition_point(|&(priority, ..)| priority < 0);
        let mut below_status: Vec<_> = shown.into_iter().map(|(.., id)| id).collect();
        Layers {
            above_status: below_status.split_off(below),
            below_status,
            status: floor < 0,
            next_turn,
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

    /// Of the surfaces that hide everything beneath them, those of the highest priority.
    fn top_fullscreen(&self, glass: Rect) -> Vec<SurfaceId> {
        let full = || {
            self.iter().filter(|(_, Surface { area, layout, .. })| {
                *area == glass && !layout.transparent && !layout.hidden
            })
        };
        let top = full().map(|(_, surface)| surface.layout.priority).max();
        full()
            .filter(|(_, surface)| Some(surface.layout.priority) == top)
            .map(|(id, _)| id)
            .collect()
    }

    /// Moves to the next surface when its time is up, and returns when the next change is due.
    fn take_turns(&mut self, top_fullscreen: &[SurfaceId], now: Instant) -> Option<Instant> {
        let end = |(id, since): (SurfaceId, Instant)| Some(since + self.surfaces[&id].layout.turn?);
        let first = *top_fullscreen.first()?;
        let turn = match self.turn {
            _ if top_fullscreen.len() == 1 => (first, now),
            Some(turn)
                if top_fullscreen.contains(&turn.0) && end(turn).is_none_or(|end| now < end) =>
            {
                turn
            }
            Some((last, _)) => (
                top_fullscreen
                    .iter()
                    .copied()
                    .find(|&id| id > last)
                    .unwrap_or(first),
                now,
            ),
            None => (first, now),
        };
        let next = end(turn).filter(|_| top_fullscreen.len() > 1);
        self.turn = Some(turn);
        next
    }
}
