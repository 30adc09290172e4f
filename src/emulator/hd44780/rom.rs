//! The characters in the HD44780's two standard ROMs.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    /// Japanese.
    A00,
    /// European.
    A02,
}

/// Sixteen codes each, from the code in the name. U+FFFD is a glyph that is no one character.
const A00_E0: &str = "αäβεµσρg√\u{FFFD}jˣ¢£ñö";
const A00_F0: &str = "pqθ∞ΩüΣπ\u{FFFD}y千万円÷ █";
const A02_10: &str = "▶◀“”⏫⏬●↵↑↓→←≤≥▲▼";
const A02_80: &str = "БДЖЗИЙЛПУЦЧШЩЪЫЭ";
const A02_90: &str = "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩";
const A02_A0: &str = "‖¡¢£¤¥¦§ƒ©ª«ЮЯ®‘";
const A02_B0: &str = "°±²³₧µ¶·ω¹º»¼½¾¿";

impl Rom {
    /// The character of a code from 10 up. Lower codes are in CGRAM.
    pub fn symbol(self, code: u8) -> char {
        let in_row = |row: &str| row.chars().nth(usize::from(code & 0x0F));
        let symbol = match (self, code) {
            (Self::A00, 0x10..=0x1F | 0x80..=0xA0) => Some(' '),
            (Self::A00, 0x5C) => Some('¥'),
            (Self::A00, 0x7E) => Some('→'),
            (Self::A00, 0x7F) => Some('←'),
            // Half-width katakana, in Unicode's order. Everyone uses the last mark as a degree.
            (Self::A00, 0xA1..=0xDE) => char::from_u32(0xFF61 + u32::from(code - 0xA1)),
            (Self::A00, 0xDF) => Some('°'),
            (Self::A00, 0xE0..=0xEF) => in_row(A00_E0),
            (Self::A00, 0xF0..=0xFF) => in_row(A00_F0),
            (Self::A02, 0x10..=0x1F) => in_row(A02_10),
            (Self::A02, 0x7F) => Some('⌂'),
            (Self::A02, 0x80..=0x8F) => in_row(A02_80),
            (Self::A02, 0x90..=0x9F) => in_row(A02_90),
            (Self::A02, 0xA0..=0xAF) => in_row(A02_A0),
            (Self::A02, 0xB0..=0xBF) => in_row(A02_B0),
            (_, 0x00..=0x0F) => None,
            _ => Some(code.into()),
        };
        symbol.unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}
