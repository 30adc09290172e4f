//! An I2C bus behind Linux's i2c-dev.

use fastrand::Rng;

use crate::clock::{MICROSECOND, Nanos, SECOND};
use crate::emulator::Panel;
use crate::emulator::trace::MAX_MESSAGE;
use crate::port::{Error, Result};

const CLOCKS_PER_BYTE: u64 = 9;
const TRANSFER: Nanos = 50 * MICROSECOND;

/// A device on the bus. Each `at` is the time of a byte's ACK.
pub trait Target {
    /// The device has been addressed for writing.
    fn start(&mut self, at: Nanos);

    fn receive(&mut self, byte: u8, at: Nanos);

    fn send(&mut self, at: Nanos) -> u8;

    /// `complete` is false if the transfer broke off.
    fn stop(&mut self, _complete: bool) {}
}

pub struct I2cBus {
    panel: Panel,
    byte_time: Nanos,
    noise: Rng,
    traced_address: Option<u8>,
}

impl I2cBus {
    pub fn new(panel: &Panel, clock_hz: u64) -> Self {
        Self {
            panel: panel.clone(),
            byte_time: CLOCKS_PER_BYTE * SECOND / clock_hz,
            noise: Rng::with_seed(clock_hz),
            traced_address: None,
        }
    }

    /// Makes the panel's trace one of messages to this address.
    pub fn traced_as(mut self, address: u8) -> Self {
        self.panel.module().traces_messages = true;
        self.traced_address = Some(address);
        self
    }

    /// Writes `bytes` and then, unless `reply` is empty, reads after a repeated START.
    pub fn transfer(
        &mut self,
        target: &mut impl Target,
        bytes: &[u8],
        reply: &mut [u8],
    ) -> Result<()> {
        let longest = bytes.len().max(reply.len());
        if longest > MAX_MESSAGE {
            return Err(Error(format!(
                "the kernel refuses an I2C message of {longest} bytes"
            )));
        }
        self.panel.clock().advance(TRANSFER);
        let addressed = self.spend_byte();
        if !self.panel.module().plugged {
            return Err(Error("nothing answers at the I2C address".into()));
        }
        let length = bytes.len() + reply.len();
        let cut = self
            .panel
            .module()
            .defects
            .i2c_cut(length, addressed, &mut self.noise);
        let delivered = cut.unwrap_or(length);

        if let Some(address) = self.traced_address {
            let written = &bytes[..delivered.min(bytes.len())];
            (self.panel.module()).record_message(address, written, addressed);
        }

        target.start(addressed);
        for &byte in bytes.iter().take(delivered) {
            target.receive(byte, self.spend_byte());
        }
        if delivered > bytes.len() {
            // The device fetches each byte as the one before it is acknowledged.
            let mut at = self.spend_byte();
            for byte in &mut reply[..delivered - bytes.len()] {
                *byte = target.send(at);
                at = self.spend_byte();
            }
        }
        target.stop(cut.is_none());
        match cut {
            None => Ok(()),
            Some(_) => Err(Error("an I2C transfer broke off".into())),
        }
    }

    fn spend_byte(&self) -> Nanos {
        self.panel.module().counters.i2c_bytes += 1;
        self.panel.clock().advance(self.byte_time);
        self.panel.clock().peek()
    }
}
