//! The control bytes that tell commands from RAM bytes in an I2C message.

const CONTINUED: u8 = 0x80;
const RAM: u8 = 0x40;

/// The default is the state at the start of a message.
#[derive(Clone, Copy, Default)]
pub struct Control {
    /// The latest control byte.
    pub byte: u8,
    /// It applies to the next byte. If not, that is another control byte.
    applies: bool,
}

impl Control {
    /// Returns `byte` unless it is a control byte.
    pub fn receive(&mut self, byte: u8) -> Option<u8> {
        if !self.applies {
            (self.byte, self.applies) = (byte, true);
            return None;
        }
        self.applies = self.byte & CONTINUED == 0;
        Some(byte)
    }

    pub fn is_command(self) -> bool {
        self.byte & RAM == 0
    }
}
