//! Addresses for two layers, of which the first scrolls and the second stands still.
//!
//! The first layer has only background outside the area that scrolls, and leaves that behind it. In
//! a ring, the second layer moves there whenever the first is about to run into it.

use super::view::View;
use crate::planner::motion::Area;
use crate::planner::ram::Ram;
use crate::planner::raster::Raster;
use crate::planner::region::RamRegion;

#[derive(Clone, Copy)]
pub struct Scroll {
    pub area: Area,
    pub by: isize,
    /// The bus is slow enough for a picture to be seen while it is drawn.
    pub is_seen: bool,
}

/// Makes views with a still layer, starting from the current view.
pub struct Placer<'a> {
    pub view: View,
    /// The address of the first layer, without any split.
    pub start: usize,
    pub raster: Raster,
    /// Has room for two layers.
    pub region: &'a RamRegion,
}

impl Placer<'_> {
    /// The present window as the layer that scrolls, then as the still one, and then as neither.
    pub fn views(&self, scroll: Scroll, ram: &Ram) -> [Option<View>; 3] {
        let (len, forward) = (self.raster.len(), scroll.by > 0);
        let is_new = self.view.layer.is_none();
        let [upper, lower, _] = self.view.windows(self.raster);
        let beside = |still: usize| {
            let taken = [still..still + len, upper.clone(), lower.clone()];
            Some((self.region.free(ram, len, &taken, forward)?, still))
        };
        let hidden = || {
            // Without a ring, the still layer goes to the end that the other reaches last.
            let shown = [upper.clone(), lower.clone()];
            let at_end = forward == self.region.is_ring;
            let free = |forward| self.region.free(ram, len, &shown, forward);
            [at_end, !at_end]
                .into_iter()
                .find_map(|it| beside(free(it)?))
        };
        // Without a ring, a still layer in the middle of RAM would leave little room on either side.
        let is_at_an_end = self
            .start
            .min((self.region.range.end - len).saturating_sub(self.start))
            < len / 4;
        let can_stay = 2 * scroll.area.len() < len && (self.region.is_ring || is_at_an_end);
        [
            self.follow(scroll.by, ram),
            (is_new && can_stay).then(|| beside(self.start)).flatten(),
            (is_new && scroll.is_seen).then(hidden).flatten(),
        ]
        .map(|addresses| {
            addresses.map(|(start, still)| View {
                layer: Some(still),
                area: Some(scroll.area),
                ..View::at(start)
            })
        })
    }

    /// The addresses of both layers when the first follows the scroll.
    fn follow(&self, by: isize, ram: &Ram) -> Option<(usize, usize)> {
        let (len, size) = (self.raster.len(), self.region.range.end);
        let (start, still) = (
            self.start as isize + by,
            self.view.area.and(self.view.layer),
        );
        if self.region.is_ring {
            let start = self.region.fit(start, len)?;
            let is_clear =
                |&still: &usize| !ram.overlap(&(start..start + len), &(still..still + len));
            // The gap lets the scroll turn back for a while.
            let distance = len + (size - 2 * len) / 8;
            let behind = self.start as isize - by.signum() * distance as isize;
            let mut places = still.into_iter().chain(self.region.fit(behind, len));
            return Some((start, places.find(is_clear)?));
        }
        let still = still.unwrap_or(if self.start + 2 * len <= size {
            size - len
        } else {
            0
        });
        let (first, end) = if self.start < still {
            (0, still)
        } else {
            (still + len, size)
        };
        let last = end.checked_sub(len).filter(|&last| last >= first)?;
        // At one end of its room, the picture is drawn again at the other.
        let start = match usize::try_from(start) {
            Ok(start) if (first..=last).contains(&start) => start,
            _ if by > 0 => first,
            _ => last,
        };
        Some((start, still))
    }
}
