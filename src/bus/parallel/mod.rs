//! The 8080 and 6800 buses.
//!
//! Stores to pins are posted, so a timed edge is always flushed before the clock is read.

mod line_test;

use std::ops::Range;
use std::rc::Rc;

pub use line_test::{LineFault, Responder};

use super::power::Power;
use super::strobe::{Timing, strobe};
use super::{Bus, reads_forbidden};
use crate::clock::{Clock, MICROSECOND, Nanos};
use crate::panel::BusStyle;
use crate::port::wiring::Switches;
use crate::port::{Line, Port, Result};

/// A window that never makes a cycle wait or fail.
pub const ANY_TIME: Range<Nanos> = 0..Nanos::MAX;

/// No Pi reads its clock faster than this, so a shorter hold needs no wait of its own.
const MIN_CLOCK_READ: Nanos = 10;

/// Both edges of a strobe follow a clock reading by the same small delay, so a gap can count
/// from the reading that ended the strobe. If the edge was confirmed more than this later, the
/// host is slow or was preempted, and the gap counts from then.
const TYPICAL_EDGE_DELAY: Nanos = 200;

/// Waits of this length or more sleep instead of spinning.
const MIN_SLEEP: Nanos = 100 * MICROSECOND;

pub struct ParallelBus {
    port: Box<dyn Port>,
    clock: Rc<dyn Clock>,
    style: BusStyle,
    timing: Timing,
    slowdown: f64,
    reads: bool,
    /// The port is so slow that its own steps meet the timing, and cycles are only queued.
    streams: bool,
    power: Power,

    selected: bool,
    /// The data pins are inputs.
    reading: bool,
    address: bool,
    /// Clock readings that enclose the latest strobe.
    last_strobe: Range<Nanos>,
    gap_starts: Nanos,
    /// No pin may change before this time.
    held_until: Nanos,
    /// How long a strobe takes on this host when nothing interrupts it.
    strobe_span: Option<Nanos>,
}

impl ParallelBus {
    /// `port` must be at the [`idle_levels`](super::idle_levels) of `style`.
    pub fn new(
        port: Box<dyn Port>,
        clock: Rc<dyn Clock>,
        style: BusStyle,
        timing: Timing,
        slowdown: f64,
        reads: bool,
    ) -> Self {
        let timing = timing.map(|span| (span as f64 * slowdown) as Nanos);
        let now = clock.now();
        Self {
            streams: port.least_step() >= timing.longest(),
            port,
            clock,
            style,
            timing,
            slowdown,
            reads,
            power: Power::default(),
            selected: false,
            reading: false,
            address: false,
            last_strobe: now..now,
            gap_starts: now,
            held_until: 0,
            strobe_span: None,
        }
    }

    /// Sequences the supply and the bias, from now until the bus is dropped.
    pub fn with_switches(mut self, switches: Switches) -> Self {
        self.power = Power::start(switches, &*self.clock);
        self
    }

    pub fn clock(&self) -> &dyn Clock {
        &*self.clock
    }

    /// Cycles are queued and sent later, so they cannot be timed and a read is very slow.
    pub fn streams(&self) -> bool {
        self.streams
    }

    pub fn last_strobe(&self) -> Range<Nanos> {
        self.last_strobe.clone()
    }

    /// Writes only if the whole strobe fits into `window`, and says whether it did.
    pub fn write_within(
        &mut self,
        window: Range<Nanos>,
        address: bool,
        byte: u8,
        gap: Nanos,
    ) -> Result<bool> {
        Ok(self.cycle(window, address, Some(byte), gap)?.is_some())
    }

    /// Reads only if the whole strobe fits into `window`.
    pub fn read_within(
        &mut self,
        window: Range<Nanos>,
        address: bool,
        gap: Nanos,
    ) -> Result<Option<u8>> {
        if !self.reads {
            return Err(reads_forbidden());
        }
        self.cycle(window, address, None, gap)
    }

    /// Returns the byte that crossed the bus, or `None` if the window was missed.
    fn cycle(
        &mut self,
        window: Range<Nanos>,
        address: bool,
        written: Option<u8>,
        gap: Nanos,
    ) -> Result<Option<u8>> {
        let gap = (gap as f64 * self.slowdown) as Nanos;
        if self.streams {
            return self.queue_cycle(address, written, gap).map(Some);
        }
        let setup = self.prepare(address, written)?;
        self.port.flush()?;
        let set_up_at = if setup > 0 {
            self.clock.now() + setup
        } else {
            0
        };
        let due = (self.gap_starts + gap).max(set_up_at).max(window.start);
        if gap >= MIN_SLEEP {
            self.clock.sleep(due.saturating_sub(self.clock.now()));
        }

        let started = self.clock.spin_until(due);
        let expected = self.strobe_span.unwrap_or(0);
        if started + expected + expected / 4 > window.end {
            return Ok(None);
        }
        let (line, active) = strobe(self.style, written.is_none());
        let (width, hold) = match written {
            Some(_) => (self.timing.pulse, self.timing.hold),
            None => (self.timing.access, self.timing.release),
        };
        self.port.set_line(line, active)?;
        self.port.flush()?;
        let ending = self.clock.spin_until(self.clock.now() + width);
        let byte = written.map_or_else(|| self.port.read_data(), Ok)?;
        self.port.set_line(line, !active)?;
        self.port.flush()?;
        let ended = self.clock.now();

        self.last_strobe = started..ended;
        self.gap_starts = ending.max(ended.saturating_sub(TYPICAL_EDGE_DELAY));
        self.held_until = if hold > MIN_CLOCK_READ {
            ended + hold
        } else {
            0
        };
        // Falls at once and rises slowly, so that one stall does not close every later window.
        let ceiling = self
            .strobe_span
            .map_or(Nanos::MAX, |span| span + span / 8 + 1);
        self.strobe_span = Some(ceiling.min(ended - started));
        Ok(Some(byte))
    }

