//! The 8080 and 6800 buses.

mod costs;
mod line_test;
mod pacer;

use std::ops::Range;
use std::rc::Rc;

pub use line_test::{LineFault, Responder};

use self::pacer::{Event, Pacer};
use super::power::Power;
use super::strobe::{Timing, strobe};
use super::{Bus, reads_forbidden};
use crate::clock::{Clock, Nanos};
use crate::panel::BusStyle;
use crate::port::wiring::Switches;
use crate::port::{Line, Port, Result};

/// A window that never makes a cycle wait or fail.
pub const ANY_TIME: Range<Nanos> = 0..Nanos::MAX;

/// The time that a chip needs between two strobes.
#[derive(Clone, Copy)]
enum Spacing {
    /// From the end of one to the start of the next.
    Gap(Nanos),
    /// From each edge of one to the same edge of the next.
    Cycle(Nanos),
}

pub struct ParallelBus {
    pacer: Box<Pacer>,
    style: BusStyle,
    timing: Timing,
    slowdown: f64,
    reads: bool,
    data_lines: u8,
    /// The port is so slow that its own steps meet the timing, and cycles are only queued.
    streams: bool,
    power: Power,

    selected: bool,
    /// The data pins are inputs.
    reading: bool,
    address: bool,
    /// The hold time of the latest strobe.
    hold: Nanos,
    sampled_after: Nanos,
    /// How long a write strobe and a read strobe usually take, until they have been read back.
    strobe_spans: [Nanos; 2],
    /// When the latest strobe started, until its span has been measured.
    strobe_started: Option<Nanos>,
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
        Self {
            streams: port.least_step() >= timing.longest(),
            pacer: Box::new(Pacer::new(port, clock)),
            style,
            timing,
            slowdown,
            reads,
            data_lines: 0xFF,
            power: Power::default(),
            selected: false,
            reading: false,
            address: false,
            hold: 0,
            sampled_after: 0,
            strobe_spans: [0; 2],
            strobe_started: None,
        }
    }

    /// Sequences the supply and the bias, from now until the bus is dropped.
    pub fn with_switches(mut self, switches: Switches) -> Self {
        self.power = Power::start(switches, &*self.pacer.clock);
        self
    }

    /// For a port that has only these data lines, with D0 in bit 0.
    pub fn with_data_lines(mut self, data_lines: u8) -> Self {
        self.data_lines = data_lines;
        self
    }

    pub fn clock(&self) -> &dyn Clock {
        &*self.pacer.clock
    }

    /// Cycles are queued and sent later, so they cannot be timed and a read is very slow.
    pub fn streams(&self) -> bool {
        self.streams
    }

    /// A time after which the latest read sampled the pins.
    pub fn sampled_after(&self) -> Nanos {
        self.sampled_after
    }

    /// A time before which it did. This reads the clock.
    pub fn sampled_before(&mut self) -> Nanos {
        let now = self.pacer.now();
        self.pacer.latest(Event::Sample).unwrap_or(now)
    }

    /// Writes only if the whole strobe fits into `window`, and says whether it did. Each edge of
    /// the strobe comes at least `cycle` after the same edge of the previous one.
    pub fn write_within(
        &mut self,
        window: Range<Nanos>,
        address: bool,
        byte: u8,
        cycle: Nanos,
    ) -> Result<bool> {
        let written = self.cycle(window, address, Some(byte), Spacing::Cycle(cycle))?;
        Ok(written.is_some())
    }

    /// Reads only if the whole strobe fits into `window`.
    pub fn read_within(
        &mut self,
        window: Range<Nanos>,
        address: bool,
        cycle: Nanos,
    ) -> Result<Option<u8>> {
        self.cycle(window, address, None, Spacing::Cycle(cycle))
    }

    /// Returns the byte that crossed the bus, or `None` if the window was missed.
    fn cycle(
        &mut self,
        window: Range<Nanos>,
        address: bool,
        written: Option<u8>,
        spacing: Spacing,
    ) -> Result<Option<u8>> {
        if written.is_none() && !self.reads {
            return Err(reads_forbidden());
        }
        let slowed = |span| (span as f64 * self.slowdown) as Nanos;
        let (gap, cycle) = match spacing {
            Spacing::Gap(gap) => (slowed(gap), 0),
            Spacing::Cycle(cycle) => (0, slowed(cycle)),
        };
        if self.streams {
            return self.queue_cycle(address, written, gap.max(cycle)).map(Some);
        }
        self.pacer.wait(Event::StrobeEnd, self.hold)?;
        let (was_reading, setup) = (self.reading, self.prepare(address, written)?);
        self.pacer.mark(Event::Change);
        self.pacer.flush_unless_spaced()?;
        // The one reading that most cycles take. It comes as late as it can, because preemption
        // after it goes unnoticed, but before the waits, because it counts towards them.
        let now = self.pacer.now();
        self.measure_strobe(was_reading);
        if now < window.start {
            self.pacer.spin_until(window.start);
        }
        self.pacer.wait(Event::Change, setup)?;
        self.pacer.wait(Event::StrobeEnd, gap)?;
        self.pacer.wait(Event::StrobeStart, cycle)?;

        let started = self.pacer.earliest();
        let span = self.strobe_spans[usize::from(self.reading)];
        if started + self.pacer.clock_step() + span + span / 8 > window.end {
            return Ok(None);
        }
        self.strobe_started = Some(started);
        self.pulse(written, cycle).map(Some)
    }

    fn pulse(&mut self, written: Option<u8>, cycle: Nanos) -> Result<u8> {
        let (line, active) = strobe(self.style, written.is_none());
        let (width, hold) = match written {
            Some(_) => (self.timing.pulse, self.timing.hold),
            None => (self.timing.access, self.timing.release),
        };
        self.hold = hold;
        self.pacer.port.set_line(line, active)?;
        self.pacer.mark(Event::StrobeStart);
        self.pacer.wait(Event::StrobeStart, width)?;
        let byte = match written {
            Some(byte) => byte,
            None => {
                self.sampled_after = self.pacer.earliest();
                self.pacer.sample()?
            }
        };
        self.pacer.wait(Event::StrobeEnd, cycle)?;
        self.pacer.port.set_line(line, !active)?;
        self.pacer.mark(Event::StrobeEnd);
        self.pacer.flush()?;
        Ok(byte)
    }

    /// Averages the spans, as a clock that steps has to. One stall must not close later windows,
    /// so no span counts as much more than twice the usual.
    fn measure_strobe(&mut self, reading: bool) {
        let ended = self.pacer.latest(Event::StrobeEnd);
        if let Some((started, ended)) = self.strobe_started.take().zip(ended) {
            let step = self.pacer.clock_step();
            let usual = &mut self.strobe_spans[usize::from(reading)];
            let span = ended
                .saturating_sub(started + step)
                .min(2 * (*usual + step));
            *usual = (*usual * 15 + span).div_ceil(16);
        }
    }

    fn queue_cycle(&mut self, address: bool, written: Option<u8>, gap: Nanos) -> Result<u8> {
        // A chip takes a byte as its strobe ends, which is four steps after the previous end.
        if gap > 4 * self.pacer.port.least_step() {
            self.pacer.port.flush()?;
            self.pacer.clock.sleep(gap);
        }
        self.prepare(address, written)?;
        let (line, active) = strobe(self.style, written.is_none());
        self.pacer.port.set_line(line, active)?;
        let byte = written.map_or_else(|| self.pacer.port.read_data(), Ok)?;
        self.pacer.port.set_line(line, !active)?;
        Ok(byte)
    }

    /// Sets every pin but the strobe, and returns the setup time that this calls for.
    fn prepare(&mut self, address: bool, written: Option<u8>) -> Result<Nanos> {
        let mut setup = 0;
        if self.reading != written.is_none() {
            self.set_direction(written.is_none())?;
            setup = self.timing.setup;
        }
        if !self.selected {
            self.pacer.port.set_line(Line::Select, false)?;
            self.selected = true;
            setup = self.timing.setup;
        }
        if let Some(byte) = written {
            self.pacer.port.set_data(byte)?;
            setup = setup.max(self.timing.data_setup);
        }
        if self.address != address {
            self.pacer.port.set_line(Line::Address, address)?;
            self.address = address;
            setup = setup.max(self.timing.setup);
        }
        Ok(setup)
    }

    /// Reverses the data pins. The side that drives them releases them before the other starts.
    fn set_direction(&mut self, reading: bool) -> Result<()> {
        if reading {
            self.pacer.port.release_data()?;
        }
        self.reading = reading;
        if self.style == BusStyle::Motorola6800 {
            self.pacer.port.set_line(Line::WriteOrDirection, reading)?;
        }
        self.pacer.port.set_line(Line::Transceiver, !reading)?;
        if !reading {
            if !self.streams {
                self.pacer.flush()?;
            }
            self.pacer.port.drive_data()?;
        }
        Ok(())
    }
}

