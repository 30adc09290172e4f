//! Finds where a picture, or most of it, already lies in memory.
//!
//! Small patches from the changed parts of the picture go into a hash table. One pass over the
//! memory looks them up, and each match votes for the start address that it implies. This finds both
//! scrolls by whole bytes, in any direction, and pages that were shown before.

use std::cmp::Reverse;

use super::mask::ByteMask;

/// The bytes of a patch of pixels, as rows down and columns across from its first.
const PATCH: [(usize, usize); PATCH_BYTES] = [
    (0, 0),
    (1, 0),
    (2, 1),
    (0, 1),
    (3, 0),
    (1, 2),
    (3, 2),
    (2, 3),
];
const PATCH_BYTES: usize = 8;
/// How many patches lie on addresses that a pass visits, for any one start address.
const VOTERS: usize = 24;
const HASH_BITS: u32 = 12;
/// A patch that is looked up this often is not distinctive, and is dropped. A match counts twice.
const MAX_PATCH_HITS: u8 = 24;
const MAX_RESULTS: usize = 3;

/// Start addresses, the likeliest first. They may lie outside the memory searched.
pub type Matches = [Option<isize>; MAX_RESULTS];

struct Patch {
    anchor: usize,
    bytes: [u8; PATCH_BYTES],
    hits: u8,
    /// The number of the next patch with the same hash. Numbers start at 1, and 0 is none.
    next: u8,
}

impl Patch {
    fn hash(&self) -> usize {
        let [a, b, c, d, ..] = self.bytes;
        hash([a, b, c, d])
    }
}

pub struct Search {
    offsets: [usize; PATCH_BYTES],
    /// A pass visits only every so many addresses, and makes up for it with more patches.
    stride: usize,
    patches: Vec<Patch>,
    /// For each hash, the number of its first patch. All 0 between passes.
    table: Box<[u8; 1 << HASH_BITS]>,
    votes: Vec<isize>,
}

impl Search {
    /// For pixels, in rows that are `pitch` apart.
    pub fn for_pixels(pitch: usize) -> Self {
        // A stride that divides the pitch would visit only some of the columns.
        let stride = [7, 5, 3].into_iter().find(|it| !pitch.is_multiple_of(*it));
        let offsets = PATCH.map(|(down, across)| down * pitch + across);
        Self::new(offsets, stride.unwrap_or(1))
    }

    /// For text codes, of which a few in one row are distinctive.
    pub fn for_codes() -> Self {
        Self::new([0, 1, 2, 3, 4, 5, 0, 0], 1)
    }

    fn new(offsets: [usize; PATCH_BYTES], stride: usize) -> Self {
        Self {
            offsets,
            stride,
            patches: Vec::with_capacity(VOTERS * stride),
            table: Box::new([0; _]),
            votes: Vec::with_capacity(VOTERS * stride * usize::from(MAX_PATCH_HITS)),
        }
    }

    /// Takes the patches to search for from the `changed` bytes of `picture`, evenly.
    pub fn sample(&mut self, picture: &[u8], changed: &ByteMask) {
        self.patches.clear();
        let (offsets, reach) = (self.offsets, self.reach());
        let is_edge = |at: usize| {
            at + reach < picture.len()
                && picture[at] != 0
                && picture[at] != picture[at + offsets[1]]
        };
        changed.sample(VOTERS * self.stride, is_edge, |anchor| {
            self.patches.push(Patch {
                anchor,
                bytes: offsets.map(|offset| picture[anchor + offset]),
                hits: 0,
                next: 0,
            });
        });
    }

    /// Searches `memory` for the picture that was sampled last.
    pub fn find(&mut self, memory: &[u8]) -> Matches {
        for (number, patch) in (1..).zip(&mut self.patches) {
            patch.next = std::mem::replace(&mut self.table[patch.hash()], number);
            patch.hits = 0;
        }
        self.votes.clear();
        let len = memory.len().saturating_sub(self.reach());
        let lane = |byte: usize| &memory[self.offsets[byte].min(memory.len())..][..len];
        let (a, b, c, d) = (lane(0), lane(1), lane(2), lane(3));
        let mut at = 0;
        while at < len {
            let hash = hash([a[at], b[at], c[at], d[at]]);
            if self.table[hash] != 0 {
                self.vote(memory, at, hash);
            }
            at += self.stride;
        }
        for patch in &self.patches {
            self.table[patch.hash()] = 0;
        }
        self.count_votes()
    }

    /// Lets each patch with this `hash` vote if it matches at `address`.
    #[inline(never)]
    fn vote(&mut self, memory: &[u8], address: usize, hash: usize) {
        let bytes = self.offsets.map(|offset| memory[address + offset]);
        let (mut before, mut number) = (None::<usize>, self.table[hash]);
        while let Some(index) = usize::from(number).checked_sub(1) {
            let patch = &mut self.patches[index];
            number = patch.next;
            if u64::from_ne_bytes(patch.bytes) == u64::from_ne_bytes(bytes) {
                self.votes.push(address as isize - patch.anchor as isize);
                patch.hits += 1;
            }
            patch.hits += 1;
            match before {
                _ if patch.hits < MAX_PATCH_HITS => before = Some(index),
                Some(before) => self.patches[before].next = number,
                None => self.table[hash] = number,
            }
        }
    }

    fn reach(&self) -> usize {
        self.offsets.into_iter().fold(0, usize::max)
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

/// Fibonacci hashing of the first bytes of a patch.
fn hash(bytes: [u8; 4]) -> usize {
    (u32::from_le_bytes(bytes).wrapping_mul(0x9E37_79B1) >> (32 - HASH_BITS)) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_found_even_if_it_starts_before_the_memory() {
        let mut random = fastrand::Rng::with_seed(1);
        let world: Vec<_> = (0..3000).map(|_| random.u8(..)).collect();
        let memory = &world[100..2000];
        let mut changed = ByteMask::new(400);
        changed.set_all(0..400);
        for mut search in [Search::for_pixels(20), Search::for_codes()] {
            for (start, found) in [(843, Some(743)), (40, Some(-60)), (2500, None)] {
                search.sample(&world[start..start + 400], &changed);
                assert_eq!(search.find(memory), [found, None, None]);
            }
        }
    }
}
