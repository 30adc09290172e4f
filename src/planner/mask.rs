//! A bit set with one bit for each byte of a picture or of RAM. A byte is marked if its bit is set.

use std::ops::Range;
use std::{array, iter, mem};

/// The bits of a word. Wider words would be slow on a 32-bit Pi.
const WORD: usize = u32::BITS as usize;

#[derive(Clone, Debug)]
pub struct ByteMask(Vec<u32>);

impl ByteMask {
    /// An empty mask with room for `len` bytes.
    pub fn new(len: usize) -> Self {
        Self(vec![0; len / WORD + 1])
    }

    /// Marks each offset at which `combine` makes something other than 0 of the bytes of `inputs`.
    /// The shortest input sets the length.
    #[inline]
    pub fn rebuild<const N: usize>(&mut self, inputs: [&[u8]; N], combine: impl Fn([u8; N]) -> u8) {
        let len = inputs.iter().map(|input| input.len()).min().unwrap_or(0);
        let chunks = inputs.map(|input| &input.as_chunks::<WORD>().0[..len / WORD]);
        self.0.clear();
        self.0.extend((0..len / WORD).map(|word| {
            let chunks: [_; N] = array::from_fn(|input| &chunks[input][word]);
            gather(|at| combine(array::from_fn(|input| chunks[input][at])))
        }));
        let is_marked = |at: usize| combine(inputs.map(|input| input[at])) != 0;
        let rest = len / WORD * WORD..len;
        (self.0).push(rest.rfold(0, |word, at| word << 1 | u32::from(is_marked(at))));
    }

