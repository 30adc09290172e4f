//! What register accesses and clock readings cost on this host, by measurement.

use crate::clock::{Clock, Nanos};
use crate::port::{Accesses, Port};

/// A span in units of 1/[`FINE`] ns. Whole nanoseconds would be 5% of a store.
pub type Fine = u64;
pub const FINE: u64 = 1024;

/// The quickest round counts, because preemption can only lengthen one.
const ROUNDS: usize = 4;
const STORES: u32 = 1024;
const READS: u32 = 256;
const READINGS: u32 = 128;

/// Each cost is a lower bound. A port without registers has 0 for theirs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Costs {
    pub store: Fine,
    pub read: Fine,
    pub clock_reading: Fine,
    /// What a store adds to the time since an earlier one that may not have landed yet.
    pub store_spacing: Fine,
    /// The most by which a reading of the clock can be behind.
    pub clock_step: Nanos,
}

impl Costs {
    /// Moves no pin.
    pub fn measure(port: &mut dyn Port, clock: &dyn Clock) -> Self {
        let clock_step = (0..READINGS).map(|_| next_step(clock)).min().unwrap_or(0);
        let quickest = |work: &mut dyn FnMut()| {
            let rounds = (0..ROUNDS).map(|_| {
                let started = clock.now();
                work();
                clock.now() - started
            });
            rounds.min().unwrap_or(0)
        };
        // A round takes in one reading of its own, and may be a step too long.
        let each = |round: Nanos, count: u32| {
            round.saturating_sub(2 * clock_step) * FINE / u64::from(count)
        };
        let mut read_clock = || (0..READINGS).for_each(|_| _ = clock.now());
        let mut costs = Self {
            clock_reading: each(quickest(&mut read_clock), READINGS),
            clock_step,
            ..Self::default()
        };
        port.pad(1);
        if port.take_accesses().stores > 0 {
            // What is still under way when a round ends makes it shorter, which is safe.
            costs.store = each(quickest(&mut || port.pad(STORES)), STORES);
            let mut read = || (0..READS).for_each(|_| _ = port.read_data());
            costs.read = each(quickest(&mut read), READS);
            costs.store_spacing = costs.store.min(port.store_spacing() * FINE);
        }
        costs
    }

    pub fn of(&self, accesses: Accesses) -> Fine {
        u64::from(accesses.stores) * self.store + u64::from(accesses.reads) * self.read
    }

    /// For a host whose clocks have sped up since it was measured.
    pub fn lower(&mut self) {
        for cost in [&mut self.store, &mut self.read, &mut self.clock_reading] {
            *cost -= *cost / 8;
        }
        self.store_spacing = self.store_spacing.min(self.store);
    }
}

/// The difference between a reading and the next one that differs from it.
fn next_step(clock: &dyn Clock) -> Nanos {
    let reading = clock.now();
    clock.spin_until(reading + 1) - reading
}