    fn queue_cycle(&mut self, address: bool, written: Option<u8>, gap: Nanos) -> Result<u8> {
        // A chip takes a byte as its strobe ends, which is four steps after the previous end.
        if gap > 4 * self.port.least_step() {
            self.port.flush()?;
            self.clock.sleep(gap);
        }
        self.prepare(address, written)?;
        let (line, active) = strobe(self.style, written.is_none());
        self.port.set_line(line, active)?;
        let byte = written.map_or_else(|| self.port.read_data(), Ok)?;
        self.port.set_line(line, !active)?;
        Ok(byte)
    }

    /// Sets every pin but the strobe, and returns the setup time that this calls for.
    fn prepare(&mut self, address: bool, written: Option<u8>) -> Result<Nanos> {
        self.wait_for_hold_time();
        let mut setup = 0;
        if self.reading != written.is_none() {
            self.set_direction(written.is_none())?;
            setup = self.timing.setup;
        }
        if !self.selected {
            self.port.set_line(Line::Select, false)?;
            self.selected = true;
            setup = self.timing.setup;
        }
        if let Some(byte) = written {
            self.port.set_data(byte)?;
            setup = setup.max(self.timing.data_setup);
        }
        if self.address != address {
            self.port.set_line(Line::Address, address)?;
            self.address = address;
            setup = setup.max(self.timing.setup);
        }
        Ok(setup)
    }

    /// Reverses the data pins. The side that drives them releases them before the other starts.
    fn set_direction(&mut self, reading: bool) -> Result<()> {
        if reading {
            self.port.release_data()?;
        }
        self.reading = reading;
        if self.style == BusStyle::Motorola6800 {
            self.port.set_line(Line::WriteOrDirection, reading)?;
        }
        self.port.set_line(Line::Transceiver, !reading)?;
        if !reading {
            if !self.streams {
                self.port.flush()?;
            }
            self.port.drive_data()?;
        }
        Ok(())
    }

    fn wait_for_hold_time(&mut self) {
        if self.held_until > 0 {
            self.clock.spin_until(std::mem::take(&mut self.held_until));
        }
    }
}

impl Bus for ParallelBus {
    fn write(&mut self, address: bool, byte: u8, gap: Nanos) -> Result<()> {
        self.write_within(ANY_TIME, address, byte, gap).map(drop)
    }

    fn read(&mut self, address: bool, bytes: &mut [u8], gap: Nanos) -> Result<()> {
        for byte in bytes {
            *byte = self
                .read_within(ANY_TIME, address, gap)?
                .unwrap_or_default();
        }
        Ok(())
    }

    fn reads(&self) -> bool {
        self.reads
    }

    fn finish(&mut self) -> Result<()> {
        self.wait_for_hold_time();
        if self.selected {
            self.port.set_line(Line::Select, true)?;
            self.selected = false;
        }
        if self.reading {
            self.set_direction(false)?;
        }
        self.port.flush()
    }

    fn pause(&mut self, span: Nanos) -> Result<()> {
        self.finish()?;
        self.clock.sleep(span);
        Ok(())
    }

    fn reset(&mut self, span: Nanos) -> Result<()> {
        self.port.set_line(Line::Reset, false)?;
        self.pause(span)?;
        self.port.set_line(Line::Reset, true)?;
        self.port.flush()
    }

    fn light(&mut self, on: bool) -> Result<()> {
        self.port.set_line(Line::Backlight, on)?;
        self.port.flush()
    }

    fn bias(&mut self, on: bool) -> Result<()> {
        self.power.set_bias(&mut *self.port, on)
    }

    fn leave_on(&mut self) {
        self.power.leave_on();
    }

    fn check(&mut self) -> Result<()> {
        self.port.check()
    }

    fn describe(&self) -> String {
        self.port.describe()
    }
}

impl Drop for ParallelBus {
    /// Parks the pins, which stay as they are after the process ends. A held reset would put DC
    /// on the glass. Errors are ignored: a failed port may be why the bus is dropped.
    fn drop(&mut self) {
        for (line, active) in [strobe(self.style, true), strobe(self.style, false)] {
            let _ = self.port.set_line(line, !active);
        }
        let _ = self.port.set_line(Line::Reset, true);
        let _ = self.finish();
        self.power.stop(&mut *self.port, &*self.clock);
    }
}
