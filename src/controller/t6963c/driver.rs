//! Sends scripts to a T6963C, which silently drops a byte that comes while it is busy.

use super::command::{AUTO_READ, AUTO_RESET, AUTO_WRITE, Command, Visibility};
use crate::bus::{Bus, ParallelBus};
use crate::clock::{MILLISECOND, Nanos, SECOND};
use crate::controller::{
    Controller, Cycle, Error, Finding, Outcome, ProbeResult, Result, Script, WriteMode, probe,
};
use crate::panel::{Profile, T6963c};

/// C/D is high for a command and for the status.
const CONTROL: bool = true;
const DATA: bool = false;

/// The status bits that mean ready. Each set is valid in its own mode only.
const READY: u8 = 0b0011;
const READY_FOR_AUTO_READ: u8 = 0b0100;
const READY_FOR_AUTO_WRITE: u8 = 0b1000;

/// Many scan lines, which is the longest that a healthy chip stays busy.
const BUSY_TIMEOUT: Nanos = 10 * MILLISECOND;

pub struct Driver {
    bus: ParallelBus,
    chip: T6963c,
    frame_bytes: usize,
    /// The longest that the chip is busy after most bytes.
    short_delay: Nanos,
    /// The longest that it is busy after setting a register, which can wait for the end of a line.
    long_delay: Nanos,
    /// Which of the two the latest byte calls for.
    delay: Nanos,
    /// The chip may need a clock edge or two before its status shows that it is busy.
    poll_gap: Nanos,
    ready_bits: u8,
}

impl Driver {
    pub fn new(bus: ParallelBus, profile: &Profile, chip: T6963c) -> Self {
        let clocks = |count: u64| count * SECOND / u64::from(chip.oscillator_hz);
        let columns = profile.width.div_ceil(chip.layout.pixels_per_byte);
        let strapped = T6963c::strapped_columns(columns);
        let halves = if chip.layout.dual_scan { 2 } else { 1 };
        // The one published figure is 32 clocks; a quarter more allows for the oscillator.
        let short_delay = clocks(40);
        let long_delay = short_delay + clocks(16 * strapped as u64 * halves);
        Self {
            bus,
            chip,
            frame_bytes: chip.layout.pitch.unwrap_or(columns) * profile.height,
            short_delay,
            long_delay,
            delay: long_delay,
            poll_gap: clocks(2),
            ready_bits: READY,
        }
    }

    /// Waits until the chip can take a cycle, and returns the gap that the bus still has to leave.
    fn wait_until_ready(&mut self) -> Result<Nanos> {
        if self.write_mode() != WriteMode::HANDSHAKE {
            return Ok(self.delay);
        }
        let mut deadline = None;
        loop {
            let mut status = [0];
            self.bus.read(CONTROL, &mut status, self.poll_gap)?;
            if status[0] & self.ready_bits == self.ready_bits {
                return Ok(0);
            }
            // Use the start of the read, so that preemption after it cannot cause a timeout.
            let polled_at = self.bus.sampled_after();
            if polled_at > *deadline.get_or_insert(polled_at + BUSY_TIMEOUT) {
                return Err(Error::StaysBusy);
            }
        }
    }

    fn write(&mut self, cycle: Cycle) -> Result<()> {
        let gap = self.wait_until_ready()?;
        self.write_after(gap, cycle)
    }

    fn write_after(&mut self, gap: Nanos, cycle: Cycle) -> Result<()> {
        self.delay = self.short_delay;
        let opcode = match cycle {
            Cycle::Data(byte) => return Ok(self.bus.write(DATA, byte, gap)?),
            Cycle::Command(opcode) => opcode,
        };
        match opcode {
            ..0x80 => self.delay = self.long_delay,
            AUTO_WRITE => self.ready_bits = READY_FOR_AUTO_WRITE,
            AUTO_READ => self.ready_bits = READY_FOR_AUTO_READ,
            AUTO_RESET => self.ready_bits = READY,
            _ => {}
        }
        Ok(self.bus.write(CONTROL, opcode, gap)?)
    }

    fn write_all(&mut self, script: &Script) -> Result<()> {
        script
            .cycles()
            .iter()
            .try_for_each(|&cycle| self.write(cycle))
    }
}

impl Controller for Driver {
    fn start(&mut self) -> Result<ProbeResult> {
        self.bus.reset(MILLISECOND)?;
        self.bus.pause(6 * MILLISECOND)?;
        self.resynchronise()?;
        self.send(&Script::of(&[Command::Display(Visibility::default())]))?;
        let frame_bytes = self.frame_bytes;
        match (self.bus.reads(), self.chip.layout.dual_scan) {
            (true, false) => return probe::ram(self, frame_bytes),
            // With RAM in two places, mirroring says nothing of its size.
            (true, true) => probe::presence(self)?,
            (false, _) => {}
        }
        Ok(ProbeResult::unprobed(self.chip.layout.ram))
    }

    fn send(&mut self, script: &Script) -> Result<()> {
        self.write_all(script)?;
        Ok(self.bus.finish()?)
    }

    /// The chip may be in auto mode, and then no status bit can be trusted to mean ready.
    fn resynchronise(&mut self) -> Result<()> {
        self.write_after(self.long_delay, Cycle::Command(AUTO_RESET))
    }

    fn read(&mut self, address: u16, bytes: &mut [u8]) -> Result<()> {
        self.write_all(&Script::of(&[
            Command::AddressPointer(address),
            Command::AutoRead,
        ]))?;
        for byte in bytes {
            let gap = self.wait_until_ready()?;
            self.bus.read(DATA, std::slice::from_mut(byte), gap)?;
        }
        self.send(&Script::of(&[Command::AutoReset]))
    }

    fn store(&self, address: u16, bytes: &[u8], script: &mut Script) {
        script.push(Command::AddressPointer(address));
        script.push(Command::AutoWrite(bytes));
    }

    fn write_mode(&self) -> WriteMode {
        match (self.bus.reads(), self.bus.streams()) {
            (false, _) => WriteMode::BLIND,
            (true, false) => WriteMode::HANDSHAKE,
            // One status read through an expander takes several times the longest delay.
            (true, true) => WriteMode::BUS_PACED,
        }
    }

    fn findings(&self, probe_result: ProbeResult) -> Vec<Finding> {
        if self.chip.layout.dual_scan {
            let why = "the RAM of a dual-scan module is not probed";
            return vec![Finding::new("ram", Outcome::Unchecked, why)];
        }
        vec![probe::ram_finding(probe_result)]
    }

    fn bus(&mut self) -> &mut dyn Bus {
        &mut self.bus
    }
}
