//! Where each Raspberry Pi keeps its GPIO registers, and how it sets a pin's direction.

use std::sync::Mutex;

use std::fmt;

use crate::clock::Nanos;
use crate::port::Registers;
use crate::port::pin_masks::pins_in;

mod bcm {
    pub const GPFSEL0: usize = 0x00;
    pub const GPSET0: usize = 0x1C;
    pub const GPCLR0: usize = 0x28;
    pub const GPLEV0: usize = 0x34;

    pub const FUNCTION: u32 = 0b111;
    pub const OUTPUT: u32 = 0b001;

    /// The GPFSEL register of `pin`, and the shift of its field.
    pub fn function_field(pin: usize) -> (usize, usize) {
        (GPFSEL0 + 4 * (pin / 10), 3 * (pin % 10))
    }
}

mod rp1 {
    pub const RIO_OUT: usize = 0x1_0000;
    pub const RIO_OE: usize = 0x1_0004;
    pub const RIO_IN: usize = 0x1_0008;
    /// Aliases of every register, in which a 1 sets or clears that bit alone.
    pub const SET: usize = 0x2000;
    pub const CLEAR: usize = 0x3000;

    pub const CTRL_FUNCTION: u32 = 0x1F;
    const CTRL_OVERRIDES: u32 = 0xF000;
    pub const FUNCTION_RIO: u32 = 5;
    pub const FUNCTION_NONE: u32 = 31;
    const PAD_OUTPUT_DISABLE: u32 = 1 << 7;
    const PAD_INPUT_ENABLE: u32 = 1 << 6;

    /// What must hold for RIO to reach `pin`, as register, mask and value. The pad comes last,
    /// so that a disabled one never passes another function's signal.
    pub fn route(pin: usize) -> [(usize, u32, u32); 2] {
        let (ctrl, pad) = (0x0_0004 + 8 * pin, 0x2_0004 + 4 * pin);
        [
            (ctrl, CTRL_FUNCTION | CTRL_OVERRIDES, FUNCTION_RIO),
            (pad, PAD_OUTPUT_DISABLE | PAD_INPUT_ENABLE, PAD_INPUT_ENABLE),
        ]
    }
}

/// The chip behind the 40-pin header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Soc {
    /// Pi 1 to 3, Zero and Zero 2.
    Bcm2835,
    /// Pi 4, 400 and CM4. It differs from the BCM2835 only in its pulls, which we leave alone.
    Bcm2711,
    /// The Pi 5 family.
    Rp1,
}

/// Offsets of the registers that raise, lower and sample pins.
#[derive(Clone, Copy)]
pub struct LevelRegisters {
    pub set: usize,
    pub clear: usize,
    pub levels: usize,
}

impl Soc {
    pub const HEADER_PINS: u32 = 28;

    pub(super) fn level_registers(self) -> LevelRegisters {
        match self {
            Self::Bcm2835 | Self::Bcm2711 => LevelRegisters {
                set: bcm::GPSET0,
                clear: bcm::GPCLR0,
                levels: bcm::GPLEV0,
            },
            Self::Rp1 => LevelRegisters {
                set: rp1::RIO_OUT + rp1::SET,
                clear: rp1::RIO_OUT + rp1::CLEAR,
                levels: rp1::RIO_IN,
            },
        }
    }

    /// The number of the alternate function that header pin `pin` is in, if any.
    pub fn alternate_function(self, registers: &mut impl Registers, pin: u32) -> Option<u32> {
        if self == Self::Rp1 {
            let [(ctrl, ..), _] = rp1::route(pin as usize);
            let function = registers.read(ctrl) & rp1::CTRL_FUNCTION;
            return (function != rp1::FUNCTION_RIO && function != rp1::FUNCTION_NONE)
                .then_some(function);
        }
        let (offset, shift) = bcm::function_field(pin as usize);
        let field = registers.read(offset) >> shift & bcm::FUNCTION;
        [
            None,
            None,
            Some(5),
            Some(4),
            Some(0),
            Some(1),
            Some(2),
            Some(3),
        ][field as usize]
    }

    /// Stores that have queued for RP1's link land this far apart. No such figure is published
    /// for the others.
    pub(super) fn store_spacing(self) -> Nanos {
        match self {
            Self::Bcm2835 | Self::Bcm2711 => 0,
            Self::Rp1 => 25,
        }
    }

    /// Connects `pins` to their latches. Where the kernel has done so, this writes nothing.
    pub(super) fn connect(self, registers: &mut impl Registers, pins: u32) {
        if self != Self::Rp1 {
            return;
        }
        for (offset, mask, value) in pins_in(pins).flat_map(rp1::route) {
            let old = registers.read(offset);
            if old & mask != value {
                registers.write(offset, old & !mask | value);
            }
        }
    }

    /// The lowest of `outputs` that its latch does not drive.
    pub(super) fn first_undriven(
        self,
        registers: &mut impl Registers,
        outputs: u32,
    ) -> Option<usize> {
        match self {
            Self::Bcm2835 | Self::Bcm2711 => pins_in(outputs).find(|&pin| {
                let (offset, shift) = bcm::function_field(pin);
                registers.read(offset) >> shift & bcm::FUNCTION != bcm::OUTPUT
            }),
            Self::Rp1 => {
                let enabled = registers.read(rp1::RIO_OE);
                pins_in(outputs).find(|&pin| {
                    let broken = |(offset, mask, value)| registers.read(offset) & mask != value;
                    enabled >> pin & 1 == 0 || rp1::route(pin).into_iter().any(broken)
                })
            }
        }
    }
}

impl fmt::Display for Soc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bcm2835 => "BCM2835",
            Self::Bcm2711 => "BCM2711",
            Self::Rp1 => "RP1",
        })
    }
}

/// The precomputed register accesses that change the direction of a group of pins.
pub enum Directions {
    Bcm(Vec<FunctionFields>),
    Rp1 { pins: u32 },
}

/// The fields of one GPFSEL register that belong to a group.
pub struct FunctionFields {
    offset: usize,
    mask: u32,
    outputs: u32,
}

impl Directions {
    pub fn new(soc: Soc, pins: u32) -> Self {
        if soc == Soc::Rp1 {
            return Self::Rp1 { pins };
        }
        let fields: Vec<_> = pins_in(pins).map(bcm::function_field).collect();
        let by_register = fields.chunk_by(|a, b| a.0 == b.0).map(|fields| {
            let in_each = |value: u32| fields.iter().map(|(_, shift)| value << shift).sum();
            FunctionFields {
                offset: fields[0].0,
                mask: in_each(bcm::FUNCTION),
                outputs: in_each(bcm::OUTPUT),
            }
        });
        Self::Bcm(by_register.collect())
    }

    pub fn set(&self, registers: &mut impl Registers, output: bool) {
        match self {
            // Read afresh each time: the other fields belong to the kernel and other programs.
            Self::Bcm(groups) => {
                // Two displays can have pins in one register.
                static GPFSEL_LOCK: Mutex<()> = Mutex::new(());
                let _guard = GPFSEL_LOCK.lock();
                for fields in groups {
                    let others = registers.read(fields.offset) & !fields.mask;
                    let ours = if output { fields.outputs } else { 0 };
                    registers.write(fields.offset, others | ours);
                }
            }
            Self::Rp1 { pins } => {
                let alias = if output { rp1::SET } else { rp1::CLEAR };
                registers.write(rp1::RIO_OE + alias, *pins);
            }
        }
    }
}
