//! The picture of a character panel.

/// A 5x8 glyph, top row first, leftmost dot in bit 4.
pub type Dots = [u8; 8];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub symbol: char,
    /// The glyph of `symbol`, used when the chip's ROM may not have it.
    /// `None` if no font has it.
    pub dots: Option<Dots>,
}

impl Cell {
    pub const BLANK: Self = Self {
        symbol: ' ',
        dots: Some([0; 8]),
    };
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cells {
    pub rows: [[Cell; Self::COLUMNS]; Self::ROWS],
    /// Stretches the first row over both.
    pub double_height: bool,
    /// Column and row of a blinking cursor.
    pub cursor: Option<(usize, usize)>,
    /// Bit n lights icon segment n, for n below [`Self::ICONS`].
    pub icons: u128,
    /// Bit n lights annunciator n, for n below [`Self::ANNUNCIATORS`].
    pub annunciators: u16,
}

impl Cells {
    pub const COLUMNS: usize = 16;
    pub const ROWS: usize = 2;
    pub const ICONS: usize = 80;
    pub const ANNUNCIATORS: usize = 10;
    pub const GLYPH_WIDTH: usize = 5;
    pub const GLYPH_HEIGHT: usize = 8;
    /// In pictures of the panel, a cell is its glyph and a gap of one pixel to the right and below.
    pub const CELL_WIDTH: usize = Self::GLYPH_WIDTH + 1;
    pub const CELL_HEIGHT: usize = Self::GLYPH_HEIGHT + 1;

    pub fn lines(&self) -> [String; Self::ROWS] {
        self.rows
            .map(|row| row.iter().map(|cell| cell.symbol).collect())
    }
}

impl Default for Cells {
    fn default() -> Self {
        Self {
            rows: [[Cell::BLANK; Self::COLUMNS]; Self::ROWS],
            double_height: false,
            cursor: None,
            icons: 0,
            annunciators: 0,
        }
    }
}
