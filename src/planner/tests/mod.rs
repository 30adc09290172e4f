//! The graphic planners against the emulator, which shares no code with them.
//!
//! The benchmark also uses the public modules here.

mod effects;
pub mod fixture;
pub mod gains;
mod properties;
pub mod ram_sizes;
pub mod scenes;
mod scripts;
