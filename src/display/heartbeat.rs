//! Shows that a display's thread makes progress, even in work that takes minutes on a slow bus.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::clock::{Clock, Nanos};
use crate::port::{I2cDevice, Result};

/// Clones share one count.
#[derive(Clone, Default)]
pub struct Heartbeat(Arc<AtomicU64>);

impl Heartbeat {
    /// Only one thread beats, so this needs no atomic addition, which could delay a strobe.
    pub fn beat(&self) {
        self.0.store(self.count() + 1, Ordering::Relaxed);
    }

    pub fn count(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    /// Beats at each timed wait, and so in each cycle of a bus that is timed.
    pub fn with_clock(&self, clock: Rc<dyn Clock>) -> Rc<dyn Clock> {
        Rc::new(Beating(clock, self.clone()))
    }

    /// Beats at each transfer.
    pub fn with_device(&self, device: Box<dyn I2cDevice>) -> Box<dyn I2cDevice> {
        Box::new(Beating(device, self.clone()))
    }
}

struct Beating<T>(T, Heartbeat);

impl Clock for Beating<Rc<dyn Clock>> {
    fn now(&self) -> Nanos {
        self.0.now()
    }

    fn spin_until(&self, deadline: Nanos) -> Nanos {
        self.1.beat();
        self.0.spin_until(deadline)
    }

    fn sleep(&self, span: Nanos) {
        self.0.sleep(span);
    }
}

impl I2cDevice for Beating<Box<dyn I2cDevice>> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.1.beat();
        self.0.write(bytes)
    }

    fn write_read(&mut self, bytes: &[u8], reply: &mut [u8]) -> Result<()> {
        self.1.beat();
        self.0.write_read(bytes, reply)
    }
}
