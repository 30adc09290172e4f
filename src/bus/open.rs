//! An open port, and the bus that is built on it.

use super::{BackpackBus, Bus, I2cBus, ParallelBus, SerialBus};
use crate::port::wiring::Backpack;
use crate::port::{I2cDevice, Port, SpiDevice};

/// An open port.
pub enum Connection {
    Pins(Box<dyn Port>),
    I2c(Box<dyn I2cDevice>),
    Backpack(Box<dyn I2cDevice>, Backpack),
    Spi(Box<dyn SpiDevice>),
}

pub enum OpenBus {
    Parallel(ParallelBus),
    I2c(I2cBus),
    Backpack(BackpackBus),
    Serial(SerialBus),
}

impl OpenBus {
    pub fn as_bus(&mut self) -> &mut dyn Bus {
        match self {
            Self::Parallel(bus) => bus,
            Self::I2c(bus) => bus,
            Self::Backpack(bus) => bus,
            Self::Serial(bus) => bus,
        }
    }

    pub fn boxed(self) -> Box<dyn Bus> {
        match self {
            Self::Parallel(bus) => Box::new(bus),
            Self::I2c(bus) => Box::new(bus),
            Self::Backpack(bus) => Box::new(bus),
            Self::Serial(bus) => Box::new(bus),
        }
    }
}
