//! Bank 0 of the RP1's GPIO.

use super::block::{Block, each_pin};
use super::pin_map::HostPins;

const PINS: usize = 28;
const ALIAS_BITS: usize = 0x3000;

const FUNCTION_AND_OVERRIDES: u32 = 0xF01F;
const FUNCTION_RIO: u32 = 5;
const FUNCTION_NONE: u32 = 31;
const OUTPUT_DISABLE: u32 = 0x80;
const INPUT_ENABLE: u32 = 0x40;

#[derive(Clone, Copy)]
enum Register {
    Control(usize),
    Pad(usize),
    Out,
    OutputEnable,
    In,
}

impl Register {
    fn at(offset: usize) -> Option<Self> {
        let pin = |from_first: usize, step: usize| {
            Some(from_first / step).filter(|&pin| pin < PINS && from_first.is_multiple_of(step))
        };
        match offset & !ALIAS_BITS {
            offset @ 0x0_0004..0x0_1000 => pin(offset - 0x0_0004, 8).map(Self::Control),
            0x1_0000 => Some(Self::Out),
            0x1_0004 => Some(Self::OutputEnable),
            0x1_0008 => Some(Self::In),
            offset @ 0x2_0004..0x2_1000 => pin(offset - 0x2_0004, 4).map(Self::Pad),
            _ => None,
        }
    }
}

pub struct Rp1 {
    controls: [u32; PINS],
    pads: [u32; PINS],
    out: u32,
    output_enable: u32,
}

impl Default for Rp1 {
    fn default() -> Self {
        Self {
            controls: [FUNCTION_NONE; PINS],
            pads: [OUTPUT_DISABLE; PINS],
            out: 0,
            output_enable: 0,
        }
    }
}

fn pins_where(condition: impl Fn(usize) -> bool) -> u32 {
    (0..PINS).fold(0, |pins, pin| pins | (u32::from(condition(pin)) << pin))
}

impl Block for Rp1 {
    fn read(&self, offset: usize, levels: &dyn Fn() -> u32) -> Option<u32> {
        Some(match Register::at(offset)? {
            Register::Control(pin) => self.controls[pin],
            Register::Pad(pin) => self.pads[pin],
            Register::Out => self.out,
            Register::OutputEnable => self.output_enable,
            Register::In => levels() & pins_where(|pin| self.pads[pin] & INPUT_ENABLE != 0),
        })
    }

    fn write(&mut self, offset: usize, value: u32) -> Option<u32> {
        let (register, pin) = match Register::at(offset)? {
            Register::Control(pin) => (&mut self.controls[pin], Some(pin)),
            Register::Pad(pin) => (&mut self.pads[pin], Some(pin)),
            Register::Out => (&mut self.out, None),
            Register::OutputEnable => (&mut self.output_enable, None),
            Register::In => return None,
        };
        let before = *register;
        *register = match offset & ALIAS_BITS {
            0x0000 => value,
            0x1000 => before ^ value,
            0x2000 => before | value,
            _ => before & !value,
        };
        let changed = before ^ *register;
        Some(pin.map_or(changed, |pin| u32::from(changed != 0) << pin))
    }

    fn pins(&self) -> HostPins {
        let connected = pins_where(|pin| {
            self.controls[pin] & FUNCTION_AND_OVERRIDES == FUNCTION_RIO
                && self.pads[pin] & OUTPUT_DISABLE == 0
        });
        HostPins {
            levels: self.out,
            driven: self.output_enable & connected,
        }
    }

    fn request(&mut self, pins: u32, levels: u32) {
        self.out = (self.out & !pins) | levels;
        self.output_enable |= pins;
        for pin in each_pin(pins).filter(|&pin| pin < PINS) {
            self.controls[pin] = FUNCTION_RIO;
            self.pads[pin] = INPUT_ENABLE;
        }
    }
}
