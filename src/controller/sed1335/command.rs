//! The SED1335's commands. Fields hold plain values; the encoding takes 1 off where the chip
//! wants it.

#![cfg_attr(not(test), expect(dead_code, reason = "the command set is complete"))]

use crate::controller::{Encode, Script};

/// The opcodes that the driver has to recognise in a script.
pub(super) const SYSTEM_SET: u8 = 0x40;
pub(super) const MEMORY_WRITE: u8 = 0x42;
pub(super) const CURSOR_RIGHT: u8 = 0x4C;
pub(super) const CURSOR_DOWN: u8 = 0x4F;
pub(super) const DISPLAY_OFF: u8 = 0x58;
pub(super) const DISPLAY_ON: u8 = 0x59;

const NO_TOP_LINE_CORRECTION: u8 = 0x30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    /// Also restarts the scan, ends sleep and turns the display off.
    SystemSet(SystemSet),
    /// Leaves DC on the glass unless the module cuts its bias: blank with `DisplayOff` instead.
    SleepIn,
    /// As much of SYSTEM SET as it takes to end sleep.
    Wake,
    DisplayOff(Visibility),
    DisplayOn(Visibility),
    /// DISP ON with the blocks that were last named.
    Resume,
    /// The leading `parameters` bytes, up to 10; the registers after them keep their values.
    Scroll {
        blocks: Blocks,
        parameters: usize,
    },
    CursorForm {
        width: u8,
        height: u8,
        block: bool,
    },
    /// The address of code 0, not of the first RAM glyph.
    GlyphAddress(u16),
    CursorDirection(Direction),
    /// HDOT SCR: 0 to 7 pixels.
    ScrollDots(u8),
    Overlay(Overlay),
    CursorWrite(u16),
    /// A CSRW cut short, which leaves the high byte as it is.
    CursorWriteLow(u8),
    /// Two data reads follow.
    CursorRead,
    MemoryWrite(&'a [u8]),
    /// Any number of data reads follow.
    MemoryRead,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SystemSet {
    pub external_font: bool,
    /// 64 RAM glyphs rather than 32.
    pub more_glyphs: bool,
    /// Glyphs of 16 rows rather than 8.
    pub tall_glyphs: bool,
    pub dual_panel: bool,
    /// WF = 0: 16-line AC drive rather than two-frame.
    pub line_ac_drive: bool,
    /// Also the number of pixels that a graphics byte shows.
    pub cell_width: u8,
    pub cell_height: u8,
    pub bytes_per_line: u16,
    /// The line period; at least 4 more than `bytes_per_line`.
    pub slots_per_line: u16,
    pub lines: u16,
    pub pitch: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Visibility {
    pub cursor: Flashing,
    pub block_1: Flashing,
    pub blocks_2_and_4: Flashing,
    pub block_3: Flashing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flashing {
    #[default]
    Off = 0,
    Steady = 1,
    /// Every 32 frames.
    Flash = 2,
    /// Every 4 frames for a block, which looks grey; every 64 for the cursor.
    OtherRate = 3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blocks {
    /// SAD1 to SAD4.
    pub start: [u16; 4],
    /// SL1 and SL2 as the chip takes them, since the datasheet is unclear about the minus one.
    pub split: [u8; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Right = 0,
    Left = 1,
    Up = 2,
    Down = 3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overlay {
    pub mix: Mix,
    /// Blocks 1 and 3 hold graphics rather than text.
    pub graphics: bool,
    pub three_layers: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mix {
    Or = 0,
    Xor = 1,
    And = 2,
    PriorityOr = 3,
}

impl Encode for Command<'_> {
    fn encode(&self, script: &mut Script) {
        match *self {
            Self::SystemSet(system) => script.opcode(SYSTEM_SET).data(&system.bytes()),
            Self::SleepIn => script.opcode(0x53),
            Self::Wake => script.opcode(SYSTEM_SET).data(&[NO_TOP_LINE_CORRECTION]),
            Self::Resume => script.opcode(DISPLAY_ON),
            Self::DisplayOff(shown) => script.opcode(DISPLAY_OFF).data(&[shown.byte()]),
            Self::DisplayOn(shown) => script.opcode(DISPLAY_ON).data(&[shown.byte()]),
            Self::Scroll { blocks, parameters } => {
                script.opcode(0x44).data(&blocks.bytes()[..parameters])
            }
            Self::CursorForm {
                width,
                height,
                block,
            } => script
                .opcode(0x5D)
                .data(&[width - 1, u8::from(block) << 7 | (height - 1)]),
            Self::GlyphAddress(address) => script.opcode(0x5C).data(&address.to_le_bytes()),
            Self::CursorDirection(direction) => script.opcode(CURSOR_RIGHT | direction as u8),
            Self::ScrollDots(dots) => script.opcode(0x5A).data(&[dots]),
            Self::Overlay(overlay) => script.opcode(0x5B).data(&[overlay.byte()]),
            Self::CursorWrite(address) => script.opcode(0x46).data(&address.to_le_bytes()),
            Self::CursorWriteLow(low) => script.opcode(0x46).data(&[low]),
            Self::CursorRead => script.opcode(0x47),
            Self::MemoryWrite(bytes) => script.opcode(MEMORY_WRITE).data(bytes),
            Self::MemoryRead => script.opcode(0x43),
        };
    }
}

impl SystemSet {
    fn bytes(self) -> [u8; 8] {
        let [pitch_low, pitch_high] = self.pitch.to_le_bytes();
        [
            NO_TOP_LINE_CORRECTION
                | u8::from(self.dual_panel) << 3
                | u8::from(self.tall_glyphs) << 2
                | u8::from(self.more_glyphs) << 1
                | u8::from(self.external_font),
            u8::from(!self.line_ac_drive) << 7 | (self.cell_width - 1),
            self.cell_height - 1,
            (self.bytes_per_line - 1) as u8,
            (self.slots_per_line - 1) as u8,
            (self.lines - 1) as u8,
            pitch_low,
            pitch_high,
        ]
    }
}

impl Visibility {
    fn byte(self) -> u8 {
        (self.block_3 as u8) << 6
            | (self.blocks_2_and_4 as u8) << 4
            | (self.block_1 as u8) << 2
            | self.cursor as u8
    }
}

impl Blocks {
    fn bytes(self) -> [u8; 10] {
        let [one, two, three, four] = self.start.map(u16::to_le_bytes);
        let [sl1, sl2] = self.split;
        [
            one[0], one[1], sl1, two[0], two[1], sl2, three[0], three[1], four[0], four[1],
        ]
    }
}

impl Overlay {
    fn byte(self) -> u8 {
        u8::from(self.three_layers) << 4 | (u8::from(self.graphics) * 0b1100) | self.mix as u8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(commands: &[Command]) -> String {
        Script::of(commands).to_string()
    }

    #[test]
    fn the_vendors_start_up_sequence() {
        let sequence = [
            Command::SystemSet(SystemSet {
                external_font: false,
                more_glyphs: false,
                tall_glyphs: false,
                dual_panel: false,
                line_ac_drive: false,
                cell_width: 8,
                cell_height: 8,
                bytes_per_line: 40,
                slots_per_line: 67,
                lines: 240,
                pitch: 40,
            }),
            Command::Scroll {
                blocks: Blocks {
                    start: [0, 2400, 0, 0],
                    split: [239, 239],
                },
                parameters: 10,
            },
            Command::ScrollDots(0),
            Command::Overlay(Overlay {
                mix: Mix::Xor,
                graphics: false,
                three_layers: false,
            }),
            Command::CursorForm {
                width: 8,
                height: 8,
                block: true,
            },
            Command::CursorDirection(Direction::Right),
            Command::DisplayOn(Visibility {
                block_1: Flashing::Steady,
                blocks_2_and_4: Flashing::Steady,
                ..Visibility::default()
            }),
        ];
        assert_eq!(
            bytes(&sequence),
            "C40 30 87 07 27 42 EF 28 00 C44 00 00 EF 60 09 EF 00 00 00 00 \
             C5A 00 C5B 01 C5D 07 87 C4C C59 14"
        );
    }

    #[test]
    fn memory_and_cursor_commands() {
        let sequence = [
            Command::CursorWrite(0x1234),
            Command::CursorWriteLow(0x56),
            Command::MemoryWrite(&[0xAA, 0x55]),
            Command::MemoryRead,
            Command::CursorRead,
            Command::GlyphAddress(0xF000),
            Command::SleepIn,
            Command::Wake,
            Command::Resume,
        ];
        assert_eq!(
            bytes(&sequence),
            "C46 34 12 C46 56 C42 AA 55 C43 C47 C5C 00 F0 C53 C40 30 C59"
        );
        let directions = [Direction::Left, Direction::Up, Direction::Down];
        assert_eq!(
            bytes(&directions.map(Command::CursorDirection)),
            "C4D C4E C4F"
        );
    }

    #[test]
    fn layer_modes() {
        let overlay = |mix, three_layers| {
            Command::Overlay(Overlay {
                mix,
                graphics: true,
                three_layers,
            })
        };
        let modes = [
            overlay(Mix::Or, true),
            overlay(Mix::And, false),
            overlay(Mix::PriorityOr, false),
        ];
        assert_eq!(bytes(&modes), "C5B 1C C5B 0E C5B 0F");
        let shown = Visibility {
            cursor: Flashing::Flash,
            block_3: Flashing::OtherRate,
            ..Visibility::default()
        };
        assert_eq!(bytes(&[Command::DisplayOff(shown)]), "C58 C2");
    }
}
