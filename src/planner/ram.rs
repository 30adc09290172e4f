//! The shadow of a controller's RAM: what it holds, what is staged or unsent, and what awaits repair.

use std::ops::Range;

use super::cost_model::{CostEstimator, CostModel};
use super::mask::ByteMask;
use super::raster::Target;

/// The size of the blocks for which the time last shown is recorded.
const AGE_BLOCK: usize = 32;

/// Addresses that the chip scans. Where RAM wraps, the end may lie beyond it.
pub type Window = Range<usize>;

pub struct Ram {
    size: usize,
    /// RAM, and then its start again, so that a window across the end is one slice.
    bytes: Vec<u8>,
    /// 0xFF for each of `bytes` whose value is unknown, else 0.
    unknown: Vec<u8>,
    /// How many addresses are known.
    known: usize,
    /// The bytes that a view needs changed, and their new values. They can still be discarded.
    staged: ByteMask,
    next: Vec<u8>,
    unsent: ByteMask,
    /// Known bytes that the current repair pass has yet to rewrite.
    unrepaired: ByteMask,
    last_shown: Vec<u64>,
    now: u64,
    estimator: CostEstimator,
    differing: ByteMask,
}

impl Ram {
    /// RAM of `size` unknown bytes. Windows may run past its end by up to `overhang`.
    pub fn new(size: usize, overhang: usize, cost_model: CostModel) -> Self {
        Self {
            size,
            bytes: vec![0; size + overhang],
            unknown: vec![0xFF; size + overhang],
            known: 0,
            staged: ByteMask::new(size),
            next: vec![0; size],
            unsent: ByteMask::new(size),
            unrepaired: ByteMask::new(size),
            last_shown: vec![0; (size + overhang).div_ceil(AGE_BLOCK)],
            // Far enough from 0 that RAM which was never shown counts as old.
            now: 1 << 16,
            estimator: CostEstimator::new(cost_model, size + overhang),
            differing: ByteMask::new(size + overhang),
        }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn is_known(&self, address: usize) -> bool {
        self.unknown[address] == 0
    }

    pub fn knows(&self, window: Window) -> bool {
        self.known == self.size || !self.unknown[window].contains(&0xFF)
    }

    /// How many bytes are known.
    pub fn known(&self) -> usize {
        self.known
    }

    /// What it would cost to make the window at `start` show `target`.
    pub fn cost(&mut self, start: usize, target: Target) -> usize {
        self.compare(start, target);
        self.estimator.cost(&self.differing)
    }

    /// Stages the bytes that must change for the window at `start` to show `target`.
    pub fn stage(&mut self, start: usize, target: Target) {
        self.compare(start, target);
        let extent = self.differing.extent();
        let (mut offset, end) = (extent.start, extent.end.min(target.len()));
        for piece in pieces(start + offset..start + end, self.size) {
            let part = offset..offset + piece.len();
            self.staged.add(piece.start, &self.differing, part.clone());
            self.next[piece].copy_from_slice(&target.bytes[part.clone()]);
            offset = part.end;
        }
    }

    pub fn staged_cost(&mut self) -> usize {
        self.estimator.cost(&self.staged)
    }

    pub fn staged_in(&self, addresses: Range<usize>) -> impl Iterator<Item = usize> {
        self.staged.iter_in(addresses)
    }

    /// What an address will hold once the staged bytes are stored.
    pub fn next_byte(&self, address: usize) -> u8 {
        match self.staged.contains(address) {
            true => self.next[address],
            false => self.bytes[address],
        }
    }

    /// Stores the staged bytes among `addresses`, and marks them as unsent.
    pub fn store_staged(&mut self, addresses: Range<usize>) {
        let (size, extent) = (self.size, self.staged.extent());
        let addresses = addresses.start.max(extent.start)..addresses.end.min(extent.end).min(size);
        if addresses.is_empty() {
            return;
        }
        (self.unsent).add(addresses.start, &self.staged, addresses.clone());
        (self.staged).copy_marked(addresses.clone(), &self.next, &mut self.bytes);
        let overhang = self.bytes.len() - size;
        let repeated = addresses.start.min(overhang)..addresses.end.min(overhang);
        let (ram, again) = self.bytes.split_at_mut(size);
        self.staged.copy_marked(repeated.clone(), ram, again);
        if self.known < size {
            for address in self.staged.iter_in(addresses) {
                self.known += usize::from(std::mem::take(&mut self.unknown[address]) != 0);
            }
            let copy = size + repeated.start;
            self.unknown.copy_within(repeated, copy);
        }
    }

    pub fn discard_staged(&mut self) {
        self.staged.clear();
    }

    /// Stages zeros for the unknown bytes of `range`, up to `limit` of them. Returns how many.
    pub fn clear_unknown(&mut self, range: Range<usize>, limit: usize) -> usize {
        let mut cleared = 0;
        for address in range {
            if cleared < limit && !self.is_known(address) {
                self.staged.set(address);
                self.next[address] = 0;
                cleared += 1;
            }
        }
        cleared
    }

    /// Passes all of RAM and the mask of its unsent bytes to `send`.
    pub fn flush(&mut self, send: impl FnOnce(&[u8], &ByteMask)) {
        if self.unsent.next(0).is_some() {
            send(&self.bytes, &self.unsent);
            self.unsent.clear();
        }
    }

    /// Queues every known byte for rewriting.
    pub fn begin_repair(&mut self) {
        (self.unrepaired).rebuild([&self.unknown[..self.size]], |[unknown]| !unknown);
    }

    pub fn needs_repair(&self) -> bool {
        self.unrepaired.next(0).is_some()
    }

    /// Marks up to `budget` unrepaired bytes as unsent, starting with the windows in `first`.
    pub fn resend(&mut self, mut budget: usize, first: impl Iterator<Item = Window>) {
        let size = self.size;
        let everything = std::iter::once(0..size);
        for range in first.flat_map(|it| pieces(it, size)).chain(everything) {
            let mut from = range.start;
            while let Some(address) = self.unrepaired.next(from)
                && address < range.end
                && budget > 0
            {
                self.unrepaired.unset(address);
                self.unsent.set(address);
                (from, budget) = (address + 1, budget - 1);
            }
        }
    }

    /// Forgets every byte outside the windows that `kept` lists.
    pub fn forget_all_but(&mut self, kept: impl Iterator<Item = Window>) {
        let size = self.size;
        // Between updates nothing is unsent, so that mask can serve as scratch space.
        let keep = &mut self.unsent;
        for piece in kept.flat_map(|it| pieces(it, size)) {
            keep.set_all(piece);
        }
        let mut from = 0;
        for stretch in keep.stretches().chain(std::iter::once(size..size)) {
            for address in from..stretch.start {
                self.known -= usize::from(self.unknown[address] == 0);
                self.unknown[address] = 0xFF;
                self.unrepaired.unset(address);
            }
            from = stretch.end;
        }
        keep.clear();
        let overhang = self.unknown.len() - size;
        self.unknown.copy_within(..overhang, size);
    }

    /// Records the windows of a new picture. Ages are counted in these calls.
    pub fn note_shown(&mut self, windows: impl Iterator<Item = Window>) {
        self.now += 1;
        for piece in windows.flat_map(|it| pieces(it, self.size)) {
            self.last_shown[piece.start / AGE_BLOCK..piece.end.div_ceil(AGE_BLOCK)].fill(self.now);
        }
    }

    /// How many pictures ago the bytes of `range` were shown, on average.
    pub fn age(&self, range: Range<usize>) -> usize {
        let blocks = &self.last_shown[range.start / AGE_BLOCK..range.end.div_ceil(AGE_BLOCK)];
        let ages = blocks.iter().map(|then| (self.now - then).min(1 << 16));
        (ages.sum::<u64>() / blocks.len() as u64) as usize
    }

    /// The addresses that a window has in the chip.
    pub fn pieces(&self, window: Window) -> impl Iterator<Item = Range<usize>> {
        pieces(window, self.size)
    }

    pub fn overlap(&self, a: &Window, b: &Window) -> bool {
        pieces(a.clone(), self.size)
            .any(|a| pieces(b.clone(), self.size).any(|b| a.start < b.end && b.start < a.end))
    }

    fn compare(&mut self, start: usize, target: Target) {
        let window = start..start + target.len();
        let (held, unknown) = (&self.bytes[window.clone()], &self.unknown[window]);
        if self.known == self.size {
            let inputs = [held, target.bytes, target.shown];
            (self.differing).rebuild(inputs, |[held, byte, shown]| (held ^ byte) & shown);
        } else {
            let inputs = [held, target.bytes, target.shown, unknown];
            (self.differing).rebuild(inputs, |[held, byte, shown, unknown]| {
                (held ^ byte | unknown) & shown
            });
        }
    }
}

/// The parts of a window before and after the end of RAM.
fn pieces(window: Window, size: usize) -> impl Iterator<Item = Range<usize>> {
    let before = window.start..window.end.min(size);
    let after = window.start.saturating_sub(size)..window.end.saturating_sub(size);
    [before, after].into_iter().filter(|it| !it.is_empty())
}
