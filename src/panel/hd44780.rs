//! Facts about the HD44780.

use std::ops::RangeInclusive;

use super::connector::{data, named, numbered};
use super::{BusStyle, Connector, Facts, Line, Role, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hd44780 {
    pub columns: usize,
    /// 1, 2 or 4.
    pub rows: usize,
    pub rom: Rom,
    /// The one row is wired as two lines, which show its left half and its right half.
    pub split_row: bool,
}

/// The character set. No instruction reveals it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Rom {
    /// Japanese
    A00,
    /// European
    A02,
}

impl Hd44780 {
    pub const FACTS: Facts = Facts {
        names: &["hd44780", "ks0066", "st7066", "splc780"],
        title: "an HD44780",
        buses: &[BusStyle::Motorola6800],
        needs_stated_bus: false,
        has_four_bit_bus: true,
        i2c_addresses: None,
        has_spi: false,
        can_be_read: true,
        supply: Supply::FiveVolts,
        has_select_and_reset: false,
        reset_warning: None,
        has_retrace_flag: false,
        contrast: None,
        emits_light: false,
        has_cells: true,
        has_double_height: false,
        has_segments: false,
    };

    pub const COLUMNS: RangeInclusive<usize> = 8..=40;
    /// The cells of DDRAM.
    pub const CELLS: usize = 80;

    /// The usual module of that size.
    pub const fn of_size(columns: usize, rows: usize) -> Self {
        Self {
            columns,
            rows,
            rom: Rom::A00,
            split_row: columns == 16 && rows == 1,
        }
    }

    pub fn has_two_lines(self) -> bool {
        self.rows > 1 || self.split_row
    }

    /// The DDRAM address of a cell. The third and fourth rows continue the first and second.
    pub fn address(self, column: usize, row: usize) -> u8 {
        let half = self.columns / 2;
        let (line, place) = match self.split_row {
            true => (column / half, column % half),
            false => (row % 2, row / 2 * self.columns + column),
        };
        (0x40 * line + place) as u8
    }

    pub(super) fn connector() -> Connector {
        let control = named([
            ("VSS", Role::Ground),
            ("VDD", Role::Supply(Self::FACTS.supply)),
            (
                "VO",
                Role::Contrast("wiper of 10 kohm between VDD and ground"),
            ),
            ("RS", Role::Line(Line::Address)),
            ("R/W", Role::Line(Line::WriteOrDirection)),
            ("E", Role::Line(Line::ReadOrEnable)),
        ]);
        let backlight = named([
            ("A", Role::Other("5 V, through the backlight's resistor")),
            ("K", Role::Other("ground, or the backlight's switch")),
        ]);
        Connector {
            pins: numbered(1, [control, data("DB"), backlight].concat()),
            resets_itself: false,
            strap_warning: "Never leave R/W open: the chip pulls it high, which is a read. These \
                are the usual pin numbers, but some modules swap 1 and 2, or 15 and 16."
                .into(),
            bias_warning: None,
            backlight_warning: Some(
                "The backlight needs a series resistor, unless the module has one; 220 ohm is a \
                 safe start. Negative glass, such as white on blue, is unreadable without it.",
            ),
            i2c_warning: None,
        }
    }
}

impl Rom {
    /// Leaves out the codes in which clones are likely to differ.
    pub fn code(self, symbol: char) -> Option<u8> {
        Some(match (self, symbol) {
            (_, ' '..='[' | ']'..='}') => symbol as u8,
            (Self::A00, '¥') => 0x5C,
            (Self::A00, '→') => 0x7E,
            (Self::A00, '←') => 0x7F,
            (Self::A00, '°') => 0xDF,
            (Self::A00, 'ä') => 0xE1,
            (Self::A00, 'µ') => 0xE4,
            (Self::A00, 'ö') => 0xEF,
            (Self::A00, 'ü') => 0xF5,
            (Self::A00, '█') => 0xFF,
            // Unicode has the half-width katakana in the ROM's order.
            (Self::A00, '｡'..='ﾟ') => 0xA1 + (symbol as u32 - '｡' as u32) as u8,
            // The ROM follows Latin-1 only in part.
            (Self::A02, 'Ø' | 'ø') => return None,
            (Self::A02, '\\' | '~' | '°' | 'µ' | 'À'..='ÿ') => symbol as u8,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_start_where_the_glass_has_them() {
        let starts = |columns, rows| {
            let chip = Hd44780::of_size(columns, rows);
            Vec::from_iter((0..rows).map(|row| chip.address(0, row)))
        };
        assert_eq!(starts(40, 2), [0x00, 0x40]);
        assert_eq!(starts(16, 4), [0x00, 0x40, 0x10, 0x50]);
        assert_eq!(starts(20, 4), [0x00, 0x40, 0x14, 0x54]);
        let mut chip = Hd44780::of_size(16, 1);
        assert_eq!([7, 8, 15].map(|at| chip.address(at, 0)), [0x07, 0x40, 0x47]);
        chip.split_row = false;
        assert_eq!([7, 8, 15].map(|at| chip.address(at, 0)), [0x07, 0x08, 0x0F]);
    }

    #[test]
    fn each_rom_has_its_own_codes() {
        let codes =
            |rom: Rom| Vec::from_iter("A\\~°äöüµßｱ█".chars().map(|it| rom.code(it).unwrap_or(0)));
        assert_eq!(codes(Rom::A00), b"A\0\0\xDF\xE1\xEF\xF5\xE4\0\xB1\xFF");
        assert_eq!(codes(Rom::A02), b"A\x5C\x7E\xB0\xE4\xF6\xFC\xB5\xDF\0\0");
    }
}
