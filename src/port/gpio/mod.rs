//! The machine's own pins, by the fastest access method that works.

mod chardev;
mod chip;
mod find;
mod gpiomem;
mod interface;
mod v1;
mod v2;

pub(super) use chip::GpioChip;
pub(super) use interface::{Request, Setup};

use super::wiring::{Access, Gpio, Pins};
use super::{Error, Levels, Line, Port, RegisterPort, Registers, Result, Soc};
use chardev::ChardevPort;
pub use find::soc_labelled;
use gpiomem::Gpiomem;

pub fn open_gpio(gpio: &Gpio, idle: Levels) -> Result<Box<dyn Port>> {
    let chip = GpioChip::open(gpio.chip.as_deref(), gpio.access)?;
    open_on(chip, gpio, idle, Gpiomem::of)
}

fn open_on<R: Registers + 'static>(
    chip: GpioChip,
    gpio: &Gpio,
    idle: Levels,
    map: impl Fn(Soc) -> Result<R> + 'static,
) -> Result<Box<dyn Port>> {
    let pins = &gpio.pins;
    let soc = soc_of(&chip, pins);
    let mapped = || soc.clone().and_then(|soc| Ok((map(soc)?, soc)));
    let registers = match gpio.access {
        Access::ChardevV1 | Access::ChardevV2 => None,
        Access::Registers => Some(Ok(mapped()?)),
        Access::Auto => Some(mapped()),
    };
    let mut claim = ChardevPort::new(chip, pins, idle)?;
    Ok(match registers {
        Some(Ok((registers, soc))) => Box::new(Claimed {
            port: RegisterPort::new(registers, soc, pins, idle),
            claim,
        }),
        Some(Err(reason)) => {
            // At boot, udev may not have reached /dev/gpiomem yet.
            claim.set_fallback(reason, move || soc.clone().and_then(&map).is_ok());
            Box::new(claim)
        }
        None => Box::new(claim),
    })
}

fn soc_of(chip: &GpioChip, pins: &Pins) -> Result<Soc> {
    let label = chip.label();
    let soc = find::soc_labelled(label)
        .ok_or_else(|| Error(format!("the registers of {label:?} are not known")))?;
    match pins.all().find(|&pin| pin >= Soc::HEADER_PINS) {
        Some(pin) => Err(Error(format!(
            "registers are used for header pins only, and GPIO{pin} is not one"
        ))),
        None => Ok(soc),
    }
}

/// Mapping claims nothing, so the lines stay requested for as long as the registers are used.
struct Claimed<R> {
    port: RegisterPort<R>,
    claim: ChardevPort,
}

impl<R: Registers> Port for Claimed<R> {
    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        self.port.set_line(line, high)
    }

    fn set_data(&mut self, byte: u8) -> Result<()> {
        self.port.set_data(byte)
    }

    fn release_data(&mut self) -> Result<()> {
        self.port.release_data()
    }

    fn drive_data(&mut self) -> Result<()> {
        self.port.drive_data()
    }

    fn read_data(&mut self) -> Result<u8> {
        self.port.read_data()
    }

    fn flush(&mut self) -> Result<()> {
        self.port.flush()
    }

    fn check(&mut self) -> Result<()> {
        self.claim.chip().check()?;
        self.port.check()
    }

    fn describe(&self) -> String {
        self.port.describe()
    }
}

#[cfg(test)]
pub mod fake;
#[cfg(test)]
mod tests;
