//! The whole hardware side, from a frame to the emulated glass, in virtual time.

mod blinking;
mod characters;
mod contrast;
mod fixture;
mod frames;
mod hd44780;
mod hosts;
mod pictures;
mod power;
mod quiet;
mod readback;
mod recovery;
mod retrace;
mod selftest;
mod soak;
