//! The whole hardware side, from a frame to the emulated glass, in virtual time.

mod characters;
mod fixture;
mod frames;
mod pictures;
mod recovery;
mod retrace;
mod selftest;
mod soak;
