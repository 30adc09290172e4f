//! Rate-limits each connection, so that one cannot take all of the daemon's time.
//!
//! The bus delivers all calls in one stream, so expensive calls from one sender would block the
//! others. Once a sender has used its share of the time, its calls wait in a queue of their own.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use crate::api::dbus::error::{Error, Result};

/// CPU time per call that is not charged: an error reply would cost almost as much.
const FREE_CPU_TIME: Duration = Duration::from_micros(100);
/// In the long run, a connection gets at most 1/`SHARE` of the time.
const SHARE: u32 = 2;
/// How much work a connection that has been idle may cause without delay.
const BURST: Duration = Duration::from_millis(20);

const MAX_CALLS: usize = 1024;
const MAX_BYTES: usize = 1 << 20;

pub struct FairQueue<Call>(HashMap<String, SenderQueue<Call>>);

struct SenderQueue<Call> {
    /// When the sender's usage so far will be back within its share.
    busy_until: Instant,
    /// Each call with its size in bytes.
    calls: VecDeque<(Call, usize)>,
    /// A task is draining `calls`.
    draining: bool,
    bytes: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Admission {
    /// Run the call now.
    Immediate,
    /// The call is the first in its sender's queue. Start a task to drain the queue.
    QueueStarted,
    /// The call has joined a queue that is already being drained.
    Queued,
}

impl<Call: Clone> FairQueue<Call> {
    pub fn new() -> Self {
        Self(HashMap::new())
    }

    pub fn submit(
        &mut self,
        sender: &str,
        call: &Call,
        size: usize,
        now: Instant,
    ) -> Result<Admission> {
        let Some(queue) = self.0.get_mut(sender) else {
            return Ok(Admission::Immediate);
        };
        if !queue.draining && queue.delay(now).is_zero() {
            return Ok(Admission::Immediate);
        }
        // One call always fits, so a client that waits for its replies is never refused.
        let is_full = queue.calls.len() == MAX_CALLS || queue.bytes + size > MAX_BYTES;
        if is_full && !queue.calls.is_empty() {
            return Err(Error::LimitExceeded(format!(
                "calls come faster than they can be drawn, and the limit for a connection's \
                 backlog is {MAX_CALLS} calls or {MAX_BYTES} bytes; wait for the replies"
            )));
        }
        queue.calls.push_back((call.clone(), size));
        queue.bytes += size;
        Ok(match std::mem::replace(&mut queue.draining, true) {
            true => Admission::Queued,
            false => Admission::QueueStarted,
        })
    }

    /// The sender's next call, and how long to delay it. After `None`, stop draining.
    pub fn next(&mut self, sender: &str, now: Instant) -> Option<(Call, Duration)> {
        let queue = self.0.get_mut(sender)?;
        queue.draining = !queue.calls.is_empty();
        let (call, size) = queue.calls.pop_front()?;
        queue.bytes -= size;
        Some((call, queue.delay(now)))
    }

    /// Charges `sender` for work that used `cpu_time` between `start` and `now`.
    ///
    /// The charge is elapsed time, because that is how long other senders waited. CPU time decides
    /// whether the call was cheap, because a busy machine stretches even cheap calls.
    pub fn charge(&mut self, sender: &str, cpu_time: Duration, start: Instant, now: Instant) {
        if cpu_time <= FREE_CPU_TIME {
            return;
        }
        let work = (now - start).mul_f64(1.0 - FREE_CPU_TIME.div_duration_f64(cpu_time));
        self.0
            .retain(|_, queue| queue.busy_until > start || queue.draining);
        let queue = self.0.entry(sender.into()).or_insert_with(|| SenderQueue {
            busy_until: start,
            calls: VecDeque::new(),
            draining: false,
            bytes: 0,
        });
        queue.busy_until = queue.busy_until.max(start) + work * SHARE;
    }
}

impl<Call> SenderQueue<Call> {
    fn delay(&self, now: Instant) -> Duration {
        let excess = self.busy_until.saturating_duration_since(now);
        excess.saturating_sub(BURST * (SHARE - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXPENSIVE: Duration = Duration::from_micros(10_100);

    fn throttled(now: Instant) -> FairQueue<usize> {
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
            fair_queue.submit("busy", &0, 10, now).unwrap(),
            Admission::Immediate
        );
    }

    #[test]
    fn expensive_calls_get_half_of_the_time() {
        let start = Instant::now();
        let (mut fair_queue, mut now) = (FairQueue::new(), start);
        for call in 0..1000 {
            fair_queue.submit("tail", &call, 10, now).unwrap();
            while let Some((_, delay)) = fair_queue.next("tail", now) {
                now += delay;
            }
            fair_queue.charge("tail", EXPENSIVE, now, now + EXPENSIVE);
            now += EXPENSIVE;
        }
        assert_eq!((now - start).as_secs_f64().round(), 20.0);
    }

    #[test]
    fn a_queue_keeps_its_order_and_blocks_no_other_sender() {
        let now = Instant::now();
        let mut fair_queue = throttled(now);
        assert_eq!(
            fair_queue.submit("flood", &1, 10, now).unwrap(),
            Admission::QueueStarted
        );
        assert_eq!(
            fair_queue.submit("other", &2, 10, now).unwrap(),
            Admission::Immediate
        );
        let later = now + Duration::from_secs(60);
        assert_eq!(
            fair_queue.submit("flood", &3, 10, later).unwrap(),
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
    fn a_queue_is_bounded_in_calls_and_in_bytes() {
        let now = Instant::now();
        for (size, capacity) in [(1, 1024), (300_000, 3), (3_000_000, 1)] {
            let mut fair_queue = throttled(now);
            let fits = |call: &usize| fair_queue.submit("flood", call, size, now).is_ok();
            assert_eq!((0..2000).take_while(fits).count(), capacity);
        }
    }
}
