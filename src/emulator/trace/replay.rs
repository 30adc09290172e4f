//! Feeds a trace to a chip.

use super::{Entry, Event};
use crate::clock::Nanos;
use crate::emulator::backpack::Backpack;
use crate::emulator::chip::{ChipModel, I2cFraming, Outcome};
use crate::emulator::control::Control;
use crate::emulator::factory::chip_for;
use crate::emulator::spec::Spec;
use crate::frame::Bitmap;
use crate::port::Line;

/// A chip that is fed a trace, from power-up on.
///
/// A trace holds what a controller latched, so this one is never too busy for a byte.
pub struct Replay {
    chip: Box<dyn ChipModel>,
    blank: Bitmap,
    now: Nanos,
    /// The first I2C address in the trace that the panel could have.
    address: Option<u8>,
    /// The pins of a backpack.
    port: u8,
    ignored: u64,
}

/// The result of replaying an entry.
pub enum Replayed {
    Cycle,
    /// The chip had no use for a byte.
    Ignored,
    Frame(Bitmap),
}

impl Replay {
    pub fn new(spec: &Spec) -> Self {
        Self {
            chip: chip_for(spec),
            blank: Bitmap::blank(spec.profile.width, spec.profile.height),
            now: 0,
            address: None,
            port: Backpack::ALL_HIGH,
            ignored: 0,
        }
    }

    pub fn feed(&mut self, entry: Entry) -> Replayed {
        self.now = entry.at.unwrap_or(self.now);
        let ignored = match entry.event {
            Event::Command(opcode) => self.write(true, opcode),
            Event::Data(byte) => self.write(false, byte),
            Event::StatusRead => 0,
            Event::DataRead => {
                self.chip.read_data(self.now);
                0
            }
            Event::Message(address, bytes) => self.receive(address, &bytes),
            Event::Frame => return Replayed::Frame(self.glass()),
        };
        self.ignored += ignored as u64;
        match ignored {
            0 => Replayed::Cycle,
            _ => Replayed::Ignored,
        }
    }

    /// How many bytes the chip has had no use for.
    pub fn ignored(&self) -> u64 {
        self.ignored
    }

    /// The rows that a character panel shows now.
    pub fn text(&self) -> Option<Vec<String>> {
        self.chip.characters().map(|shown| shown.lines())
    }

    /// This and the next two return how many bytes were ignored.
    fn write(&mut self, command: bool, byte: u8) -> usize {
        usize::from(self.chip.write(command, byte, self.now) == Outcome::Ignored)
    }

    fn receive(&mut self, address: u8, bytes: &[u8]) -> usize {
        let framing = (self.chip.i2c_framing())
            .filter(|it| it.allows(address) && *self.address.get_or_insert(address) == address);
        match framing {
            None => bytes.len(),
            Some(I2cFraming::Backpack) => bytes.iter().map(|&port| self.set_port(port)).sum(),
            Some(I2cFraming::ControlBytes) => {
                let mut control = Control::default();
                let ignored = bytes.iter().filter_map(|&byte| {
                    let byte = control.receive(byte)?;
                    Some(self.write(control.is_command(), byte))
                });
                ignored.sum()
            }
        }
    }

    /// As E falls, the chip takes the levels that it had before. DB3 to DB0 are pulled up.
    fn set_port(&mut self, port: u8) -> usize {
        let (backpack, before) = (Backpack::USUAL, std::mem::replace(&mut self.port, port));
        let was_high = |line| backpack.is_high(line, before);
        if !was_high(Line::ReadOrEnable) || backpack.is_high(Line::ReadOrEnable, port) {
            return 0;
        }
        match (was_high(Line::WriteOrDirection), was_high(Line::Address)) {
            (false, rs) => return self.write(!rs, backpack.nibble(before) | 0x0F),
            (true, false) => self.chip.begin_status_read(),
            (true, true) => _ = self.chip.read_data(self.now),
        }
        0
    }

    fn glass(&self) -> Bitmap {
        let mut glass = self.blank.clone();
        if self.chip.display_on() {
            self.chip.draw(&mut glass, self.now);
        }
        glass
    }
}
