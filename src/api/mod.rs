//! The front ends. Each only translates its protocol into calls on a compositor.

pub mod dbus;
mod descriptors;
pub mod lcdproc;
