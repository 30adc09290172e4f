//! Wirings and a log that the ports' tests share.

use std::cell::RefCell;
use std::rc::Rc;

use crate::port::wiring::Pins;
use crate::port::{Levels, Line, Port};

/// The 8080 bus at rest: everything high but the address line, the backlight and the bias.
pub const IDLE: Levels = [false, true, true, true, true, true, false, true, false];

/// A0 on GPIO4, /RD on GPIO27 and /WR on GPIO17, with data in no order over three GPFSELs.
pub const HEADER: Pins = Pins {
    data: [26, 5, 13, 6, 19, 12, 20, 16],
    lines: [
        Some(4),
        Some(27),
        Some(17),
        None,
        None,
        None,
        None,
        None,
        None,
    ],
};

/// Data on port A; A0, /RD and /WR on GPB0 to GPB2.
pub const EXPANDER: Pins = Pins {
    data: [0, 1, 2, 3, 4, 5, 6, 7],
    lines: [
        Some(8),
        Some(9),
        Some(10),
        None,
        None,
        None,
        None,
        None,
        None,
    ],
};

/// An 8080 write cycle, as the bus makes it.
pub fn write(port: &mut dyn Port, byte: u8) {
    port.set_data(byte).unwrap();
    port.set_line(Line::WriteOrDirection, false).unwrap();
    port.set_line(Line::WriteOrDirection, true).unwrap();
}

/// What a fake has been asked to do. Clones share the entries.
#[derive(Clone, Default)]
pub struct Log<T>(Rc<RefCell<Vec<T>>>);

impl<T> Log<T> {
    pub fn push(&self, entry: T) {
        self.0.borrow_mut().push(entry);
    }

    /// The entries since the last call.
    pub fn take(&self) -> Vec<T> {
        self.0.take()
    }
}
