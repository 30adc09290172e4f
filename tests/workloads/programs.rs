//! The recordings of real programs, and the wirings on which wrong pictures are measured.

use super::{Figures, SED1335_FULL, SED1335_SAFE, Suite, T6963C_SAFE};

pub const NAMES: [&str; 5] = ["dialog", "htop", "less", "mc", "nano"];

/// No peer has run on these, so each goal is for the plain plan's writes over ours.
pub const GOALS: [(Suite, f64); 3] = [(SED1335_SAFE, 3.8), (SED1335_FULL, 4.8), (T6963C_SAFE, 2.8)];

/// Flags of `lcdfb play`.
pub const WIRINGS: [&[&str]; 8] = [
    &["--host", "gpiomem"],
    &["--host", "pi4-32"],
    &["--host", "pi5"],
    &["--host", "pi-zero"],
    &["--host", "gpiochip"],
    &["--host", "mcp23017"],
    &["--host", "gpiomem", "--write-only"],
    &["--host", "mcp23017", "--write-only"],
];

/// Whether at most 2% of the pixels were wrong for over 10 ms, however that is counted.
pub fn is_clean(figures: &Figures) -> bool {
    figures.lasting_wrong_pixels_percent <= 2.0 && figures.wrong_picture_ms <= 10.0
}
