//! Sends scripts to a SED1335, against its scan where D6 can be read.

use super::command::{
    Blocks, CURSOR_DOWN, CURSOR_RIGHT, Command, DISPLAY_OFF, DISPLAY_ON, Direction, Flashing,
    MEMORY_WRITE, SYSTEM_SET, SystemSet, Visibility,
};
use super::gate::Gate;
use super::mode::{GATED, Ungated};
use super::scan::{CycleTimes, Line, LinePeriod, Oscillator, Scan};
use super::{COMMAND, DATA, READ_RAM, watch};
use crate::bus::{ANY_TIME, Bus, ParallelBus};
use crate::clock::{MILLISECOND, Nanos};
use crate::controller::{
    Controller, CpuBudget, Cycle, Detail, Finding, Outcome, Pace, ProbeResult, Result, Script,
    WriteMode, probe,
};
use crate::panel::{Level, Profile, Sed1335};

/// The vendor's refresh rate, for as long as the oscillator is only a guess.
const GUESSED_REFRESH_HZ: f64 = 68.9;
/// A measured oscillator allows the longest idle time that still gives 60 Hz. The margin is twice
/// the error of the measurement.
const MEASURED_REFRESH_HZ: f64 = 60.02;
/// TC/R must exceed C/R by 4, and HDOT SCR fetches one byte more than the glass shows.
const MIN_IDLE_SLOTS: usize = 5;
const MAX_LINE_SLOTS: usize = 256;
const MIN_MEASURED_FETCH: usize = 40;

pub struct Driver {
    bus: ParallelBus,
    chip: Sed1335,
    bytes_per_line: usize,
    lines: usize,
    cpu_budget: CpuBudget,
    cycles: CycleTimes,
    scan: std::result::Result<Scan, Ungated>,
    gate: std::result::Result<Gate, Ungated>,

    // What the bytes sent so far have done to the chip.
    opcode: u8,
    parameters: usize,
    line: Line,
    display_on: bool,
    /// The opcode of the latest CSRDIR.
    direction: u8,
}

impl Driver {
    pub fn new(bus: ParallelBus, profile: &Profile, chip: Sed1335, cpu_budget: CpuBudget) -> Self {
        Self {
            bus,
            chip,
            bytes_per_line: profile.width.div_ceil(chip.layout.pixels_per_byte),
            lines: profile.height,
            cpu_budget,
            cycles: CycleTimes::at(Oscillator(chip.slowest_oscillator_hz)),
            scan: Err(Ungated::WriteOnly),
            gate: Err(Ungated::WriteOnly),
            opcode: 0,
            parameters: 0,
            line: Line::default(),
            display_on: false,
            direction: CURSOR_RIGHT,
        }
    }

    fn run(&mut self, commands: &[Command]) -> Result<()> {
        self.send(&Script::of(commands))
    }

