//! Picks the bus timing, the I2C framing, the self-test checks and the driver for a chip.

use std::rc::Rc;

use super::{Controller, CpuBudget, Result, apu0594, hd44780, oled, sed1335, t6963c};
use crate::bus::{I2cBus, Link, OpenBus, ParallelBus, SerialBus, Timing};
use crate::clock::Clock;
use crate::panel::{Chip, Profile};
use crate::port::{self, I2cDevice};

/// The minimum times within a cycle of the parallel bus.
pub fn timing(chip: Chip) -> port::Result<Timing> {
    Ok(match chip {
        Chip::Sed1335(_) => sed1335::TIMING,
        Chip::T6963c(_) => t6963c::TIMING,
        Chip::Apu0594(_) => apu0594::TIMING,
        Chip::Hd44780(_) => hd44780::TIMING,
        Chip::Oled(_) => return Err(port::Error("an OLED needs I2C or SPI".into())),
    })
}

/// The bus that frames messages as the chip's own I2C interface expects.
pub fn i2c_bus(
    chip: Chip,
    device: Box<dyn I2cDevice>,
    clock: Rc<dyn Clock>,
    slowdown: f64,
    reads: bool,
) -> port::Result<OpenBus> {
    match chip {
        Chip::Apu0594(_) => Ok(OpenBus::I2c(I2cBus::new(device, clock, slowdown, reads))),
        Chip::Oled(_) => Ok(OpenBus::Serial(SerialBus::new(Link::I2c(device), clock))),
        Chip::Sed1335(_) | Chip::T6963c(_) | Chip::Hd44780(_) => Err(no_i2c(chip)),
    }
}

/// The self-test's checks that only this chip has.
pub fn extra_checks(chip: Chip) -> &'static [&'static str] {
    match chip {
        Chip::Sed1335(_) => &["retrace", "refresh"],
        Chip::T6963c(_) | Chip::Apu0594(_) | Chip::Hd44780(_) | Chip::Oled(_) => &[],
    }
}

pub fn for_panel(
    profile: &Profile,
    bus: OpenBus,
    cpu_budget: CpuBudget,
) -> Result<Box<dyn Controller>> {
    Ok(match profile.chip {
        Chip::Sed1335(chip) => {
            let bus = parallel(bus, profile)?;
            Box::new(sed1335::Driver::new(bus, profile, chip, cpu_budget))
        }
        Chip::T6963c(chip) => Box::new(t6963c::Driver::new(parallel(bus, profile)?, profile, chip)),
        Chip::Apu0594(chip) => Box::new(apu0594::Driver::new(bus, chip)),
        Chip::Hd44780(chip) => Box::new(hd44780::Driver::new(bus.boxed(), chip)),
        Chip::Oled(chip) => Box::new(oled::Driver::new(bus.boxed(), chip)),
    })
}

fn parallel(bus: OpenBus, profile: &Profile) -> port::Result<ParallelBus> {
    match bus {
        OpenBus::Parallel(bus) => Ok(bus),
        _ => Err(no_i2c(profile.chip)),
    }
}

fn no_i2c(chip: Chip) -> port::Error {
    port::Error(format!("a {} has no I2C interface", chip.name()))
}
