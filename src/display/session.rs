//! A chip that has answered, and the planner that knows what it holds.
//!
//! After any error the chip's state is unknown, so the session is dropped and a new one is made.

use std::rc::Rc;

use super::hardware::Hardware;
use crate::clock::{Clock, Nanos};
use crate::controller::{Canary, Controller, Error, ProbeResult, Result, Script};
use crate::frame::Frame;
use crate::planner::{self, Planner};

/// A new session blanks the glass for a moment, which one bad read must not cause.
const READ_ATTEMPTS: usize = 2;

pub struct Session {
    pub controller: Box<dyn Controller>,
    pub planner: Box<dyn Planner>,
    probe_result: ProbeResult,
    script: Script,
    bus_clock: Rc<dyn Clock>,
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
            script: Script::default(),
            bus_clock: hardware.bus_clock(),
        })
    }

    /// Sends whatever `plan` gets the planner to write.
    pub fn run(&mut self, plan: impl FnOnce(&mut dyn Planner, &mut Script)) -> Result<Sent> {
        self.script.clear();
        plan(&mut *self.planner, &mut self.script);
        let writes = self.script.cycles().len();
        if writes == 0 {
            return Ok(Sent::default());
        }
        let started = self.bus_clock.now();
        self.controller.send(&self.script)?;
        let bus_time = self.bus_clock.now() - started;
        self.controller.rest();
        Ok(Sent { writes, bus_time })
    }

    pub fn show(&mut self, frame: &Frame) -> Result<Sent> {
        let sent = self.run(|planner, script| planner.update(frame, script))?;
        self.controller.bus().bias(!frame.controls.blanked)?;
        Ok(sent)
    }

    pub fn begin_repair(&mut self) -> Result<Sent> {
        self.controller.resynchronise()?;
        self.run(|planner, script| planner.begin_repair(script))
    }

    /// Fails if the wiring shows that the port or the panel has been offline. Returns the bus
    /// time that the check took.
    pub fn check(&mut self) -> Result<Nanos> {
        let started = self.bus_clock.now();
        self.controller.bus().check()?;
        if self.controller.bus().reads() {
            for canary in self.planner.canaries() {
                self.confirm(canary)?;
            }
        }
        Ok(self.bus_clock.now() - started)
    }

    fn confirm(&mut self, Canary { address, byte }: Canary) -> Result<()> {
        for _ in 0..READ_ATTEMPTS {
            let mut found = [0];
            self.controller.read(address, &mut found)?;
            if found == [byte] {
                return Ok(());
            }
        }
        Err(Error::RamChanged)
    }

    /// A script that makes another chip show what this one's RAM holds, and the RAM that it
    /// needs. Registers cannot be read, so both chips get them from the planner.
    pub fn replicate(&mut self) -> Result<(Script, usize)> {
        let mut replica = Script::default();
        for extent in self.controller.extents(self.probe_result.ram) {
            let mut bytes = vec![0; extent.len()];
            let start = extent.start as u16;
            self.controller.read(start, &mut bytes)?;
            self.controller.store(start, &bytes, &mut replica);
        }
        self.begin_repair()?;
        replica.push(&self.script);
        Ok((replica, self.probe_result.ram))
    }
}
