//! What crosses a backpack's I2C bus.

use std::cell::RefCell;
use std::rc::Rc;

use super::Driver;
use super::command::Command;
use crate::bus::BackpackBus;
use crate::clock::VirtualClock;
use crate::controller::{Controller, Script};
use crate::emulator::host::{self, Pcf8574};
use crate::emulator::{Panel, Spec};
use crate::panel::Hd44780;
use crate::panel::catalogue::HD44780_16X2;
use crate::port::wiring::{Backpack, PinMap};
use crate::port::{I2cDevice, Result};

/// Records the messages to an emulated backpack.
#[derive(Clone)]
struct Recorder(Pcf8574, Rc<RefCell<Vec<Vec<u8>>>>);

impl I2cDevice for Recorder {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.write_read(bytes, &mut [])
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        self.1.borrow_mut().push(bytes.into());
        self.0.write_read(bytes, reply)
    }
}

struct Fixture {
    panel: Panel,
    driver: Driver,
    recorder: Recorder,
}

impl Fixture {
    fn new(backpack: Backpack, clock_hz: u64) -> Self {
        let panel = Panel::new(Spec::for_profile(&HD44780_16X2), VirtualClock::default());
        let wires = host::Backpack::from(backpack.pin_map);
        let recorder = Recorder(Pcf8574::new(&panel, wires, 0x27, clock_hz), Rc::default());
        let (device, clock) = (Box::new(recorder.clone()), Rc::new(panel.clock().clone()));
        let bus = BackpackBus::new(device, backpack, clock, 1.0, false, true).unwrap();
        Self {
            driver: Driver::new(Box::new(bus), Hd44780::of_size(16, 2)),
            panel,
            recorder,
        }
    }

    fn messages(&mut self, work: impl FnOnce(&mut Driver)) -> Vec<Vec<u8>> {
        self.recorder.1.take();
        work(&mut self.driver);
        assert_eq!(self.panel.counters().first_violation, None);
        self.recorder.1.take()
    }

    /// The messages that write `text` on a chip that has been started.
    fn write(&mut self, text: &[u8]) -> Vec<Vec<u8>> {
        self.driver.start().unwrap();
        self.messages(|driver| driver.send(&Script::of(&[Command::Write(text)])).unwrap())
    }

    /// The nibbles that E latches, on the usual backpack.
    fn nibbles(&mut self, work: impl FnOnce(&mut Driver)) -> String {
        let strobes = self
            .messages(work)
            .concat()
            .into_iter()
            .filter(|byte| byte & 0x04 != 0);
        strobes.map(|byte| format!("{:X}", byte >> 4)).collect()
    }
}

#[test]
fn the_start_is_the_datasheets_and_repair_keeps_both_lines() {
    let mut fixture = Fixture::new(Backpack::default(), 100_000);
    let start = fixture.nibbles(|driver| _ = driver.start().unwrap());
    assert_eq!(start, ["3332", "28", "08", "01", "06"].concat());
    let repair = fixture.nibbles(|driver| driver.resynchronise().unwrap());
    assert_eq!(repair, ["38", "3332", "28"].concat());
}

#[test]
fn each_pin_map_has_its_boards_pins() {
    for (pin_map, expected) in [
        (PinMap::Ywrobot, [0x49, 0x4D, 0x49, 0x8D, 0x89]),
        (PinMap::Lcm1602, [0x41, 0x45, 0x41, 0x85, 0x81]),
        (PinMap::Mjkdz, [0x44, 0x54, 0x44, 0x58, 0x48]),
        (PinMap::Lcdproc, [0x14, 0x54, 0x14, 0x58, 0x18]),
    ] {
        for one_byte_messages in [false, true] {
            let backpack = Backpack {
                pin_map,
                one_byte_messages,
            };
            let messages = Fixture::new(backpack, 100_000).write(b"H");
            assert_eq!(messages.concat(), expected, "{pin_map:?}");
            assert_eq!(messages.len(), if one_byte_messages { 5 } else { 1 });
        }
    }
}

#[test]
fn a_faster_bus_is_padded_for_the_slowest_chip() {
    for (clock_hz, bytes_a_character) in [
        (62_500, 4),
        (100_000, 4),
        (250_000, 6),
        (400_000, 6),
        (1_000_000, 11),
    ] {
        let mut fixture = Fixture::new(Backpack::default(), clock_hz);
        let [one, eleven] = [1, 11].map(|count| fixture.write(&vec![b'x'; count]).concat().len());
        assert_eq!(eleven - one, 10 * bytes_a_character, "{clock_hz} Hz");
    }
}
