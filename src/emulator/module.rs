//! A chip on its board: its supply and bias, its reset pin, and the counters and trace of its bus cycles.

use std::fmt;
use std::ops::Range;

use super::bias::BiasMeter;
use super::chip::{ChipModel, Outcome};
use super::defect::Defects;
use super::disturbance::{Disturbance, DisturbanceMeter};
use super::fault::Fault;
use super::spec::Spec;
use super::trace::{Entry, Event};
use super::wrong_picture::WrongPictureMeter;
use crate::clock::{MILLISECOND, Nanos};
use crate::frame::Bitmap;
use crate::port::Line;

/// From switching the supply on until the chip takes bytes. No datasheet gives it.
const SUPPLY_RISE: Nanos = 20 * MILLISECOND;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Write cycles, commands included.
    pub writes: u64,
    /// Read cycles, status reads included.
    pub reads: u64,
    /// Bytes on an I2C bus, address bytes included.
    pub i2c_bytes: u64,
    /// Writes to a lit SED1335 whose strobe was not wholly inside the safe window.
    pub writes_outside_window: u64,
    /// Unknown opcodes, surplus parameters and other bytes that the chip had no use for.
    pub ignored_writes: u64,
    /// Reads of an MCP23017's GPA7 or GPB7 as an input, which can corrupt its I2C bus.
    pub output_only_pins_read: u64,
    /// Breaches of AC timing, contention, bytes lost to a busy chip, reads that the wiring
    /// forbids, commands that the datasheet rules out, and misuse of a host's registers.
    pub timing_violations: u64,
    pub first_violation: Option<String>,
}

pub struct Module {
    pub chip: Box<dyn ChipModel>,
    pub counters: Counters,
    pub defects: Defects,
    pub trace: Option<Vec<Entry>>,
    /// The trace holds I2C messages in place of the chip's cycles.
    pub traces_messages: bool,
    pub plugged: bool,
    /// How often the supply has failed.
    pub power_losses: u64,
    /// A fault has taken the pins out of the host's control, so violations are not counted.
    pub ignore_violations: bool,
    /// After a fault the host cannot know the chip's mode, and so when it is busy.
    pub mode_unknown: bool,
    pub bias_meter: BiasMeter,
    pub wrong_picture_meter: Option<WrongPictureMeter>,
    pub shortest_write_strobe: Nanos,
    /// When the supply is up; `None` while it is switched off.
    supply_from: Option<Nanos>,
    bias_switched_on: bool,
    /// The `power` and `display_off` lines while nothing drives them.
    resting_switches: (bool, bool),
    /// An expander fails together with the module, and lets go of its pins.
    pub has_expander: bool,
    disturbance_meter: DisturbanceMeter,
    size: (usize, usize),
    reads_allowed: bool,
    reset_since: Option<Nanos>,
    dark_since: Option<Nanos>,
    longest_dark: Nanos,
}

impl Module {
    /// A module in whatever state an earlier program left it.
    pub fn new(spec: &Spec, mut chip: Box<dyn ChipModel>) -> Self {
        chip.corrupt_registers();
        let is_tied = |line| !spec.wired[line as usize];
        let mut module = Self {
            chip,
            counters: Counters::default(),
            defects: Defects::default(),
            trace: None,
            traces_messages: false,
            plugged: true,
            power_losses: 0,
            ignore_violations: false,
            mode_unknown: false,
            bias_meter: BiasMeter::default(),
            wrong_picture_meter: None,
            shortest_write_strobe: Nanos::MAX,
            supply_from: is_tied(Line::Power).then_some(0),
            bias_switched_on: is_tied(Line::DisplayOff),
            resting_switches: (is_tied(Line::Power), is_tied(Line::DisplayOff)),
            has_expander: false,
            disturbance_meter: DisturbanceMeter::default(),
            size: (spec.profile.width, spec.profile.height),
            reads_allowed: spec.reads,
            reset_since: None,
            dark_since: None,
            longest_dark: 0,
        };
        module.track_bias(0);
        module
    }

