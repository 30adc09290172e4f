//! The SSD controllers' scrolling, which moves the contents of RAM sideways.

use super::{Ram, Variant};

/// What a scroll command sets up.
#[derive(Clone, Copy)]
pub struct Scroll {
    /// The first and last of each.
    pages: (u8, u8),
    columns: (u8, u8),
    /// Towards higher column addresses.
    right: bool,
    sideways: bool,
    pub rows_per_step: u8,
    pub frames_per_step: u64,
}

impl Scroll {
    /// From a whole command: 26, 27, 29, 2A, 2C or 2D.
    pub fn parse(variant: Variant, command: &[u8]) -> Option<Self> {
        let &[
            opcode,
            offset,
            first_page,
            interval,
            last_page,
            ref rest @ ..,
        ] = command
        else {
            return None;
        };
        let diagonal = matches!(opcode, 0x29 | 0x2A);
        let intervals = match variant {
            Variant::Ssd1309 => [5, 64, 128, 256, 2, 3, 4, 1],
            _ => [5, 64, 128, 256, 3, 4, 25, 2],
        };
        Some(Self {
            pages: (first_page & 7, last_page & 7),
            columns: match *rest {
                [.., first, last] if variant != Variant::Ssd1306 => (first & 0x7F, last & 0x7F),
                _ => (0, 127),
            },
            right: matches!(opcode, 0x26 | 0x29 | 0x2C),
            sideways: !diagonal || variant == Variant::Ssd1306 || offset & 1 != 0,
            rows_per_step: if diagonal { rest.first()? & 0x3F } else { 0 },
            frames_per_step: intervals[usize::from(interval & 7)],
        })
    }

    /// If the columns are `mirrored`, RAM holds them in reverse order.
    pub fn rotate(&self, ram: &mut Ram, steps: u64, mirrored: bool) {
        let (first, last) = match (self.columns, mirrored) {
            ((first, last), true) => (127 - last, 127 - first),
            (columns, false) => columns,
        };
        if !self.sideways || first > last {
            return;
        }
        for page in self.pages.0..=self.pages.1 {
            let window = &mut ram[usize::from(page)][first.into()..=last.into()];
            let distance = (steps % window.len() as u64) as usize;
            if self.right != mirrored {
                window.rotate_right(distance);
            } else {
                window.rotate_left(distance);
            }
        }
    }
}
