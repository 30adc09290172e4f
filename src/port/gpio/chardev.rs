//! A port on the GPIO character device: one system call for each change.

use super::chips::Chips;
use super::find::soc_labelled;
use super::interface::{Request, Setup};
use crate::panel::Level;
use crate::port::wiring::Gpio;
use crate::port::{Error, Levels, Line, Port, Result, Soc};

/// The data pins are one request and each other line is its own. So changing the data direction
/// cannot touch a strobe, and the lines go idle in our order and not in the kernel's.
pub struct ChardevPort {
    /// Declared first, so that it is released while the strobes are still held idle.
    data: Box<dyn Request>,
    lines: [Option<Box<dyn Request>>; Line::ALL.len()],
    chips: Chips,
    version: u8,
    data_pins: Vec<u32>,
    /// The bit that the first of them carries.
    first_bit: u32,
    levels: Levels,
    /// The levels of `data_pins`.
    byte: u8,
    data_driven: bool,
    /// RP1 is behind PCIe, where a write can still be queued after its system call has returned.
    /// This line is on it.
    read_back: Option<Line>,
    missing_registers: Option<MissingRegisters>,
}

/// Why the mapped registers are unavailable, and a test for whether they have become available.
struct MissingRegisters {
    reason: Error,
    are_available: Box<dyn Fn() -> bool>,
}

impl ChardevPort {
    pub fn new(mut chips: Chips, gpio: &Gpio, idle: Levels) -> Result<Self> {
        let pins = &gpio.pins;
        let mut lines = [const { None }; Line::ALL.len()];
        for line in Line::IDLING_ORDER {
            if let Some(pin) = pins.line(line) {
                let setup = Setup {
                    open_drain: line == Line::Reset && gpio.open_drain_reset,
                    ..line_setup(line, idle[line as usize])
                };
                lines[line as usize] = Some(chips.of(line).request(&[pin], setup)?);
            }
        }
        let is_on_rp1 = |&line: &Line| {
            pins.line(line).is_some() && soc_labelled(chips.of(line).label()) == Some(Soc::Rp1)
        };
        Ok(Self {
            read_back: Line::ALL.into_iter().find(is_on_rp1),
            data: chips
                .of_data()
                .request(&pins.data_pins(), data_setup(Some(0)))?,
            version: chips.of_data().version(),
            missing_registers: None,
            lines,
            chips,
            data_pins: pins.data_pins(),
            first_bit: pins.data_lines().trailing_zeros(),
            levels: idle,
            byte: 0,
            data_driven: true,
        })
    }

    /// Marks this port as a fallback: `check` fails once the registers are available, so that the
    /// port is reopened.
    ///
    /// `reason` goes into the description and not into the log, because a port is opened several
    /// times a second while its panel is offline.
    pub fn set_fallback(&mut self, reason: Error, are_available: impl Fn() -> bool + 'static) {
        let are_available = Box::new(are_available);
        self.missing_registers = Some(MissingRegisters {
            reason,
            are_available,
        });
    }

    pub fn chips(&mut self) -> &mut Chips {
        &mut self.chips
    }

    fn write_line(&mut self, line: Line) -> Result<()> {
        let Some(request) = &mut self.lines[line as usize] else {
            return Ok(());
        };
        let written = request.set(self.levels[line as usize].into());
        written.map_err(|error| self.chips.of(line).explain(&error))
    }

    fn write_data(&mut self) -> Result<()> {
        if !self.data_driven {
            return Ok(());
        }
        let written = self.data.set(self.byte.into());
        written.map_err(|error| self.chips.of_data().explain(&error))
    }

    fn set_data_direction(&mut self, driven: bool) -> Result<()> {
        if self.data_driven == driven {
            return Ok(());
        }
        self.data_driven = driven;
        let setup = data_setup(driven.then_some(self.byte));
        let turned = self.data.reconfigure(setup);
        turned.map_err(|error| {
            self.chips
                .of_data()
                .explain_request_error(&self.data_pins, &error)
        })
    }
}

/// Mainline kernels make a released line an input. A pull towards idle outlasts the request, and
/// keeps the strobes and reset inactive after the daemon exits. The supply is pulled off.
fn line_setup(line: Line, idle: bool) -> Setup {
    Setup {
        drive: Some(idle.into()),
        pull: match line {
            Line::Backlight => None,
            _ if idle && line != Line::Power => Some(Level::High),
            _ => Some(Level::Low),
        },
        open_drain: false,
    }
}

fn data_setup(byte: Option<u8>) -> Setup {
    Setup {
        drive: byte.map(u64::from),
        ..Setup::default()
    }
}

impl Port for ChardevPort {
    fn set_line(&mut self, line: Line, high: bool) -> Result<()> {
        if std::mem::replace(&mut self.levels[line as usize], high) == high {
            return Ok(());
        }
        // Restore the cached level on failure, so that parking the pins retries the write.
        (self.write_line(line)).inspect_err(|_| self.levels[line as usize] = !high)
    }

    fn set_data(&mut self, byte: u8) -> Result<()> {
        let byte = byte >> self.first_bit;
        if std::mem::replace(&mut self.byte, byte) == byte {
            return Ok(());
        }
        self.write_data()
    }

    fn release_data(&mut self) -> Result<()> {
        self.set_data_direction(false)
    }

    fn drive_data(&mut self) -> Result<()> {
        self.set_data_direction(true)
    }

    fn read_data(&mut self) -> Result<u8> {
        let levels = self
            .data
            .get()
            .map_err(|error| self.chips.of_data().explain(&error))?;
        Ok((levels as u8) << self.first_bit)
    }

    /// Reads a single line back, since the kernel reads several one by one.
    fn flush(&mut self) -> Result<()> {
        if let Some(line) = self.read_back
            && let Some(request) = &mut self.lines[line as usize]
        {
            request
                .get()
                .map_err(|error| self.chips.of(line).explain(&error))?;
        }
        Ok(())
    }

    fn check(&mut self) -> Result<()> {
        self.chips.check()?;
        if (self.missing_registers.as_ref()).is_some_and(|it| (it.are_available)()) {
            return Err(Error("the GPIO registers can now be used".into()));
        }
        // Tools such as `pinctrl` move pins behind the kernel's back.
        Line::IDLING_ORDER
            .into_iter()
            .try_for_each(|line| self.write_line(line))?;
        self.write_data()
    }

    fn describe(&self) -> String {
        let name = format!("gpiochip v{}", self.version);
        match &self.missing_registers {
            Some(missing) => format!("{name} (the slower way, because {})", missing.reason),
            None => name,
        }
    }
}
