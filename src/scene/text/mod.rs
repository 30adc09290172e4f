//! From UTF-8 to lines of glyphs.

mod atlas;
mod bdf;
mod font;
mod glyph;
mod pen;
mod shape;
mod style;
#[cfg(test)]
mod tests;
mod wrap;

pub use font::Font;
pub use pen::Pen;
pub use shape::{PLACEHOLDER, shape, symbol_of};
pub use style::{Align, Overflow, Style};
