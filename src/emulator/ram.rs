//! Display RAM behind a 16-bit address bus, not all of whose lines are connected.

use std::ops::{Index, IndexMut};

use fastrand::Rng;

const ADDRESS_SPACE: usize = 0x1_0000;
/// What the scan fetches from an address at which no RAM answers.
const FLOATING: u8 = 0xFF;

pub struct Ram {
    bytes: Box<[u8]>,
    /// The address lines that reach the RAM.
    lines: u16,
    /// The other lines, if they must be low for the RAM to answer.
    decoded: u16,
    /// Takes the bytes that are written where no RAM answers.
    lost: u8,
}

impl Ram {
    /// If it `repeats`, the RAM answers throughout the address space.
    pub fn new(size: usize, repeats: bool) -> Self {
        Self::on_lines(low_lines(size), repeats)
    }

    /// Two chips of half the size, chosen by the top address line.
    pub fn in_two_banks(size: usize, repeats: bool) -> Self {
        Self::on_lines(low_lines(size / 2) | 0x8000, repeats)
    }

    fn on_lines(lines: u16, repeats: bool) -> Self {
        Self {
            bytes: vec![0; usize::from(lines) + 1].into(),
            lines,
            decoded: if repeats { 0 } else { !lines },
            lost: 0,
        }
    }

    pub fn fills_address_space(&self) -> bool {
        self.lines == u16::MAX
    }

    pub fn scramble(&mut self, noise: &mut Rng) {
        noise.fill(&mut self.bytes);
    }
}

fn low_lines(size: usize) -> u16 {
    (size.min(ADDRESS_SPACE).next_power_of_two() - 1) as u16
}

impl Index<u16> for Ram {
    type Output = u8;

    fn index(&self, address: u16) -> &u8 {
        match address & self.decoded {
            0 => &self.bytes[usize::from(address & self.lines)],
            _ => &FLOATING,
        }
    }
}

impl IndexMut<u16> for Ram {
    fn index_mut(&mut self, address: u16) -> &mut u8 {
        match address & self.decoded {
            0 => &mut self.bytes[usize::from(address & self.lines)],
            _ => &mut self.lost,
        }
    }
}

/// The address of a column in a row of a block that starts at `home`, modulo 65536.
pub fn locate(home: u16, row: usize, pitch: u16, column: usize) -> u16 {
    home.wrapping_add((row as u16).wrapping_mul(pitch))
        .wrapping_add(column as u16)
}
