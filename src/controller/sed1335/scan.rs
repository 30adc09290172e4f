//! The timing of the scan, and how to measure it from D6.
//!
//! The datasheets disagree about which level of D6 means idle, and a module's oscillator is
//! seldom documented. Both follow from watching the flag while the line period is known in slots.

use super::mode::Ungated;
use super::{D6, READ_STATUS};
use crate::bus::{ANY_TIME, ParallelBus};
use crate::clock::{Nanos, SECOND};
use crate::controller::Result;
use crate::panel::Level;

const CLOCKS_PER_SLOT: u64 = 9;
const LINES_MEASURED: usize = 256;
/// Enough for the lines above, after a frame in which D6 stands still, on the fastest host.
const MAX_POLLS: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Oscillator(pub u32);

impl Oscillator {
    /// Rounded up.
    pub fn clocks(self, count: u64) -> Nanos {
        (count * SECOND).div_ceil(self.0.into())
    }

    pub fn slots(self, count: usize) -> Nanos {
        self.clocks(count as u64 * CLOCKS_PER_SLOT)
    }

    pub fn line(self, slots: usize) -> Nanos {
        self.clocks(clocks_per_line(slots))
    }

    /// The longest line, in slots, at which `lines` of them refresh at `hz` or faster.
    pub fn slots_for(self, hz: f64, lines: usize) -> usize {
        ((f64::from(self.0) / hz / lines as f64 - 1.0) / CLOCKS_PER_SLOT as f64) as usize
    }
}

fn clocks_per_line(slots: usize) -> u64 {
    slots as u64 * CLOCKS_PER_SLOT + 1
}

/// The time that the chip needs from one strobe to the next.
#[derive(Clone, Copy)]
pub struct CycleTimes {
    /// Within a memory write, and after a read.
    pub memory: Nanos,
    /// The datasheets give 4 clocks and 30 ns in one place and 6 clocks in another, and a strobe.
    pub other: Nanos,
}

impl CycleTimes {
    pub fn at(oscillator: Oscillator) -> Self {
        // Only a chip at 5 V runs faster than 8 MHz, so the 3.3 V figure ends there.
        let strobe = if oscillator.0 > 8_000_000 { 115 } else { 135 };
        Self {
            memory: oscillator.clocks(4) + strobe,
            other: oscillator.clocks(6) + 150,
        }
    }
}

/// What a line is made of, in byte slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub fetching: usize,
    pub total: usize,
}

impl Line {
    pub fn idle(self) -> usize {
        self.total.saturating_sub(self.fetching)
    }
}

/// The line period for the planner to set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinePeriod {
    /// In byte slots: TC/R + 1.
    pub slots: usize,
}

/// What was measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scan {
    pub d6_idle: Level,
    pub(super) oscillator: Oscillator,
}

impl Scan {
    pub fn oscillator_hz(self) -> u32 {
        self.oscillator.0
    }

    pub fn refresh_hz(self, line_slots: usize, lines: usize) -> f64 {
        SECOND as f64 / (self.oscillator.line(line_slots) as f64 * lines as f64)
    }

    /// Watches D6 while the chip scans `line`, of which fetching must be clearly the greater part.
    /// `fastest` is the fastest that the oscillator is expected to be.
    pub(super) fn measure(
        bus: &mut ParallelBus,
        line: Line,
        fastest: Oscillator,
        cycle: Nanos,
    ) -> Result<std::result::Result<Self, Ungated>> {
        let mut poll = || -> Result<(bool, Nanos)> {
            let status = bus.read_within(ANY_TIME, READ_STATUS, cycle)?;
            Ok((status.unwrap_or_default() & D6 != 0, bus.sampled_after()))
        };

        // Slower polls would miss idle times and measure a beat instead of the line.
        let (mut high, mut polled) = poll()?;
        let mut quickest = Nanos::MAX;
        for _ in 0..8 {
            let previous = polled;
            (high, polled) = poll()?;
            quickest = quickest.min(polled.saturating_sub(previous));
        }
        if 2 * quickest > fastest.slots(line.idle()) {
            return Ok(Err(Ungated::HostTooSlow));
        }

        let (mut rises, mut time_high) = (Vec::new(), Vec::new());
        for _ in 0..MAX_POLLS {
            let was_high = high;
            (high, polled) = poll()?;
            match (was_high, high, rises.last()) {
                (false, true, _) => rises.push(polled),
                (true, false, Some(rise)) => time_high.push(polled.saturating_sub(*rise)),
                _ => {}
            }
            if rises.len() > LINES_MEASURED {
                return Ok(Self::from_edges(&rises, time_high, line).ok_or(Ungated::FlagStuck));
            }
        }
        Ok(Err(Ungated::FlagStuck))
    }

    /// `None` if the edges are not those of a scan.
    fn from_edges(rises: &[Nanos], time_high: Vec<Nanos>, line: Line) -> Option<Self> {
        let mut periods: Vec<_> = rises
            .windows(2)
            .map(|pair| pair[1].saturating_sub(pair[0]))
            .collect();
        let typical = median(periods.clone());
        // Preemption distorts single periods. In the sum of the rest, the sampling error cancels.
        periods.retain(|period| period.abs_diff(typical) < typical / 6);
        if periods.len() < LINES_MEASURED / 2 {
            return None;
        }
        let clocks = periods.len() as u64 * clocks_per_line(line.total);
        let hz = clocks * SECOND / periods.iter().sum::<Nanos>();
        let d6_idle = if 2 * median(time_high) < typical {
            Level::High
        } else {
            Level::Low
        };
        // The chip is specified from 1 to 10 MHz, and clones go up to 18.
        (900_000..20_000_000).contains(&hz).then_some(Self {
            d6_idle,
            oscillator: Oscillator(hz as u32),
        })
    }
}

fn median(mut spans: Vec<Nanos>) -> Nanos {
    spans.sort_unstable();
    spans.get(spans.len() / 2).copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vendors_line_period_is_69_hz_at_10_mhz() {
        let oscillator = Oscillator(10_000_000);
        assert_eq!(oscillator.line(0x42 + 1), 60_400);
        assert_eq!(oscillator.slots_for(68.9, 240), 0x42 + 1);
    }

    #[test]
    fn noise_on_d6_is_not_taken_for_a_scan() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut time = 0;
        let rises = [0; LINES_MEASURED + 1].map(|_| {
            time += random.u64(2_000..100_000);
            time
        });
        let line = Line {
            fetching: 40,
            total: 60,
        };
        assert_eq!(Scan::from_edges(&rises, vec![1_000], line), None);
    }
}
