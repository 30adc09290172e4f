//! The GPIO character device.

use crate::clock::Nanos;
use crate::emulator::Panel;
use crate::emulator::connector::{DATA, Outputs, bit};
use crate::port::{Levels, Line, Port, Result};

const CALL: Nanos = 1_700;
const CHANGE_OF_DIRECTION: Nanos = 20_000;
/// The kernel sets the lines of one call one after the other.
const LINE_TO_LINE: Nanos = 100;

pub struct Gpiochip {
    panel: Panel,
    outputs: Outputs,
}

impl Gpiochip {
    /// Requests the panel's lines at their `idle` levels, and the data lines as low outputs.
    pub fn new(panel: &Panel, idle: Levels) -> Self {
        let high = Line::ALL.into_iter().filter(|&line| idle[line as usize]);
        let mut chip = Self {
            panel: panel.clone(),
            outputs: Outputs::default(),
        };
        chip.outputs.levels = high.map(bit).sum();
        chip.set_directions(u32::MAX);
        chip
    }

    /// Advances the clock by `cost`, and returns the time, half way, at which the pins change.
    fn call(&self, cost: Nanos) -> Nanos {
        let clock = self.panel.clock();
        clock.advance(cost);
        clock.peek() - cost / 2
    }

    fn set_levels(&mut self, pins: u32, levels: u32) {
        let mut at = self.call(CALL);
        let mut changes = (self.outputs.levels ^ levels) & pins;
        while changes != 0 {
            let pin = 1 << changes.trailing_zeros();
            changes ^= pin;
            self.outputs.levels ^= pin;
            self.panel.drive(self.outputs, at);
            at += LINE_TO_LINE;
        }
    }

    fn set_directions(&mut self, driven: u32) {
        self.outputs.driven = driven;
        self.panel
            .drive(self.outputs, self.call(CHANGE_OF_DIRECTION));
    }
}

impl Port for Gpiochip {
    fn describe(&self) -> String {
        "GPIO character device (emulated)".into()
    }

    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        if self.panel.connector().is_wired(line) {
            self.set_levels(bit(line), if high { u32::MAX } else { 0 });
        }
        Ok(())
    }

    fn set_data(&mut self, byte: u8) -> Result<()> {
        self.set_levels(DATA, byte.into());
        Ok(())
    }

    fn release_data(&mut self) -> Result<()> {
        self.set_directions(!DATA);
        Ok(())
    }

    fn drive_data(&mut self) -> Result<()> {
        self.set_directions(u32::MAX);
        Ok(())
    }

    fn read_data(&mut self) -> Result<u8> {
        Ok(self.panel.sample(0, self.call(CALL)))
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}
