//! Version 2 of the GPIO character device (Linux 5.10), through gpiocdev.

use std::io;
use std::path::Path;

use gpiocdev::line::{Bias, Drive, Value, Values};
use gpiocdev::request::Config;

use super::interface::{CONSUMER, Interface, Request, Setup};
use crate::panel::Level;
use crate::port::pin_masks::pack;

/// `None` if the kernel lacks this version.
pub fn open(path: &Path) -> io::Result<Option<Box<dyn Interface>>> {
    let chip = gpiocdev::Chip::from_path(path).map_err(os_error)?;
    let supported = chip.supports_abi_version(gpiocdev::AbiVersion::V2).is_ok();
    Ok(supported.then(|| Box::new(chip) as _))
}

impl Interface for gpiocdev::Chip {
    fn version(&self) -> u8 {
        2
    }

    fn holder(&mut self, pin: u32) -> io::Result<Option<String>> {
        let line = self.line_info(pin).map_err(os_error)?;
        Ok(line.used.then_some(line.consumer))
    }

    fn request(&mut self, pins: &[u32], setup: Setup) -> io::Result<Box<dyn Request>> {
        let request = gpiocdev::Request::from_config(config(pins, setup))
            .on_chip(self.path())
            .with_consumer(CONSUMER)
            .request()
            .map_err(os_error)?;
        Ok(Box::new(Lines {
            request,
            pins: pins.into(),
            values: Values::from_offsets(pins),
        }))
    }
}

/// gpiocdev sorts a request's lines, so levels go to it by pin number and never by position.
struct Lines {
    request: gpiocdev::Request,
    pins: Vec<u32>,
    /// Kept to spare an allocation for each byte.
    values: Values,
}

impl Request for Lines {
    fn set(&mut self, levels: u64) -> io::Result<()> {
        for (pin, value) in by_pin(&self.pins, levels) {
            self.values.set(pin, value);
        }
        self.request.set_values(&self.values).map_err(os_error)
    }

    fn get(&mut self) -> io::Result<u64> {
        self.request.values(&mut self.values).map_err(os_error)?;
        let is_high = |&pin| self.values.get(pin) == Some(Value::Active);
        Ok(pack(self.pins.iter().map(is_high)))
    }

    fn reconfigure(&mut self, setup: Setup) -> io::Result<()> {
        let config = config(&self.pins, setup);
        self.request.reconfigure(&config).map_err(os_error)
    }
}

fn by_pin(pins: &[u32], levels: u64) -> impl Iterator<Item = (u32, Value)> {
    let level = move |(bit, &pin)| (pin, Value::from(levels >> bit & 1 == 1));
    (0..u64::BITS).zip(pins).map(level)
}

fn config(pins: &[u32], setup: Setup) -> Config {
    let mut config = Config::default();
    match setup.drive {
        Some(levels) => config.with_output_lines(&by_pin(pins, levels).collect()),
        None => config.with_lines(pins).as_input(),
    }
    .with_bias(setup.pull.map(|pull| match pull {
        Level::Low => Bias::PullDown,
        Level::High => Bias::PullUp,
    }));
    if setup.open_drain {
        config.with_drive(Drive::OpenDrain);
    }
    config
}

fn os_error(error: gpiocdev::Error) -> io::Error {
    match error {
        gpiocdev::Error::Os(errno) => io::Error::from_raw_os_error(errno.0),
        other => io::Error::other(other),
    }
}

#[cfg(test)]
mod tests {
    use gpiocdev::line::Direction;

    use super::*;

    #[test]
    fn each_output_gets_the_bit_of_its_place_in_the_request() {
        let setup = Setup {
            drive: Some(0b001),
            ..Setup::default()
        };
        let config = config(&[26, 0, 13], setup);
        let lines = [26, 0, 13].map(|pin| config.line_config(pin).unwrap());
        assert_eq!(
            lines.map(|line| line.direction),
            [Some(Direction::Output); 3]
        );
        assert_eq!(
            lines.map(|line| line.value.map(u8::from)),
            [1, 0, 0].map(Some)
        );
    }

    #[test]
    fn an_open_drain_output_starts_released() {
        let setup = Setup {
            drive: Some(1),
            pull: None,
            open_drain: true,
        };
        let config = config(&[4], setup);
        let line = config.line_config(4).unwrap();
        assert_eq!(
            (line.drive, line.value),
            (Some(Drive::OpenDrain), Some(Value::Active))
        );
    }

    #[test]
    fn a_pull_reaches_inputs_and_outputs() {
        for (drive, direction) in [(None, Direction::Input), (Some(3), Direction::Output)] {
            let pull = Some(Level::High);
            let config = config(
                &[9, 4],
                Setup {
                    drive,
                    pull,
                    open_drain: false,
                },
            );
            for line in [9, 4].map(|pin| config.line_config(pin).unwrap()) {
                assert_eq!(
                    (line.direction, line.bias),
                    (Some(direction), Some(Bias::PullUp))
                );
            }
        }
    }
}
