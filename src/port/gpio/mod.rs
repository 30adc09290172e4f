//! The machine's own pins, by the fastest access method that works.

mod chardev;
mod chip;
mod chips;
mod find;
mod function;
mod gpiomem;
mod interface;
mod v1;
mod v2;

pub(super) use chip::GpioChip;
pub(super) use interface::{Request, Setup};

use super::wiring::{Access, Gpio, Pins};
use super::{Accesses, Error, Levels, Line, Port, RegisterPort, Registers, Result, Soc};
use crate::clock::Nanos;
use chardev::ChardevPort;
use chips::Chips;
pub use find::soc_labelled;
use gpiomem::Gpiomem;

/// The lines that take no part in a bus cycle, and so lose nothing by a system call.
pub const SLOW_LINES: [Line; 4] = [Line::Reset, Line::Backlight, Line::Power, Line::DisplayOff];

pub fn open_gpio(gpio: &Gpio, idle: Levels) -> Result<Box<dyn Port>> {
    let chips = Chips::open(gpio, |chip| GpioChip::open(chip, gpio.access))?;
    open_on(chips, gpio, idle, Gpiomem::of)
}

/// Fails if one of a Pi's `pins` is seen to be in an alternate function.
pub(super) fn ensure_gpio(chip: &GpioChip, pins: &[u32]) -> Result<()> {
    function::ensure_gpio(chip, pins.iter().copied(), Gpiomem::of)
}

fn open_on<R: Registers + 'static>(
    mut chips: Chips,
    gpio: &Gpio,
    idle: Levels,
    map: impl Fn(Soc) -> Result<R> + 'static,
) -> Result<Box<dyn Port>> {
    // A wiring that clashes with something is probably wrong, so drive none of it.
    for (chip, pins) in chips.with_pins(&gpio.pins) {
        pins.iter().try_for_each(|&pin| chip.ensure_free(pin))?;
        if !gpio.take_alternate_pins {
            function::ensure_gpio(chip, pins, &map)?;
        }
    }
    let by_kernel = Line::ALL
        .map(|line| !chips.is_beside_data(line) || line == Line::Reset && gpio.open_drain_reset);
    let pins = &gpio.pins.only(|line| !by_kernel[line as usize]);
    let is_fast = |line: Line| !by_kernel[line as usize] || SLOW_LINES.contains(&line);
    let soc = match Line::ALL.into_iter().all(is_fast) {
        true => soc_of(chips.of_data(), pins),
        false => Err(Error("registers need the whole bus on one chip".into())),
    };
    let mapped = || soc.clone().and_then(|soc| Ok((map(soc)?, soc)));
    let registers = match gpio.access {
        Access::ChardevV1 | Access::ChardevV2 => None,
        Access::Registers => Some(Ok(mapped()?)),
        Access::Auto => Some(mapped()),
    };
    let mut claim = ChardevPort::new(chips, gpio, idle)?;
    Ok(match registers {
        Some(Ok((registers, soc))) => Box::new(Claimed {
            port: RegisterPort::new(registers, soc, pins, idle),
            claim,
            by_kernel,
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
    /// Indexed by [`Line`]: the lines that are open-drain or on another chip.
    by_kernel: [bool; Line::ALL.len()],
}

impl<R: Registers> Port for Claimed<R> {
    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        if !self.by_kernel[line as usize] {
            return self.port.set_line(line, high);
        }
        self.port.flush()?;
        self.claim.set_line(line, high)?;
        self.claim.flush()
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

    fn pad(&mut self, stores: u32) {
        self.port.pad(stores);
    }

    fn take_accesses(&mut self) -> Accesses {
        self.port.take_accesses()
    }

    fn store_spacing(&self) -> Nanos {
        self.port.store_spacing()
    }

    fn check(&mut self) -> Result<()> {
        self.claim.chips().check()?;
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
