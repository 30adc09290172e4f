//! A bit set with one bit for each byte of a picture or of RAM. A byte is marked if its bit is set.

use std::iter;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct ByteMask(Vec<u64>);

impl ByteMask {
    /// An empty mask with room for `len` bytes.
    pub fn new(len: usize) -> Self {
        Self(vec![0; len / 64 + 1])
    }

    /// Calls `fill` for each chunk of up to 64 bytes, and marks those that it leaves non-zero.
    #[inline]
    pub fn rebuild(&mut self, len: usize, fill: impl Fn(Range<usize>, &mut [u8])) {
        self.0.clear();
        self.0.extend((0..len / 64).map(|word| {
            let mut bytes = [0; 64];
            fill(word * 64..word * 64 + 64, &mut bytes);
            gather(&bytes)
        }));
        let mut bytes = [0; 64];
        fill(len / 64 * 64..len, &mut bytes[..len % 64]);
        self.0.push(gather(&bytes));
    }

    /// Marks the bytes in which two pictures differ.
    pub fn compare(&mut self, a: &[u8], b: &[u8]) {
        self.rebuild(a.len().min(b.len()), |range, out| {
            for ((out, a), b) in out.iter_mut().zip(&a[range.clone()]).zip(&b[range]) {
                *out = a ^ b;
            }
        });
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    pub fn set(&mut self, at: usize) {
        self.0[at / 64] |= 1 << (at % 64);
    }

    pub fn set_all(&mut self, range: Range<usize>) {
        let mut at = range.start;
        while at < range.end {
            let bits = (64 - at % 64).min(range.end - at);
            self.0[at / 64] |= !0 >> (64 - bits) << (at % 64);
            at += bits;
        }
    }

    pub fn unset(&mut self, at: usize) {
        self.0[at / 64] &= !(1 << (at % 64));
    }

    pub fn contains(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 != 0
    }

    /// Marks the bytes from `start` on that `other` marks in `range`.
    pub fn add(&mut self, start: usize, other: &Self, range: Range<usize>) {
        for (base, word) in other.words_in(range.clone()).filter(|it| it.1 != 0) {
            let skipped = word.trailing_zeros() as usize;
            let (at, word) = (start + base + skipped - range.start, word >> skipped);
            self.0[at / 64] |= word << (at % 64);
            if let Some(next) = self.0.get_mut(at / 64 + 1) {
                *next |= word >> 1 >> (63 - at % 64);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter_in(&self, range: Range<usize>) -> impl Iterator<Item = usize> + '_ {
        let (mut words, mut base, mut word) = (self.words_in(range), 0, 0);
        iter::from_fn(move || {
            while word == 0 {
                (base, word) = words.next()?;
            }
            let at = base + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(at)
        })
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
            let turn = index * 29 % 64;
            word = word.rotate_right(turn as u32);
            while credit >= total && word != 0 {
                let at = index * 64 + (word.trailing_zeros() as usize + turn) % 64;
                word &= word - 1;
                if wanted(at) {
                    take(at);
                    credit -= total;
                }
            }
        }
    }

    /// The first marked byte at or after `from`.
    pub fn next(&self, from: usize) -> Option<usize> {
        self.seek(from, 0)
    }

    /// The first range of consecutive marked bytes at or after `from`.
    pub fn stretch(&self, from: usize) -> Option<Range<usize>> {
        let start = self.next(from)?;
        Some(start..self.seek(start, !0).unwrap_or(self.0.len() * 64))
    }

    pub fn stretches(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        iter::successors(self.stretch(0), |last| self.stretch(last.end))
    }

    /// Copies `source`, and repeats each set bit `reach` times at intervals of `step`. Only the
    /// count of the result is meaningful, because leading zero words are dropped.
    pub fn dilate(&mut self, source: &Self, step: usize, reach: usize) {
        let is_marked = |word: &u64| *word != 0;
        let end = source.0.iter().rposition(is_marked).map_or(0, |at| at + 1);
        let source = &source.0[source.0.iter().position(is_marked).unwrap_or(0)..end];
        self.0.clear();
        self.0.extend(source);
        self.0.resize(source.len() + reach * step / 64 + 1, 0);
        for shift in (1..=reach).map(|steps| steps * step) {
            let (out, bits) = (&mut self.0[shift / 64..], shift % 64);
            let carried = |word: u64| word >> 1 >> (63 - bits);
            for (out, word) in out.iter_mut().zip(source) {
                *out |= word << bits;
            }
            for (out, &word) in out[1..].iter_mut().zip(source) {
                *out |= carried(word);
            }
        }
    }

    /// The words that cover `range`, less their bits outside it, each with its first byte.
    fn words_in(&self, range: Range<usize>) -> impl Iterator<Item = (usize, u64)> + '_ {
        let (first, last) = (range.start / 64, range.end / 64);
        (first..)
            .zip(&self.0[first..=last])
            .map(move |(index, &word)| {
                let head = if index == first {
                    !0 << (range.start % 64)
                } else {
                    !0
                };
                let tail = if index == last {
                    !(!0 << (range.end % 64))
                } else {
                    !0
                };
                (index * 64, word & head & tail)
            })
    }

    /// The first bit at or after `from` that differs from those of `skipped`.
    fn seek(&self, from: usize, skipped: u64) -> Option<usize> {
        let mut index = from / 64;
        let mut word = (self.0.get(index)? ^ skipped) & !0 << (from % 64);
        while word == 0 {
            index += 1;
            word = self.0.get(index)? ^ skipped;
        }
        Some(index * 64 + word.trailing_zeros() as usize)
    }
}

/// One bit for each byte that is not 0.
#[inline]
fn gather(bytes: &[u8; 64]) -> u64 {
    if bytes.iter().fold(0, |any, byte| any | byte) == 0 {
        return 0;
    }
    // The product collects the low bits of eight bytes in its top byte.
    const COLLECT: u64 = 0x0102_0408_1020_4080;
    let flags = bytes.map(|byte| u8::from(byte != 0));
    flags.as_chunks().0.iter().rfold(0, |word, &eight| {
        word << 8 | u64::from_le_bytes(eight).wrapping_mul(COLLECT) >> 56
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
            let mut other = ByteMask::new(0);
            other.dilate(&mask, step, reach);
            assert_eq!(other.count(), dilated.len());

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
        }
    }
}
