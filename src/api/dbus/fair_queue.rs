//! Keeps one connection from taking the daemon's time from the others.
//!
//! The bus hands over all calls in one line, so a flood of dear ones would hold up whatever is
//! behind it. The calls of a connection that has had its share step aside into a lane of their own.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use super::error::{Error, Result};

/// Work that costs little more than a refusal would.
const FREE: Duration = Duration::from_micros(100);
/// In the long run, a connection gets one part in this many of the time.
const SHARE: u32 = 2;
/// The work that it may have at once, after a rest.
const BURST: Duration = Duration::from_millis(20);

const MAX_CALLS: usize = 1024;
const MAX_BYTES: usize = 1 << 20;

pub struct FairQueue<Call>(HashMap<String, SenderQueue<Call>>);

struct SenderQueue<Call> {
    /// When the work so far will have been paid for.
    paid_at: Instant,
    /// With their sizes.
    calls: VecDeque<(Call, usize)>,
    /// Somebody is serving the lane.
    open: bool,
    bytes: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Admission {
    /// The call is to be served at once.
    Front,
    /// It has opened a lane, which somebody must now serve.
    NewLane,
    Queued,
}

impl<Call: Clone> FairQueue<Call> {
    pub fn new() -> Self {
        Self(HashMap::new())
    }

    pub fn arrive(
        &mut self,
        sender: &str,
        call: &Call,
        size: usize,
        now: Instant,
    ) -> Result<Admission> {
        let Some(queue) = self.0.get_mut(sender) else {
            return Ok(Admission::Front);
        };
        if !queue.open && queue.delay(now).is_zero() {
            return Ok(Admission::Front);
        }
        // One always fits, so a client that waits for its replies is never refused.
        let is_full = queue.calls.len() == MAX_CALLS || queue.bytes + size > MAX_BYTES;
        if is_full && !queue.calls.is_empty() {
            return Err(Error::LimitExceeded(format!(
                "calls come faster than they can be drawn, and the limit for a connection's \
                 backlog is {MAX_CALLS} calls or {MAX_BYTES} bytes; wait for the replies"
            )));
        }
        queue.calls.push_back((call.clone(), size));
        queue.bytes += size;
        Ok(match std::mem::replace(&mut queue.open, true) {
            true => Admission::Queued,
            false => Admission::NewLane,
        })
    }

    /// The next call of a lane, and how long it has to wait. `None` closes the lane.
    pub fn next(&mut self, sender: &str, now: Instant) -> Option<(Call, Duration)> {
        let queue = self.0.get_mut(sender)?;
        queue.open = !queue.calls.is_empty();
        let (call, size) = queue.calls.pop_front()?;
        queue.bytes -= size;
        Some((call, queue.delay(now)))
    }

    /// For work that took `processor` time between `began` and `now`.
    ///
    /// A busy machine stretches the work, and the others wait for all of that. Only the processor
    /// time can tell whether it was cheap.
    pub fn charge(&mut self, sender: &str, processor: Duration, began: Instant, now: Instant) {
        if processor <= FREE {
            return;
        }
        let work = (now - began).mul_f64(1.0 - FREE.div_duration_f64(processor));
        self.0
            .retain(|_, queue| queue.paid_at > began || queue.open);
        let queue = self.0.entry(sender.into()).or_insert_with(|| SenderQueue {
            paid_at: began,
            calls: VecDeque::new(),
            open: false,
            bytes: 0,
        });
        queue.paid_at = queue.paid_at.max(began) + work * SHARE;
    }
}

impl<Call> SenderQueue<Call> {
    fn delay(&self, now: Instant) -> Duration {
        let debt = self.paid_at.saturating_duration_since(now);
        debt.saturating_sub(BURST * (SHARE - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXPENSIVE: Duration = Duration::from_micros(10_100);

    fn in_debt(now: Instant) -> FairQueue<usize> {
        let mut fair_queue = FairQueue::new();
        fair_queue.charge("flood", EXPENSIVE, now, now + Duration::from_secs(1));
        fair_queue
    }

    #[test]
    fn cheap_calls_never_wait_however_long_a_busy_machine_takes() {
        let (mut fair_queue, now) = (FairQueue::new(), Instant::now());
        let cheap = Duration::from_micros(90);
        (0..10_000).for_each(|_| fair_queue.charge("busy", cheap, now, now + EXPENSIVE));
        assert_eq!(
            fair_queue.arrive("busy", &0, 10, now).unwrap(),
            Admission::Front
        );
    }

    #[test]
    fn dear_calls_get_half_of_the_time() {
        let start = Instant::now();
        let (mut fair_queue, mut now) = (FairQueue::new(), start);
        for call in 0..1000 {
            fair_queue.arrive("tail", &call, 10, now).unwrap();
            while let Some((_, delay)) = fair_queue.next("tail", now) {
                now += delay;
            }
            fair_queue.charge("tail", EXPENSIVE, now, now + EXPENSIVE);
            now += EXPENSIVE;
        }
        assert_eq!((now - start).as_secs_f64().round(), 20.0);
    }

    #[test]
    fn a_lane_keeps_its_order_and_holds_up_nobody_else() {
        let now = Instant::now();
        let mut fair_queue = in_debt(now);
        assert_eq!(
            fair_queue.arrive("flood", &1, 10, now).unwrap(),
            Admission::NewLane
        );
        assert_eq!(
            fair_queue.arrive("other", &2, 10, now).unwrap(),
            Admission::Front
        );
        let later = now + Duration::from_secs(60);
        assert_eq!(
            fair_queue.arrive("flood", &3, 10, later).unwrap(),
            Admission::Queued
        );
        for call in [1, 3] {
            assert_eq!(
                fair_queue.next("flood", later),
                Some((call, Duration::ZERO))
            );
        }
        assert_eq!(fair_queue.next("flood", later), None);
        fair_queue.charge("other", EXPENSIVE, later, later + EXPENSIVE);
        assert!(!fair_queue.0.contains_key("flood"));
    }

    #[test]
    fn a_lane_is_bounded_in_calls_and_in_bytes() {
        let now = Instant::now();
        for (size, room) in [(1, 1024), (300_000, 3), (3_000_000, 1)] {
            let mut fair_queue = in_debt(now);
            let fits = |call: &usize| fair_queue.arrive("flood", call, size, now).is_ok();
            assert_eq!((0..2000).take_while(fits).count(), room);
        }
    }
}
