//! Owns a display's scene, does the I/O that feeds it, and sends its frames to the display thread.
//!
//! Front ends reach a display only through its [`Compositor`]. `shared` defines the type, and
//! each other file adds the methods for one job.

mod clock;
mod compose;
mod error;
mod keys;
mod lifecycle;
mod mirror;
mod pages;
mod properties;
mod selftest;
mod shared;
mod snapshot;
mod zone;

pub use error::{Error, with_timeout};
pub use shared::Compositor;
pub use snapshot::Snapshot;
pub use zone::read_zone;
