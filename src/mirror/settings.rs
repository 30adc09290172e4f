//! What to mirror, and how to show it.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::bridge::Roles;
use crate::frame::Rotation;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub kind: Kind,
    pub path: PathBuf,
    /// The part of the source to show; `None` takes all of it.
    pub region: Option<Region>,
    pub rotation: Rotation,
    /// Black rather than white turns a pixel on.
    pub invert: bool,
    pub shading: Shading,
    /// Converts by local contrast, and by the threshold only in flat areas. A dither ignores it.
    pub legible: bool,
    /// Polls a second while the source changes, within [`Self::RATES`].
    pub rate: u32,
}

impl Settings {
    pub const RATES: RangeInclusive<u32> = 5..=120;

    /// The whole source, upright, 30 times a second: by threshold, or for a device by local contrast.
    pub fn new(kind: Kind, path: impl Into<PathBuf>) -> Self {
        Self {
            kind,
            path: path.into(),
            region: None,
            rotation: Rotation::default(),
            invert: false,
            shading: Shading::default(),
            legible: matches!(kind, Kind::Device(_)),
            rate: 30,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A kernel framebuffer. It does not report its bit order at one bit a pixel.
    Fbdev(BitOrder),
    /// The `vcsa` of a virtual console, which is text and not pixels.
    Console,
    /// The screen file of `Xvfb -fbdir`.
    Xvfb,
    /// Raw rows of the panel's size, with the sides swapped by a quarter turn.
    File(Format),
    /// The framebuffer and DRM card that the bridge provides, of the same size as a file.
    Device(Roles),
}

impl Kind {
    /// Whether it may show a login session, so that its display is private by default.
    pub fn is_private(self) -> bool {
        matches!(self, Self::Console | Self::Device(_))
    }
}

/// The pixels of a `file` source. Words are little-endian.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// Leftmost pixel in the high bit, rows padded to whole bytes.
    Mono,
    #[default]
    Gray8,
    Rgb565,
    Xrgb8888,
}

/// Which bit of a byte holds the leftmost pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BitOrder {
    /// As the Linux console draws on a little-endian machine.
    #[default]
    LowFirst,
    HighFirst,
}

/// A rectangle in the source's own pixels, taken before rotation. Neither side is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

/// How grey becomes black and white.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shading {
    /// A brightness of at least this much, of 255, is white.
    Threshold(u8),
    /// An ordered pattern, so that a change in one place moves no dot elsewhere.
    Dither,
}

impl Default for Shading {
    fn default() -> Self {
        Self::Threshold(128)
    }
}
