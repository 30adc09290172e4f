//! The front ends. Each only translates its protocol into calls on a compositor.

pub mod dbus;
pub mod lcdproc;
