//! What one part of a configuration must know of the others.

use std::path::{Path, PathBuf};

use super::error::{Result, printable};
use super::pins::Bank;
use super::table::Table;
use crate::port::wiring::I2cAddress;

/// The I2C bus on the Pi's header.
pub const HEADER_I2C: &str = "/dev/i2c-1";
/// The SPI devices on the Pi's header, each with its chip select.
pub const HEADER_SPI: [(&str, u32); 2] = [("/dev/spidev0.0", 8), ("/dev/spidev0.1", 7)];

pub fn header_spi_select(device: &Path) -> Option<u32> {
    let found = HEADER_SPI
        .iter()
        .find(|(path, _)| device == Path::new(path));
    found.map(|&(_, select)| select)
}

pub struct Context<'a> {
    /// The configuration file's folder.
    folder: &'a Path,
    /// Each with the key that claimed it.
    claims: Vec<(Resource, String)>,
    pub warnings: Vec<Warning>,
}

/// Something that is allowed, but that may do harm or not work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// Such as `display.main.wiring.reads`.
    pub key: String,
    pub text: String,
}

impl std::fmt::Display for Warning {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}: {}", self.key, printable(&self.text))
    }
}

/// A thing that only one key may use.
#[derive(PartialEq)]
pub enum Resource {
    Pin(Bank, u32),
    Device(I2cAddress),
    File(PathBuf),
    /// Claimed by every device on the bus; conflicts only with its two pins.
    HeaderBus(&'static str, [u32; 2]),
}

impl Resource {
    pub const HEADER_I2C: Self = Self::HeaderBus(HEADER_I2C, [2, 3]);
    pub const HEADER_SPI: Self = Self::HeaderBus("SPI0", [10, 11]);

    fn collides_with(&self, other: &Self) -> bool {
        use Resource::{HeaderBus, Pin};
        match (self, other) {
            (Pin(bank, pin), Pin(other_bank, other_pin)) => {
                pin == other_pin
                    && (bank == other_bank || bank.is_header() && other_bank.is_header())
            }
            (HeaderBus(_, pins), Pin(bank, pin)) | (Pin(bank, pin), HeaderBus(_, pins)) => {
                bank.is_header() && pins.contains(pin)
            }
            (HeaderBus(..), HeaderBus(..)) => false,
            _ => self == other,
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Pin(bank, pin) => format!("pin {}", bank.pin_name(*pin)),
            Self::Device(I2cAddress { device, address }) => {
                format!("address {address:#04x} on {}", device.display())
            }
            Self::File(path) => path.display().to_string(),
            Self::HeaderBus(bus, [one, other]) => {
                format!("{bus} needs GPIO{one} and GPIO{other}, and one of them")
            }
        }
    }
}

impl<'a> Context<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self {
            folder,
            claims: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// A relative path starts at the configuration's folder, wherever the daemon was started.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        self.folder.join(path)
    }

    pub fn warn(&mut self, table: &Table, key: &str, text: impl Into<String>) {
        self.warnings.push(Warning {
            key: table.path_of(key),
            text: text.into(),
        });
    }

    pub fn claim(&mut self, table: &Table, key: &str, resource: Resource) -> Result<()> {
        let mut claims = self.claims.iter();
        if let Some((_, owner)) = claims.find(|(taken, _)| taken.collides_with(&resource)) {
            let cause = format!("{} is already used by {owner}", resource.name());
            return Err(table.error(key, cause));
        }
        self.claims.push((resource, table.path_of(key)));
        Ok(())
    }

    pub fn claim_pin(&mut self, table: &Table, key: &str, bank: &Bank, pin: u32) -> Result<()> {
        self.claim(table, key, Resource::Pin(bank.clone(), pin))?;
        if let Some(purpose) = reserved_for(pin).filter(|_| bank.is_header()) {
            self.warn(table, key, format!("GPIO{pin} is {purpose}"));
        }
        Ok(())
    }
}

fn reserved_for(header_pin: u32) -> Option<&'static str> {
    match header_pin {
        0 | 1 => Some("reserved for a HAT's EEPROM, and is driven during boot"),
        2 | 3 => Some("an I2C pin with a fixed pull-up; I2C must be off"),
        7..=11 => Some("an SPI pin; SPI must be off"),
        14 | 15 => Some("a pin of the serial console, which must be off"),
        _ => None,
    }
}
