//! Orders the writes of a frame so that the glass shows no wrong picture on the way to it.
//!
//! A pixel is wrong while it differs from both the old picture and the new. That happens when a
//! byte is written for the new view while the old view shows it elsewhere, or when the new view
//! shows a byte that has yet to be written. So each part of RAM is written on the side of the
//! register change on which it does less harm, and the worst parts just before that change.
//!
//! The rule: apart from one span of 10 ms, at most 2% of the pixels are ever wrong.

use std::ops::Range;

use super::history::History;
use super::ram::{Ram, Window};
use super::raster::Raster;
use crate::clock::{MILLISECOND, Nanos};

const MAX_WRONG_PERCENT: usize = 2;
/// Of the 10 ms, this leaves a margin for writes that are slower than the measured mean.
const BRIEF: Nanos = 7 * MILLISECOND;
/// The most that a change of view takes, in writes.
const REGISTER_WRITES: usize = 20;
/// RAM is ordered in chunks of this many bytes.
const CHUNK: usize = 32;
/// The harm of showing a byte of unknown value.
const FORBIDDEN: usize = usize::MAX;

/// A window, and how it appears on the glass.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub window: Window,
    /// The offset in the picture of its first byte.
    pub offset: usize,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Content {
    #[default]
    Pixels,
    /// Pixels, which the chip moves left by this many.
    Panned(usize),
    /// Codes of glyphs with this many rows, whose table is at address 0.
    Codes(usize),
}

/// When a byte is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Early,
    /// Just before the registers.
    Last,
    /// After the registers.
    Late,
}

#[derive(Clone, Copy, Default)]
struct Chunk {
    /// The pixels that are wrong if it is written early, and if it is written late.
    early: usize,
    late: usize,
    writes: usize,
    phase: Phase,
}

pub struct Transition {
    raster: Raster,
    overhead: usize,
    /// How many writes are too brief to see.
    brief: usize,
    /// Empty if everything is written early.
    chunks: Vec<Chunk>,
    harmful: Vec<usize>,
}

impl Transition {
    /// For `ram` bytes, written in runs with this `overhead`.
    pub fn new(raster: Raster, ram: usize, overhead: usize) -> Self {
        Self {
            raster,
            overhead,
            brief: 0,
            chunks: Vec::with_capacity(ram.div_ceil(CHUNK)),
            harmful: Vec::with_capacity(ram.div_ceil(CHUNK)),
        }
    }

    pub fn set_write_time(&mut self, time: Nanos) {
        self.brief = ((BRIEF / time.max(1)) as usize).saturating_sub(REGISTER_WRITES);
    }

    /// Whether this many writes are over too soon to be seen, whatever they show.
    pub fn is_brief(&self, writes: usize) -> bool {
        writes <= self.brief
    }

    /// Has everything written early, which is right if the view stays and one layer takes each change.
    pub fn reset(&mut self) {
        self.chunks.clear();
    }

    /// Orders the bytes that are staged in `ram`, for a change of view `from` some blocks `to`
    /// others. Returns whether that order keeps the rule.
    pub fn order(
        &mut self,
        ram: &mut Ram,
        history: &History,
        from: &[Block],
        to: &[Block],
    ) -> bool {
        self.reset();
        if self.is_brief(ram.staged_cost()) {
            return true;
        }
        let limit = self.raster.width * self.raster.rows * MAX_WRONG_PERCENT / 100;
        self.chunks
            .resize(ram.size().div_ceil(CHUNK), Chunk::default());
        for block in from {
            self.add_harm(ram, history, block, |chunk| &mut chunk.early);
        }
        if self.chunks.iter().map(|chunk| chunk.early).sum::<usize>() <= limit {
            self.reset();
            return true;
        }
        for block in to
            .iter()
            .filter(|it| !matches!(it.content, Content::Codes(_)))
        {
            self.add_harm(ram, history, block, |chunk| &mut chunk.late);
        }
        self.choose_phases(ram, to) <= limit
    }

