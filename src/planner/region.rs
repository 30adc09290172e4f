//! The places where a window could go within one part of RAM.

use std::iter;
use std::ops::Range;

use super::candidate::Candidate;
use super::history::Forecast;
use super::ram::{Ram, Window};
use super::raster::Target;
use super::search::{Finds, Search};

/// Small windows are spread out rather than packed, which leaves them room to drift.
const MAX_SLOTS: usize = 24;

#[derive(Clone, Debug)]
pub struct RamRegion {
    pub range: Range<usize>,
    /// The zone is all of RAM, and a window may run on from its end to its start.
    pub is_ring: bool,
}

/// What is known about a window that is looking for a place.
pub struct Request<'a> {
    pub target: Target<'a>,
    /// Where it is now.
    pub start: usize,
    /// Where its bytes were seen.
    pub finds: Finds,
    pub forecast: Option<Forecast>,
    /// What is on the glass, and so is not spare.
    pub shown: &'a [Window],
}

impl RamRegion {
    /// The address of a window of `len` bytes at `start`, if it can be there.
    pub fn fit(&self, start: isize, len: usize) -> Option<usize> {
        if self.is_ring {
            return Some(start.rem_euclid(self.range.end as isize) as usize);
        }
        let start = usize::try_from(start).ok()?;
        (self.range.start <= start && start + len <= self.range.end).then_some(start)
    }

    /// Where in this zone `target` has been seen. `before` is the picture that it replaces.
    pub fn search(&self, search: &mut Search, ram: &Ram, target: Target, before: &[u8]) -> Finds {
        let finds = search.find(&ram.bytes()[self.range.clone()], target, before);
        finds.map(|find| Some(find? + self.range.start as isize))
    }

    /// Start addresses worth considering: the present one, the finds, and spare RAM.
    pub fn candidates(
        &self,
        ram: &mut Ram,
        request: &Request,
    ) -> impl Iterator<Item = Candidate<usize>> + use<> {
        let staying = ram.price(request.start, request.target);
        let found = request.finds.map(|start| {
            let start = start.filter(|&start| start != request.start as isize)?;
            // A faint likeness is not worth overwriting another picture for.
            self.reach(ram, start, request.target)
                .filter(|it| it.future_cost.unwrap_or(it.cost) < staying - staying / 8)
        });
        // Where the picture is in RAM already, a new copy can be no cheaper to return to.
        let hit = found.iter().flatten().map(|candidate| candidate.cost).min();
        let least = hit.filter(|&cost| cost < staying / 2).unwrap_or(0);
        let spare = self.spare(ram, request, staying);
        let spare = spare.map(|it| {
            it.with_future_cost(it.future_cost.map(|future_cost| future_cost.max(least)))
        });
        iter::once(Candidate::new(request.start, staying))
            .chain(found.into_iter().flatten())
            .chain(spare)
    }

    /// The window at `start`. If that has scrolled off one end of the zone, the picture is drawn
    /// again at the other end, from where it can scroll on.
    pub fn reach(&self, ram: &mut Ram, start: isize, target: Target) -> Option<Candidate<usize>> {
        let len = target.len();
        if let Some(start) = self.fit(start, len) {
            return Some(Candidate::new(start, ram.price(start, target)));
        }
        let (first, last) = (self.range.start, self.range.end - len);
        let before = usize::try_from(first as isize - start).unwrap_or(0);
        let beyond = usize::try_from(start - last as isize).unwrap_or(0);
        let outside = before + beyond;
        if outside >= len || 2 * outside > last - first {
            return None;
        }
        let inside = target.part(before..len - beyond);
        let scrolling = ram.price(start.max(first as isize) as usize, inside) + outside;
        let other_end = if before > 0 { last } else { first };
        Some(
            Candidate::new(other_end, ram.price(other_end, target))
                .with_future_cost(Some(scrolling)),
        )
    }

    /// The hidden slot that has been out of use the longest.
    fn spare(&self, ram: &mut Ram, request: &Request, staying: usize) -> Option<Candidate<usize>> {
        let len = request.target.len();
        let slots = (self.range.len() / len).min(MAX_SLOTS);
        let hidden = (0..slots)
            .rev()
            .map(|slot| self.range.start + slot * (self.range.len() / slots))
            .map(|start| start..start + len)
            .filter(|slot| !request.shown.iter().any(|shown| ram.overlap(slot, shown)));
        let spare = hidden.clone().count();
        let (age, start) = hidden
            .map(|slot| (ram.age(slot.clone()), slot.start))
            .max_by_key(|it| it.0)?;
        let future_cost = match request.forecast {
            // A cycle that is longer than RAM would evict each picture just before its turn.
            Some(Forecast { period, .. }) if age + 1 < period => return None,
            Some(Forecast { period, cost }) => {
                let hits = spare.min(period - 1);
                Some((hits * cost + (period - 1 - hits) * staying) / (period - 1))
            }
            None => None,
        };
        // Drawing out of sight and flipping does not tear, which settles a near tie.
        let cost = ram.price(start, request.target);
        Some(Candidate::new(start, cost - cost / 128).with_future_cost(future_cost))
    }
}
