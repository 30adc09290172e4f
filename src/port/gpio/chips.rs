//! The chips that one wiring spans, and which of them has each pin.

use super::GpioChip;
use crate::port::wiring::{Gpio, Pins};
use crate::port::{Line, Result};

pub struct Chips {
    /// The first has the data pins.
    chips: Vec<GpioChip>,
    /// Indexed by [`Line`].
    places: [usize; Line::ALL.len()],
}

impl Chips {
    /// Calls `open` once for each path or label.
    pub fn open(gpio: &Gpio, open: impl Fn(Option<&str>) -> Result<GpioChip>) -> Result<Self> {
        let mut names = vec![gpio.chip.as_deref()];
        let places = Line::ALL.map(|line| {
            let name = gpio.chip_of(line);
            (names.iter().position(|&known| known == name)).unwrap_or_else(|| {
                names.push(name);
                names.len() - 1
            })
        });
        let chips = names.into_iter().map(open).collect::<Result<_>>()?;
        Ok(Self { chips, places })
    }

    pub fn of_data(&mut self) -> &mut GpioChip {
        &mut self.chips[0]
    }

    pub fn of(&mut self, line: Line) -> &mut GpioChip {
        &mut self.chips[self.places[line as usize]]
    }

    /// Whether `line` is on the chip of the data pins.
    pub fn is_beside_data(&self, line: Line) -> bool {
        self.places[line as usize] == 0
    }

    /// Each chip, with those of `pins` that it has.
    pub fn with_pins(&mut self, pins: &Pins) -> impl Iterator<Item = (&mut GpioChip, Vec<u32>)> {
        let places = self.places;
        self.chips.iter_mut().enumerate().map(move |(place, chip)| {
            let own = pins.only(|line| places[line as usize] == place);
            let data = if place == 0 { 0 } else { own.data_pins().len() };
            (chip, own.all().skip(data).collect())
        })
    }

    pub fn check(&mut self) -> Result<()> {
        self.chips.iter_mut().try_for_each(GpioChip::check)
    }
}