    #[cold]
    pub fn violation(&mut self, at: Nanos, what: fmt::Arguments) {
        if self.has_supply() && !self.ignore_violations {
            self.counters.timing_violations += 1;
            let first = &mut self.counters.first_violation;
            first.get_or_insert_with(|| format!("at {at} ns: {what}"));
        }
    }

    pub fn has_supply(&self) -> bool {
        self.plugged && self.supply_from.is_some()
    }

    pub fn running(&self) -> bool {
        self.has_supply() && self.reset_since.is_none()
    }

    pub fn display_on(&self) -> bool {
        self.running() && self.chip.display_on()
    }

    pub fn write(&mut self, command: bool, byte: u8, strobe: Range<Nanos>) {
        if !self.has_supply() {
            return;
        }
        self.counters.writes += 1;
        let width = strobe.end.saturating_sub(strobe.start);
        self.shortest_write_strobe = self.shortest_write_strobe.min(width);
        let at = strobe.end;
        if !self.is_ready(at) {
            return;
        }
        if let Some(mut meter) = self.wrong_picture_meter.take() {
            meter.note(at, || self.glass(at));
            self.wrong_picture_meter = Some(meter);
        }
        let disturbs = self.chip.disturbs_scan(strobe);
        self.latch(command, byte, at);
        if self.defects.stray_strobe_follows() {
            self.mode_unknown = true;
            self.latch(command, byte, at);
            self.mode_unknown = true;
        }
        let on = self.track_off_time(at);
        if disturbs && on {
            self.counters.writes_outside_window += 1;
            self.disturbance_meter.note(self.chip.scan_position(at));
        }
    }

    pub fn take_disturbance(&mut self, at: Nanos) -> Disturbance {
        let (position, refresh_hz) = (self.chip.scan_position(at), self.chip.refresh_hz());
        self.disturbance_meter.take(at, position, refresh_hz)
    }

    fn latch(&mut self, command: bool, byte: u8, at: Nanos) {
        let event = if command { Event::Command } else { Event::Data };
        self.record(event(byte), at);
        match self.chip.write(command, byte, at) {
            Outcome::Taken => {}
            Outcome::Resynchronised => self.mode_unknown = false,
            Outcome::Ignored => self.counters.ignored_writes += 1,
            Outcome::Forbidden(_) if self.mode_unknown => {}
            Outcome::Forbidden(what) => self.violation(at, format_args!("{what}")),
        }
    }

    /// Whether the chip can transfer a byte now. If not, the byte is lost.
    fn is_ready(&mut self, at: Nanos) -> bool {
        if self.reset_since.is_some() {
            self.violation(at, format_args!("a byte came during reset"));
            return false;
        }
        if self.supply_from.is_some_and(|from| at < from) {
            self.violation(at, format_args!("a byte came while the supply was rising"));
            return false;
        }
        let busy = self.chip.busy(at);
        if busy && !self.mode_unknown && !self.defects.affect_status() {
            self.violation(at, format_args!("a byte came while the chip was busy"));
        }
        !busy
    }

    /// Starts a status read. The status may change for as long as the cycle lasts.
    pub fn begin_status_read(&mut self, at: Nanos) {
        self.count_read(at);
        self.chip.begin_status_read();
        let latest = self.trace.as_ref().and_then(|trace| trace.last());
        if latest.is_none_or(|entry| entry.event != Event::StatusRead) {
            self.record(Event::StatusRead, at);
        }
    }

    pub fn status(&mut self, at: Nanos) -> u8 {
        let status = self.chip.read_status(at);
        self.defects.distort_status(status, self.chip.flag_bits())
    }

    pub fn read_data(&mut self, at: Nanos) -> u8 {
        self.count_read(at);
        if !self.has_supply() || !self.is_ready(at) {
            return 0xFF;
        }
        self.record(Event::DataRead, at);
        self.chip.read_data(at)
    }

    fn count_read(&mut self, at: Nanos) {
        self.counters.reads += u64::from(self.has_supply());
        if !self.reads_allowed {
            self.violation(at, format_args!("a read on write-only wiring"));
        }
    }

