//! A daemon for SED1335, T6963C and APU0594 LCD panels, and the proxies to talk to it.

mod api;
mod bus;
mod cli;
mod clock;
mod compositor;
mod config;
mod controller;
mod daemon;
mod display;
mod emulator;
mod frame;
#[cfg(feature = "fuzz")]
pub mod fuzz;
#[cfg(all(test, not(feature = "fuzz")))]
mod fuzz;
mod input;
mod mirror;
mod panel;
mod planner;
mod port;
mod scene;
mod task;
mod words;

pub use api::dbus::{
    DisplayProxy, KeyPressed, KeyPressedArgs, KeyPressedStream, ManagerProxy, Options,
};
pub use cli::main;
