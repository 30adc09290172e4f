//! What registers and the clock cost on each Raspberry Pi.
//!
//! The register costs are from WiringPi's published benchmark, and the Zero's clock reading is a
//! published measurement. The other clock costs are assumptions.

use crate::clock::{Nanos, VirtualClock};

#[derive(Clone, Copy, Debug)]
pub struct Board {
    /// The pins are on an RP1 rather than on a BCM chip.
    pub rp1: bool,
    pub write: Nanos,
    pub read: Nanos,
    pub read_after_write: Nanos,
    /// The least time from one store's landing to the next.
    pub store_spacing: Nanos,
    pub clock_reading: Nanos,
    pub clock_step: Nanos,
    pub cores: usize,
}

impl Board {
    pub const PI4: Self = Self {
        rp1: false,
        write: 20,
        read: 70,
        read_after_write: 70,
        store_spacing: 0,
        clock_reading: 70,
        clock_step: 1,
        cores: 4,
    };

    /// A 32-bit system, which reads the clock with a system call.
    pub const PI4_32: Self = Self {
        clock_reading: 700,
        clock_step: 19,
        ..Self::PI4
    };

    pub const PI5: Self = Self {
        rp1: true,
        write: 25,
        read: 330,
        read_after_write: 1_100,
        store_spacing: 25,
        clock_reading: 40,
        clock_step: 19,
        cores: 4,
    };

    pub const PI_ZERO: Self = Self {
        rp1: false,
        write: 100,
        read: 135,
        read_after_write: 135,
        store_spacing: 0,
        clock_reading: 800,
        clock_step: 1_000,
        cores: 1,
    };

    pub fn clock(self) -> VirtualClock {
        VirtualClock::new(self.clock_reading, self.clock_step)
    }
}
