//! A port on the GPIO character device: one system call for each change.

use super::chip::GpioChip;
use super::find::soc_labelled;
use super::interface::{Request, Setup};
use crate::panel::Level;
use crate::port::wiring::Pins;
use crate::port::{Error, Levels, Line, Port, Result, Soc};

/// The data pins are one request and each other line is its own. So changing the data direction
/// cannot touch a strobe, and the lines go idle in our order and not in the kernel's.
pub struct ChardevPort {
    /// Declared first, so that it is released while the strobes are still held idle.
    data: Box<dyn Request>,
    lines: [Option<Box<dyn Request>>; Line::ALL.len()],
    chip: GpioChip,
    data_pins: [u32; 8],
    levels: Levels,
    byte: u8,
    data_driven: bool,
    /// RP1 is behind PCIe, where a write can still be queued after its system call has returned.
    posts_writes: bool,
    missing_registers: Option<MissingRegisters>,
}

/// Why the mapped registers are unavailable, and a test for whether they have become available.
struct MissingRegisters {
    reason: Error,
    are_available: Box<dyn Fn() -> bool>,
}

impl ChardevPort {
    pub fn new(mut chip: GpioChip, pins: &Pins, idle: Levels) -> Result<Self> {
        // A wiring that clashes with something is probably wrong, so drive none of it.
        pins.all().try_for_each(|pin| chip.ensure_free(pin))?;
        let mut lines = [const { None }; Line::ALL.len()];
        for line in Line::IDLING_ORDER {
            if let Some(pin) = pins.line(line) {
                let setup = line_setup(line, idle[line as usize]);
                lines[line as usize] = Some(chip.request(&[pin], setup)?);
            }
        }
        Ok(Self {
            data: chip.request(&pins.data, data_setup(Some(0)))?,
            posts_writes: soc_labelled(chip.label()) == Some(Soc::Rp1),
            missing_registers: None,
            lines,
            chip,
            data_pins: pins.data,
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

    pub fn chip(&mut self) -> &mut GpioChip {
        &mut self.chip
    }

    fn write_line(&mut self, line: Line) -> Result<()> {
        let Some(request) = &mut self.lines[line as usize] else {
            return Ok(());
        };
        let written = request.set(self.levels[line as usize].into());
        written.map_err(|error| self.chip.explain(&error))
    }

    fn write_data(&mut self) -> Result<()> {
        if !self.data_driven {
            return Ok(());
        }
        let written = self.data.set(self.byte.into());
        written.map_err(|error| self.chip.explain(&error))
    }

    fn set_data_direction(&mut self, driven: bool) -> Result<()> {
        if self.data_driven == driven {
            return Ok(());
        }
        self.data_driven = driven;
        let setup = data_setup(driven.then_some(self.byte));
        let turned = self.data.reconfigure(setup);
        turned.map_err(|error| self.chip.explain_request_error(&self.data_pins, &error))
    }
}

/// Mainline kernels make a released line an input. A pull towards idle outlasts the request, and
/// keeps the strobes and reset inactive after the daemon exits.
fn line_setup(line: Line, idle: bool) -> Setup {
    let pull = if idle { Level::High } else { Level::Low };
    Setup {
        drive: Some(idle.into()),
        pull: (line != Line::Backlight).then_some(pull),
    }
}

fn data_setup(byte: Option<u8>) -> Setup {
    Setup {
        drive: byte.map(u64::from),
        pull: None,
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
        let levels = self.data.get().map_err(|error| self.chip.explain(&error))?;
        Ok(levels as u8)
    }

    /// Reads a single line back, since the kernel reads several one by one.
    fn flush(&mut self) -> Result<()> {
        if self.posts_writes
            && let Some(line) = self.lines.iter_mut().flatten().next()
        {
            line.get().map_err(|error| self.chip.explain(&error))?;
        }
        Ok(())
    }

    fn check(&mut self) -> Result<()> {
        self.chip.check()?;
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
        let name = format!("gpiochip v{}", self.chip.version());
        match &self.missing_registers {
            Some(missing) => format!("{name} (the slower way, because {})", missing.reason),
            None => name,
        }
    }
}
