//! The recent frame rate and bytes per frame.

use std::time::{Duration, Instant};

/// The averaging period. Faster updates would be unreadable.
const PERIOD: Duration = Duration::from_millis(500);

/// A display's counters.
#[derive(Clone, Copy)]
pub struct Traffic {
    pub frames: u64,
    pub writes: u64,
}

#[derive(Default)]
pub struct Meter {
    last: Option<(Traffic, Instant)>,
    text: String,
}

impl Meter {
    /// Takes a sample, and returns the text to append to the totals: empty if no frame was sent.
    pub fn rate_text(&mut self, traffic: Traffic, now: Instant) -> &str {
        let (before, then) = *self.last.get_or_insert((traffic, now));
        if now - then >= PERIOD {
            // A reload may reset the counters.
            let frames = traffic.frames.saturating_sub(before.frames);
            let writes = traffic.writes.saturating_sub(before.writes);
            let rate = frames as f64 / (now - then).as_secs_f64();
            self.text = writes.checked_div(frames).map_or(String::new(), |bytes| {
                format!("; now {rate:.0} frames a second, {bytes} bytes a frame")
            });
            self.last = Some((traffic, now));
        }
        &self.text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rate_is_that_of_the_last_whole_period() {
        let (mut meter, start) = (Meter::default(), Instant::now());
        let busy = "; now 20 frames a second, 45 bytes a frame";
        for (milliseconds, frames, writes, text) in [
            (0, 3, 9000, ""),
            (500, 13, 9450, busy),
            (600, 13, 9450, busy),
            (1000, 0, 0, ""),
        ] {
            let now = start + Duration::from_millis(milliseconds);
            assert_eq!(meter.rate_text(Traffic { frames, writes }, now), text);
        }
    }
}
