//! The priority classes of a screen.

use super::wire::leading_number;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Hidden,
    Background,
    Info,
    Foreground,
    Alert,
    Input,
}

impl Priority {
    pub fn parse(word: &str) -> Option<Self> {
        match (word, leading_number(word)) {
            ("hidden", _) => Some(Self::Hidden),
            ("background", _) | (_, 192..) => Some(Self::Background),
            ("info", _) | (_, 65..=191) => Some(Self::Info),
            ("foreground", _) | (_, 1..=64) => Some(Self::Foreground),
            ("alert", _) => Some(Self::Alert),
            ("input", _) => Some(Self::Input),
            _ => None,
        }
    }

    pub fn rotates(self) -> bool {
        matches!(self, Self::Info | Self::Foreground)
    }

    /// The priority of its surface in the scene, where 0 is the default.
    pub fn in_scene(self) -> i64 {
        10 * (self as i64 - Self::Info as i64)
    }
}
