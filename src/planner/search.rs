//! Finds where a picture, or most of it, already lies in memory.
//!
//! Up to 32 small patches from the changed parts of the picture are searched for in one pass, and
//! each match votes for the start address that it implies. This finds both scrolls by whole bytes,
//! in any direction, and pages that were shown before.

use std::cmp::Reverse;

use super::mask::ByteMask;
use super::raster::Target;

/// The bytes of a patch, as rows down and columns across from its first.
const PATCH: [(usize, usize); 8] = [
    (0, 0),
    (1, 0),
    (2, 1),
    (0, 1),
    (3, 0),
    (1, 2),
    (3, 2),
    (2, 3),
];
const PATCHES: usize = u32::BITS as usize;
/// A patch that matches this often is not distinctive, and is dropped.
const MAX_PATCH_HITS: usize = 32;
const MAX_RESULTS: usize = 3;

/// Start addresses, the likeliest first. They may lie outside the memory searched.
pub type Matches = [Option<isize>; MAX_RESULTS];

pub struct Search {
    offsets: [usize; PATCH.len()],
    changed: ByteMask,
    /// For each byte of a patch and each value, the patches that accept that value there.
    accepting: Box<[[u32; 256]; PATCH.len()]>,
    votes: Vec<isize>,
}

impl Search {
    /// For pictures of up to `len` bytes, with rows `pitch` apart.
    pub fn new(len: usize, pitch: usize) -> Self {
        Self {
            offsets: PATCH.map(|(down, across)| down * pitch + across),
            changed: ByteMask::new(len),
            accepting: Box::new([[0; 256]; PATCH.len()]),
            votes: Vec::with_capacity(PATCHES * MAX_PATCH_HITS),
        }
    }

    /// Searches `memory` for the parts of `target` that differ from `before`.
    pub fn find(&mut self, memory: &[u8], target: Target, before: &[u8]) -> Matches {
        let anchors = self.choose_patches(target, before);
        let mut hits = [0; PATCHES];
        let mut from = 0;
        self.votes.clear();
        while let Some(address) = self.next_candidate(memory, from) {
            let mut patches = self.patches_at(memory, address);
            while patches != 0 {
                let patch = patches.trailing_zeros() as usize;
                patches &= patches - 1;
                self.votes.push(address as isize - anchors[patch] as isize);
                hits[patch] += 1;
                if hits[patch] == MAX_PATCH_HITS {
                    self.accepting[0][usize::from(memory[address])] &= !(1 << patch);
                }
            }
            from = address + 1;
        }
        self.count_votes()
    }

    /// The next address at which three bytes of some patch match. This loop is most of the cost.
    fn next_candidate(&self, memory: &[u8], from: usize) -> Option<usize> {
        let lane = |byte: usize| {
            let values = memory.get(from + self.offsets[byte]..).unwrap_or_default();
            let accepting = &self.accepting[byte];
            values.iter().map(|&value| accepting[usize::from(value)])
        };
        let mut lanes = lane(0).zip(lane(1)).zip(lane(2));
        Some(from + lanes.position(|((a, b), c)| a & b & c != 0)?)
    }

    /// One bit for each patch that matches at `address`.
    fn patches_at(&self, memory: &[u8], address: usize) -> u32 {
        let bytes = self.accepting.iter().zip(&self.offsets);
        bytes.fold(!0, |patches, (accepting, offset)| {
            let value = memory.get(address + offset).copied().unwrap_or(0);
            patches & accepting[usize::from(value)]
        })
    }

    /// Fills `accepting`, and returns where in `target` each patch starts.
    fn choose_patches(&mut self, target: Target, before: &[u8]) -> [usize; PATCHES] {
        self.accepting.as_flattened_mut().fill(0);
        self.changed.compare(target.bytes, before);
        let spacing = self.changed.count() / PATCHES;
        let (bytes, below) = (target.bytes, self.offsets[1]);
        let is_edge = |&at: &usize| bytes[at] != 0 && bytes.get(at + below) != Some(&bytes[at]);
        let mut changed = self.changed.iter();
        let mut anchors = [0; PATCHES];
        for (patch, anchor) in anchors.iter_mut().enumerate() {
            let Some(at) = changed.find(is_edge) else {
                break;
            };
            *anchor = at;
            for (accepting, offset) in self.accepting.iter_mut().zip(self.offsets) {
                if target.shown.get(at + offset).is_some_and(|&bits| bits != 0) {
                    accepting[usize::from(bytes[at + offset])] |= 1 << patch;
                } else {
                    accepting.iter_mut().for_each(|it| *it |= 1 << patch);
                }
            }
            changed.by_ref().take(spacing * 7 / 8).for_each(drop);
        }
        anchors
    }

    fn count_votes(&mut self) -> Matches {
        self.votes.sort_unstable();
        let mut leaders = [(0, 0); MAX_RESULTS + 1];
        for votes in self.votes.chunk_by(|a, b| a == b) {
            if votes.len() > leaders[MAX_RESULTS - 1].0 {
                leaders[MAX_RESULTS] = (votes.len(), votes[0]);
                leaders.sort_unstable_by_key(|&(votes, start)| (Reverse(votes), start));
            }
        }
        let min_votes = (leaders[0].0 / 2).max(2);
        std::array::from_fn(|rank| (leaders[rank].0 >= min_votes).then_some(leaders[rank].1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_found_even_if_it_starts_before_the_memory() {
        let mut random = fastrand::Rng::with_seed(1);
        let world: Vec<_> = (0..3000).map(|_| random.u8(..)).collect();
        let memory = &world[100..2000];
        let mut search = Search::new(400, 20);
        for (start, found) in [(843, Some(743)), (40, Some(-60)), (2500, None)] {
            let target = Target {
                bytes: &world[start..start + 400],
                shown: &[0xFF; 400],
            };
            assert_eq!(search.find(memory, target, memory), [found, None, None]);
        }
    }
}
