//! The OLED controllers' commands. Parameters travel as command bytes too.

use std::ops::Range;

use crate::controller::{Encode, Script};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Nop,
    Display {
        on: bool,
    },
    /// The current of a lit pixel. At 0 it still glows.
    Contrast(u8),
    AllOn(bool),
    Inverse(bool),
    /// On an SSD1306 this acts only on later writes.
    MirrorColumns(bool),
    MirrorRows(bool),
    /// How many rows are scanned.
    Multiplex(u8),
    RowOffset(u8),
    /// The RAM row at the top of the glass.
    StartLine(u8),
    RowWiring {
        alternate: bool,
    },
    /// The oscillator's frequency in the high nibble, and its divider less one in the low.
    Clock(u8),
    Precharge(u8),
    DeselectLevel(u8),
    /// A byte is one column of a page, with the top row in bit 0.
    Write(&'a [u8]),
}

/// Commands that only Solomon's chips take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ssd {
    /// Writes run along the window's pages, and from its end back to its start.
    HorizontalAddressing,
    /// Also moves the pointer to the first of them.
    Columns(Range<u8>),
    /// Also moves the pointer to the first of them.
    Pages(Range<u8>),
    StopScrolling,
    /// On the SSD1315 and later SSD1306s. Others take its parameter for a column address.
    StopFading,
    /// The same applies.
    StopZooming,
    /// Not on the SSD1309. It acts with the next [`Command::Display`].
    ChargePump(bool),
    /// On the SSD1315 and later SSD1306s.
    InternalReference,
    /// On the SSD1309.
    Unlock,
}

/// Commands that only the SH1106 is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sh1106 {
    Page(u8),
    /// Takes the low nibble of this column.
    LowColumn(u8),
    /// Takes the high nibble of this column.
    HighColumn(u8),
    /// The display must be off for this to change.
    ChargePump(bool),
    /// 8.0 V, as after a reset.
    UsualPumpVoltage,
    EndReadModifyWrite,
}

fn put(script: &mut Script, bytes: &[u8]) {
    for &byte in bytes {
        script.opcode(byte);
    }
}

impl Encode for Command<'_> {
    fn encode(&self, script: &mut Script) {
        match *self {
            Self::Nop => put(script, &[0xE3]),
            Self::Display { on } => put(script, &[0xAE | u8::from(on)]),
            Self::Contrast(level) => put(script, &[0x81, level]),
            Self::AllOn(on) => put(script, &[0xA4 | u8::from(on)]),
            Self::Inverse(on) => put(script, &[0xA6 | u8::from(on)]),
            Self::MirrorColumns(on) => put(script, &[0xA0 | u8::from(on)]),
            Self::MirrorRows(on) => put(script, &[0xC0 | u8::from(on) << 3]),
            Self::Multiplex(rows) => put(script, &[0xA8, rows - 1]),
            Self::RowOffset(rows) => put(script, &[0xD3, rows]),
            Self::StartLine(row) => put(script, &[0x40 | row]),
            Self::RowWiring { alternate } => put(script, &[0xDA, 0x02 | u8::from(alternate) << 4]),
            Self::Clock(setting) => put(script, &[0xD5, setting]),
            Self::Precharge(periods) => put(script, &[0xD9, periods]),
            Self::DeselectLevel(level) => put(script, &[0xDB, level]),
            Self::Write(bytes) => _ = script.data(bytes),
        }
    }
}

impl Encode for Ssd {
    fn encode(&self, script: &mut Script) {
        match self {
            Self::HorizontalAddressing => put(script, &[0x20, 0x00]),
            Self::Columns(columns) => put(script, &[0x21, columns.start, columns.end - 1]),
            Self::Pages(pages) => put(script, &[0x22, pages.start, pages.end - 1]),
            Self::StopScrolling => put(script, &[0x2E]),
            Self::StopFading => put(script, &[0x23, 0x00]),
            Self::StopZooming => put(script, &[0xD6, 0x00]),
            Self::ChargePump(on) => put(script, &[0x8D, 0x10 | u8::from(*on) << 2]),
            Self::InternalReference => put(script, &[0xAD, 0x30]),
            Self::Unlock => put(script, &[0xFD, 0x12]),
        }
    }
}

impl Encode for Sh1106 {
    fn encode(&self, script: &mut Script) {
        match *self {
            Self::Page(page) => put(script, &[0xB0 | page]),
            Self::LowColumn(column) => put(script, &[column & 0x0F]),
            Self::HighColumn(column) => put(script, &[0x10 | column >> 4]),
            Self::ChargePump(on) => put(script, &[0xAD, 0x8A | u8::from(on)]),
            Self::UsualPumpVoltage => put(script, &[0x32]),
            Self::EndReadModifyWrite => put(script, &[0xEE]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_application_notes_start_up_has_its_bytes() {
        let mut script = Script::of(&[
            Command::Multiplex(64),
            Command::RowOffset(0),
            Command::StartLine(0),
            Command::MirrorColumns(true),
            Command::MirrorRows(true),
            Command::RowWiring { alternate: false },
            Command::Contrast(127),
            Command::AllOn(false),
            Command::Inverse(false),
            Command::Clock(0x80),
        ]);
        script.push(Ssd::ChargePump(true));
        script.push(Command::Display { on: true });
        assert_eq!(
            script.to_string().replace(" C", " "),
            "CA8 3F D3 00 40 A1 C8 DA 02 81 7F A4 A6 D5 80 8D 14 AF"
        );
    }

    #[test]
    fn addresses_are_those_of_the_datasheets_examples() {
        let window = Script::of(&[Ssd::Columns(2..126), Ssd::Pages(1..7)]);
        assert_eq!(window.to_string(), "C21 C02 C7D C22 C01 C06");
        let position = [Sh1106::Page(2), Sh1106::LowColumn(3), Sh1106::HighColumn(3)];
        assert_eq!(Script::of(&position).to_string(), "CB2 C03 C10");
        let last = [Sh1106::LowColumn(131), Sh1106::HighColumn(131)];
        assert_eq!(Script::of(&last).to_string(), "C03 C18");
    }
}
