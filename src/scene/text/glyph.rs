//! The bitmap and metrics of one character.

use crate::frame::Bitmap;

pub struct Glyph {
    pub bitmap: Bitmap,
    /// From the top left corner of the glyph's place on the line to that of its bitmap.
    pub offset: (i64, i64),
    pub advance: i64,
}
