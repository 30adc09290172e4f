//! Input pins on a GPIO chip or an expander: sets their pulls and reads their levels.

use crate::panel::Level;
use crate::port::gpio::{GpioChip, Request, Setup, ensure_gpio};
use crate::port::mcp23017::{self, Mcp23017, OUTPUT_ONLY, Register};
use crate::port::pin_masks::pack;
use crate::port::wiring::{Access, I2cAddress};
use crate::port::{Error, I2cDevice, Result, open_i2c};

/// A group of input pins that one call can read.
pub trait Inputs {
    /// Bit `i` is the level of the `i`th pin.
    fn sample(&mut self) -> Result<u64>;
}

pub struct GpioInputs {
    request: Box<dyn Request>,
    chip: GpioChip,
}

impl GpioInputs {
    /// `chip` is a device path or a label; `None` finds the Pi's header.
    pub fn open(
        chip: Option<&str>,
        pins: &[u32],
        active: Level,
        take_alternate_pins: bool,
    ) -> Result<Self> {
        let chip = GpioChip::open(chip, Access::Auto)?;
        if !take_alternate_pins {
            ensure_gpio(&chip, pins)?;
        }
        Self::new(chip, pins, active)
    }

    /// The pins are pulled to the opposite of their `active` level.
    pub fn new(mut chip: GpioChip, pins: &[u32], active: Level) -> Result<Self> {
        let pull = Some(match active {
            Level::Low => Level::High,
            Level::High => Level::Low,
        });
        let request = chip.request(
            pins,
            Setup {
                pull,
                ..Setup::default()
            },
        )?;
        Ok(Self { request, chip })
    }
}

impl Inputs for GpioInputs {
    fn sample(&mut self) -> Result<u64> {
        self.request
            .get()
            .map_err(|error| self.chip.explain(&error))
    }
}

/// Changes only its own pins' bits, and only when they are wrong. A panel on the same chip
/// keeps spare pins as plain inputs, so neither undoes the other's register writes.
pub struct ExpanderInputs {
    chip: Mcp23017,
    pins: Vec<u32>,
    mask: u16,
    pulled_up: u16,
    levels: u16,
}

impl ExpanderInputs {
    pub fn open(address: &I2cAddress, pins: &[(u32, Level)]) -> Result<Self> {
        Self::new(open_i2c(address)?, pins)
    }

    /// Each pin comes with its active level. Active-low pins are pulled up.
    pub fn new(device: Box<dyn I2cDevice>, pins: &[(u32, Level)]) -> Result<Self> {
        let (mut mask, mut pulled_up) = (0, 0);
        for &(pin, active) in pins {
            if pin >= mcp23017::PINS || OUTPUT_ONLY >> pin & 1 == 1 {
                return Err(Error(format!(
                    "pin {pin} of an MCP23017 cannot be an input"
                )));
            }
            mask |= 1 << pin;
            pulled_up |= u16::from(active == Level::Low) << pin;
        }
        let mut expander = Self {
            chip: Mcp23017::new(device)?,
            pins: pins.iter().map(|&(pin, _)| pin).collect(),
            mask,
            pulled_up,
            levels: 0,
        };
        for (register, wanted) in expander.settings() {
            let old = expander.chip.read(register)?;
            if old & mask != wanted {
                expander.chip.write(register, old & !mask | wanted)?;
            }
        }
        Ok(expander)
    }

    fn settings(&self) -> [(Register, u16); 3] {
        [
            (Register::PullUp, self.pulled_up),
            (Register::Polarity, 0),
            (Register::Direction, self.mask),
        ]
    }
}

impl Inputs for ExpanderInputs {
    fn sample(&mut self) -> Result<u64> {
        let levels = self.chip.read(Register::Pins)? & self.mask;
        // After a power dip the pins float, so a change counts only if the pull-ups are intact.
        if std::mem::replace(&mut self.levels, levels) != levels {
            for (register, wanted) in self.settings() {
                if self.chip.read(register)? & self.mask != wanted {
                    return Err(mcp23017::lost_settings());
                }
            }
        }
        Ok(pack(self.pins.iter().map(|pin| levels >> pin & 1 == 1)))
    }
}
