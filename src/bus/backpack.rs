//! A four-bit 6800 bus on a PCF8574, whose pins take the levels of each byte that it is sent.

use std::rc::Rc;

use super::{Bus, reads_forbidden};
use crate::clock::{Clock, MICROSECOND, Nanos};
use crate::port::wiring::{Backpack, Pins};
use crate::port::{I2cDevice, Line, PinMasks, Result};

/// Nine clocks at 100 kHz, 400 kHz and 1 MHz.
const BYTE_TIMES: [Nanos; 3] = [90 * MICROSECOND, 22_500, 9 * MICROSECOND];
const FASTEST: Nanos = BYTE_TIMES[2];
/// Enough for the kernel's overhead not to hide the speed of the bus.
const MEASURED_BYTES: usize = 64;
const ROUNDS: usize = 3;
/// Others on the bus wait 46 ms for their turn at 100 kHz.
const MAX_MESSAGE: usize = 512;
/// A longer wait ends the message and sleeps.
const MAX_PADDING: Nanos = 8;

/// A strobe is two bytes: the data with E high, and then E low. RS and R/W must settle before E
/// rises, so a change in them takes a byte of its own.
pub struct BackpackBus {
    device: Box<dyn I2cDevice>,
    clock: Rc<dyn Clock>,
    backpack: Backpack,
    masks: PinMasks,
    slowdown: f64,
    reads: bool,
    /// The least time that a byte takes.
    byte_time: Nanos,
    /// What the pins will be once the message is sent.
    levels: u8,
    message: Vec<u8>,
    /// The least time from the end of the latest strobe until the pins have `levels`.
    since_strobe: Nanos,
}

impl BackpackBus {
    /// Takes the expander from any state. At power-up its pins are high, which is a read.
    pub fn new(
        device: Box<dyn I2cDevice>,
        backpack: Backpack,
        clock: Rc<dyn Clock>,
        slowdown: f64,
        reads: bool,
        light: bool,
    ) -> Result<Self> {
        let mut bus = Self {
            device,
            clock,
            backpack,
            masks: PinMasks::new(&backpack.pin_map.pins()),
            slowdown,
            reads,
            byte_time: FASTEST,
            levels: 0,
            message: Vec::new(),
            since_strobe: 0,
        };
        bus.levels = bus.with_light(light);
        bus.check()?;
        if !backpack.one_byte_messages {
            bus.measure_byte_time()?;
        }
        Ok(bus)
    }

    /// Sends messages that move no pin, for `finish` to time.
    fn measure_byte_time(&mut self) -> Result<()> {
        self.byte_time = BYTE_TIMES[0];
        for _ in 0..ROUNDS {
            self.message.resize(MEASURED_BYTES, self.levels);
            self.finish()?;
        }
        Ok(())
    }

    fn with_line(&self, levels: u8, line: Line, high: bool) -> u8 {
        self.masks.with_line(levels.into(), line, high) as u8
    }

    fn with_light(&self, on: bool) -> u8 {
        let high = on != self.backpack.pin_map.lights_when_low();
        self.with_line(self.levels, Line::Backlight, high)
    }

    fn push(&mut self, levels: u8) -> Result<()> {
        if self.backpack.one_byte_messages || self.message.len() == MAX_MESSAGE {
            self.finish()?;
        }
        self.message.push(levels);
        self.levels = levels;
        self.since_strobe += self.byte_time;
        Ok(())
    }

    /// A read needs `byte` to be all ones, since a high pin is only a weak pull-up.
    fn start_strobe(&mut self, address: bool, reading: bool, byte: u8, gap: Nanos) -> Result<()> {
        let levels = self.with_line(self.levels, Line::Address, address);
        let levels = self.with_line(levels, Line::WriteOrDirection, reading);
        let with_data = self.masks.with_data(levels.into(), byte) as u8;
        if levels != self.levels {
            self.push(with_data)?;
        }
        self.wait((gap as f64 * self.slowdown) as Nanos)?;
        self.push(self.with_line(with_data, Line::ReadOrEnable, true))
    }

    fn end_strobe(&mut self) -> Result<()> {
        self.push(self.with_line(self.levels, Line::ReadOrEnable, false))?;
        self.since_strobe = 0;
        Ok(())
    }

