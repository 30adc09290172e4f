//! What a terminal or a console holds: a grid of characters with attributes, and a cursor.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Screen {
    pub columns: usize,
    /// Whole rows, from the top.
    pub cells: Vec<ScreenCell>,
    /// Column and row, unless it is hidden.
    pub cursor: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScreenCell {
    pub character: char,
    /// Any number that tells one colour from another. 0 is black or the default.
    pub background: u32,
    pub inverse: bool,
    pub underline: bool,
}

impl Screen {
    pub fn rows(&self) -> usize {
        self.cells.len().checked_div(self.columns).unwrap_or(0)
    }
}
