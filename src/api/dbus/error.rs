//! The `org.lcdfb1.Error.*` errors, and which internal error becomes which.

use crate::{compositor, display, scene};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, zbus::DBusError)]
#[zbus(prefix = "org.lcdfb1.Error")]
pub enum Error {
    AccessDenied(String),
    InvalidArgument(String),
    InvalidConfiguration(String),
    LimitExceeded(String),
    NotFound(String),
    NotOwner(String),
    Unavailable(String),
    Unsupported(String),
}

impl From<scene::Error> for Error {
    fn from(error: scene::Error) -> Self {
        use scene::Error::*;
        let variant = match error {
            InvalidOption { .. } | InvalidArgument { .. } => Self::InvalidArgument,
            LimitExceeded { .. } => Self::LimitExceeded,
            NotFound { .. } => Self::NotFound,
            NotOwner { .. } => Self::NotOwner,
            Unsupported { .. } => Self::Unsupported,
        };
        variant(error.to_string())
    }
}

impl From<display::Error> for Error {
    fn from(error: display::Error) -> Self {
        use display::Error::*;
        let variant = match error {
            NotEmulated | WriteOnly => Self::Unsupported,
            Offline(_) | Stopped => Self::Unavailable,
            Busy => Self::LimitExceeded,
        };
        variant(error.to_string())
    }
}

impl From<compositor::Error> for Error {
    fn from(error: compositor::Error) -> Self {
        use compositor::Error::*;
        match error {
            Scene(error) => error.into(),
            Display(error) => error.into(),
            NoKeyInjection => Self::Unsupported(error.to_string()),
            Timeout(_) => Self::Unavailable(error.to_string()),
        }
    }
}

impl From<Error> for zbus::BoxDBusError {
    fn from(error: Error) -> Self {
        Box::new(error)
    }
}
