//! Mapped GPIO registers, with writes that land as late as they can.

use super::bcm::Bcm;
use super::block::Block;
use super::pin_map::PinMap;
use crate::clock::Nanos;
use crate::emulator::Panel;
use crate::port::wiring::Pins;
use crate::port::{Levels, Registers};

const WRITE: Nanos = 20;
const READ: Nanos = 70;
/// Writes that can be under way at once.
const QUEUE: usize = 64;

/// Writes queue up until the next read, and then land back to back. A driver that times two
/// edges without reading in between gets the shortest pulse that real hardware could give it.
pub struct Gpiomem {
    block: Box<dyn Block>,
    pin_map: PinMap,
    posted: Vec<(usize, u32)>,
}

impl Gpiomem {
    /// A BCM2835 or BCM2711, whose lines have yet to be requested.
    pub fn bcm(panel: &Panel, pins: &Pins) -> Self {
        let pin_map = PinMap::new(panel, pins);
        Self::new(Box::new(Bcm::new(pin_map.pins)), pin_map)
    }

    /// An RP1, whose lines have yet to be requested.
    #[cfg(test)]
    pub fn rp1(panel: &Panel, pins: &Pins) -> Self {
        Self::new(Box::<super::rp1::Rp1>::default(), PinMap::new(panel, pins))
    }

    fn new(block: Box<dyn Block>, pin_map: PinMap) -> Self {
        let posted = Vec::with_capacity(QUEUE);
        Self {
            block,
            pin_map,
            posted,
        }
    }

    /// Does what the kernel does when the lines are requested as outputs at their `idle` levels,
    /// and the data lines as low outputs.
    pub fn requested(mut self, idle: Levels) -> Self {
        self.block
            .request(self.pin_map.pins, self.pin_map.line_pins(idle));
        self.pin_map.drive(self.block.pins(), self.now());
        self
    }

    fn now(&self) -> Nanos {
        self.pin_map.panel.clock().peek()
    }

    fn land_writes(&mut self) {
        let mut at = self.now() - self.posted.len() as Nanos * WRITE;
        for &(offset, value) in &self.posted {
            at += WRITE;
            match self.block.write(offset, value) {
                Some(0) => {}
                Some(changed) if changed & !self.pin_map.pins == 0 => {
                    self.pin_map.drive(self.block.pins(), at);
                }
                Some(_) => self.misuse(offset, "changed a pin that is not the panel's"),
                None => self.misuse(offset, "is not a register that can be written"),
            }
        }
        self.posted.clear();
    }

    fn misuse(&self, offset: usize, how: &str) {
        let mut module = self.pin_map.panel.module();
        module.violation(self.now(), format_args!("offset {offset:#x} {how}"));
    }
}

impl Registers for Gpiomem {
    fn read(&mut self, offset: usize) -> u32 {
        self.land_writes();
        let levels = || self.pin_map.sample(self.block.pins(), 0, self.now());
        let value = self.block.read(offset, &levels).unwrap_or_else(|| {
            self.misuse(offset, "is not a register that can be read");
            0
        });
        self.pin_map.panel.clock().advance(READ);
        value
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.pin_map.panel.clock().advance(WRITE);
        self.posted.push((offset, value));
        if self.posted.len() == QUEUE {
            self.land_writes();
        }
    }
}

impl Drop for Gpiomem {
    fn drop(&mut self) {
        self.land_writes();
    }
}
