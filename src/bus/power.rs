//! The order in which the supply and the bias come and go. Bias on a glass that is not being
//! scanned is DC, which wears it.
//!
//! A port opens with the supply on and the bias off.

use crate::clock::{Clock, MILLISECOND, Nanos};
use crate::port::wiring::Switches;
use crate::port::{Line, Port, Result};

/// For a supply to rise, an RC reset to end or the bias to drain. No datasheet gives these.
const SETTLE: Nanos = 50 * MILLISECOND;
/// For the supply to drain.
const DISCHARGE: Nanos = 100 * MILLISECOND;

#[derive(Default)]
pub struct Power {
    switches: Switches,
    biased: bool,
    stays_on: bool,
}

impl Power {
    /// Returns when the chip of a newly opened port may be reset.
    pub fn start(switches: Switches, clock: &dyn Clock) -> Self {
        if switches.power || switches.display_off {
            clock.sleep(SETTLE);
        }
        Self {
            switches,
            ..Self::default()
        }
    }

    pub fn set_bias(&mut self, port: &mut dyn Port, on: bool) -> Result<()> {
        if !self.switches.display_off || std::mem::replace(&mut self.biased, on) == on {
            return Ok(());
        }
        switch(port, Line::DisplayOff, on)
    }

    pub fn leave_on(&mut self) {
        self.stays_on = true;
    }

    /// The bus must be idle. Every step is tried, since a failed port may be the reason to stop.
    pub fn stop(&mut self, port: &mut dyn Port, clock: &dyn Clock) {
        if self.stays_on {
            return;
        }
        if self.switches.display_off {
            let _ = switch(port, Line::DisplayOff, false);
            clock.sleep(SETTLE);
        }
        if self.switches.power {
            let _ = switch(port, Line::Power, false);
            // A high pin feeds the module through its inputs. But low strobes are a read, so
            // they wait until the chip is dead. A transceiver must keep facing the panel.
            clock.sleep(DISCHARGE);
            let _ = port.set_data(0);
            for line in Line::ALL.into_iter().filter(|&it| it != Line::Transceiver) {
                let _ = switch(port, line, false);
            }
        }
    }
}

fn switch(port: &mut dyn Port, line: Line, high: bool) -> Result<()> {
    port.set_line(line, high)?;
    port.flush()
}