impl Bus for ParallelBus {
    fn write(&mut self, address: bool, byte: u8, gap: Nanos) -> Result<()> {
        self.cycle(ANY_TIME, address, Some(byte), Spacing::Gap(gap))
            .map(drop)
    }

    fn read(&mut self, address: bool, bytes: &mut [u8], gap: Nanos) -> Result<()> {
        for byte in bytes {
            *byte = self
                .cycle(ANY_TIME, address, None, Spacing::Gap(gap))?
                .unwrap_or_default();
        }
        Ok(())
    }

    fn reads(&self) -> bool {
        self.reads
    }

    fn data_lines(&self) -> u8 {
        self.data_lines
    }

    fn finish(&mut self) -> Result<()> {
        if self.strobe_started.is_some() {
            // From this reading on, time away from the bus counts towards the next gap.
            self.pacer.now();
            self.measure_strobe(self.reading);
        }
        self.pacer.wait(Event::StrobeEnd, self.hold)?;
        if self.selected {
            self.pacer.port.set_line(Line::Select, true)?;
            self.selected = false;
        }
        if self.reading {
            self.set_direction(false)?;
        }
        self.pacer.port.flush()
    }

    fn pause(&mut self, span: Nanos) -> Result<()> {
        self.finish()?;
        self.pacer.clock.sleep(span);
        Ok(())
    }

