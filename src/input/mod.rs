//! Named key presses from buttons on GPIO lines or an expander's spare pins, and from evdev devices.

mod debounce;
mod encoder;
mod evdev;
mod keys;
mod polled;
mod stop;
mod supervise;

use std::io;
use std::path::PathBuf;

use tokio::sync::mpsc::Sender;

pub use stop::Watch;

use self::evdev::InputDevice;
use crate::panel::Level;
use crate::port::Result;
use crate::port::inputs::{ExpanderInputs, GpioInputs, Inputs};
use crate::port::wiring::I2cAddress;
use crate::worker::Worker;
use polled::{Contact, Polled};
use stop::Stop;
use supervise::{KeySource, supervise};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Press {
    pub key: String,
    /// It is a step of a rotary encoder, which goes down a list but counts up when turned clockwise.
    pub turned: bool,
}

impl From<String> for Press {
    fn from(key: String) -> Self {
        Self { key, turned: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub buttons: Vec<Button>,
    /// evdev devices, every key of which is delivered by its name.
    pub input_devices: Vec<Device>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Device {
    pub path: PathBuf,
    /// Keeps its keys from the console and from other programs.
    pub grab: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Button {
    /// The name that a press is delivered under.
    pub key: String,
    pub source: Source,
}

/// `active` is the pin's level while the button is down. The pin is pulled the other way,
/// except that an MCP23017 cannot pull down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Gpio {
        /// A device path or a label; `None` finds the Pi's header.
        chip: Option<String>,
        pin: u32,
        active: Level,
        /// Takes the pin even from a peripheral.
        take_alternate: bool,
    },
    Mcp23017 {
        expander: I2cAddress,
        pin: u32,
        active: Level,
    },
}

/// Sends each key that is pressed, until the result is dropped. A full channel
/// loses presses. Devices that are absent are waited for, so only a lack of threads is an error.
pub fn watch(settings: &Settings, sender: Sender<Press>) -> io::Result<Watch> {
    let (mut watch, stop) = stop::pair()?;
    for (bank, contacts) in banks(&settings.buttons) {
        let device = format!("{bank:?}");
        watch.workers.push(spawn(&device, &stop, &sender, move || {
            bank.open(&contacts)
        })?);
    }
    for Device { path, grab } in settings.input_devices.clone() {
        let device = path.display().to_string();
        watch.workers.push(spawn(&device, &stop, &sender, move || {
            InputDevice::open(&path, grab)
        })?);
    }
    Ok(watch)
}

/// Each device has its own thread, so that a stuck bus delays no other button.
fn spawn<K: KeySource>(
    device: &str,
    stop: &Stop,
    sender: &Sender<Press>,
    open: impl FnMut() -> Result<K> + Send + 'static,
) -> io::Result<Worker> {
    let (stop, sender) = (stop.clone(), sender.clone());
    Worker::spawn("buttons", &device, move || supervise(open, &stop, &sender))
}

/// Pins that one call can sample.
#[derive(Debug, PartialEq)]
enum Bank {
    Gpio {
        chip: Option<String>,
        active: Level,
        take_alternate: bool,
    },
    Expander(I2cAddress),
}

impl Bank {
    fn open(&self, contacts: &[Contact]) -> Result<Polled> {
        let inputs: Box<dyn Inputs> = match self {
            Self::Gpio {
                chip,
                active,
                take_alternate,
            } => {
                let pins: Vec<_> = contacts.iter().map(|contact| contact.pin).collect();
                Box::new(GpioInputs::open(
                    chip.as_deref(),
                    &pins,
                    *active,
                    *take_alternate,
                )?)
            }
            Self::Expander(at) => {
                let pins: Vec<_> = contacts.iter().map(|it| (it.pin, it.active)).collect();
                Box::new(ExpanderInputs::open(at, &pins)?)
            }
        };
        Polled::new(inputs, contacts)
    }
}

fn banks(buttons: &[Button]) -> Vec<(Bank, Vec<Contact>)> {
    let mut banks: Vec<(Bank, Vec<Contact>)> = Vec::new();
    for Button { key, source } in buttons.iter().cloned() {
        let (bank, pin, active) = match source {
            Source::Gpio {
                chip,
                pin,
                active,
                take_alternate,
            } => (
                Bank::Gpio {
                    chip,
                    active,
                    take_alternate,
                },
                pin,
                active,
            ),
            Source::Mcp23017 {
                expander,
                pin,
                active,
            } => (Bank::Expander(expander), pin, active),
        };
        let contact = Contact { key, pin, active };
        match banks.iter_mut().find(|(known, _)| *known == bank) {
            Some((_, contacts)) => contacts.push(contact),
            None => banks.push((bank, vec![contact])),
        }
    }
    banks
}

#[cfg(test)]
mod tests;
