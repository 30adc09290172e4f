//! The front ends. Each translates its protocol into calls on a [`Compositor`].

pub mod dbus;
pub mod lcdproc;

pub use crate::compositor::Compositor;
