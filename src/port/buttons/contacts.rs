//! Sets up the pins that buttons are wired to, and samples them.

use super::polled::{Contact, Sampler};
use crate::panel::Level;
use crate::port::gpio::{GpioChip, Request, Setup};
use crate::port::mcp23017::{self, Mcp23017, OUTPUT_ONLY, Register};
use crate::port::pin_masks::pack;
use crate::port::{Error, I2cDevice, Result};

pub struct GpioContacts {
    request: Box<dyn Request>,
    chip: GpioChip,
}

impl GpioContacts {
    pub fn new(mut chip: GpioChip, contacts: &[Contact], active: Level) -> Result<Self> {
        let pins: Vec<_> = contacts.iter().map(|contact| contact.pin).collect();
        let pull = Some(match active {
            Level::Low => Level::High,
            Level::High => Level::Low,
        });
        let request = chip.request(&pins, Setup { drive: None, pull })?;
        Ok(Self { request, chip })
    }
}

impl Sampler for GpioContacts {
    fn sample(&mut self) -> Result<u64> {
        self.request
            .get()
            .map_err(|error| self.chip.explain(&error))
    }
}

/// Changes only its own pins' bits, and only when they are wrong. A panel on the same chip
/// keeps spare pins as plain inputs, so the two never write a register against each other.
pub struct ExpanderContacts {
    chip: Mcp23017,
    pins: Vec<u32>,
    ours: u16,
    pulled_up: u16,
    levels: u16,
}

impl ExpanderContacts {
    pub fn new(device: Box<dyn I2cDevice>, contacts: &[Contact]) -> Result<Self> {
        let (mut ours, mut pulled_up) = (0, 0);
        for &Contact { pin, active, .. } in contacts {
            if pin >= mcp23017::PINS || OUTPUT_ONLY >> pin & 1 == 1 {
                return Err(Error(format!(
                    "pin {pin} of an MCP23017 cannot be an input"
                )));
            }
            ours |= 1 << pin;
            pulled_up |= u16::from(active == Level::Low) << pin;
        }
        let mut expander = Self {
            chip: Mcp23017::new(device)?,
            pins: contacts.iter().map(|contact| contact.pin).collect(),
            ours,
            pulled_up,
            levels: 0,
        };
        for (register, wanted) in expander.settings() {
            let old = expander.chip.read(register)?;
            if old & ours != wanted {
                expander.chip.write(register, old & !ours | wanted)?;
            }
        }
        Ok(expander)
    }

    fn settings(&self) -> [(Register, u16); 3] {
        [
            (Register::PullUp, self.pulled_up),
            (Register::Polarity, 0),
            (Register::Direction, self.ours),
        ]
    }
}

impl Sampler for ExpanderContacts {
    fn sample(&mut self) -> Result<u64> {
        let levels = self.chip.read(Register::Pins)? & self.ours;
        // After a power dip the pins float, so a change is believed only with the pull-ups intact.
        if std::mem::replace(&mut self.levels, levels) != levels {
            for (register, wanted) in self.settings() {
                if self.chip.read(register)? & self.ours != wanted {
                    return Err(mcp23017::lost_settings());
                }
            }
        }
        Ok(pack(self.pins.iter().map(|pin| levels >> pin & 1 == 1)))
    }
}
