//! From UTF-8 to lines of glyphs.
//!
//! | Step | File |
//! |---|---|
//! | text becomes symbols, in the order of reading | `shape` |
//! | each symbol gets a direction | `bidi` |
//! | paragraphs are broken into lines | `wrap`, `breaks` |
//! | a line's runs are ordered, and each cluster gets a face and placed glyphs | `layout`, `joining` |
//! | lines are sized, aligned and drawn | `style`, `line` |
//!
//! Plain text in a built-in font needs no layout: each symbol fills one cell.

mod bidi;
mod breaks;
mod font;
mod joining;
mod layout;
mod line;
mod pen;
mod shape;
mod style;
#[cfg(test)]
mod tests;
mod wrap;

pub use font::{Bytes, Font, Selection};
pub use line::Line;
pub use pen::Pen;
pub use shape::{PLACEHOLDER, is_attached, is_plain, shape, symbol_of};
pub use style::{Align, Overflow, Style};
