//! Picture files, and their way to black and white.
//!
//! Commands decode the files that clients name. The daemon decodes only those of its configuration.

mod classify;
mod dither;
pub mod file;
mod flat;
mod formats;
mod greys;
mod import;
pub mod render;
#[cfg(test)]
mod tests;
mod tone;

pub use greys::Greys;
pub use import::Import;
