//! What both versions of the GPIO character device provide.

use std::io;

use crate::panel::Level;

/// The name under which `gpioinfo` and other programs see our lines.
pub const CONSUMER: &str = "lcdfb";

/// How the lines of one request are to be set up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    /// The levels of outputs, or `None` for inputs. There is no output without its levels,
    /// because the kernel would then drive it low.
    pub drive: Option<u64>,
    /// `None` leaves the pull as it is.
    pub pull: Option<Level>,
    /// A high output is released rather than driven.
    pub open_drain: bool,
}

/// The calls on a chip's descriptor.
pub trait Interface {
    fn version(&self) -> u8;

    /// The consumer of a line that is in use. It may be empty.
    fn holder(&mut self, pin: u32) -> io::Result<Option<String>>;

    fn request(&mut self, pins: &[u32], setup: Setup) -> io::Result<Box<dyn Request>>;
}

/// Lines that are ours until this is dropped. Bit `i` is the `i`th pin that was asked for.
pub trait Request {
    /// The lines change one by one, in no stated order.
    fn set(&mut self, levels: u64) -> io::Result<()>;

    fn get(&mut self) -> io::Result<u64>;

    fn reconfigure(&mut self, setup: Setup) -> io::Result<()>;
}
