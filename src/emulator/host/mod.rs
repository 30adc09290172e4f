//! The hosts that drive an emulated panel. Each advances the panel's clock by the time its calls
//! take.

mod bcm;
mod block;
mod board;
mod gpiochip;
mod gpiomem;
mod i2c;
mod mcp23017;
pub mod pin_map;
mod rp1;
mod serial;
#[cfg(test)]
mod tests;

pub use board::Board;
pub use gpiochip::Gpiochip;
pub use gpiomem::{Gpiomem, Landing};
pub use mcp23017::Mcp23017;
pub use serial::Apu0594I2c;
