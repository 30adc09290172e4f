//! The whole hardware side, from a frame to the emulated glass, in virtual time.

mod characters;
mod contrast;
mod fixture;
mod frames;
mod hosts;
mod pictures;
mod power;
mod quiet;
mod readback;
mod recovery;
mod retrace;
mod selftest;
mod soak;
