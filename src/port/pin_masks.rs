//! A wiring's pins as bits of one word, for hardware that has a bit for each pin.

use super::Line;
use super::wiring::Pins;

pub struct PinMasks {
    /// The pins that are high for each data byte, so that any pin order costs one look-up.
    spread: Box<[u32; 256]>,
    data: [u32; 8],
    lines: [u32; Line::ALL.len()],
}

impl PinMasks {
    /// Every pin must be below 32.
    pub fn new(pins: &Pins) -> Self {
        let mask = |pin: Option<u32>| pin.map_or(0, |pin| 1 << pin);
        let data = pins.data.map(mask);
        let spread = |byte: usize| {
            let high_bits = (0..8).filter(|bit| byte >> bit & 1 == 1);
            high_bits.fold(0, |word, bit| word | data[bit])
        };
        Self {
            spread: Box::new(std::array::from_fn(spread)),
            data,
            lines: pins.lines.map(mask),
        }
    }

    /// Empty if `line` is not wired.
    pub fn line(&self, line: Line) -> u32 {
        self.lines[line as usize]
    }

    pub fn lines(&self) -> u32 {
        self.lines.iter().fold(0, |word, line| word | line)
    }

    pub fn data(&self) -> u32 {
        self.spread(0xFF)
    }

    pub fn all(&self) -> u32 {
        self.lines() | self.data()
    }

    /// `word` with `line` at a new level.
    pub fn with_line(&self, word: u32, line: Line, high: bool) -> u32 {
        let mask = self.line(line);
        if high { word | mask } else { word & !mask }
    }

    /// `word` with `byte` on the data pins.
    pub fn with_data(&self, word: u32, byte: u8) -> u32 {
        word & !self.data() | self.spread(byte)
    }

    /// The byte on the data pins of `word`.
    pub fn gather(&self, word: u32) -> u8 {
        pack(self.data.iter().map(|pin| word & pin != 0)) as u8
    }

    fn spread(&self, byte: u8) -> u32 {
        self.spread[usize::from(byte)]
    }
}

/// Levels as bits, the first in bit 0.
pub fn pack(levels: impl DoubleEndedIterator<Item = bool>) -> u64 {
    levels.rfold(0, |bits, high| bits << 1 | u64::from(high))
}

/// The numbers of the pins in `mask`, lowest first.
pub fn pins_in(mask: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |pin| mask >> pin & 1 == 1)
}