    /// The addresses that are written in `phase`, if they are staged.
    pub fn addresses(&self, phase: Phase) -> impl Iterator<Item = Range<usize>> {
        let everything = (self.chunks.is_empty() && phase == Phase::Early).then_some(0..usize::MAX);
        let mut end = 0;
        let alike = self.chunks.chunk_by(|a, b| a.phase == b.phase);
        let ranges = alike.filter_map(move |chunks| {
            let start = end;
            end += chunks.len() * CHUNK;
            (chunks[0].phase == phase).then_some(start..end)
        });
        ranges.chain(everything)
    }

    /// Counts the pixels of `block` that its staged bytes flip, but the frame does not.
    fn add_harm(
        &mut self,
        ram: &Ram,
        history: &History,
        block: &Block,
        harm: impl Fn(&mut Chunk) -> &mut usize,
    ) {
        let (shown, pitch) = (history.target().shown, self.raster.pitch);
        let steady = |at: usize| match shown.get(at) {
            Some(shown) => !(history.frame[at] ^ history.previous[at]) & shown,
            None => 0,
        };
        let mut offset = block.offset;
        for piece in ram.pieces(block.window.clone()) {
            for address in ram.staged_in(piece.clone()) {
                let at = offset + address - piece.start;
                let (old, new) = (ram.bytes()[address], ram.next_byte(address));
                let pixels = match block.content {
                    Content::Pixels => ((old ^ new) & steady(at)).count_ones(),
                    Content::Panned(dots) => {
                        let pair = u16::from_be_bytes([steady(at.wrapping_sub(1)), steady(at)]);
                        ((old ^ new) & (pair >> dots) as u8).count_ones()
                    }
                    Content::Codes(rows) => {
                        let glyph = |code: u8, y| ram.next_byte(usize::from(code) * rows + y);
                        let top = at / pitch * rows * pitch + at % pitch;
                        let flipped = |y| (glyph(old, y) ^ glyph(new, y)) & steady(top + y * pitch);
                        (0..rows).map(|y| flipped(y).count_ones()).sum()
                    }
                };
                *harm(&mut self.chunks[address / CHUNK]) += pixels as usize;
            }
            offset += piece.len();
        }
    }

    /// Returns how many pixels are wrong outside the brief span.
    fn choose_phases(&mut self, ram: &Ram, to: &[Block]) -> usize {
        self.harmful.clear();
        let mut wrong = 0;
        for (index, chunk) in self.chunks.iter_mut().enumerate() {
            if chunk.early == 0 {
                continue;
            }
            let addresses = index * CHUNK..ram.size().min((index + 1) * CHUNK);
            let mut staged = ram.staged_in(addresses.clone()).peekable();
            let first = staged.peek().copied().unwrap_or(addresses.start);
            // An old code may stand for a glyph that has gone.
            let is_codes = |block: &Block| {
                matches!(block.content, Content::Codes(_)) && ram.overlap(&block.window, &addresses)
            };
            if to.iter().any(is_codes) {
                chunk.late = FORBIDDEN;
            }
            for address in staged {
                chunk.writes = address + 1 - first + self.overhead;
                if !ram.is_known(address) {
                    chunk.late = FORBIDDEN;
                }
            }
            if chunk.late < chunk.early {
                chunk.phase = Phase::Late;
            }
            wrong += chunk.early.min(chunk.late);
            self.harmful.push(index);
        }
        let chunks = &mut self.chunks;
        self.harmful.sort_unstable_by_key(|&index| {
            let chunk = &chunks[index];
            (CHUNK * chunk.early.min(chunk.late) / chunk.writes, index)
        });
        let mut writes_left = self.brief;
        for &index in self.harmful.iter().rev() {
            let chunk = &mut chunks[index];
            let harm = chunk.early.min(chunk.late);
            if harm > 0 && chunk.writes <= writes_left {
                writes_left -= chunk.writes;
                wrong -= harm;
                chunk.phase = Phase::Last;
            }
        }
        wrong
    }
}
