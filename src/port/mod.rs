//! Pins, and I2C and SPI devices. A port moves levels and bytes, and knows nothing of what they mean.

mod backlight;
mod expander;
mod gpio;
mod i2c;
pub mod inputs;
pub mod mcp23017;
pub mod node;
mod pin_masks;
pub mod pwm;
mod registers;
mod spi;
mod thermometer;
mod traits;
pub mod wiring;

pub use backlight::set_backlight;
pub use expander::ExpanderPort;
pub use gpio::{SLOW_LINES, open_gpio, soc_labelled};
pub use i2c::open_i2c;
pub use pin_masks::PinMasks;
pub use registers::{RegisterPort, Soc};
pub use spi::open_spi;
pub use thermometer::Thermometer;
pub use traits::{Accesses, Error, I2cDevice, Levels, Line, Port, Registers, Result, SpiDevice};

#[cfg(test)]
pub use gpio::fake;
#[cfg(test)]
pub mod tests;