    /// Marks the bytes in which two pictures differ.
    pub fn compare(&mut self, a: &[u8], b: &[u8]) {
        self.rebuild([a, b], |[a, b]| a ^ b);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    pub fn set(&mut self, at: usize) {
        self.0[at / WORD] |= 1 << (at % WORD);
    }

    pub fn set_all(&mut self, range: Range<usize>) {
        for index in indices(&range) {
            self.0[index] |= bits_in(index, &range);
        }
    }

    pub fn unset(&mut self, at: usize) {
        self.0[at / WORD] &= !(1 << (at % WORD));
    }

    pub fn contains(&self, at: usize) -> bool {
        self.0[at / WORD] >> (at % WORD) & 1 != 0
    }

    /// Marks the bytes from `start` on that `other` marks in `range`.
    pub fn add(&mut self, start: usize, other: &Self, range: Range<usize>) {
        for (base, word) in other.words_in(range.clone()) {
            let skipped = range.start.saturating_sub(base);
            let (at, word) = (start + base + skipped - range.start, word >> skipped);
            self.0[at / WORD] |= word << (at % WORD);
            if let Some(next) = self.0.get_mut(at / WORD + 1) {
                *next |= word >> 1 >> (WORD - 1 - at % WORD);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones()).sum::<u32>() as usize
    }

    pub fn count_in(&self, range: Range<usize>) -> usize {
        let counts = self.words_in(range).map(|(_, word)| word.count_ones());
        counts.sum::<u32>() as usize
    }

    pub fn iter_in(&self, range: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        let (mut words, mut base, mut word) = (self.words_in(range), 0, 0);
        iter::from_fn(move || {
            if word == 0 {
                (base, word) = words.next()?;
            }
            let at = base + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(at)
        })
    }

    /// Copies the marked bytes in `range` from `source` to `out`.
    pub fn copy_marked(&self, range: Range<usize>, source: &[u8], out: &mut [u8]) {
        for (base, mut word) in self.words_in(range) {
            if word == !0 {
                out[base..][..WORD].copy_from_slice(&source[base..][..WORD]);
                continue;
            }
            while word != 0 {
                let at = base + word.trailing_zeros() as usize;
                out[at] = source[at];
                word &= word - 1;
            }
        }
    }

    /// Passes about `count` of the marked bytes that are `wanted` to `take`, and no more. They are
    /// spread as the marked bytes are.
    pub fn sample(
        &self,
        count: usize,
        wanted: impl Fn(usize) -> bool,
        mut take: impl FnMut(usize),
    ) {
        let (total, mut credit) = (self.count(), 0);
        for (index, mut word) in self.0.iter().copied().enumerate().filter(|it| it.1 != 0) {
            credit += word.count_ones() as usize * count;
            // Start at another bit in each word, so that no column is favoured.
            let turn = index * 13 % WORD;
            word = word.rotate_right(turn as u32);
            while credit >= total && word != 0 {
                let at = index * WORD + (word.trailing_zeros() as usize + turn) % WORD;
                word &= word - 1;
                if wanted(at) {
                    take(at);
                    credit -= total;
                }
            }
        }
    }

    /// A range that holds every marked byte, and less than a word besides at each end.
    pub fn extent(&self) -> Range<usize> {
        let is_marked = |word: &u32| *word != 0;
        let end = self.0.iter().rposition(is_marked).map_or(0, |at| at + 1);
        self.0[..end].iter().position(is_marked).unwrap_or(0) * WORD..end * WORD
    }

    /// The first marked byte at or after `from`.
    pub fn next(&self, from: usize) -> Option<usize> {
        self.seek(from, 0)
    }

    /// The first range of consecutive marked bytes at or after `from`.
    fn stretch(&self, from: usize) -> Option<Range<usize>> {
        let start = self.next(from)?;
        Some(start..self.seek(start, !0).unwrap_or(self.0.len() * WORD))
    }

    pub fn stretches(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        iter::successors(self.stretch(0), |last| self.stretch(last.end))
    }

    /// How many bits would be set if each were repeated `reach` times at intervals of `step`.
    pub fn count_dilated(&self, step: usize, reach: usize, scratch: &mut [Self; 2]) -> usize {
        let extent = self.extent();
        let [Self(done), Self(next)] = scratch;
        // Zero words on either side take what is shifted in and out.
        let margin = reach * step / WORD + 1;
        done.clear();
        done.resize(margin, 0);
        done.extend(&self.0[extent.start / WORD..extent.end / WORD]);
        done.resize(done.len() + margin, 0);
        // Each pass doubles the number of copies.
        let mut copies = 1;
        while copies <= reach {
            let added = copies.min(reach + 1 - copies);
            let (words, bits) = (added * step / WORD, added * step % WORD);
            let shifted = done[margin - words..]
                .iter()
                .zip(&done[margin - words - 1..]);
            next.clear();
            next.resize(margin, 0);
            next.extend(
                (done[margin..].iter().zip(shifted)).map(|(word, (&near, &far))| {
                    word | near << bits | far >> 1 >> (WORD - 1 - bits)
                }),
            );
            mem::swap(done, next);
            copies += added;
        }
        scratch[0].count()
    }

    /// The words that mark anything in `range`, less their bits outside it, each with its first byte.
    fn words_in(&self, range: Range<usize>) -> impl Iterator<Item = (usize, u32)> + '_ {
        let indices = indices(&range);
        let words = (indices.start..).zip(&self.0[indices]);
        words
            .filter(|it| *it.1 != 0)
            .filter_map(move |(index, word)| {
                let word = word & bits_in(index, &range);
                (word != 0).then_some((index * WORD, word))
            })
    }

    /// The first bit at or after `from` that differs from those of `skipped`.
    fn seek(&self, from: usize, skipped: u32) -> Option<usize> {
        let mut index = from / WORD;
        let mut word = (self.0.get(index)? ^ skipped) & !0 << (from % WORD);
        while word == 0 {
            index += 1;
            word = self.0.get(index)? ^ skipped;
        }
        Some(index * WORD + word.trailing_zeros() as usize)
    }
}

/// The words that cover `range`.
fn indices(range: &Range<usize>) -> Range<usize> {
    range.start / WORD..range.end.div_ceil(WORD)
}

/// The bits that are within `range`, of one of the words that cover it.
fn bits_in(index: usize, range: &Range<usize>) -> u32 {
    let before = range.start.saturating_sub(index * WORD);
    let after = ((index + 1) * WORD).saturating_sub(range.end);
    !0 << before & !0 >> after
}

/// One bit for each `byte` that is not 0.
#[inline(always)]
fn gather(byte: impl Fn(usize) -> u8) -> u32 {
    // Without vectors, testing the bytes one by one is quickest.
    if cfg!(target_arch = "arm") {
        let bit = |at: usize| if byte(at) != 0 { 1 << at } else { 0 };
        return (0..WORD).fold(0, |word, at| word | bit(at));
    }
    let mut flags = [0; WORD];
    for (at, flag) in flags.iter_mut().enumerate() {
        *flag = u8::from(byte(at) != 0);
    }
    collect_flags(&flags)
}

/// Inlined, this would keep the compiler from filling `flags` with vectors.
#[inline(never)]
fn collect_flags(flags: &[u8; WORD]) -> u32 {
    // The product collects the low bits of eight bytes in its top byte.
    const COLLECT: u64 = 0x0102_0408_1020_4080;
    flags.as_chunks().0.iter().rfold(0, |word, &eight| {
        word << 8 | (u64::from_le_bytes(eight).wrapping_mul(COLLECT) >> 56) as u32
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn words_agree_with_one_byte_at_a_time() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut mask = ByteMask::new(0);
        for _ in 0..500 {
            let (len, density) = (random.usize(..400), random.u8(..));
            let bytes: Vec<_> = (0..len)
                .map(|_| random.u8(..) * u8::from(random.u8(..) < density))
                .collect();
            mask.compare(&bytes, &vec![0; len]);
            let expected: Vec<_> = (0..len).filter(|&at| bytes[at] != 0).collect();
            assert_eq!(mask.iter_in(0..len).collect::<Vec<_>>(), expected);
            assert_eq!(mask.stretches().flatten().collect::<Vec<_>>(), expected);
            assert_eq!(mask.count(), expected.len());

            let (step, reach) = (random.usize(1..90), random.usize(..8));
            let dilated: BTreeSet<_> = (expected.iter())
                .flat_map(|at| (0..=reach).map(move |steps| at + steps * step))
                .collect();
            let mut scratch = [ByteMask::new(0), ByteMask::new(0)];
            assert_eq!(mask.count_dilated(step, reach, &mut scratch), dilated.len());

            let mut other = ByteMask::new(len);
            mask.stretches().for_each(|range| other.set_all(range));
            assert_eq!(other.iter_in(0..len).collect::<Vec<_>>(), expected);

            let (first, start) = (random.usize(..=len), random.usize(..99));
            let part = first..random.usize(first..=len);
            let mut other = ByteMask::new(start + part.len());
            other.add(start, &mask, part.clone());
            let moved = expected.iter().filter(|at| part.contains(at));
            let moved = Vec::from_iter(moved.map(|at| at - first + start));
            assert_eq!(Vec::from_iter(other.stretches().flatten()), moved);
            assert_eq!(mask.count_in(part), moved.len());
        }
    }
}
