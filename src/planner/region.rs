//! Candidate addresses for a window within one region of RAM.

use std::iter;
use std::ops::Range;

use super::candidate::Candidate;
use super::history::Forecast;
use super::ram::{Ram, Window};
use super::raster::Target;
use super::search::{Matches, Search};

/// Small windows are spread out rather than packed, which leaves them room to scroll.
const MAX_SLOTS: usize = 24;

#[derive(Clone, Debug)]
pub struct RamRegion {
    pub range: Range<usize>,
    /// The region is all of RAM, and a window may wrap from its end to its start.
    pub is_ring: bool,
}

/// A window that needs an address.
pub struct Request<'a> {
    pub target: Target<'a>,
    /// Its current address.
    pub start: usize,
    /// Addresses at which RAM already holds much of it.
    pub matches: Matches,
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

    /// Where this region already holds much of the picture that `search` has sampled.
    pub fn search(&self, search: &mut Search, ram: &Ram) -> Matches {
        let matches = search.find(&ram.bytes()[self.range.clone()]);
        matches.map(|find| Some(find? + self.range.start as isize))
    }

    /// An address for a window of `len` bytes that overlaps none of `taken`, and has room to
    /// scroll `forward` or back. In a ring it follows the first of them that it can.
    pub fn free(&self, ram: &Ram, len: usize, taken: &[Window], forward: bool) -> Option<usize> {
        let (first, last) = (
            self.range.start as isize,
            self.range.end as isize - len as isize,
        );
        let end = (!self.is_ring).then_some(if forward { first } else { last });
        let next_to = taken
            .iter()
            .filter(|it| !it.is_empty())
            .map(|it| match forward {
                true => it.end as isize,
                false => it.start as isize - len as isize,
            });
        let mut starts = end
            .into_iter()
            .chain(next_to)
            .filter_map(|it| self.fit(it, len));
        starts.find(|&start| {
            !taken
                .iter()
                .any(|it| ram.overlap(&(start..start + len), it))
        })
    }

    /// Start addresses worth considering: the current one, the search matches, and spare RAM.
    pub fn candidates(
        &self,
        ram: &mut Ram,
        request: &Request,
    ) -> impl Iterator<Item = Candidate<usize>> + use<> {
        let in_place = ram.cost(request.start, request.target);
        let found = request.matches.map(|start| {
            let start = start.filter(|&start| start != request.start as isize)?;
            // A weak match is not worth overwriting another picture for.
            self.candidate_at(ram, start, request.target)
                .filter(|it| it.future_cost.unwrap_or(it.cost) < in_place - in_place / 8)
        });
        // Where the picture is in RAM already, a new copy can be no cheaper to return to.
        let hits = found.iter().flatten().map(|candidate| candidate.cost);
        let floor = hits.filter(|&cost| cost < in_place).min().unwrap_or(0);
        let spare = self.spare(ram, request, in_place);
        let spare = spare.map(|it| {
            it.with_future_cost(it.future_cost.map(|future_cost| future_cost.max(floor)))
        });
        iter::once(Candidate::new(request.start, in_place))
            .chain(found.into_iter().flatten())
            .chain(spare)
    }

    /// The candidate for a window at `start`. If that has scrolled off one end of the region, the
    /// picture is redrawn at the other end, from where it can scroll on.
    pub fn candidate_at(
        &self,
        ram: &mut Ram,
        start: isize,
        target: Target,
    ) -> Option<Candidate<usize>> {
        let len = target.len();
        if let Some(start) = self.fit(start, len) {
            return Some(Candidate::new(start, ram.cost(start, target)));
        }
        let (first, last) = (self.range.start, self.range.end - len);
        let before = usize::try_from(first as isize - start).unwrap_or(0);
        let beyond = usize::try_from(start - last as isize).unwrap_or(0);
        let outside = before + beyond;
        if outside >= len || 2 * outside > last - first {
            return None;
        }
        let inside = target.part(before..len - beyond);
        let scrolling = ram.cost(start.max(first as isize) as usize, inside) + outside;
        let other_end = if before > 0 { last } else { first };
        Some(
            Candidate::new(other_end, ram.cost(other_end, target))
                .with_future_cost(Some(scrolling)),
        )
    }

    /// The least recently shown slot that is off the glass.
    fn spare(&self, ram: &mut Ram, request: &Request, in_place: usize) -> Option<Candidate<usize>> {
        let len = request.target.len();
        // Spare RAM that the search has not found will not beat a small change.
        if request.forecast.is_none() && in_place < len / 8 {
            return None;
        }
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
                Some((hits * cost + (period - 1 - hits) * in_place) / (period - 1))
            }
            None => None,
        };
        // Drawing off screen and flipping does not tear, so a small discount lets it win a near
        // tie.
        let cost = ram.cost(start, request.target);
        Some(Candidate::new(start, cost - cost / 128).with_future_cost(future_cost))
    }
}