    pub fn record_message(&mut self, address: u8, bytes: &[u8], at: Nanos) {
        if let Some(trace) = &mut self.trace {
            let (event, at) = (Event::Message(address, bytes.into()), Some(at));
            trace.push(Entry { event, at });
        }
    }

    fn record(&mut self, event: Event, at: Nanos) {
        let wanted = self.has_supply() && !self.traces_messages;
        if let Some(trace) = self.trace.as_mut().filter(|_| wanted) {
            let at = Some(at);
            trace.push(Entry { event, at });
        }
    }

    pub fn set_reset(&mut self, asserted: bool, at: Nanos) {
        if asserted {
            self.reset_since = Some(at);
        } else if let Some(since) = self.reset_since.take() {
            let (pulse, minimum) = (at.saturating_sub(since), self.chip.interface().reset_pulse);
            if pulse < minimum {
                self.violation(at, format_args!("reset pulse {pulse} ns, under {minimum}"));
            }
            self.chip.reset(at);
        }
        self.track_off_time(at);
    }

    /// The levels of the `power` and `display_off` lines.
    pub fn switch(&mut self, supply: bool, bias: bool, at: Nanos) {
        if !supply {
            self.supply_from = None;
        } else if self.supply_from.is_none() {
            self.supply_from = Some(at + SUPPLY_RISE);
            self.chip.power_up(at);
            self.mode_unknown = true;
        }
        self.bias_switched_on = bias;
        self.track_off_time(at);
    }

    pub fn inject(&mut self, fault: Fault, at: Nanos) {
        match fault {
            Fault::CorruptMemory => self.chip.corrupt_memory(),
            Fault::CorruptRegisters => self.damage_visibly(at, |chip| chip.corrupt_registers()),
            Fault::PowerLoss => {
                self.power_losses += 1;
                self.damage_visibly(at, |chip| chip.power_up(at));
                if self.has_expander {
                    let (supply, bias) = self.resting_switches;
                    self.switch(supply, bias, at);
                }
            }
            Fault::Unplug => self.plugged = false,
            Fault::Plug if self.plugged => {}
            Fault::Plug => {
                self.plugged = true;
                self.inject(Fault::PowerLoss, at);
            }
        }
        self.track_off_time(at);
    }

    /// Noise can happen to leave the picture alone, as when it switches a blank display off.
    fn damage_visibly(&mut self, at: Nanos, damage: impl Fn(&mut dyn ChipModel)) {
        const ATTEMPTS: usize = 32;
        self.mode_unknown = true;
        let before = self.glass(at);
        for _ in 0..ATTEMPTS {
            damage(self.chip.as_mut());
            if self.glass(at) != before {
                break;
            }
        }
    }

    pub fn glass(&self, at: Nanos) -> Bitmap {
        self.drawn(|glass| self.chip.draw(glass, at))
    }

    pub fn half_tone(&self) -> Bitmap {
        self.drawn(|glass| self.chip.draw_half_tone(glass))
    }

    fn drawn(&self, draw: impl FnOnce(&mut Bitmap)) -> Bitmap {
        let mut glass = Bitmap::blank(self.size.0, self.size.1);
        if self.display_on() && self.bias_switched_on {
            draw(&mut glass);
        }
        glass
    }

    fn track_bias(&mut self, at: Nanos) {
        let switched_on = self.has_supply() && self.bias_switched_on;
        let unscanned = self.chip.passes_dc(!self.running());
        self.bias_meter.note(switched_on, unscanned, at);
    }

    /// Returns whether the display is on, and records how long it or its scan stays off.
    fn track_off_time(&mut self, at: Nanos) -> bool {
        self.track_bias(at);
        let on = self.display_on();
        if !on {
            self.dark_since.get_or_insert(at);
        } else if let Some(since) = self.dark_since.take() {
            self.longest_dark = self.longest_dark.max(at.saturating_sub(since));
        }
        on
    }

    #[cfg(test)]
    pub fn take_longest_dark(&mut self, at: Nanos) -> Nanos {
        let current = self.dark_since.take().map_or(0, |since| at - since);
        self.track_off_time(at);
        std::mem::take(&mut self.longest_dark).max(current)
    }
}
