//! The front ends, and the [`Compositor`] through which each of them reaches a display.

mod compositor;
pub mod dbus;
pub mod lcdproc;
mod task;

pub use compositor::Compositor;
pub use task::Task;
