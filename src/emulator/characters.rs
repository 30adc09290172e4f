//! The visible state of an emulated character panel.

pub const COLUMNS: usize = 16;

/// What a character panel shows, blinking aside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Characters {
    /// U+FFFD stands for a ROM code that cannot be trusted or a glyph that is no known character.
    pub rows: [[char; COLUMNS]; 2],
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
    pub fn lines(&self) -> [String; 2] {
        self.rows.map(String::from_iter)
    }
}

impl Default for Characters {
    fn default() -> Self {
        Self {
            rows: [[' '; COLUMNS]; 2],
            double_height: false,
            cursor: None,
            icons: 0,
            annunciators: 0,
            contrast: 0,
        }
    }
}
