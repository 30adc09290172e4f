//! Wirings and a log that the ports' tests share.

use std::cell::RefCell;
use std::rc::Rc;

use crate::port::wiring::Pins;
use crate::port::{Levels, Line, Port};

/// The 8080 bus at rest: everything high but the address line, the backlight and the bias.
pub const IDLE: Levels = [false, true, true, true, true, true, false, true, false];

/// A0 on GPIO4, /RD on GPIO27 and /WR on GPIO17, with data in no order over three GPFSELs.
pub const HEADER: Pins = Pins::bus_only([26, 5, 13, 6, 19, 12, 20, 16], [4, 27, 17]);

/// Data on port A; A0, /RD and /WR on GPB0 to GPB2.
pub const EXPANDER: Pins = Pins::bus_only([0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10]);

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
