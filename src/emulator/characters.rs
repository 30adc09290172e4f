//! The visible state of an emulated character panel.

/// What a character panel shows, blinking aside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Characters {
    /// U+FFFD stands for a ROM code that cannot be trusted or a glyph that is no known character.
    pub rows: Vec<Vec<char>>,
    pub double_height: bool,
    /// Column and row, if the cursor is underlined or blinks.
    pub cursor: Option<(usize, usize)>,
    /// Bit n is segment n.
    pub icons: u128,
    /// Bit n is annunciator n.
    pub annunciators: u16,
    /// The register, whether or not anything shows.
    pub contrast: u8,
}

impl Characters {
    pub fn blank(columns: usize, rows: usize) -> Self {
        Self {
            rows: vec![vec![' '; columns]; rows],
            double_height: false,
            cursor: None,
            icons: 0,
            annunciators: 0,
            contrast: 0,
        }
    }

    pub fn lines(&self) -> Vec<String> {
        self.rows.iter().map(String::from_iter).collect()
    }
}
