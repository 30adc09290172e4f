//! Plays a USB display to the kernel, which makes a framebuffer and a DRM card of it.
//!
//! The bridge is a process of its own. `vhci` hands the kernel a socket, `link` takes whole `usbip`
//! messages from it, and `usb` and `gud` answer them. The pixels go to a `screen` file, which is
//! all that the daemon sees.

pub mod console;
mod device;
mod gud;
mod link;
mod screen;
mod service;
mod usb;
mod usbip;
mod vhci;

pub use device::{Device, Roles};
#[cfg(any(test, feature = "fuzz"))]
pub use link::step;
#[cfg(any(test, feature = "fuzz"))]
pub use screen::Screen;
pub use screen::{Header, awaiting_boot, folder};
pub use service::Bridge;

#[cfg(test)]
mod tests;