    /// Keeps the next byte from the pins until `gap` after the latest strobe.
    fn wait(&mut self, gap: Nanos) -> Result<()> {
        let remaining = gap.saturating_sub(self.since_strobe + self.byte_time);
        match remaining.div_ceil(self.byte_time) {
            0 => Ok(()),
            padding if padding > MAX_PADDING || self.backpack.one_byte_messages => {
                self.pause(remaining)
            }
            padding => (0..padding).try_for_each(|_| self.push(self.levels)),
        }
    }
}

/// Rounds the speed up, since a Pi's I2C clock follows its core clock, and is slower than its
/// setting while the Pi is idle.
fn standard_byte_time(measured: Nanos) -> Nanos {
    (BYTE_TIMES.into_iter().find(|&time| time <= measured)).unwrap_or(FASTEST)
}

impl Bus for BackpackBus {
    fn write(&mut self, address: bool, byte: u8, gap: Nanos) -> Result<()> {
        self.start_strobe(address, false, byte, gap)?;
        self.end_strobe()
    }

    fn read(&mut self, address: bool, bytes: &mut [u8], gap: Nanos) -> Result<()> {
        if !self.reads {
            return Err(reads_forbidden());
        }
        for byte in bytes {
            self.start_strobe(address, true, 0xFF, gap)?;
            let mut levels = [0];
            let outcome = self.device.write_read(&self.message, &mut levels);
            self.message.clear();
            outcome?;
            *byte = self.masks.gather(levels[0].into());
            self.end_strobe()?;
        }
        Ok(())
    }

    fn reads(&self) -> bool {
        self.reads
    }

    fn data_lines(&self) -> u8 {
        Pins::FOUR_BITS
    }

    fn finish(&mut self) -> Result<()> {
        if self.message.is_empty() {
            return Ok(());
        }
        let (started, len) = (self.clock.now(), self.message.len());
        let outcome = self.device.write(&self.message);
        self.message.clear();
        outcome?;
        // Every long message is timed, in case a busy machine made the bus seem slow at first.
        if len >= MEASURED_BYTES {
            let each = (self.clock.now() - started) / len as Nanos;
            self.byte_time = self.byte_time.min(standard_byte_time(each));
        }
        Ok(())
    }

    fn pause(&mut self, span: Nanos) -> Result<()> {
        self.finish()?;
        self.clock.sleep(span);
        self.since_strobe += span;
        Ok(())
    }

    fn reset(&mut self, _: Nanos) -> Result<()> {
        Ok(())
    }

    fn light(&mut self, on: bool) -> Result<()> {
        self.push(self.with_light(on))?;
        self.finish()
    }

    /// The byte has to be acknowledged. It also lowers RS, as the next update would have to.
    fn check(&mut self) -> Result<()> {
        let levels = self.with_line(self.levels, Line::Address, false);
        self.push(self.with_line(levels, Line::WriteOrDirection, false))?;
        self.finish()
    }

    fn describe(&self) -> String {
        "PCF8574".into()
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::clock::VirtualClock;

    /// Takes the time in the cell for each byte.
    struct Timed(VirtualClock, Rc<Cell<Nanos>>);

    impl I2cDevice for Timed {
        fn write(&mut self, bytes: &[u8]) -> Result<()> {
            self.0.advance(self.1.get() * bytes.len() as Nanos);
            Ok(())
        }

        fn write_read(&mut self, bytes: &[u8], _: &mut [u8]) -> Result<()> {
            self.write(bytes)
        }
    }

    #[test]
    fn a_bus_that_seemed_slow_at_first_is_timed_again() {
        let (clock, each) = (VirtualClock::default(), Rc::new(Cell::new(200_000)));
        let device = Box::new(Timed(clock.clone(), each.clone()));
        let backpack = Backpack::default();
        let mut bus = BackpackBus::new(device, backpack, Rc::new(clock), 1.0, false, true).unwrap();
        assert_eq!(bus.byte_time, 90_000);
        for time in [30_000, 200_000] {
            each.set(time);
            (0..40).for_each(|_| bus.write(true, 0x40, 0).unwrap());
            bus.finish().unwrap();
            assert_eq!(bus.byte_time, 22_500);
        }
    }
}
