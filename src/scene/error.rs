//! Why a change was refused. A refused change leaves the scene as it was.

use crate::words;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// An option or a widget's value is unknown, missing or wrong.
    #[error("{message}")]
    InvalidOption { option: String, message: String },
    #[error("{0}")]
    InvalidArgument(String),
    /// No such surface or widget.
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    NotOwner(String),
    /// This panel cannot do it.
    #[error("{0}")]
    Unsupported(String),
    #[error("{0}")]
    LimitExceeded(String),
}

impl Error {
    /// The option at fault, so that a configuration can point at its line.
    pub fn option(&self) -> Option<&str> {
        match self {
            Self::InvalidOption { option, .. } => Some(option),
            _ => None,
        }
    }

    /// `problem` continues a sentence that starts with the option's name.
    pub(super) fn invalid(option: &str, problem: impl std::fmt::Display) -> Self {
        Self::InvalidOption {
            option: option.to_owned(),
            message: format!("`{option}` {problem}"),
        }
    }

    pub(super) fn needs_pixels(what: &str) -> Self {
        Self::Unsupported(format!("a character panel cannot show {what}"))
    }

    /// Says which part of a larger request is at fault.
    pub(super) fn within(mut self, part: impl std::fmt::Display) -> Self {
        let (Self::InvalidOption { message, .. }
        | Self::InvalidArgument(message)
        | Self::NotFound(message)
        | Self::NotOwner(message)
        | Self::Unsupported(message)
        | Self::LimitExceeded(message)) = &mut self;
        *message = format!("{part}: {message}");
        self
    }
}

/// A user's text, made safe and short enough for a message.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The message for an unknown `what`. Suggests the nearest known word, or else lists them all.
pub fn unknown<'a>(what: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let hint = match words::nearest(word, &known) {
        Some(name) => format!("did you mean {name:?}?"),
        None if known.is_empty() => "there are none".to_owned(),
        None => format!("choose from {}", known.join(", ")),
    };
    format!("unknown {what} {}; {hint}", quote(word))
}
