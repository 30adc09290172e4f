//! A chip that has answered, and the planner that knows what it holds.
//!
//! After any error the chip's state is unknown, so the session is dropped and a new one is made.

use std::ops::Range;
use std::rc::Rc;

use super::hardware::Hardware;
use crate::clock::{Clock, Nanos};
use crate::controller::{Canary, Controller, Error, ProbeResult, Result, Script};
use crate::frame::Frame;
use crate::planner::{self, Planner};

/// A new session blanks the glass for a moment, which one bad read must not cause.
const READ_ATTEMPTS: usize = 2;
/// A script of this many writes is long enough to time the bus by.
const TIMED_WRITES: usize = 64;

pub struct Session {
    pub controller: Box<dyn Controller>,
    pub planner: Box<dyn Planner>,
    probe_result: ProbeResult,
    reads: bool,
    script: Script,
    /// Repair that the planner counts as sent, so that it has to go before any other write.
    backlog: Script,
    bus_clock: Rc<dyn Clock>,
    /// What a write has taken lately, erring on the slow side.
    write_time: Nanos,
}

/// The cost of sending a script.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sent {
    pub writes: usize,
    pub bus_time: Nanos,
}

impl Session {
    pub fn connect(hardware: &Hardware, backlight: bool) -> Result<Self> {
        let mut controller = hardware.open(backlight)?;
        let probe_result = controller.start()?;
        let setup = hardware.setup();
        Ok(Self {
            planner: planner::for_panel(&setup.profile, setup.plan, probe_result, hardware.costs()),
            controller,
            probe_result,
            reads: setup.wiring.reads,
            script: Script::default(),
            backlog: Script::default(),
            bus_clock: hardware.bus_clock(),
            write_time: 0,
        })
    }

    pub fn reads(&self) -> bool {
        self.reads
    }

    /// Bytes of RAM.
    pub fn ram(&self) -> usize {
        self.probe_result.ram
    }

    /// Sends whatever `plan` gets the planner to write.
    pub fn run(&mut self, plan: impl FnOnce(&mut dyn Planner, &mut Script)) -> Result<Sent> {
        self.script.clear();
        plan(&mut *self.planner, &mut self.script);
        let writes = self.script.cycles().len();
        if writes == 0 {
            return Ok(Sent::default());
        }
        self.send_backlog(false)?;
        let started = self.bus_clock.now();
        self.controller.send(&self.script)?;
        let bus_time = self.bus_clock.now() - started;
        if writes >= TIMED_WRITES {
            let measured = bus_time / writes as Nanos;
            self.write_time = measured.max((7 * self.write_time + measured) / 8);
            self.planner.set_write_time(self.write_time);
        }
        self.controller.rest();
        Ok(Sent { writes, bus_time })
    }

    pub fn show(&mut self, frame: &Frame) -> Result<Sent> {
        let sent = self.run(|planner, script| planner.update(frame, script))?;
        self.controller.bus().bias(!frame.controls.blanked)?;
        Ok(sent)
    }

    pub fn restart_scan(&mut self) -> Result<Sent> {
        self.run(|planner, script| planner.restart_scan(script))
    }

    /// Adds to the backlog whatever `plan` gets the planner to write, and returns its writes.
    pub fn queue(&mut self, plan: impl FnOnce(&mut dyn Planner, &mut Script)) -> usize {
        let before = self.backlog.cycles().len();
        plan(&mut *self.planner, &mut self.backlog);
        self.backlog.cycles().len() - before
    }

    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// Sends all of the backlog, or if `paced`, as much as cannot be seen.
    pub fn send_backlog(&mut self, paced: bool) -> Result<Sent> {
        if !self.has_backlog() {
            return Ok(Sent::default());
        }
        let started = self.bus_clock.now();
        let writes = if paced {
            self.controller.send_burst(&self.backlog)?
        } else {
            self.controller.send(&self.backlog)?;
            self.backlog.cycles().len()
        };
        self.backlog.remove_first(writes);
        Ok(Sent {
            writes,
            bus_time: self.bus_clock.now() - started,
        })
    }

    /// Fails if the wiring shows that the port or the panel has been offline. Where it can read, it
    /// reads these of the planner's `canaries`. Returns the bus time that the check took.
    pub fn check(&mut self, canaries: Range<usize>) -> Result<Nanos> {
        let started = self.bus_clock.now();
        self.controller.bus().check()?;
        if self.reads {
            for &canary in &self.planner.canaries()[canaries] {
                self.confirm(canary)?;
            }
        }
        Ok(self.bus_clock.now() - started)
    }

    fn confirm(&mut self, Canary { address, byte }: Canary) -> Result<()> {
        for _ in 0..READ_ATTEMPTS {
            let mut found = [0];
            self.read(address, &mut found)?;
            if found == [byte] {
                return Ok(());
            }
        }
        Err(Error::RamChanged)
    }

    pub fn read(&mut self, address: u16, bytes: &mut [u8]) -> Result<()> {
        self.send_backlog(false)?;
        self.controller.read(address, bytes)?;
        self.run(|planner, script| planner.after_read(script))
            .map(drop)
    }
}
