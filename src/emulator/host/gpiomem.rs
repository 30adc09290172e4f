//! Mapped GPIO registers, whose stores land at some time from their issue until the next read
//! returns, in order.

use fastrand::Rng;

use super::bcm::Bcm;
use super::block::Block;
use super::board::Board;
use super::pin_map::PinMap;
use super::rp1::Rp1;
use crate::clock::Nanos;
use crate::emulator::Panel;
use crate::port::wiring::Pins;
use crate::port::{Levels, Registers};

/// Stores that can be under way at once.
const QUEUE: usize = 64;

/// When stores reach the pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Landing {
    /// As they are issued
    Early,
    /// Together, as the next read returns
    #[default]
    Late,
    /// Some early and some late, at random
    Mixed,
}

/// Equal stores, issued back to back. Only the first of them can move a pin.
struct Stores {
    offset: usize,
    value: u32,
    count: usize,
    first_issued: Nanos,
}

pub struct Gpiomem {
    board: Board,
    landing: Landing,
    random: Rng,
    block: Box<dyn Block>,
    pin_map: PinMap,
    posted: Vec<Stores>,
    posted_count: usize,
    /// No store can land before this time.
    next_landing: Nanos,
}

impl Gpiomem {
    /// The lines have yet to be requested.
    pub fn new(panel: &Panel, pins: &Pins, board: Board, landing: Landing) -> Self {
        let pin_map = PinMap::new(panel, pins);
        Self {
            board,
            landing,
            random: Rng::with_seed(panel.clock().peek()),
            block: if board.rp1 {
                Box::<Rp1>::default()
            } else {
                Box::new(Bcm::new(pin_map.pins))
            },
            pin_map,
            posted: Vec::with_capacity(QUEUE),
            posted_count: 0,
            next_landing: 0,
        }
    }

    /// Does what the kernel does when the lines are requested as outputs at their `idle` levels,
    /// and the data lines as low outputs.
    pub fn requested(mut self, idle: Levels) -> Self {
        self.block
            .request(self.pin_map.pins, self.pin_map.line_pins(idle));
        self.pin_map.drive(self.block.pins(), self.now());
        self
    }

    fn now(&self) -> Nanos {
        self.pin_map.panel.clock().peek()
    }

    /// Lands every posted store by now, and returns whether the last one was late.
    fn land_stores(&mut self) -> bool {
        let (count, spacing, now) = (self.posted_count, self.board.store_spacing, self.now());
        let first_late = match self.landing {
            Landing::Early => usize::MAX,
            Landing::Late => 0,
            Landing::Mixed if self.random.bool() => usize::MAX,
            Landing::Mixed => self.random.usize(..=count),
        };
        let mut first = 0;
        for store in &self.posted {
            let end = first + store.count;
            let earliest = |index: usize| {
                if index < first_late {
                    store.first_issued + (index - first) as Nanos * self.board.write
                } else {
                    now - (count - 1 - index) as Nanos * spacing
                }
            };
            let at = earliest(first).max(self.next_landing);
            // Times are linear among the early stores and among the late, so their ends decide.
            let last_early = first_late.saturating_sub(1).clamp(first, end - 1);
            let after = |index: usize, at: Nanos| at + (end - index) as Nanos * spacing;
            self.next_landing = after(first, at)
                .max(after(last_early, earliest(last_early)))
                .max(after(end - 1, earliest(end - 1)));
            first = end;
            match self.block.write(store.offset, store.value) {
                Some(0) => {}
                Some(changed) if changed & !self.pin_map.pins == 0 => {
                    self.pin_map.drive(self.block.pins(), at);
                }
                Some(_) => self.misuse(store.offset, "changed a pin that is not the panel's"),
                None => self.misuse(store.offset, "is not a register that can be written"),
            }
        }
        self.posted.clear();
        self.posted_count = 0;
        first_late <= count
    }

    fn post(&mut self, offset: usize, value: u32, mut remaining: usize) {
        while remaining > 0 {
            if self.posted_count == QUEUE {
                self.land_stores();
            }
            let count = remaining.min(QUEUE - self.posted_count);
            self.posted.push(Stores {
                offset,
                value,
                count,
                first_issued: self.now(),
            });
            self.posted_count += count;
            remaining -= count;
            let cost = count as Nanos * self.board.write;
            self.pin_map.panel.clock().advance(cost);
        }
    }

    fn misuse(&self, offset: usize, how: &str) {
        let mut module = self.pin_map.panel.module();
        module.violation(self.now(), format_args!("offset {offset:#x} {how}"));
    }
}

#[cfg(test)]
impl Gpiomem {
    pub fn bcm(panel: &Panel, pins: &Pins) -> Self {
        Self::new(panel, pins, Board::PI4, Landing::Late)
    }

    pub fn rp1(panel: &Panel, pins: &Pins) -> Self {
        Self::new(panel, pins, Board::PI5, Landing::Late)
    }
}

impl Registers for Gpiomem {
    /// The pins are sampled as early or as late as the stores before it landed.
    fn read(&mut self, offset: usize) -> u32 {
        let issued = self.now();
        let cost = if self.posted.is_empty() {
            self.board.read
        } else {
            self.board.read_after_write
        };
        self.pin_map.panel.clock().advance(cost);
        let at = if self.land_stores() {
            self.now()
        } else {
            issued.max(self.next_landing)
        };
        let levels = || self.pin_map.sample(self.block.pins(), 0, at);
        self.block.read(offset, &levels).unwrap_or_else(|| {
            self.misuse(offset, "is not a register that can be read");
            0
        })
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.post(offset, value, 1);
    }

    /// A driver pads every strobe with dozens of these, which would cost much CPU one by one.
    fn write_zeros(&mut self, offset: usize, count: u32) {
        self.post(offset, 0, count as usize);
    }
}

impl Drop for Gpiomem {
    fn drop(&mut self) {
        self.land_stores();
    }
}
