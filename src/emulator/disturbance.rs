//! Counts the lines that writes disturb in each scan of the glass.
//!
//! A write outside the safe window spoils the line that is being scanned, for that scan only. More
//! writes in the same line do no more harm.

use std::collections::BTreeMap;

use crate::clock::Nanos;

/// Where a chip's scan is: `scan` counts from the latest restart, and `line` from the start of
/// that scan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ScanPosition {
    pub restarts: u64,
    pub scan: u64,
    pub line: u64,
}

/// What a span of time has done to the picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Disturbance {
    pub scans: u64,
    /// How often the scan was restarted, as SYSTEM SET does.
    pub restarts: u64,
    /// How many scans had each number of disturbed lines, other than 0.
    pub scans_by_lines: BTreeMap<u64, u64>,
}

impl Disturbance {
    pub fn most_lines(&self) -> u64 {
        self.scans_by_lines.keys().last().copied().unwrap_or(0)
    }

    /// How many scans had more than `lines` disturbed lines.
    pub fn scans_over(&self, lines: u64) -> u64 {
        let over = self.scans_by_lines.range(lines + 1..);
        over.map(|(_, scans)| scans).sum()
    }
}

#[derive(Default)]
pub struct DisturbanceMeter {
    since: Nanos,
    restarts_before: u64,
    scans_by_lines: BTreeMap<u64, u64>,
    /// The latest disturbed line, and how many its scan has had.
    latest: Option<(ScanPosition, u64)>,
}

impl DisturbanceMeter {
    pub fn note(&mut self, position: ScanPosition) {
        match &mut self.latest {
            Some((latest, lines))
                if (latest.restarts, latest.scan) == (position.restarts, position.scan) =>
            {
                *lines += u64::from(latest.line != position.line);
                *latest = position;
            }
            _ => {
                self.close_scan();
                self.latest = Some((position, 1));
            }
        }
    }

    /// What has been counted since the last call.
    pub fn take(&mut self, at: Nanos, position: ScanPosition, refresh_hz: f64) -> Disturbance {
        self.close_scan();
        let span = at - std::mem::replace(&mut self.since, at);
        let restarts_before = std::mem::replace(&mut self.restarts_before, position.restarts);
        Disturbance {
            scans: (span as f64 / 1e9 * refresh_hz) as u64,
            restarts: position.restarts - restarts_before,
            scans_by_lines: std::mem::take(&mut self.scans_by_lines),
        }
    }

    fn close_scan(&mut self) {
        if let Some((_, lines)) = self.latest.take() {
            *self.scans_by_lines.entry(lines).or_default() += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_counts_once_in_each_scan() {
        let at = |(restarts, scan, line)| ScanPosition {
            restarts,
            scan,
            line,
        };
        let mut meter = DisturbanceMeter::default();
        for write in [(0, 0, 5), (0, 0, 5), (0, 0, 9), (0, 1, 9), (1, 1, 9)] {
            meter.note(at(write));
        }
        let counted = meter.take(2_000_000_000, at((1, 7, 0)), 60.0);
        assert_eq!(counted.scans_by_lines, [(1, 2), (2, 1)].into());
        assert_eq!((counted.scans, counted.restarts), (120, 1));
        assert_eq!((counted.most_lines(), counted.scans_over(1)), (2, 1));
        let nothing = meter.take(2_000_000_000, at((1, 7, 0)), 60.0);
        assert_eq!(nothing, Disturbance::default());
    }
}
