//! The interface of an emulated SoC's GPIO register block.

use super::pin_map::HostPins;

/// The GPIO registers of one kind of chip. Bit n of a mask is pin n.
pub trait Block {
    /// `None` if there is no such register. `levels` samples the pins.
    fn read(&self, offset: usize, levels: &dyn Fn() -> u32) -> Option<u32>;

    /// Returns the pins whose settings changed, or `None` if there is no such register.
    fn write(&mut self, offset: usize, value: u32) -> Option<u32>;

    fn pins(&self) -> HostPins;

    /// Makes `pins` outputs at `levels`, as the kernel does for a line request.
    fn request(&mut self, pins: u32, levels: u32);
}

/// The numbers of the pins in `mask`.
pub fn each_pin(mask: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |pin| (mask >> pin) & 1 != 0)
}
