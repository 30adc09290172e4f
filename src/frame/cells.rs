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
    pub const FULL: Self = Self {
        symbol: '█',
        dots: Some([0x1F; 8]),
    };
    /// The symbol of an inverted character, which Unicode leaves for a program's own use.
    const INVERTED: char = '\u{FDD0}';

    /// With lit and unlit dots exchanged. A chip that cannot do that shows [`Self::FULL`].
    pub fn inverted(self) -> Self {
        match self.dots.unwrap_or_default().map(|row| !row & 0x1F) {
            dots if Some(dots) == Self::BLANK.dots => Self::BLANK,
            dots if Some(dots) == Self::FULL.dots => Self::FULL,
            dots => Self {
                symbol: Self::INVERTED,
                dots: Some(dots),
            },
        }
    }

    pub fn is_inverted(self) -> bool {
        self.symbol == Self::INVERTED
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cells {
    /// All of one length.
    pub rows: Vec<Vec<Cell>>,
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
    pub const ICONS: usize = 80;
    pub const ANNUNCIATORS: usize = 10;
    pub const GLYPH_WIDTH: usize = 5;
    pub const GLYPH_HEIGHT: usize = 8;
    /// In pictures of the panel, a cell is its glyph and a gap of one pixel to the right and below.
    pub const CELL_WIDTH: usize = Self::GLYPH_WIDTH + 1;
    pub const CELL_HEIGHT: usize = Self::GLYPH_HEIGHT + 1;

    /// `cell` is given a column and a row.
    pub fn from_fn(
        (columns, rows): (usize, usize),
        mut cell: impl FnMut(usize, usize) -> Cell,
    ) -> Self {
        let row = |row| (0..columns).map(|column| cell(column, row)).collect();
        Self {
            rows: (0..rows).map(row).collect(),
            double_height: false,
            cursor: None,
            icons: 0,
            annunciators: 0,
        }
    }

    /// A row for each line of `text`, cut or padded to `size`.
    pub fn from_text(
        size: (usize, usize),
        text: &str,
        dots: impl Fn(char) -> Option<Dots>,
    ) -> Self {
        Self::from_fn(size, |column, row| {
            let symbol = (text.lines().nth(row)).and_then(|line| line.chars().nth(column));
            symbol.map_or(Cell::BLANK, |symbol| Cell {
                symbol,
                dots: dots(symbol),
            })
        })
    }

    /// Columns and rows.
    pub fn size(&self) -> (usize, usize) {
        (self.rows.first().map_or(0, Vec::len), self.rows.len())
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |row: &Vec<Cell>| row.iter().map(|cell| cell.symbol).collect();
        self.rows.iter().map(line).collect()
    }
}
