//! The LCDproc client protocol 0.3, as LCDd 0.5.9 answers it.
//!
//! A [`server::Server`] takes bytes, keys and ticks, and produces replies and a
//! [`cell_grid::CellGrid`]. The [`painter::Painter`] draws that grid on one surface. Neither does
//! any I/O or reads a clock: that is left to [`socket`].

mod cell_grid;
mod client;
mod command;
mod connection;
mod layout;
mod limits;
mod listener;
mod menu;
mod navigator;
mod outbox;
mod painter;
mod priority;
mod scheduler;
mod screen;
mod server;
mod settings;
mod socket;
mod widget;
mod wire;

pub use listener::{Address, Listener};
pub use settings::{Settings, Switch, TICK};
pub use socket::Frontend;
#[cfg(any(test, feature = "fuzz"))]
pub use {
    painter::{Metrics, Painter},
    server::Server,
};
