//! Tells from D6 whether the chip still scans as it was set to. Its registers cannot be read.
//!
//! Each test passes as soon as D6 behaves, and fails after a number of polls rather than a time.
//! So preemption cannot make a healthy scan look damaged.

use super::scan::{Line, Oscillator};
use super::{D6, READ_STATUS};
use crate::bus::{Bus, ParallelBus};
use crate::clock::Nanos;
use crate::controller::Result;

/// A test polls for long enough to see D6 change in about this many scan lines, and then fails.
const LINES_WATCHED: usize = 24;

/// Whether D6 shows a fetch and an idle time of the lengths that `line` has. `gap` is the time
/// that the chip needs between status reads.
pub fn keeps_time(
    bus: &mut ParallelBus,
    line: Line,
    oscillator: Oscillator,
    gap: Nanos,
) -> Result<bool> {
    let (period, idle) = (oscillator.line(line.total), oscillator.slots(line.idle()));
    let (shorter, slot) = (idle.min(period - idle), oscillator.slots(1));
    let (mut level, mut polled) = (flag(bus, gap)?, bus.clock().now());
    let (mut edges, mut poll_time) = ([None::<Nanos>; 2], Nanos::MAX);
    for _ in 0..LINES_WATCHED as Nanos * period / gap {
        let (high, now) = (flag(bus, gap)?, bus.clock().now());
        poll_time = poll_time.min(now - std::mem::replace(&mut polled, now));
        if high == std::mem::replace(&mut level, high) {
            continue;
        }
        if let [Some(first), Some(second)] = edges {
            let is_near =
                |seen: Nanos, expected: Nanos| seen.abs_diff(expected) <= poll_time + slot;
            // Either order, so that the polarity does not matter.
            if is_near(now - first, period) && is_near((now - second).min(second - first), shorter)
            {
                return Ok(true);
            }
        }
        edges = [edges[1], Some(now)];
    }
    // Polls that can miss a whole idle time say nothing of its length.
    Ok(2 * poll_time > shorter && moves(bus, line, oscillator)?)
}

/// Whether D6 takes both levels, which a host of any speed can tell.
pub fn moves(bus: &mut ParallelBus, line: Line, oscillator: Oscillator) -> Result<bool> {
    let period = oscillator.line(line.total);
    let rarer = line.idle().min(line.fetching).max(1);
    let first = flag(bus, period)?;
    for sample in 0..(LINES_WATCHED * line.total / rarer) as Nanos {
        // Evenly spaced samples could all fall into the same part of their lines.
        if flag(bus, period + sample * period * 5 / 13 % period)? != first {
            return Ok(true);
        }
    }
    Ok(false)
}

fn flag(bus: &mut ParallelBus, gap: Nanos) -> Result<bool> {
    let mut status = [0];
    bus.read(READ_STATUS, &mut status, gap)?;
    Ok(status[0] & D6 != 0)
}
