//! KeySource from an evdev device: a keypad, a remote control, a rotary encoder, or the kernel's `gpio-keys`.

use std::os::fd::AsFd;
use std::path::Path;

use evdev::raw_stream::RawDevice;
use evdev::{EventSummary, InputEvent};

use super::Press;
use super::encoder::Encoder;
use super::keys::{name, repeats};
use super::stop::Stop;
use super::supervise::KeySource;
use crate::port::node::{Kind, Node};
use crate::port::{Error, Result};

const INPUT: Kind = Kind {
    group: "input",
    if_missing: "/dev/input/by-id and /dev/input/by-path list the devices that do",
};

const PRESSED: i32 = 1;
const REPEATED: i32 = 2;

pub struct InputDevice {
    device: RawDevice,
    node: Node,
    encoder: Option<Encoder>,
}

impl InputDevice {
    pub fn open(path: &Path, grab: bool) -> Result<Self> {
        let mut device = RawDevice::open(path).map_err(|error| match error.raw_os_error() {
            Some(libc::ENOTTY | libc::EINVAL) => {
                Error(format!("{} is not an evdev device", path.display()))
            }
            _ => INPUT.explain(path, &error),
        })?;
        if grab {
            let refused = |error| Error(format!("cannot grab {}: {error}", path.display()));
            device.grab().map_err(refused)?;
        }
        let node = Node::at(path);
        let encoder = Encoder::of(&device);
        Ok(Self {
            device,
            node,
            encoder,
        })
    }
}

impl KeySource for InputDevice {
    fn next(&mut self, stop: &Stop) -> Result<Option<Vec<Press>>> {
        if stop.readable(self.device.as_fd()).is_none() {
            return Ok(None);
        }
        let events = self.device.fetch_events();
        let events = events.map_err(|error| self.node.explain(&error))?;
        let mut keys = Vec::new();
        for event in events {
            keys.extend(press(event).map(Press::from));
            keys.extend(self.encoder.iter_mut().flat_map(|it| it.presses(event)));
        }
        Ok(Some(keys))
    }
}

fn press(event: InputEvent) -> Option<String> {
    match event.destructure() {
        EventSummary::Key(_, code, PRESSED) => name(code),
        EventSummary::Key(_, code, REPEATED) => name(code).filter(|key| repeats(key)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Type 1 is `EV_KEY`. Codes are those of `linux/input-event-codes.h`.
    fn key(code: u16, value: i32) -> Option<String> {
        press(InputEvent::new(1, code, value))
    }

    #[test]
    fn keys_have_plain_names() {
        for (code, name) in [
            (103, "Up"),
            (108, "Down"),
            (105, "Left"),
            (106, "Right"),
            (28, "Enter"),
            (96, "Enter"),
            (0x160, "Enter"),
            (1, "Escape"),
            (0x220, "Up"),
            (30, "A"),
            (2, "1"),
            (59, "F1"),
            (115, "Volumeup"),
            (0x201, "Numeric1"),
            (0x20a, "NumericStar"),
            (0x20b, "NumericPound"),
            (71, "Kp7"),
            (14, "Backspace"),
            (0x110, "ButtonLeft"),
        ] {
            assert_eq!(key(code, 1).as_deref(), Some(name));
        }
    }

    #[test]
    fn only_presses_and_repeated_arrows_count() {
        assert_eq!(key(103, 2).as_deref(), Some("Up"));
        assert_eq!(key(28, 2), None);
        assert_eq!(key(103, 0), None);
        assert_eq!(key(0xFFF0, 1), None);
        assert_eq!(press(InputEvent::new(2, 1, 1)), None);
    }

    #[test]
    fn opening_says_what_is_wrong_with_the_path() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let path = file.path().to_owned();
        let cause = || InputDevice::open(&path, false).err().unwrap().0;
        assert!(cause().ends_with("is not an evdev device"), "{}", cause());
        drop(file);
        assert!(cause().contains("does not exist"), "{}", cause());
    }
}