    fn system_set(&self, line: Line) -> Command<'static> {
        Command::SystemSet(SystemSet {
            external_font: false,
            more_glyphs: false,
            tall_glyphs: false,
            dual_panel: self.chip.layout.dual_scan,
            line_ac_drive: self.chip.line_ac_drive,
            cell_width: self.chip.layout.pixels_per_byte as u8,
            cell_height: 1,
            bytes_per_line: line.fetching as u16,
            slots_per_line: line.total as u16,
            lines: self.lines as u16,
            pitch: line.fetching as u16,
        })
    }

    fn legal_line(&self, slots: usize) -> usize {
        slots
            .max(self.bytes_per_line + MIN_IDLE_SLOTS)
            .min(MAX_LINE_SLOTS)
    }

    fn measured_line_slots(&self, oscillator: Oscillator) -> usize {
        self.legal_line(oscillator.slots_for(MEASURED_REFRESH_HZ, self.lines))
    }

    fn measure_scan(&mut self) -> Result<std::result::Result<Scan, Ungated>> {
        if !self.chip.retrace {
            return Ok(Err(Ungated::SwitchedOff));
        }
        if self.bus.streams() {
            return Ok(Err(Ungated::HostTooSlow));
        }
        let mut scan = self.watch_flag(Flashing::Off)?;
        // No datasheet promises that the chip fetches when it has nothing to show.
        if scan == Err(Ungated::FlagStuck) {
            let blocks = Blocks {
                start: [0; 4],
                split: [(self.lines - 1) as u8; 2],
            };
            let parameters = 6;
            self.run(&[Command::Scroll { blocks, parameters }])?;
            scan = self.watch_flag(Flashing::Steady)?;
        }
        Ok(scan.map(|scan| Scan {
            d6_idle: self.chip.d6_idle.unwrap_or(scan.d6_idle),
            ..scan
        }))
    }

    /// Scans for a few milliseconds, with two thirds of each line spent fetching.
    fn watch_flag(&mut self, block_1: Flashing) -> Result<std::result::Result<Scan, Ungated>> {
        // On narrow glass, the minimum idle time would outlast the fetch.
        let fetching = self.bytes_per_line.max(MIN_MEASURED_FETCH);
        let total = self.legal_line(fetching * 3 / 2);
        let nothing = Visibility::default();
        // DISP ON goes without its parameter, which would be a write into an unknown scan.
        self.run(&[
            self.system_set(Line { fetching, total }),
            Command::DisplayOff(Visibility { block_1, ..nothing }),
            Command::Resume,
        ])?;
        let fastest = Oscillator(self.chip.oscillator_hz);
        self.cpu_budget.hold(true, self.bus.clock());
        let scan = Scan::measure(&mut self.bus, self.line, fastest, self.cycles.other)?;
        self.cpu_budget.hold(false, self.bus.clock());
        self.run(&[Command::DisplayOff(nothing)])?;
        Ok(scan)
    }

    fn write(&mut self, cycle: Cycle) -> Result<()> {
        let (address, byte, cycle_time) = match cycle {
            Cycle::Command(opcode) => {
                (self.opcode, self.parameters) = (opcode, 0);
                // These two end the scan's use of RAM, so they need not wait for it.
                self.display_on &= !matches!(opcode, SYSTEM_SET | DISPLAY_OFF);
                if (CURSOR_RIGHT..=CURSOR_DOWN).contains(&opcode) {
                    self.direction = opcode;
                }
                (COMMAND, opcode, self.cycles.other)
            }
            Cycle::Data(byte) => {
                self.parameters += 1;
                self.note_parameter(byte);
                let in_run = self.opcode == MEMORY_WRITE && self.parameters > 1;
                (
                    DATA,
                    byte,
                    if in_run {
                        self.cycles.memory
                    } else {
                        self.cycles.other
                    },
                )
            }
        };
        self.when_safe(|bus, window| {
            Ok(bus
                .write_within(window, address, byte, cycle_time)?
                .then_some(()))
        })?;
        if cycle == Cycle::Command(DISPLAY_ON) {
            self.display_on = true;
            if let Ok(gate) = &mut self.gate {
                gate.allow_for_a_frame(self.lines);
            }
        }
        Ok(())
    }

    /// SYSTEM SET restarts the scan, which needs a new gate.
    fn note_parameter(&mut self, byte: u8) {
        match (self.opcode, self.parameters) {
            (SYSTEM_SET, 4) => self.line.fetching = usize::from(byte) + 1,
            (SYSTEM_SET, 5) => {
                self.line.total = usize::from(byte) + 1;
                self.renew_gate();
            }
            _ => {}
        }
    }

    fn renew_gate(&mut self) {
        self.gate = self.scan.and_then(|scan| Gate::new(scan, self.line));
    }

    /// Runs `access` in a safe window, or at once if there is none.
    fn when_safe<T: Default>(
        &mut self,
        mut access: impl FnMut(&mut ParallelBus, std::ops::Range<Nanos>) -> Result<Option<T>>,
    ) -> Result<T> {
        if let (true, Ok(gate)) = (self.display_on, &mut self.gate) {
            match gate.pass(
                &mut self.bus,
                &mut self.cpu_budget,
                self.cycles,
                &mut access,
            )? {
                Ok(outcome) => return Ok(outcome),
                Err(reason) => self.gate = Err(reason),
            }
            self.cpu_budget.hold(false, self.bus.clock());
        }
        Ok(access(&mut self.bus, ANY_TIME)?.unwrap_or_default())
    }

    fn finish(&mut self) -> Result<()> {
        self.cpu_budget.hold(false, self.bus.clock());
        Ok(self.bus.finish()?)
    }
}

impl Controller for Driver {
    fn start(&mut self) -> Result<ProbeResult> {
        self.bus.reset(MILLISECOND)?;
        self.bus.pause(3 * MILLISECOND)?;
        let guessed = Oscillator(self.chip.oscillator_hz);
        let mut line_slots = self.legal_line(guessed.slots_for(GUESSED_REFRESH_HZ, self.lines));
        // The chip may have been left asleep, and then its crystal needs time to start.
        self.run(&[Command::Wake])?;
        self.bus.pause(10 * MILLISECOND)?;
        // The cursor is never shown, but graphics mode asks for its block form.
        let cursor = Command::CursorForm {
            width: self.chip.layout.pixels_per_byte as u8,
            height: 8,
            block: true,
        };
        let (fetching, total) = (self.bytes_per_line, line_slots);
        self.run(&[self.system_set(Line { fetching, total }), cursor])?;

        let mut probe_result = ProbeResult::unprobed(self.chip.layout.ram);
        if self.bus.reads() {
            let pitch = self.chip.layout.pitch.unwrap_or(self.bytes_per_line);
            let frame_bytes = pitch * self.lines;
            probe_result = probe::ram(self, frame_bytes)?;
            self.scan = self.measure_scan()?;
        }
        if let Ok(Scan { oscillator, .. }) = self.scan {
            self.cycles = CycleTimes::at(Oscillator(oscillator.0 - oscillator.0 / 200));
            line_slots = self.measured_line_slots(oscillator);
        }
        Ok(ProbeResult {
            detail: Detail::Sed1335(LinePeriod { slots: line_slots }),
            ..probe_result
        })
    }

