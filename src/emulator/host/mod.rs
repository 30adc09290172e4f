//! The hosts that drive an emulated panel. Each advances the panel's clock by the time its calls
//! take.

mod bcm;
mod block;
mod board;
mod gpiochip;
mod gpiomem;
mod i2c;
mod mcp23017;
mod oled;
mod pcf8574;
pub mod pin_map;
mod rp1;
mod serial;
#[cfg(test)]
mod tests;

pub use board::Board;
pub use gpiochip::Gpiochip;
pub use gpiomem::{Gpiomem, Landing};
pub use mcp23017::Mcp23017;
pub use oled::{OledI2c, OledSpi};
pub use pcf8574::Pcf8574;
pub use serial::Apu0594I2c;

#[cfg(test)]
pub use super::backpack::Backpack;
