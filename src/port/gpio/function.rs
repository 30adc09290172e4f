//! Header pins that a peripheral is using. Many kernels report them as free, and a request then
//! takes the pin away from the serial console or an audio HAT.

use std::ops::RangeInclusive;

use super::GpioChip;
use super::find::soc_labelled;
use crate::port::{Error, Registers, Result, Soc};

/// An alternate function's number, some pins, and the peripheral that it gives them to.
type Peripherals = &'static [(u32, RangeInclusive<u32>, &'static str)];

#[rustfmt::skip]
const BCM: Peripherals = &[
    (0, 0..=1, "I2C0"), (0, 2..=3, "I2C1"), (0, 4..=6, "GPCLK"), (0, 7..=11, "SPI0"),
    (0, 12..=13, "PWM"), (0, 14..=15, "UART0"), (0, 18..=21, "I2S"), (0, 22..=27, "SD0"),
    (1, 0..=25, "SMI"),
    (2, 0..=27, "DPI"),
    (3, 16..=17, "UART0"), (3, 22..=27, "SD1"),
    (4, 16..=21, "SPI1"), (4, 22..=27, "JTAG"),
    (5, 14..=17, "UART1"), (5, 18..=19, "PWM"), (5, 20..=21, "GPCLK"),
];

#[rustfmt::skip]
const BCM2835: Peripherals = &[
    (3, 18..=21, "the I2C and SPI slave"),
    (5, 4..=6, "JTAG"), (5, 12..=13, "JTAG"),
];

#[rustfmt::skip]
const BCM2711: Peripherals = &[
    (3, 0..=3, "SPI3"), (3, 4..=7, "SPI4"), (3, 8..=11, "the I2C and SPI slave"),
    (3, 12..=15, "SPI5"), (3, 18..=21, "SPI6"),
    (4, 0..=3, "UART2"), (4, 4..=7, "UART3"), (4, 8..=11, "UART4"), (4, 12..=15, "UART5"),
    (5, 0..=1, "I2C6"), (5, 2..=5, "I2C3"), (5, 6..=9, "I2C4"), (5, 10..=13, "I2C5"),
    (5, 22..=23, "I2C6"), (5, 24..=27, "an SPI chip select"),
];

#[rustfmt::skip]
const RP1: Peripherals = &[
    (0, 0..=3, "SPI0"), (0, 4..=6, "GPCLK"), (0, 7..=11, "SPI0"), (0, 12..=15, "PWM"),
    (0, 16..=21, "SPI1"), (0, 22..=27, "SD0"),
    (1, 0..=27, "DPI"),
    (2, 0..=3, "UART1"), (2, 4..=7, "UART2"), (2, 8..=11, "UART3"), (2, 12..=15, "UART4"),
    (2, 16..=17, "DSI"), (2, 18..=27, "I2S0"),
    (3, 0..=1, "I2C0"), (3, 2..=3, "I2C1"), (3, 4..=5, "I2C2"), (3, 6..=7, "I2C3"),
    (3, 8..=9, "I2C0"), (3, 10..=11, "I2C1"), (3, 12..=13, "I2C2"), (3, 14..=15, "I2C3"),
    (3, 18..=19, "PWM"), (3, 20..=21, "GPCLK"), (3, 22..=23, "I2C3"), (3, 25..=27, "a microphone"),
    (4, 2..=7, "UART0"), (4, 12..=13, "analogue audio"), (4, 14..=17, "UART0"),
    (4, 18..=27, "I2S1"),
    (6, 0..=27, "RP1's own processors"),
    (7, 0..=27, "PIO"),
    (8, 0..=3, "SPI2"), (8, 4..=7, "SPI3"), (8, 8..=11, "SPI4"), (8, 12..=15, "SPI5"),
    (8, 18..=18, "GPCLK"), (8, 24..=27, "an SPI chip select"),
];

/// Fails if one of `pins` is in an alternate function, and changes no pin. Only a Pi's mapped
/// registers can tell, and only for the header: all other pins pass.
pub fn ensure_gpio<R: Registers>(
    chip: &GpioChip,
    pins: impl IntoIterator<Item = u32>,
    map: impl Fn(Soc) -> Result<R>,
) -> Result<()> {
    let mapped = soc_labelled(chip.label()).and_then(|soc| Some((soc, map(soc).ok()?)));
    let Some((soc, mut registers)) = mapped else {
        return Ok(());
    };
    for pin in pins.into_iter().filter(|&pin| pin < Soc::HEADER_PINS) {
        if let Some(function) = soc.alternate_function(&mut registers, pin) {
            return Err(Error(format!(
                "GPIO{pin} is in use by {} (ALT{function}): turn that off in config.txt, choose \
                 another pin, or set take_alternate_pins = true",
                peripheral(soc, pin, function)
            )));
        }
    }
    Ok(())
}

fn peripheral(soc: Soc, pin: u32, function: u32) -> &'static str {
    let tables: &[Peripherals] = match soc {
        Soc::Bcm2835 => &[BCM, BCM2835],
        Soc::Bcm2711 => &[BCM, BCM2711],
        Soc::Rp1 => &[RP1],
    };
    (tables.iter().copied().flatten())
        .find(|(number, pins, _)| *number == function && pins.contains(&pin))
        .map_or("a peripheral", |&(.., name)| name)
}