    fn reset(&mut self, span: Nanos) -> Result<()> {
        self.pacer.port.set_line(Line::Reset, false)?;
        self.pause(span)?;
        self.pacer.port.set_line(Line::Reset, true)?;
        self.pacer.port.flush()
    }

    fn light(&mut self, on: bool) -> Result<()> {
        self.pacer.port.set_line(Line::Backlight, on)?;
        self.pacer.port.flush()
    }

    fn bias(&mut self, on: bool) -> Result<()> {
        self.power.set_bias(&mut *self.pacer.port, on)
    }

    fn leave_on(&mut self) {
        self.power.leave_on();
    }

    fn check(&mut self) -> Result<()> {
        self.pacer.port.check()
    }

    fn describe(&self) -> String {
        self.pacer.port.describe()
    }
}

impl Drop for ParallelBus {
    /// Parks the pins, which stay as they are after the process ends. A held reset would put DC
    /// on the glass. Errors are ignored: a failed port may be why the bus is dropped.
    fn drop(&mut self) {
        for (line, active) in [strobe(self.style, true), strobe(self.style, false)] {
            let _ = self.pacer.port.set_line(line, !active);
        }
        let _ = self.pacer.port.set_line(Line::Reset, true);
        let _ = self.finish();
        self.power.stop(&mut *self.pacer.port, &*self.pacer.clock);
    }
}