    fn send(&mut self, script: &Script) -> Result<()> {
        script
            .cycles()
            .iter()
            .try_for_each(|&cycle| self.write(cycle))?;
        self.finish()
    }

    fn pace(&self) -> Option<Pace> {
        self.gate.as_ref().err()?;
        let (fastest, slowest) = match self.scan {
            Ok(scan) => (scan.oscillator_hz(), scan.oscillator_hz()),
            Err(_) => (self.chip.oscillator_hz, self.chip.slowest_oscillator_hz),
        };
        let line = |hz| Oscillator(hz).line(self.line.total);
        Some(Pace::new(line(fastest), line(slowest), self.lines))
    }

    fn send_burst(&mut self, script: &Script) -> Result<usize> {
        let (mut sent, mut ungated, mut ends) = (0, 0, None);
        for &cycle in script.cycles() {
            // The gate can fail at any write.
            if self.gate.is_err() {
                let now = self.bus.clock().now();
                ends = ends.or_else(|| Some(now + self.pace()?.burst));
                // The clock says nothing of cycles that are only queued.
                if ungated >= Pace::LINES && (self.bus.streams() || Some(now) >= ends) {
                    break;
                }
                ungated += 1;
            }
            self.write(cycle)?;
            sent += 1;
        }
        self.finish()?;
        Ok(sent)
    }

    fn scan_is_intact(&mut self) -> Result<Option<bool>> {
        // No datasheet says what D6 does while the display is off.
        if !self.display_on {
            return Ok(None);
        }
        let (bus, line) = (&mut self.bus, self.line);
        let is_intact = match self.scan {
            Ok(scan) => watch::keeps_time(bus, line, scan.oscillator, self.cycles.other)?,
            Err(Ungated::WriteOnly | Ungated::FlagStuck) => return Ok(None),
            Err(_) => watch::moves(bus, line, Oscillator(self.chip.oscillator_hz))?,
        };
        self.bus.finish()?;
        Ok(Some(is_intact))
    }

    fn resynchronise(&mut self) -> Result<()> {
        if self.gate.is_err() {
            self.renew_gate();
        }
        Ok(())
    }

    fn read(&mut self, address: u16, bytes: &mut [u8]) -> Result<()> {
        let mut script = Script::default();
        let direction = self.direction;
        if bytes.len() > 1 {
            script.push(Command::CursorDirection(Direction::Right));
        }
        script.push(Command::CursorWrite(address));
        script.push(Command::MemoryRead);
        script
            .cycles()
            .iter()
            .try_for_each(|&cycle| self.write(cycle))?;
        let cycle_time = self.cycles.other;
        for byte in bytes {
            *byte =
                self.when_safe(|bus, window| Ok(bus.read_within(window, READ_RAM, cycle_time)?))?;
        }
        // The planner counts on the direction that it has set.
        if self.direction != direction {
            self.write(Cycle::Command(direction))?;
        }
        self.finish()
    }

    fn rest(&mut self) {
        self.cpu_budget.rest(self.bus.clock());
    }

    fn store(&self, address: u16, bytes: &[u8], script: &mut Script) {
        script.push(Command::CursorDirection(Direction::Right));
        script.push(Command::CursorWrite(address));
        script.push(Command::MemoryWrite(bytes));
    }

    fn write_mode(&self) -> WriteMode {
        match (self.scan, &self.gate) {
            (Err(reason), _) | (_, &Err(reason)) => reason.into(),
            _ => GATED,
        }
    }

    fn findings(&self, probe_result: ProbeResult) -> Vec<Finding> {
        let ram = probe::ram_finding(probe_result);
        let scan = match self.scan {
            Ok(scan) => scan,
            Err(why) => {
                let outcome = match why {
                    Ungated::FlagStuck => Outcome::Failed,
                    _ => Outcome::Unchecked,
                };
                return vec![
                    ram,
                    Finding::new("retrace", outcome, WriteMode::from(why).reason),
                    Finding::new("refresh", Outcome::Unchecked, "it is measured from D6"),
                ];
            }
        };
        let level = match scan.d6_idle {
            Level::Low => "low",
            Level::High => "high",
        };
        let retrace = format!("D6 is {level} while the scan is idle");
        let hz = scan.refresh_hz(self.measured_line_slots(scan.oscillator), self.lines);
        let mhz = f64::from(scan.oscillator_hz()) / 1e6;
        let refresh = format!("{hz:.1} Hz, with the oscillator at {mhz:.1} MHz");
        vec![
            ram,
            Finding::new("retrace", Outcome::Passed, retrace),
            Finding::new("refresh", Outcome::Passed, refresh),
        ]
    }

    fn bus(&mut self) -> &mut dyn Bus {
        &mut self.bus
    }
}
