//! What one display accepts. Each limit is far above real use and is checked before any change.

use std::time::Duration;

use super::error::Error;

const KIB: usize = 1024;
const MIB: usize = 1024 * KIB;

/// Bytes in a status text or a notification, and of text in one batch.
pub const TEXT: usize = 64 * KIB;
/// Notifications that queue, and bytes in each.
pub const NOTIFICATIONS: usize = 32;
pub const NOTIFICATION: usize = 4 * KIB;
/// Bytes in a widget's value, unless that is a picture.
pub const VALUE: usize = 16 * KIB;
/// Bytes in a QR code.
pub const QR_TEXT: usize = 512;
/// Bytes in a name, caption, unit or clock format.
pub const NAME: usize = 255;
/// Samples that a chart remembers.
pub const SAMPLES: usize = 1024;

/// Pixels along one side of a picture.
pub const PICTURE_SIDE: usize = 4096;
/// Bytes in all frames of a status picture, or in all bitmaps of a batch.
pub const PICTURE: usize = 2 * MIB;
pub const ANIMATION_FRAMES: usize = 1000;

/// Operations in a batch.
pub const BATCH: usize = 2048;
/// Pixels that a batch may touch, which bounds the time it takes.
pub const BATCH_PIXELS: usize = 10_000_000;
/// Bytes in one write to a terminal.
pub const TERMINAL_WRITE: usize = 64 * KIB;

/// Widgets on a surface.
pub const WIDGETS: usize = 128;
/// A client is a connection or, for named surfaces, a user.
pub const CLIENT_SURFACES: usize = 64;
pub const CLIENT_MEMORY: usize = 2 * MIB;
/// These two bound the time that it takes to paint all of a client's surfaces.
pub const CLIENT_WIDGETS: usize = 256;
pub const CLIENT_TEXT: usize = 64 * KIB;
/// For all clients of a display together.
pub const SURFACES: usize = 256;
pub const MEMORY: usize = 6 * MIB;
pub const DISPLAY_WIDGETS: usize = 768;
pub const DISPLAY_TEXT: usize = 192 * KIB;

/// Characters that are shown of a text that runs from right to left or uses an outline font.
pub const SHAPED_TEXT: usize = 4096;

/// Bytes in a font file, once it is unpacked.
pub const FONT_FILE: usize = 32 * MIB;
/// These two are for a bitmap font: its glyphs, and the bytes in all their bitmaps.
pub const FONT_GLYPHS: usize = 131_072;
pub const FONT_MEMORY: usize = 16 * MIB;
/// Pixels along one side of a glyph.
pub const GLYPH_SIDE: usize = 1024;

/// Different values, such as `{ip}`, that the pages of a display may read.
pub const SOURCES: usize = 32;
/// Sources named by one client, and by all. Each may cost a thread.
pub const CLIENT_SOURCES: usize = 32;
pub const DISPLAY_SOURCES: usize = 64;
/// Bytes between the braces of a source, and in the option `when`.
pub const SOURCE_NAME: usize = 5 * KIB;
pub const CONDITION: usize = KIB;
/// Bytes read from a file that a page shows.
pub const SOURCE_FILE: usize = 4 * KIB;
/// Bytes in a JSON file that a page reads.
pub const SOURCE_JSON: usize = 256 * KIB;

/// The longest timeout, expiry or turn: ten years.
pub const DURATION: Duration = Duration::from_secs(3650 * 24 * 3600);

/// `what` is a plural, such as "bytes of text".
pub(super) fn check(amount: usize, limit: usize, what: &str) -> Result<(), Error> {
    if amount > limit {
        let message = format!("{amount} {what} is over the limit of {limit}");
        return Err(Error::LimitExceeded(message));
    }
    Ok(())
}
