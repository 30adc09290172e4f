//! The SSD1306, SSD1309, SSD1315 and SH1106: OLED controllers with nearly the same commands.

pub mod command;
mod driver;

pub use driver::Driver;
