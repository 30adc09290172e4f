//! A daemon for SED1335, T6963C, APU0594 and HD44780 LCD panels, and for small OLEDs.
//!
//! The D-Bus proxies come from `lcdfb-client`. A client should depend on that crate instead.

mod api;
mod bridge;
mod bus;
mod cli;
mod clock;
mod compositor;
mod config;
mod controller;
mod daemon;
mod display;
mod emulator;
mod encoding;
mod frame;
#[cfg(feature = "fuzz")]
pub mod fuzz;
#[cfg(all(test, not(feature = "fuzz")))]
mod fuzz;
mod input;
mod mirror;
mod number;
mod panel;
mod picture;
mod planner;
mod port;
mod readiness;
mod scene;
mod task;
mod temperature;
mod warnings;
mod words;
mod worker;

pub use cli::main;
pub use lcdfb_client::{
    DisplayProxy, KeyPressed, KeyPressedArgs, KeyPressedStream, ManagerProxy, Options, Submitted,
    SubmittedArgs, SubmittedStream,
};
