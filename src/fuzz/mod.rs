//! Invariants for any input to each parser. The fuzzers and the seeded tests both call these.
//!
//! Each function panics if a rule is broken, and says whether the parser accepted its input.

mod calls;
mod files;
mod lcdproc;
mod scenes;
#[cfg(test)]
mod tests;
mod usbip;

pub use calls::calls;
pub use files::{config, pbm, picture, reading, text, trace, words, xwd};
pub use lcdproc::lcdproc;
pub use scenes::{font, locale, state, template, terminal};
pub use usbip::usbip;

/// Error messages are printed and logged unescaped, so they must be one printable line.
#[track_caller]
fn assert_printable(error: impl std::fmt::Display) {
    let message = error.to_string();
    assert!(
        !message.is_empty() && !message.contains(char::is_control),
        "{message:?}"
    );
}
