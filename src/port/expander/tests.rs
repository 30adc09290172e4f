//! Exact transfers, against register addresses from the MCP23017's datasheet.

use std::cell::Cell;
use std::rc::Rc;

use super::*;
use crate::port::tests::support::{EXPANDER, IDLE, Log, write};

/// Logs what is written, and answers reads with fixed latches and directions.
#[derive(Clone, Default)]
struct Wire {
    log: Log<Vec<u8>>,
    latches: [u8; 2],
    directions: [u8; 2],
    broken: Rc<Cell<bool>>,
}

impl I2cDevice for Wire {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.log.push(bytes.into());
        if self.broken.get() {
            return Err(Error("NACK".into()));
        }
        Ok(())
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        reply.copy_from_slice(&match bytes {
            [0x00] => self.directions,
            [0x14] => self.latches,
            _ => panic!("an unexpected read of {bytes:02X?}"),
        });
        Ok(())
    }
}

impl Wire {
    fn after_reset() -> Self {
        Self {
            directions: [0xFF; 2],
            ..Self::default()
        }
    }

    fn open(&self, pins: &Pins) -> ExpanderPort {
        ExpanderPort::new(Box::new(self.clone()), pins, IDLE).unwrap()
    }

    fn transfers(&self) -> Vec<String> {
        let hex = |bytes: Vec<u8>| format!("{bytes:02X?}").replace(['[', ',', ']'], "");
        self.log.take().into_iter().map(hex).collect()
    }
}

fn opened(pins: &Pins) -> (ExpanderPort, Wire) {
    let wire = Wire::after_reset();
    let port = wire.open(pins);
    wire.log.take();
    (port, wire)
}

#[test]
fn opening_sets_the_mode_then_latches_then_directions_with_data_last() {
    let wire = Wire::after_reset();
    wire.open(&EXPANDER);
    let mode = ["05 00", "0A 20", "02 00 00"];
    let pins = ["14 00 02 00 06", "00 FF F8", "00 00 78"];
    assert_eq!(wire.transfers(), [mode, pins].concat());
}

#[test]
fn a_read_that_was_cut_short_ends_before_anything_else_moves() {
    let wire = Wire {
        latches: [0x5A, 0x05],
        directions: [0xFF, 0x78],
        ..Wire::default()
    };
    wire.open(&EXPANDER);
    assert_eq!(wire.transfers()[3..], ["14 5A 07 5A 06 00 06", "00 00 78"]);
}

#[test]
fn a_byte_is_four_on_the_bus_and_a_new_address_two_more() {
    let (mut port, wire) = opened(&EXPANDER);
    write(&mut port, 0x11);
    write(&mut port, 0x11);
    port.set_line(Line::Address, true).unwrap();
    write(&mut port, 0x42);
    assert_eq!(wire.transfers(), [""; 0]);
    port.flush().unwrap();
    port.flush().unwrap();
    assert_eq!(
        wire.transfers(),
        ["14 11 02 11 06 11 02 11 06 11 07 42 03 42 07"]
    );
}

#[test]
fn data_on_port_b_streams_as_fast() {
    let (mut port, wire) = opened(&Pins::bus_only([15, 14, 13, 12, 11, 10, 9, 8], [0, 1, 2]));
    write(&mut port, 0x01);
    write(&mut port, 0x02);
    port.flush().unwrap();
    assert_eq!(wire.transfers(), ["14 06 80 02 80 06 40 02 40 06 40"]);
}

#[test]
fn a_long_stream_is_cut_between_pairs_and_names_its_register_again() {
    let (mut port, wire) = opened(&EXPANDER);
    (0..300).for_each(|count: u32| write(&mut port, count as u8));
    port.flush().unwrap();
    let transfers = wire.log.take();
    let lengths: Vec<_> = transfers.iter().map(Vec::len).collect();
    assert_eq!(lengths, [513, 513, 177]);
    assert_eq!(transfers[1][..5], [0x14, 0x80, 0x02, 0x80, 0x06]);
}

#[test]
fn queued_edges_go_out_before_the_data_direction_changes() {
    let (mut port, wire) = opened(&EXPANDER);
    port.release_data().unwrap();
    port.set_line(Line::ReadOrEnable, false).unwrap();
    port.set_line(Line::ReadOrEnable, true).unwrap();
    port.drive_data().unwrap();
    assert_eq!(wire.transfers(), ["00 FF 78", "14 00 04 00 06", "00 00 78"]);
}

#[test]
fn a_failed_transfer_is_not_replayed_but_its_last_levels_are_set() {
    let (mut port, wire) = opened(&EXPANDER);
    write(&mut port, 0x11);
    wire.broken.set(true);
    assert_eq!(port.flush(), Err(Error("NACK".into())));
    wire.broken.set(false);
    port.flush().unwrap();
    port.flush().unwrap();
    assert_eq!(wire.transfers(), ["14 11 02 11 06", "14 11 06"]);
}

#[test]
fn a_pin_that_the_chip_lacks_is_refused_before_any_transfer() {
    let (wire, mut pins) = (Wire::after_reset(), EXPANDER);
    pins.data[3] = Some(40);
    let refusal = ExpanderPort::new(Box::new(wire.clone()), &pins, IDLE).err();
    assert_eq!(refusal, Some(Error("an MCP23017 has no pin 40".into())));
    assert_eq!(wire.transfers(), [""; 0]);
}
