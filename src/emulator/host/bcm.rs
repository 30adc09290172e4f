//! The GPIO block of the BCM2835 and BCM2711, for pins 0 to 31.

use super::block::{Block, each_pin};
use super::pin_map::HostPins;

const GPFSEL0: usize = 0x00;
const GPFSEL3: usize = 0x0C;
const GPSET0: usize = 0x1C;
const GPCLR0: usize = 0x28;
const GPLEV0: usize = 0x34;

const INPUT: u32 = 0;
const OUTPUT: u32 = 1;
const ALT0: u32 = 4;

pub struct Bcm {
    /// Three bits a pin, ten pins a register.
    functions: [u32; 4],
    pins: HostPins,
}

impl Bcm {
    /// The `free` pins are inputs. Peripherals have the others, so that a careless write shows.
    pub fn new(free: u32) -> Self {
        let (levels, driven) = (0, 0);
        let mut block = Self {
            functions: [0; 4],
            pins: HostPins { levels, driven },
        };
        block.select(u32::MAX, ALT0);
        block.select(free, INPUT);
        block
    }

    fn select(&mut self, pins: u32, function: u32) {
        for pin in each_pin(pins) {
            let (register, shift) = (pin / 10, pin % 10 * 3);
            let others = self.functions[register] & !(7 << shift);
            self.write_functions(register, others | (function << shift));
        }
    }

    fn write_functions(&mut self, register: usize, value: u32) -> u32 {
        let before = std::mem::replace(&mut self.functions[register], value);
        let mut changed = 0;
        for pin in register * 10..(register * 10 + 10).min(32) {
            let function = |word: u32| (word >> (pin % 10 * 3)) & 7;
            changed |= u32::from(function(value) != function(before)) << pin;
            self.pins.driven &= !(1 << pin);
            self.pins.driven |= u32::from(function(value) == OUTPUT) << pin;
        }
        changed
    }
}

impl Block for Bcm {
    fn read(&self, offset: usize, levels: &dyn Fn() -> u32) -> Option<u32> {
        match offset {
            GPFSEL0..=GPFSEL3 if offset.is_multiple_of(4) => Some(self.functions[offset / 4]),
            GPLEV0 => Some(levels()),
            _ => None,
        }
    }

    fn write(&mut self, offset: usize, value: u32) -> Option<u32> {
        match offset {
            GPFSEL0..=GPFSEL3 if offset.is_multiple_of(4) => {
                return Some(self.write_functions(offset / 4, value));
            }
            GPSET0 => self.pins.levels |= value,
            GPCLR0 => self.pins.levels &= !value,
            _ => return None,
        }
        Some(value)
    }

    fn pins(&self) -> HostPins {
        self.pins
    }

    fn request(&mut self, pins: u32, levels: u32) {
        self.pins.levels = (self.pins.levels & !pins) | levels;
        self.select(pins, OUTPUT);
    }
}
