//! The D-Bus front end.

mod arguments;
mod buffers;
mod callers;
mod dispatch;
mod display;
mod error;
mod group;
mod manager;
mod replies;
mod server;
mod signals;
mod transport;

use std::fmt;

use zbus::connection::Builder;

pub use manager::Reload;
pub use server::{Server, Unreachable};

pub const NAME: &str = "org.lcdfb1";
pub const ROOT: &str = "/org/lcdfb1";
pub const DISPLAY_INTERFACE: &str = "org.lcdfb1.Display";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Bus {
    System,
    Session,
}

impl Bus {
    pub fn builder(self) -> Builder<'static> {
        match self {
            Self::System => Builder::system(),
            Self::Session => Builder::session(),
        }
    }
}

impl fmt::Display for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::System => "the system bus",
            Self::Session => "the session bus",
        })
    }
}

fn display_path(name: &str) -> String {
    format!("{ROOT}/display/{name}")
}
