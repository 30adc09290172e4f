//! Keeps pin changes apart, however early or late each store lands.
//!
//! A store lands at some time from its issue until the next read returns, so time counts from an
//! edge only once it has been read back. The exception is a port whose stores land a known time
//! apart. Short waits are made of stores that move no pin: on some hosts one reading of the clock
//! takes longer than a whole cycle should, and can be a microsecond behind.

use std::rc::Rc;

use super::costs::{Costs, FINE, Fine};
use crate::clock::{Clock, MICROSECOND, Nanos};
use crate::port::{Port, Result};

/// Waits of this length or more go by the clock.
const MIN_SPIN: Nanos = MICROSECOND;
/// Waits of this length or more sleep instead of spinning.
const MIN_SLEEP: Nanos = 100 * MICROSECOND;

/// The events that times count from. The latest of each kind is remembered.
#[derive(Clone, Copy)]
pub enum Event {
    /// Of any pin but the strobe.
    Change,
    StrobeStart,
    Sample,
    StrobeEnd,
}

#[derive(Clone, Copy, Default)]
struct Age {
    /// The least time from the event until whatever the port is given next takes effect.
    at_least: Fine,
    landed: bool,
    /// The event came before this time. It takes a reading of the clock after it has landed.
    before: Option<Nanos>,
}

pub struct Pacer {
    pub port: Box<dyn Port>,
    pub clock: Rc<dyn Clock>,
    costs: Costs,
    ages: [Age; 4],
    reading: Nanos,
    /// The cost of the accesses since `reading`.
    since_reading: Fine,
    /// How far the sum of all costs has run ahead of the clock.
    excess: Fine,
}

impl Pacer {
    pub fn new(mut port: Box<dyn Port>, clock: Rc<dyn Clock>) -> Self {
        Self {
            costs: Costs::measure(&mut *port, &*clock),
            ages: Default::default(),
            reading: 0,
            since_reading: 0,
            excess: 0,
            port,
            clock,
        }
    }

    pub fn clock_step(&self) -> Nanos {
        self.costs.clock_step
    }

    /// The next access takes effect after this time. No clock is read.
    pub fn earliest(&self) -> Nanos {
        self.reading + self.since_reading / FINE
    }

    /// A time before which `event` came, if the clock has been read since it landed.
    pub fn latest(&self, event: Event) -> Option<Nanos> {
        self.ages[event as usize].before
    }

    /// Notes that the port has just been given `event`.
    pub fn mark(&mut self, event: Event) {
        self.count_accesses();
        self.ages[event as usize] = Age::default();
    }

    pub fn sample(&mut self) -> Result<u8> {
        let byte = self.port.read_data()?;
        self.mark(Event::Sample);
        self.flush()?;
        Ok(byte)
    }

    pub fn flush(&mut self) -> Result<()> {
        self.port.flush()?;
        self.count_accesses();
        self.ages.iter_mut().for_each(|age| age.landed = true);
        Ok(())
    }

    /// A wait can be timed only from a store that is known to have landed, which takes a read-back.
    /// A port whose stores land a known time apart needs none.
    pub fn flush_unless_spaced(&mut self) -> Result<()> {
        if self.costs.store_spacing == 0 {
            self.flush()?;
        }
        Ok(())
    }

    /// Keeps the next access from taking effect until `span` after `event`.
    pub fn wait(&mut self, event: Event, span: Nanos) -> Result<()> {
        if self.remaining(event, span) == 0 {
            return Ok(());
        }
        if span < MIN_SPIN && self.costs.store > 0 {
            self.flush_unless_spaced()?;
            let each = if self.ages[event as usize].landed {
                self.costs.store
            } else {
                self.costs.store_spacing
            };
            // In 32 bits, which an ARMv6 divides far sooner.
            let stores = (self.remaining(event, span) as u32).div_ceil(each as u32);
            self.port.pad(stores);
            self.count_accesses();
            return Ok(());
        }
        self.flush()?;
        let now = self.now();
        if self.remaining(event, span) > 0 {
            let due = self.latest(event).unwrap_or(now) + span;
            if span >= MIN_SLEEP {
                self.clock.sleep(due.saturating_sub(now));
            }
            self.spin_until(due);
        }
        Ok(())
    }

    pub fn now(&mut self) -> Nanos {
        self.spin_until(0)
    }

    pub fn spin_until(&mut self, deadline: Nanos) -> Nanos {
        self.count_accesses();
        let now = self.clock.spin_until(deadline);
        let Costs {
            clock_reading,
            clock_step,
            ..
        } = self.costs;
        for age in self.ages.iter_mut().filter(|age| age.landed) {
            let before = (now + clock_step).saturating_sub(age.at_least / FINE);
            let by_clock = now.saturating_sub(*age.before.get_or_insert(before));
            age.at_least = age
                .at_least
                .saturating_add(clock_reading)
                .max(fine(by_clock));
        }
        // A Pi's clocks speed up under load, and may have done so since the costs were measured.
        let counted = self.excess + self.since_reading + clock_reading;
        self.excess = counted.saturating_sub(fine(now - self.reading));
        if self.excess > fine(clock_step) {
            self.costs.lower();
            self.excess = 0;
        }
        (self.reading, self.since_reading) = (now, 0);
        now
    }

    fn remaining(&self, event: Event, span: Nanos) -> Fine {
        fine(span).saturating_sub(self.ages[event as usize].at_least)
    }

    fn count_accesses(&mut self) {
        let accesses = self.port.take_accesses();
        let cost = self.costs.of(accesses);
        let spacing = u64::from(accesses.stores) * self.costs.store_spacing;
        self.since_reading += cost;
        for age in &mut self.ages {
            let gain = if age.landed { cost } else { spacing };
            age.at_least = age.at_least.saturating_add(gain);
        }
    }
}

/// Cuts `span` to four seconds, which is longer than any wait, so that no sum overflows.
fn fine(span: Nanos) -> Fine {
    span.min(u32::MAX.into()) * FINE
}
