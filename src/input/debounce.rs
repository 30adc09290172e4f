//! Turns samples of a bouncing contact into presses.

use std::time::{Duration, Instant};

/// A level counts once it has been stable this long.
const DEBOUNCE_TIME: Duration = Duration::from_millis(10);
const REPEAT_DELAY: Duration = Duration::from_millis(500);
const REPEAT_INTERVAL: Duration = Duration::from_millis(125);

pub struct Debouncer {
    repeats: bool,
    down: bool,
    /// Since when the samples have disagreed with `down`.
    changing: Option<Instant>,
    next_repeat: Option<Instant>,
}

impl Debouncer {
    /// A button that is down from the start may be jammed, and stays silent until it has been up.
    pub fn new(down: bool, repeats: bool) -> Self {
        Self {
            repeats,
            down,
            changing: None,
            next_repeat: None,
        }
    }

    pub fn is_settled(&self) -> bool {
        self.changing.is_none()
    }

    /// Returns whether this sample makes a press.
    pub fn sample(&mut self, down: bool, now: Instant) -> bool {
        if down == self.down {
            self.changing = None;
            let repeat = self.next_repeat.is_some_and(|due| now >= due);
            if repeat {
                self.next_repeat = Some(now + REPEAT_INTERVAL);
            }
            return repeat;
        }
        if now - *self.changing.get_or_insert(now) < DEBOUNCE_TIME {
            return false;
        }
        self.down = down;
        self.changing = None;
        self.next_repeat = (down && self.repeats).then(|| now + REPEAT_DELAY);
        down
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The milliseconds at which presses come. `contact` has a sample every 5 ms, `#` for down.
    fn presses(contact: &str, repeats: bool) -> Vec<u64> {
        let start = Instant::now();
        let mut button = Debouncer::new(contact.starts_with('#'), repeats);
        let samples = (0..).step_by(5).zip(contact.chars());
        samples
            .filter(|&(ms, mark)| button.sample(mark == '#', start + Duration::from_millis(ms)))
            .map(|(ms, _)| ms)
            .collect()
    }

    #[test]
    fn bounces_on_both_edges_make_one_press() {
        assert_eq!(presses(".#.##.#####.#..#....###...", false), [40, 110]);
    }

    #[test]
    fn spikes_make_none() {
        assert_eq!(presses("..#...##...#.#.#..", false), [0; 0]);
    }

    #[test]
    fn a_held_key_repeats_only_if_it_may() {
        let held = format!(".{}{}", "#".repeat(160), ".".repeat(200));
        assert_eq!(presses(&held, true), [15, 515, 640, 765]);
        assert_eq!(presses(&held, false), [15]);
    }

    #[test]
    fn a_jammed_button_is_silent_until_it_has_been_up() {
        let jammed = format!("{}...###", "#".repeat(200));
        assert_eq!(presses(&jammed, true), [1025]);
    }
}
